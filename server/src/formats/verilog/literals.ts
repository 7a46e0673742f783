import { quote } from "../../runtime/errors";
import { blifConstant } from "../cells/parameters";
import { ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import type { Place } from "../source";
import { Behavioural, type Expression, type NumberLiteral } from "./syntax";

const ESCAPES: Record<string, string> = { n: "\n", t: "\t" };
const BITS_PER_DIGIT: Record<string, number> = { b: 1, o: 3, h: 4 };

/** A string is a number with a byte for each character. */
export function stringLiteral(text: string, { start, end }: Place): NumberLiteral {
  const bytes = Buffer.from(text.slice(1, -1))
    .toString("latin1")
    .replace(/\\([0-7]{1,3}|[^])/g, (_, code: string) =>
      /[0-7]/.test(code) ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
  const value = BigInt(`0x0${Buffer.from(bytes, "latin1").toString("hex")}`);
  const flags = { signed: false, sized: true, fills: false, unknown: false };
  const width = 8 * Math.max(bytes.length, 1);
  return { kind: "number", value, width, ...flags, text, start, end };
}

export function numberLiteral(text: string, place: Place): Expression {
  const { start, end } = place;
  const clean = text.replace(/[\s_]/g, "").toLowerCase();
  const [, size, sign, base, digits] = /^(\d*)'(s?)([bodh]?)(.*)$/.exec(clean) ?? [
    "",
    "",
    "s",
    "d",
    clean,
  ];
  if (/[z?]/.test(digits)) throw new Behavioural(place, "a high-impedance value");
  if (!clean.includes("'") && /[.e]/.test(digits)) return { kind: "real", text: clean, start, end };
  if (Number(size) > LIMITS.vectorBits || digits.length > LIMITS.vectorBits) {
    throw new ReadFault("limit-exceeded", place, "This number is wider than the limit.");
  }
  const known = digits.replaceAll("x", "0");
  let value: bigint;
  try {
    value = BigInt(base in BITS_PER_DIGIT ? `0${base === "h" ? "x" : base}${known}` : known);
  } catch {
    throw new ReadFault("syntax", place, `${quote(text)} has a digit that its base does not.`);
  }
  if (size !== "" && Number(size) === 0)
    throw new ReadFault("syntax", place, "A size cannot be 0.");
  // Tools disagree on how wide these are.
  if (size === "" && value >> (sign ? 31n : 32n) !== 0n) {
    throw new Behavioural(place, "an unsized number beyond 32 bits");
  }
  const fills = base === "";
  const width = fills ? 1 : size === "" ? 32 : Number(size);
  value = BigInt.asUintN(width, value);
  // An x that the size cuts off is none.
  const unknown = known !== digits && blifConstant(`${width}'${base}${digits}`).includes("x");
  const flags = { signed: sign !== "", sized: size !== "", fills, unknown };
  const written = flags.unknown ? clean : undefined;
  return { kind: "number", value, width, ...flags, text: written, start, end };
}
