// The values that an instance gives to parameters, as Verilog and BLIF spell them.
import { constantVector, numberFromBits, type Vector } from "../../netlist/bit-vectors";
import type { Place } from "../source";

/** A value that an instance gives to a parameter, by name or else by position. */
export interface Override {
  name?: string;
  /** At the value's own width. A real number has none. */
  bits: Vector;
  signed: boolean;
  /** How it is written, if it is a string or a real number, or has x digits. */
  literal?: string;
  /** An expression is computed at the width of its parameter. Equal keys give equal values. */
  formula?: { key: string; at(width: number): Vector };
  place: Place;
}

/** The pins that an instance names, each with the bits that it connects: 0 if it is left open. */
export type PinWidths = ReadonlyMap<string, number>;

type Value = Pick<Override, "bits" | "signed" | "literal">;

const INTEGER_BITS = 32;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t" };
const BITS_PER_DIGIT: Record<string, number> = { b: 1, o: 3, h: 4 };

/** The contents of a value that is written as a string. */
export function stringOf({ literal }: Value): string | undefined {
  if (!literal?.startsWith('"')) return undefined;
  return literal
    .slice(1, -1)
    .replace(/\\([0-7]{1,3}|.)/g, (_, code: string) =>
      /^[0-7]/.test(code) ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
}

function quoted(text: string): string {
  const escape = (character: string): string =>
    /["\\]/.test(character)
      ? `\\${character}`
      : `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${text.replace(/["\\]|[^ -\uffff]/g, escape)}"`;
}

/** The bits of a number such as `8'h1x`, highest first. As in Verilog, a leading x fills the width. */
function binaryDigits(number: string, width: number): string {
  const clean = number.replace(/[\s_]/g, "").toLowerCase();
  const [, base, digits] = /'s?([bodh])(.*)$/.exec(clean) ?? ["", "b", "x"];
  const size = BITS_PER_DIGIT[base] ?? 1;
  const spell = (digit: string): string =>
    /[xz?]/.test(digit) ? "x".repeat(size) : parseInt(digit, 16).toString(2).padStart(size, "0");
  const isDecimal = base === "d" && /^\d+$/.test(digits);
  const bits = isDecimal ? BigInt(digits).toString(2) : digits.replace(/./g, spell);
  return bits.padStart(width, bits[0] === "x" ? "x" : "0").slice(-width);
}

/** A value as a Verilog constant of its own width and sign, in one spelling for each. */
export function constantText(value: Value): string {
  const { bits, signed, literal } = value;
  const text = stringOf(value);
  if (text !== undefined) return quoted(text);
  const head = `${bits.length}'${signed ? "s" : ""}`;
  if (literal?.includes("'")) return `${head}b${binaryDigits(literal, bits.length)}`;
  if (literal !== undefined)
    return String(Number(literal.replaceAll("_", ""))).replace(/^-?\d+$/, "$&.0");
  const number = numberFromBits(bits);
  const integer = BigInt.asIntN(INTEGER_BITS, number);
  if (signed && bits.length === INTEGER_BITS && integer > -(2n ** 31n)) return String(integer);
  return head + (bits.length > 8 ? `h${number.toString(16)}` : `b${bits.toReversed().join("")}`);
}

/** What `Box.parameters` holds. Of two values for one name, the later counts. */
export function boxParameters(given: Override[]): Record<string, string> | undefined {
  const entries = given.flatMap((one) =>
    one.name === undefined ? [] : [[one.name, constantText(one)] as const],
  );
  entries.sort(([a], [b]) => Number(a > b) - Number(a < b));
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Equal keys give equal parameters, however those are declared. */
export function parametersKey(given: Override[]): string {
  return JSON.stringify(given.map((one) => [one.name, constantText(one), one.formula?.key]));
}

/** A constant as `.param` takes it. BLIF has no signs, and gives a number as its bits. */
export function blifConstant(constant: string): string {
  if (/^-?\d+$/.test(constant))
    return constantVector(BigInt(constant), INTEGER_BITS).reverse().join("");
  const width = /^(\d+)'/.exec(constant)?.[1];
  return width ? binaryDigits(constant, Number(width)) : constant;
}

/** The value of a `.param`: bits, a string in quotes, or a real number as VTR writes one. */
export function blifValue(text: string): Value | undefined {
  if (/^[01xz]+$/i.test(text)) {
    const bits = [...text].reverse().map((digit) => Number(digit === "1"));
    const literal = /[xz]/i.test(text) ? `${bits.length}'b${text}` : undefined;
    return { bits, signed: false, literal };
  }
  if (/^-?\d{1,9}$/.test(text))
    return { bits: constantVector(BigInt(text), INTEGER_BITS), signed: true };
  const isLiteral = /^".*"$|^-?\d*\.?\d+(e[-+]?\d+)?$/i.test(text);
  return isLiteral ? { bits: [], signed: true, literal: text } : undefined;
}
