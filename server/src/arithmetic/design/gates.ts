// The standard cells that generated circuits are made of.
import { FREEPDK45 } from "../../netlist/cost/standard-cells";

export interface GateKind {
  /** Its width in placement sites. */
  sites: number;
  /** Works on truth tables, a row to a bit. Bits beyond the table are left undefined. */
  apply(x: number, y: number, z: number): number;
  verilog(x: string, y: string, z: string): string;
}

const { widths } = FREEPDK45;

export const GATES = {
  zero: { sites: 0, apply: () => 0, verilog: () => "1'b0" },
  one: { sites: 0, apply: () => -1, verilog: () => "1'b1" },
  wire: { sites: 0, apply: (x) => x, verilog: (x) => x },
  not: { sites: widths.inverter, apply: (x) => ~x, verilog: (x) => `~${x}` },
  nand: { sites: widths.nand2, apply: (x, y) => ~(x & y), verilog: (x, y) => `~(${x} & ${y})` },
  nor: { sites: widths.plain2, apply: (x, y) => ~(x | y), verilog: (x, y) => `~(${x} | ${y})` },
  and: { sites: widths.plain2, apply: (x, y) => x & y, verilog: (x, y) => `${x} & ${y}` },
  or: { sites: widths.plain2, apply: (x, y) => x | y, verilog: (x, y) => `${x} | ${y}` },
  xor: { sites: widths.xor, apply: (x, y) => x ^ y, verilog: (x, y) => `${x} ^ ${y}` },
  xnor: { sites: widths.xor, apply: (x, y) => ~(x ^ y), verilog: (x, y) => `~(${x} ^ ${y})` },
  nand3: {
    sites: widths.nand3,
    apply: (x, y, z) => ~(x & y & z),
    verilog: (x, y, z) => `~(${x} & ${y} & ${z})`,
  },
  nor3: {
    sites: widths.nor3,
    apply: (x, y, z) => ~(x | y | z),
    verilog: (x, y, z) => `~(${x} | ${y} | ${z})`,
  },
  aoi: {
    sites: widths.aoi21,
    apply: (x, y, z) => ~((x & y) | z),
    verilog: (x, y, z) => `~((${x} & ${y}) | ${z})`,
  },
  oai: {
    sites: widths.aoi21,
    apply: (x, y, z) => ~((x | y) & z),
    verilog: (x, y, z) => `~((${x} | ${y}) & ${z})`,
  },
} satisfies Record<string, GateKind>;

export type GateName = keyof typeof GATES;

export interface Gate {
  kind: GateName;
  output: string;
  inputs: string[];
}

/** A module of a few gates, in topological order. */
export interface Cell {
  name: string;
  about: string;
  inputs: string[];
  outputs: string[];
  gates: Gate[];
}

/** The truth tables of the first, second and third input: row `a + 2b + 4cin` is that bit. */
export const VARIABLES = [0xaa, 0xcc, 0xf0];

/** A cell from gates written as `p = xor a b; sum = xor p cin`. */
export function defineCell(name: string, about: string, inputs: string[], text: string): Cell {
  const gates = text.split(";").map((statement) => {
    const [output, , kind, ...operands] = statement.trim().split(" ");
    return { kind: kind as GateName, output, inputs: operands };
  });
  const outputs = ["sum", "cout"].filter((net) => gates.some(({ output }) => output === net));
  return { name, about, inputs, outputs, gates };
}

export function applyGate(kind: GateName, [x, y, z]: number[]): number {
  return GATES[kind].apply(x, y, z) & 0xff;
}

/** A full adder's function: the table of its sum in the low byte, and of its carry in the next. */
export type CellTable = number;

export function tableOf({ inputs, gates }: Cell): CellTable {
  const values: Record<string, number> = Object.fromEntries(
    inputs.map((net, position) => [net, VARIABLES[position]]),
  );
  for (const { kind, output, inputs: nets } of gates) {
    const operands = nets.map((net) => values[net]);
    values[output] = applyGate(kind, operands);
  }
  return values.sum | (values.cout << 8);
}

/** The number, 0 to 3, that a cell gives in a row. */
export function valueIn(table: CellTable, row: number): number {
  return ((table >> row) & 1) | ((table >> (row + 7)) & 2);
}
