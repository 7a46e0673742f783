import { invertFanins, type Netlist, reducedTable, Table } from "./netlist";
import { type Network, NodeKind } from "./network";
import type { Literal } from "./xag";

/**
 * A network as a netlist with the ports and words of its source. A node that descends from a net
 * has that net's name and polarity, and the others are named `ax_N`.
 */
export function netlistOfNetwork(network: Network, source: Netlist): Netlist {
  const { size, inputCount, left, right, isXor, origin, kind } = network;
  // An output's name belongs to its anchor, even where the gate that had it lives on.
  const heirs = new Map<number, number>();
  for (let node = inputCount + 1; node < size; node++)
    if (origin[node] !== 0 && (kind[node] === NodeKind.Anchor || !heirs.has(origin[node] >> 1)))
      heirs.set(origin[node] >> 1, node);
  const taken = new Set(source.names);
  let count = 0;
  const freshName = (): string => {
    while (taken.has(`ax_${++count}`));
    return `ax_${count}`;
  };
  const isInverted = (literal: Literal): number => (literal ^ origin[literal >> 1]) & 1;
  const names = source.names.slice(0, inputCount + 1);
  const [table, fanin0, fanin1] = [
    new Uint8Array(size),
    new Int32Array(size),
    new Int32Array(size),
  ];
  for (let node = inputCount + 1; node < size; node++) {
    const gate = invertFanins(
      isXor[node] ? Table.Xor : Table.And,
      isInverted(left[node]),
      isInverted(right[node]),
    );
    [fanin0[node], fanin1[node]] = [left[node] >> 1, right[node] >> 1];
    table[node] = reducedTable(
      origin[node] & 1 ? gate ^ Table.One : gate,
      fanin0[node],
      fanin1[node],
    );
    names.push(
      (heirs.get(origin[node] >> 1) === node && source.names[origin[node] >> 1]) || freshName(),
    );
  }
  // An output is an input, an anchor or a frozen gate, so it has its net's polarity.
  const outputs = Int32Array.from(network.outputs, (output) => output >> 1);
  return { ...source, size, table, fanin0, fanin1, names, outputs, cells: undefined };
}
