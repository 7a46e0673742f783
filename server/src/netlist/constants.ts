// The values of parameters, which a netlist holds as Verilog constants: `5`, `4'hc`, `1.5`, `"on"`.

interface Constant {
  /** The same for constants that have the same bits but for leading zeros, or are the same real. */
  key: string;
  width?: number;
  isNegative?: boolean;
}

const INTEGER_BITS = 32;
const PREFIXES: Record<string, string> = { b: "0b", o: "0o", d: "", h: "0x" };

function parse(text: string): Constant {
  if (/^-?\d+$/.test(text)) return numberOf(BigInt(text), INTEGER_BITS, true);
  const [, width, signed, base, digits] = /^(\d+)'(s?)([bodh])([\da-f]+)$/.exec(text) ?? [];
  if (base) return numberOf(BigInt(PREFIXES[base] + digits), Number(width), signed !== "");
  // Yosys writes a real as a string, with six decimals.
  const real = /^"(-?\d+\.\d{6})"$/.exec(text)?.[1] ?? /^-?[\d.]+(e[-+]?\d+)?$/i.exec(text)?.[0];
  return { key: real === undefined ? text.replace(/^(\d+)'s/, "$1'") : `real ${Number(real)}` };
}

function numberOf(value: bigint, width: number, signed: boolean): Constant {
  const key = BigInt.asUintN(width, value).toString(16);
  return { key, width, isNegative: signed && BigInt.asIntN(width, value) < 0n };
}

/** Constants that are the same have the same key. */
export function constantKey(text: string): string {
  return parse(text).key;
}

/** Whether they are the same number, or have the same bits: BLIF has no signs. */
export function isSameConstant(a: string, b: string): boolean {
  const [x, y] = [parse(a), parse(b)];
  return x.key === y.key && (x.width === y.width || !(x.isNegative || y.isNegative));
}
