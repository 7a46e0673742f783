import { Table } from "../../netlist/netlist";
import type { Module } from "../module";
import type { Patch } from "../patch";
import { isFixedCell } from "./cell";

/** For each port net that a pad buffers, the net on the pad's inner side. */
function innerNets({ ports, instances }: Module): Map<number, number> {
  const directions = new Map<number, string>();
  for (const { nets, direction } of ports) for (const net of nets) directions.set(net, direction);
  const inner = new Map<number, number>();
  for (const { module, connections } of instances) {
    const { data, length } = module.operations;
    const isBuffer = length === 4 && data[1] === Table.Buffer && connections.length === 4;
    if (!isBuffer || !isFixedCell(module)) continue;
    const [, from, , to] = connections;
    if (directions.get(from) === "input" && !directions.has(to)) inner.set(from, to);
    else if (directions.get(to) === "output" && !directions.has(from)) inner.set(to, from);
  }
  return inner;
}

/**
 * The patch with its gates reading the inner side of each pad. Both sides carry one value, so the
 * search may take either, but the outer one is a pin of the chip that no logic can reach.
 */
export function behindPads(top: Module, patch: Patch): Patch {
  const inner = innerNets(top);
  if (inner.size === 0) return patch;
  const moved = (net: number): number => inner.get(net) ?? net;
  const gates = patch.gates.map(({ a, b, cell, ...gate }) => ({
    ...gate,
    a: moved(a),
    b: moved(b),
    cell: cell && {
      ...cell,
      pins: cell.pins.map(([pin, net]): [string, number] => [pin, moved(net)]),
    },
  }));
  return { ...patch, gates };
}
