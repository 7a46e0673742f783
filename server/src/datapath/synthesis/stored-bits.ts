// Drops the stored bits that synthesis would: those that are constant, repeat another, or are unread.
import type { Literal, Xag } from "../../netlist/xag";
import { EITHER, ONE, possibleValues, type StoredBit } from "./constant-bits";
import { MuxGraph } from "./gates";

export interface ClockedGates<Bit extends StoredBit> {
  graph: MuxGraph;
  outputs: Literal[];
  stored: Bit[];
}

/** Each round finds the flip-flops that repeat others one stage further down a pipeline. */
const MOST_ROUNDS = 6;
/** The levels of gates that an enable and two resets put between a flip-flop and itself. */
const HOLDING_LEVELS = 6;

export function withoutNeedlessBits<Bit extends StoredBit>(
  whole: ClockedGates<Bit>,
): ClockedGates<Bit> {
  const values = possibleValues(whole.graph, whole.stored);
  const constants = new Map<Bit, Literal>();
  whole.stored.forEach((bit, at) => {
    if (values[at] !== EITHER) constants.set(bit, Number(values[at] === ONE));
  });
  let gates = replaced(whole, constants);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const repeats = repeatsIn(gates);
    if (repeats.size === 0) break;
    gates = replaced(gates, repeats);
  }
  return { ...gates, stored: readBits(gates) };
}

function replaced<Bit extends StoredBit>(
  gates: ClockedGates<Bit>,
  values: Map<Bit, Literal>,
): ClockedGates<Bit> {
  if (values.size === 0) return gates;
  const inputs = gates.graph.inputs();
  for (const [{ readers }, value] of values)
    for (const reader of readers) inputs[(reader >> 1) - 1] = value;
  const kept = gates.stored.filter((bit) => !values.has(bit));
  const all = [...gates.outputs, ...kept.flatMap((bit) => [...bit.sources, ...(bit.ports ?? [])])];
  const graph = new MuxGraph(inputs.length, gates.graph.gateCount);
  const copies = graph.import(gates.graph, inputs, all);
  let next = 0;
  const take = ({ length }: Literal[]): Literal[] => copies.slice(next, (next += length));
  return {
    graph,
    outputs: take(gates.outputs),
    stored: kept.map((bit) => ({
      ...bit,
      sources: take(bit.sources),
      ports: bit.ports && take(bit.ports),
    })),
  };
}

/** The flip-flops that start as an earlier one does, and hold and load as it does. */
function repeatsIn<Bit extends StoredBit>({ graph, stored }: ClockedGates<Bit>): Map<Bit, Literal> {
  const firsts = new Map<string, Literal>();
  const repeats = new Map<Bit, Literal>();
  for (const bit of stored.filter(({ ports }) => !ports)) {
    const [[own], [next]] = [bit.readers, bit.sources];
    const key = `${bit.start} ${shapeOf(graph, next, own, HOLDING_LEVELS) ?? next}`;
    const first = firsts.get(key);
    if (first === undefined) firsts.set(key, own);
    else repeats.set(bit, first);
  }
  return repeats;
}

/** The gates between `own` and a literal, with no name for `own`. Undefined if it is not that near. */
function shapeOf(graph: Xag, literal: Literal, own: Literal, levels: number): string | undefined {
  const [node, sign] = [literal >> 1, literal & 1 ? "!" : ""];
  if (node === own >> 1) return `${sign}q`;
  if (node <= graph.inputCount || levels === 0) return undefined;
  const a = shapeOf(graph, graph.left[node], own, levels - 1);
  const b = shapeOf(graph, graph.right[node], own, levels - 1);
  if (!a && !b) return undefined;
  const parts = [a ?? graph.left[node], b ?? graph.right[node]].sort();
  return `${sign}(${parts.join(graph.isXor[node] ? "^" : "&")})`;
}

/** Those that reach the outputs at some cycle. */
function readBits<Bit extends StoredBit>({ graph, outputs, stored }: ClockedGates<Bit>): Bit[] {
  const bitAt = new Map(stored.flatMap((bit) => bit.readers.map((one) => [one >> 1, bit])));
  const read = new Set<Bit>();
  const seen = new Uint8Array(graph.size);
  const stack = [...outputs];
  for (let literal; (literal = stack.pop()) !== undefined;) {
    const node = literal >> 1;
    if (seen[node]) continue;
    seen[node] = 1;
    const bit = node > graph.inputCount ? undefined : bitAt.get(node);
    if (node > graph.inputCount) stack.push(graph.left[node], graph.right[node]);
    if (!bit || read.has(bit)) continue;
    read.add(bit);
    for (const source of [...bit.sources, ...(bit.ports ?? [])]) stack.push(source);
  }
  return [...read];
}
