// What logic costs in area, delay and power, in one technology or another.
import type { Price } from "../../../../common/approximation";
import { Library, type LogicCell } from "../mapping/library";
import { mapToLibrary } from "../mapping/map";
import type { Literal, Xag, XagData } from "../xag";
import { mappedArea, outputBuffers } from "./area";
import { levelsOf, switchedLoad } from "./gate-figures";
import { cellPower } from "./placed-cells";
import { FREEPDK45, type StandardCells } from "./standard-cells";

/** Names a cost model. Plain data, so that it crosses to a worker. */
export type Technology =
  { kind: "standard-cells"; cells: StandardCells } | { kind: "library"; cells: LogicCell[] };

export const USUAL_TECHNOLOGY: Technology = { kind: "standard-cells", cells: FREEPDK45 };

/** How often each node of a graph changes between two input vectors. */
export type Activities = (graph: XagData) => Float32Array;

export interface CostModel {
  units: Record<keyof Price, string>;
  /** Pricing a node takes as long as this many visits of a node by the search. */
  work: number;
  /** A mapper may spend area to meet `mostDelay`. Without `activities`, power is given as 0. */
  price(graph: Xag, outputs: Literal[], mostDelay: number, activities?: Activities): Price;
}

export function costModelOf(technology: Technology): CostModel {
  switch (technology.kind) {
    case "standard-cells":
      return standardCellModel(technology.cells);
    case "library":
      return libraryModel(technology.cells);
  }
}

const rounded = (value: number): number => Number(value.toPrecision(7));

function toggles(graph: Xag, outputs: Literal[], activities?: Activities): number {
  return activities ? rounded(switchedLoad(graph, outputs, activities(graph))) : 0;
}

function standardCellModel(cells: StandardCells): CostModel {
  return {
    units: { area: "µm²", delay: "levels", power: "toggles" },
    work: 25,
    price: (graph, outputs, _, activities) => ({
      area: mappedArea(graph, outputs, cells),
      delay: levelsOf(graph, outputs),
      power: toggles(graph, outputs, activities),
    }),
  };
}

function libraryModel(cells: LogicCell[]): CostModel {
  const library = new Library(cells);
  const hasPower = cells.some(({ figures }) => figures.energy > 0);
  return {
    units: { area: "units", delay: "ns", power: hasPower ? "µW" : "toggles" },
    work: 300,
    price(graph, outputs, mostDelay, activities) {
      let power = hasPower ? 0 : toggles(graph, outputs, activities);
      const mapping = mapToLibrary(graph, outputs, library, mostDelay);
      const activity = hasPower ? activities?.(mapping.graph) : undefined;
      let area = outputBuffers(outputs, graph.inputCount) * library.bufferArea;
      for (const { cell, outputs: nets } of mapping.cells) {
        area += cell.figures.area;
        if (activity)
          power += cellPower(
            cell.figures,
            nets.reduce((sum: number, net) => sum + activity[(net ?? 0) >> 1], 0),
          );
      }
      return { area: rounded(area), delay: rounded(mapping.delay), power: rounded(power) };
    },
  };
}
