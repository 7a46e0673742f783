// The values of parameters, out of a front end. `read_verilog` gives them as they are to an instance
// of a module that it does not know. slang loses their signs, so it is made to describe them in strings.
import type { Override } from "../../formats/verilog/lowering";
import { constantVector } from "../../netlist/bit-vectors";
import { type Draft, wordSet } from "./draft";
import type { Declared } from "./header";
import { Bit, constantBits, stringIn } from "./rtlil";

type Value = Pick<Override, "bits" | "signed" | "literal">;

const BUILT_IN_TYPES = wordSet(`signed unsigned reg logic bit byte shortint int longint integer time
  real realtime shortreal string`);

/** A value as RTLIL gives a parameter. */
export function valueIn(text: string): Value {
  const [, flags, constant] = /^((?:[a-z]+ )*)(.*)/s.exec(text) ?? [];
  if (flags.includes("real")) return { bits: [], signed: true, literal: stringIn(constant) };
  if (constant.startsWith('"')) {
    const bytes = [...Buffer.from(stringIn(constant))].reverse();
    const bits = bytes.flatMap((byte) => constantBits(String(byte)).slice(0, 8));
    return { bits, signed: false, literal: constant };
  }
  const digits = constantBits(constant);
  const known = digits.map((bit) => "01xx"[bit]).reverse();
  return {
    bits: digits.map((bit) => Number(bit === Bit.One)),
    signed: flags.includes("signed") || constant.includes("'s"),
    literal: known.includes("x") ? `${digits.length}'b${known.join("")}` : undefined,
  };
}

function hasOwnType(top: Draft, { type, isArray }: Declared): boolean {
  const isOwn = (at: number): boolean => top.isName(at) && !BUILT_IN_TYPES.has(top.words[at]);
  return isArray || top.outermost(type).some(isOwn);
}

/** The expression that describes a parameter, and the declaration that it needs, if any. */
export function describing(
  draft: Draft,
  parameter: Declared,
  index: number,
): { text: string; declaration: string } {
  const name = draft.pieces[parameter.at];
  if (draft.words[parameter.type.from] === "type") return { text: '"type|"', declaration: "" };
  if (!hasOwnType(draft, parameter))
    return { text: `$sformatf("%s|%p", $typename(${name}), ${name})`, declaration: "" };
  const bits = `inexact$bits${index}`;
  return {
    text: `$sformatf("%s|%0d'b%b", $typename(${name}), $bits(${name}), ${bits})`,
    declaration: `localparam logic [$bits(${name})-1:0] ${bits} = {>>{${name}}};`,
  };
}

/** Whether a type, as `$typename` gives it, is signed. */
export function isSignedType(type: string): boolean {
  if (type.includes("$[") || /\}[^}]*\]$/.test(type)) return false;
  if (type.startsWith("enum")) return /'s/.test(type);
  const head = /^[^[{]*/.exec(type)?.[0] ?? "";
  return /\bsigned/.test(head) || /^(byte|shortint|int|longint|integer)$/.test(head);
}

/** The value in a string that `describing` has made. Undefined for a type. */
export function describedValue(constant: string): Value | undefined {
  const [, type, shown] = /^([^|]*)\|(.*)$/s.exec(stringIn(constant)) ?? [];
  if (type === "type") return undefined;
  if (/^(short)?real/.test(type)) return { bits: [], signed: true, literal: shown };
  if (shown.startsWith('"')) return valueIn(shown);
  const [, minus, width = 32, base = "d", digits] =
    /^(-?)(?:(\d+)'s?([bodh]))?(.*)$/.exec(shown) ?? [];
  const signed = isSignedType(type);
  const known = digits.replace(/[xz]/gi, "0");
  const number = BigInt({ b: "0b", o: "0o", d: "", h: "0x" }[base] + known);
  const bits = constantVector(minus ? -number : number, Number(width));
  return { bits, signed, literal: known === digits ? undefined : shown };
}
