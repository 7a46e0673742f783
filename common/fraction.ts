export interface Fraction {
  numerator: bigint;
  denominator: bigint;
}

export function fraction(numerator: bigint, denominator: bigint): Fraction {
  let [a, b] = [abs(numerator), denominator];
  while (b !== 0n) [a, b] = [b, a % b];
  return { numerator: numerator / a, denominator: denominator / a };
}

export function fractionText({ numerator, denominator }: Fraction): string {
  return `${numerator}/${denominator}`;
}

/** Plain decimal notation: the whole part in full, and at least `digits` significant digits. */
export function decimalText({ numerator, denominator }: Fraction, digits = 17): string {
  if (numerator < 0n) return `-${decimalText({ numerator: -numerator, denominator }, digits)}`;
  const places = Math.max(0, digits - String(numerator).length + String(denominator).length);
  const scaled = (numerator * 10n ** BigInt(places) * 2n + denominator) / (denominator * 2n);
  const text = String(scaled).padStart(places + 1, "0");
  const tail = text.slice(text.length - places).replace(/0+$/, "");
  return text.slice(0, text.length - places) + (tail && `.${tail}`);
}

/** Reads `0.25`, `1e-3`, `3/8`, `0x40` or `5%` exactly. Undefined if the text is none of these. */
export function parseFraction(text: string): Fraction | undefined {
  const clean = text.trim().replaceAll("_", "");
  if (/^0x[\da-f]+$/i.test(clean)) return fraction(BigInt(clean), 1n);
  const [, top, bottom] = /^(\d+)\/(0*[1-9]\d*)$/.exec(clean) ?? [];
  if (top) return fraction(BigInt(top), BigInt(bottom));
  const [, whole, decimals = "", exponent = "0", percent] =
    /^(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?\s*(%?)$/i.exec(clean) ?? [];
  if (!whole && !decimals) return undefined;
  const power = BigInt(Number(exponent) - decimals.length - (percent ? 2 : 0));
  const digits = BigInt(whole + decimals);
  return power >= 0n ? fraction(digits * 10n ** power, 1n) : fraction(digits, 10n ** -power);
}

export function isAbove(a: Fraction, b: Fraction): boolean {
  return a.numerator * b.denominator > b.numerator * a.denominator;
}

export function toNumber(value: Fraction): number {
  return Number(decimalText(value));
}

export function abs(value: bigint): bigint {
  return value < 0n ? -value : value;
}
