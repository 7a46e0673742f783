import type { LibraryCost } from "../../../../common/results";
import { type CellFigures, firstGate, type Netlist } from "../netlist";

export const MEGAHERTZ = 100;

/** In µW, for a cell whose outputs together toggle this often for each new input. */
export function cellPower({ energy, leakage }: CellFigures, toggles: number): number {
  return leakage + toggles * energy * MEGAHERTZ;
}

export function cellsCost(
  netlist: Netlist,
  activityOf: (node: number) => number,
): LibraryCost | undefined {
  if (!netlist.cells) return undefined;
  const arrival = new Float64Array(netlist.size);
  let [area, power] = [0, 0];
  for (const { figures, nodes } of netlist.cells) {
    area += figures.area;
    power += cellPower(
      figures,
      nodes.reduce((sum, node) => sum + activityOf(node), 0),
    );
    for (const node of nodes) arrival[node] = figures.delay;
  }
  for (let node = firstGate(netlist); node < netlist.size; node++) {
    arrival[node] += Math.max(arrival[netlist.fanin0[node]], arrival[netlist.fanin1[node]]);
  }
  const delay = netlist.outputs.reduce((most, node) => Math.max(most, arrival[node]), 0);
  const round = (value: number): number => Number(value.toPrecision(7));
  return {
    cells: netlist.cells.length,
    area: round(area),
    delay: round(delay),
    power: power > 0 ? round(power) : undefined,
  };
}
