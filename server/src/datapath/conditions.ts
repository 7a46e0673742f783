// Conditions made of others.
import type { DatapathBuilder } from "./builder";
import type { Node } from "./datapath";

/** Of single bits. */
export function anyOf(builder: DatapathBuilder, bits: Node[]): Node {
  return joined(builder, "or", bits);
}

export function allOf(builder: DatapathBuilder, bits: Node[]): Node {
  return joined(builder, "and", bits);
}

function joined(builder: DatapathBuilder, op: "and" | "or", bits: Node[]): Node {
  const neutral = builder.constant(BigInt(op === "and"), 1);
  const [first = neutral, ...rest] = new Set(bits.filter((bit) => bit !== neutral));
  if (bits.includes(builder.not(neutral))) return builder.not(neutral);
  return rest.reduce((all, bit) => builder.binary(op, all, bit), first);
}
