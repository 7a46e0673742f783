/** A name from a netlist as inline code, so that nothing in it is read as Markdown or HTML. */
export function code(text: string): string {
  const clean = text.replace(/\p{Cc}/gu, "\ufffd").slice(0, 400);
  const longest = (clean.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const fence = "`".repeat(longest + 1);
  return longest > 0 ? `${fence} ${clean} ${fence}` : fence + clean + fence;
}

/**
 * A whole number for reading: in full up to nine digits, then as a power of two or to three digits.
 * An upper bound is rounded up and a lower one down, so that what is shown still holds.
 */
export function shortNumber(value: bigint, rounding: "up" | "down" = "up"): string {
  if (value < 0n) return `−${shortNumber(-value, rounding === "up" ? "down" : "up")}`;
  // Not toLocaleString, whose first call loads locale data for longer than a hover should take.
  if (value < 1_000_000_000n) return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
  if ((value & (value - 1n)) === 0n) return `2^${value.toString(2).length - 1}`;
  const unit = 10n ** BigInt(String(value).length - 3);
  const digits = String((rounding === "up" ? value + unit - 1n : value) / unit);
  return `${digits[0]}.${digits.slice(1, 3)}e${String(unit).length + digits.length - 2}`;
}

export function percentage(share: number): string {
  return `${Number((share * 100).toPrecision(share < 0.1 ? 2 : 3))}%`;
}
