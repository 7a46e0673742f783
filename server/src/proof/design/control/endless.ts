// Finds by simulation that an accumulator can add for ever, which spares the search for a limit.
import type { Accumulator } from "../../../datapath/accumulator";
import { Random } from "../../../engines/random";
import { coneOf, type Literal } from "../../../netlist/xag";
import type { Part } from "./abstraction";
import { literalOf } from "./machine";

/** Each round has 32 runs. Their inputs are random at first, and then stay as they are. */
const ROUNDS = 4;
const [RANDOM_CYCLES, SETTLING_CYCLES, CIRCLING_CYCLES] = [16, 64, 16];

/** Whether a run was found that comes back to a state, after an add and no load. */
export function addsForEver(
  { machine, leaves, latches, assumed }: Part,
  accumulator: Accumulator,
  afterLoad: boolean,
): boolean {
  const { graph } = machine;
  const [adds, loads] = [accumulator.adds, accumulator.loads].map((one) => literalOf(machine, one));
  const held = [...latches];
  const nexts = held.map((leaf) => machine.leaves[leaf].next as Literal);
  const needed = coneOf(graph, [adds, loads, ...assumed, ...nexts]);
  const gates = [...needed.keys()].filter((node) => needed[node] && node > graph.inputCount);
  const values = new Int32Array(graph.size);
  const valueOf = (literal: Literal): number => values[literal >> 1] ^ -(literal & 1);
  const random = new Random(1);

  for (let round = 0; round < ROUNDS; round++) {
    let state = held.map((leaf) => -(machine.leaves[leaf].start ?? 0));
    let [marked, possible, counts, added] = [state, -1, afterLoad ? 0 : -1, 0];
    for (let cycle = -RANDOM_CYCLES - SETTLING_CYCLES; cycle < CIRCLING_CYCLES; cycle++) {
      if (cycle <= -SETTLING_CYCLES) for (const leaf of leaves) values[leaf + 1] = random.word();
      held.forEach((leaf, at) => (values[leaf + 1] = state[at]));
      for (const node of gates) {
        const [a, b] = [valueOf(graph.left[node]), valueOf(graph.right[node])];
        values[node] = graph.isXor[node] ? a ^ b : a & b;
      }
      for (const literal of assumed) possible &= valueOf(literal);
      state = nexts.map(valueOf);
      if (cycle < 0) {
        [marked, counts] = [state, counts | valueOf(loads)];
        continue;
      }
      possible &= ~valueOf(loads);
      added |= valueOf(adds);
      const isBack = state.reduce((same, bits, at) => same & ~(bits ^ marked[at]), -1);
      if (possible & counts & added & isBack) return true;
    }
  }
  return false;
}
