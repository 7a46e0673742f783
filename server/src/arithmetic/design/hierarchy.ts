// A top module of cell instances, as Verilog or BLIF text.
import type { Format } from "../../formats/circuit";
import { applyGate, type Cell, type Gate, GATES, VARIABLES } from "./gates";

export interface Instance {
  name: string;
  cell: Cell;
  /** The net on each of the cell's inputs, then on each of its outputs. */
  nets: string[];
}

/** A circuit with the inputs `a` and `b`, and one output word. */
export interface Hierarchy {
  name: string;
  width: number;
  output: { name: string; width: number };
  /** Each follows the parts that drive it. */
  parts: (Gate | Instance)[];
}

export function hierarchyText(hierarchy: Hierarchy, format: Format): string {
  const cells = new Map(
    hierarchy.parts.flatMap((part) => ("cell" in part ? [[part.cell.name, part.cell]] : [])),
  );
  // Files of several designs can be compiled together, so a cell's module is named after its top.
  const moduleOf = (cell: Cell): string => `${hierarchy.name}_${cell.name}`;
  const lines = (format === "blif" ? blif : verilog)(hierarchy, [...cells.values()], moduleOf);
  return `${lines.join("\n")}\n`;
}

type Writer = (top: Hierarchy, cells: Cell[], moduleOf: (cell: Cell) => string) => string[];

const pinsOf = (cell: Cell): string[] => [...cell.inputs, ...cell.outputs];

function drivenBy(part: Gate | Instance): string[] {
  return "cell" in part ? part.nets.slice(part.cell.inputs.length) : [part.output];
}

function inRows(words: string[], perRow: number): string[][] {
  return Array.from({ length: Math.ceil(words.length / perRow) }, (_, row) =>
    words.slice(row * perRow, (row + 1) * perRow),
  );
}

const verilog: Writer = ({ name, width, output, parts }, cells, moduleOf) => {
  const wires = (nets: string[]): string[] =>
    inRows(nets, 8).map((row) => `  wire ${row.join(", ")};`);
  const statement = (part: Gate | Instance): string => {
    if (!("cell" in part)) {
      const [x, y, z] = part.inputs;
      return `  assign ${part.output} = ${GATES[part.kind].verilog(x, y, z)};`;
    }
    const pins = pinsOf(part.cell).map((pin, position) => `.${pin}(${part.nets[position]})`);
    return `  ${moduleOf(part.cell)} ${part.name} (${pins.join(", ")});`;
  };
  return [
    `module ${name} (`,
    `  input [${width - 1}:0] a,`,
    `  input [${width - 1}:0] b,`,
    `  output [${output.width - 1}:0] ${output.name}`,
    ");",
    ...wires(parts.flatMap(drivenBy).filter((net) => !net.includes("["))),
    ...parts.map(statement),
    "endmodule",
    ...cells.flatMap((cell) => [
      "",
      `module ${moduleOf(cell)} (input ${cell.inputs.join(", ")}, output ${cell.outputs.join(", ")});`,
      `  // ${cell.about}`,
      ...wires(cell.gates.flatMap(drivenBy).filter((net) => !cell.outputs.includes(net))),
      ...cell.gates.map(statement),
      "endmodule",
    ]),
  ];
};

const COVERS: Partial<Record<Gate["kind"], string[]>> = {
  aoi: ["11- 0", "--1 0"],
  oai: ["1-1 0", "-11 0"],
};

/** The rows in which a gate is 1, or those in which it is 0 if they are fewer. */
function coverOf({ kind, inputs }: Gate): string[] {
  const table = applyGate(kind, VARIABLES);
  if (inputs.length === 0) return table ? ["1"] : [];
  const rows = [...Array(1 << inputs.length).keys()];
  const ones = rows.filter((row) => (table >> row) & 1);
  const value = Number(ones.length * 2 <= rows.length);
  return rows
    .filter((row) => ((table >> row) & 1) === value)
    .map((row) => `${inputs.map((_, position) => (row >> position) & 1).join("")} ${value}`);
}

const blif: Writer = ({ name, width, output, parts }, cells, moduleOf) => {
  const bus = (word: string, bits: number): string[] =>
    Array.from({ length: bits }, (_, bit) => `${word}[${bit}]`);
  const list = (nets: string[]): string =>
    inRows(nets, 8)
      .map((row) => row.join(" "))
      .join(" \\\n  ");
  const statement = (part: Gate | Instance): string[] => {
    if (!("cell" in part)) {
      const cover = COVERS[part.kind] ?? coverOf(part);
      return [`.names ${[...part.inputs, part.output].join(" ")}`, ...cover];
    }
    const pins = pinsOf(part.cell).map((pin, position) => `${pin}=${part.nets[position]}`);
    return [`.subckt ${moduleOf(part.cell)} ${pins.join(" ")}`];
  };
  return [
    `.model ${name}`,
    `.inputs ${list([...bus("a", width), ...bus("b", width)])}`,
    `.outputs ${list(bus(output.name, output.width))}`,
    ...parts.flatMap(statement),
    ".end",
    ...cells.flatMap((cell) => [
      "",
      `.model ${moduleOf(cell)}`,
      `# ${cell.about}`,
      `.inputs ${list(cell.inputs)}`,
      `.outputs ${list(cell.outputs)}`,
      ...cell.gates.flatMap(statement),
      ".end",
    ]),
  ];
};
