// Finds the stored bits that never change, by a ternary fixed point.
import type { Literal } from "../../netlist/xag";
import type { MuxGraph } from "./gates";

/** The values that a bit can take: 1 if it can be 0, plus 2 if it can be 1. */
export type Possible = number;

export const [UNSET, ZERO, ONE, EITHER]: Possible[] = [0, 1, 2, 3];

/** A flip-flop, or one bit of all the words of a memory. */
export interface StoredBit {
  /** The inputs of the graph that read it. */
  readers: Literal[];
  /** What it may be loaded with. */
  sources: Literal[];
  /** A memory's addresses and enables. */
  ports?: Literal[];
  /** `UNSET` if it is unknown, and may be whatever makes the bit constant. */
  start: Possible;
}

const INVERSE = [UNSET, ONE, ZERO, EITHER];

/** A node's values only ever grow, so each is visited a few times at most. */
export function possibleValues(graph: MuxGraph, stored: StoredBit[]): Possible[] {
  const { size, inputCount, left, right, isXor, muxes } = graph;
  // Stored bits are numbered after the nodes.
  const values = new Uint8Array(size + stored.length);
  const valueOf = (literal: Literal): Possible =>
    literal & 1 ? INVERSE[values[literal >> 1]] : values[literal >> 1];
  const storedAt = new Int32Array(inputCount + 1);
  stored.forEach(({ readers }, at) => readers.forEach((bit) => (storedAt[bit >> 1] = size + at)));

  const compute = (node: number): Possible => {
    if (node <= inputCount) return storedAt[node] ? values[storedAt[node]] : EITHER;
    if (node >= size) {
      const { start, sources } = stored[node - size];
      return sources.reduce((all, source) => all | valueOf(source), start);
    }
    const [a, b] = [valueOf(left[node]), valueOf(right[node])];
    if (isXor[node]) return (a & ZERO ? b : UNSET) | (a & ONE ? INVERSE[b] : UNSET);
    const mux = left[node] & right[node] & 1 ? muxes.get(node) : undefined;
    if (!mux) return ((a | b) & ZERO) | (a & b & ONE);
    const [select, whenOne, whenZero] = mux.map(valueOf);
    return INVERSE[(select & ONE ? whenOne : UNSET) | (select & ZERO ? whenZero : UNSET)];
  };

  // Each node's readers, as linked lists.
  const edges = stored.reduce(
    (sum, { readers, sources }) => sum + readers.length + sources.length,
    2 * size + 3 * muxes.size + 1,
  );
  const firstEdge = new Int32Array(values.length);
  const [nextEdge, readerOf] = [new Int32Array(edges), new Int32Array(edges)];
  let count = 0;
  const link = (from: number, to: number): void => {
    nextEdge[++count] = firstEdge[from];
    readerOf[(firstEdge[from] = count)] = to;
  };
  for (let node = inputCount + 1; node < size; node++) {
    link(left[node] >> 1, node);
    link(right[node] >> 1, node);
  }
  for (const [node, mux] of muxes) for (const literal of mux) link(literal >> 1, node);
  stored.forEach(({ readers, sources }, at) => {
    for (const source of sources) link(source >> 1, size + at);
    for (const reader of readers) link(size + at, reader >> 1);
  });

  const spread = (from: number, value: Possible): void => {
    const changed = [from];
    values[from] |= value;
    for (let node; (node = changed.pop()) !== undefined;) {
      for (let edge = firstEdge[node]; edge !== 0; edge = nextEdge[edge]) {
        const reader = readerOf[edge];
        const added = values[reader] === EITHER ? UNSET : compute(reader) & ~values[reader];
        if (added === UNSET) continue;
        values[reader] |= added;
        changed.push(reader);
      }
    }
  };
  values[0] = ZERO;
  for (let node = 1; node < size; node++) values[node] = compute(node);
  for (let node = size; node < values.length; node++) spread(node, compute(node));
  for (let node = size; node < values.length; node++)
    if (values[node] === UNSET) spread(node, ZERO);
  return [...values.subarray(size)];
}
