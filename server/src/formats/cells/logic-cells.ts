// The cells that new logic in a circuit may be made of.
import { mappedArea } from "../../netlist/cost/area";
import { Library, type LogicCell, MOST_CELL_INPUTS } from "../../netlist/mapping/library";
import { Table } from "../../netlist/netlist";
import { hashing, tableLiteral } from "../../netlist/to-xag";
import { evaluate, type Literal, Xag } from "../../netlist/xag";
import { InputError } from "../../runtime/errors";
import type { Circuit } from "../circuit";
import type { Module } from "../module";
import type { Cell } from "./cell";
import { basicCellNames, commonCell } from "./common-cells";
import { buildExpression } from "./expression";

export interface CellChoice {
  cells: LogicCell[];
  /** Whether they are a named library's. If not, their areas are estimates and their delays all 1. */
  hasFigures: boolean;
  /** Whether the circuit is made of them. */
  isMapped: boolean;
}

/** The named library's cells; else, in a netlist of common cells, those in use and their plainest kin. */
export function cellChoiceOf({ cells: finder, copies }: Circuit): CellChoice | undefined {
  const modules = [...new Set(copies.map(({ module }) => module))]
    .flatMap(({ instances }) => instances.map(({ module }) => module))
    .filter((module) => module.isCell && module.boxes.length === 0 && hasOutputs(module));
  const used = [...new Set(modules.map(({ name }) => name))];
  const { libraryCells } = finder;
  // A library of nothing but memories and such leaves the logic to other cells.
  if (libraryCells.some((cell) => !cell.isBlackbox)) {
    const cells = libraryCells.flatMap(logicCell);
    if (!new Library(cells).isComplete)
      throw new InputError(
        "The cell library needs an inverter and a two-input AND, OR, NAND or NOR to make logic of.",
      );
    return { cells, hasFigures: true, isMapped: modules.some(({ figures }) => figures) };
  }
  const common = used.filter((name) => commonCell(name)?.inputs.length);
  if (common.length === 0) return undefined;
  const names = new Set([...common, ...basicCellNames(common[0])]);
  return {
    cells: [...names].flatMap((name) => logicCell(commonCell(name) as Cell)),
    hasFigures: false,
    isMapped: true,
  };
}

function hasOutputs({ ports }: Module): boolean {
  return ports.some(({ direction }) => direction === "output");
}

function logicCell({
  name,
  inputs,
  outputs,
  buses,
  state,
  unsupported,
  fault,
  isBlackbox,
  isShunned,
  notation,
  figures,
}: Cell): LogicCell[] {
  const formulas = Object.values(outputs);
  if (
    buses?.size ||
    state ||
    unsupported ||
    fault ||
    isBlackbox ||
    isShunned ||
    inputs.length > MOST_CELL_INPUTS ||
    ![1, 2].includes(formulas.length)
  )
    return [];
  const graph = new Xag(MOST_CELL_INPUTS);
  const builder = {
    gate: (table: number, a: Literal, b: Literal): Literal =>
      tableLiteral(table, a, b, hashing(graph)),
  };
  const pins = new Map(inputs.map((pin, position) => [pin, graph.input(position)]));
  let roots: Literal[];
  try {
    roots = formulas.map((formula) => buildExpression(builder, formula, pins, notation));
  } catch {
    // A malformed function is reported where a netlist uses the cell.
    return [];
  }
  const rows = Array.from({ length: 16 }, (_, row) =>
    evaluate(
      graph,
      [0, 1, 2, 3].map((input) => (row >> input) & 1),
      roots,
    ),
  );
  return [
    {
      name,
      inputs,
      outputs: Object.keys(outputs).map((pin, output) => ({
        pin,
        table: rows.reduce((table, values, row) => table | (values[output] << row), 0),
      })),
      figures: figures ?? { area: mappedArea(graph, roots), delay: 1, energy: 0, leakage: 0 },
    },
  ];
}

/** Whether all of a circuit's logic lies in cells that have figures. */
export function isAllCells({ copies }: Circuit): boolean {
  return copies.every(({ module: { instances, operations } }) => {
    const tables = operations.data.subarray(0, operations.length).filter((_, at) => at % 4 === 1);
    const isWiring = tables.every((table) => table === Table.Buffer || table % Table.One === 0);
    return (
      isWiring &&
      instances.every(
        ({ module }) =>
          !module.isCell || module.figures || module.ports.length === 1 || !hasOutputs(module),
      )
    );
  });
}
