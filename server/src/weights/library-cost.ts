import type { LibraryCost } from "../../../common/results";
import { cellsCost, MEGAHERTZ } from "../netlist/cost/placed-cells";
import type { Netlist } from "../netlist/netlist";
import type { Probabilities } from "./probability";

export function libraryCost(netlist: Netlist, { ofOne }: Probabilities): LibraryCost | undefined {
  return cellsCost(netlist, (node) => 2 * ofOne[node] * (1 - ofOne[node]));
}

export function describeLibraryCost({ cells, area, delay, power }: LibraryCost): string {
  const powerText = power === undefined ? "" : `, ${power.toPrecision(3)} µW at ${MEGAHERTZ} MHz`;
  return `${cells} library cells, area ${area}, delay ${delay.toPrecision(3)} ns${powerText}`;
}
