import type { Cost } from "../../../../common/approximation";
import { Cover } from "../cover";
import { circuitDepth, gateCount } from "../gates";
import type { Netlist } from "../netlist";
import { addNetlist } from "../to-xag";
import { type Literal, TRUE, Xag } from "../xag";
import { matchCells } from "./cell-matches";
import { FREEPDK45 } from "./standard-cells";

/** Of area recovery. */
const PASSES = 3;

export function costOf(netlist: Netlist): Cost {
  const graph = new Xag(netlist.inputCount, netlist.size);
  const area = mappedArea(graph, addNetlist(graph, netlist));
  return { gates: gateCount(netlist), area, depth: circuitDepth(netlist) };
}

/** The area, in µm², of a cover of the graph with standard cells. */
export function mappedArea(graph: Xag, outputs: Literal[], cells = FREEPDK45): number {
  const cover = new Cover(graph, matchCells(graph, outputs, cells));
  cover.chooseByFlow(outputs);
  const sites =
    cover.settle(outputs, PASSES) + outputBuffers(outputs, graph.inputCount) * cells.widths.plain2;
  return Math.round(sites * cells.siteArea * 100) / 100;
}

/** How many outputs repeat an input or another output. Synthesis gives each a buffer. */
export function outputBuffers(outputs: Literal[], inputCount: number): number {
  const driven = outputs.filter((output) => output > TRUE);
  const cells = new Set(driven.filter((output) => output >> 1 > inputCount || output & 1));
  return driven.length - cells.size;
}
