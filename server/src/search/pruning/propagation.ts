// The node figures of Broc et al., "A Fast Pruning Technique for Low-Power Inexact Circuit Design".
// As there, the fan-ins of a node are taken to be independent.
import { toNumber } from "../../../../common/fraction";
import { firstGate, type Netlist, reducedTable, Table } from "../../netlist/netlist";
import { readFanins, SECOND_FANIN } from "./edits";

export const ROWS = [0, 1, 2, 3];
/** Significance doubles with each reconvergence, and must stay a number. */
const LARGEST = 1e300;

export const isWire = (table: number): boolean => table === Table.Buffer || table === SECOND_FANIN;

/** The probability of the rows of a table that are 1, where its fan-ins are 1 with `a` and `b`. */
export function shareOf(table: number, a: number, b: number): number {
  return (
    (table & 1) * (1 - a) * (1 - b) +
    ((table >> 1) & 1) * a * (1 - b) +
    ((table >> 2) & 1) * (1 - a) * b +
    ((table >> 3) & 1) * a * b
  );
}

/** How likely each node is to be 1: Eq. 3. */
export function onesOf(netlist: Netlist): Float64Array {
  const { size, table, fanin0, fanin1 } = netlist;
  const ones = new Float64Array(size).fill(0.5, 1);
  ones.set(netlist.probabilities?.map(toNumber) ?? [], 1);
  for (let node = firstGate(netlist); node < size; node++)
    ones[node] = shareOf(table[node], ones[fanin0[node]], ones[fanin1[node]]);
  return ones;
}

export interface Loads {
  significance: Float64Array;
  /** The gates and outputs that a node drives, directly or through wires. 0 for a dead node. */
  fanout: Int32Array;
}

/** A node is as significant as the nodes that it drives together. */
export function loadsOf(netlist: Netlist, ofOutputs: number[]): Loads {
  const [significance, fanout] = [new Float64Array(netlist.size), new Int32Array(netlist.size)];
  netlist.outputs.forEach((node, output) => {
    significance[node] += ofOutputs[output];
    fanout[node]++;
  });
  for (let node = netlist.size - 1; node >= firstGate(netlist); node--) {
    if (fanout[node] === 0) continue;
    for (const fanin of readFanins(netlist, node)) {
      significance[fanin] = Math.min(significance[fanin] + significance[node], LARGEST);
      fanout[fanin] += isWire(netlist.table[node]) ? fanout[node] : 1;
    }
  }
  return { significance, fanout };
}

/** How likely each node of `pruned` is to differ from the same node of `exact`: Algorithm 2. */
export function errorProbabilities(
  exact: Netlist,
  pruned: Netlist,
  ofInputs: number[],
): Float64Array {
  const { size, fanin0, fanin1 } = exact;
  const errors = new Float64Array(size);
  errors.set(ofInputs, 1);
  for (let node = firstGate(exact); node < size; node++) {
    const [a, b] = [fanin0[node], fanin1[node]];
    if (errors[a] + errors[b] === 0 && exact.table[node] === pruned.table[node]) continue;
    const [right, actual] = [exact, pruned].map(({ table }) => reducedTable(table[node], a, b));
    for (const row of ROWS) {
      // Bit `flips` tells whether the node is wrong when just those fan-ins are.
      let wrong = 0;
      for (const flips of ROWS)
        wrong |= (((actual >> row) ^ (right >> (row ^ flips))) & 1) << flips;
      errors[node] += shareOf(wrong, errors[a], errors[b]) / ROWS.length;
    }
  }
  return errors;
}
