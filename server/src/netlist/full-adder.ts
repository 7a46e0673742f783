import type { Literal, Xag } from "./xag";

export interface SumAndCarry {
  sum: Literal;
  carry: Literal;
}

/** x + y + z, or a half adder where z is `FALSE`. The path from z is the shortest. */
export function fullAdder(graph: Xag, x: Literal, y: Literal, z: Literal): SumAndCarry {
  const half = graph.xor(x, y);
  return { sum: graph.xor(half, z), carry: graph.or(graph.and(x, y), graph.and(half, z)) };
}
