import type { Fraction } from "../../../common/fraction";
import { type Adjacency, groupByKey } from "./int-list";
import type { Word } from "./words";

/** Truth tables of two-input nodes: bit `a + 2b` is the value for fan-ins a and b. */
export const Table = {
  Zero: 0b0000,
  One: 0b1111,
  Buffer: 0b1010,
  Not: 0b0101,
  And: 0b1000,
  Or: 0b1110,
  Xor: 0b0110,
} as const;

/** A port of the top module, as it was declared. */
export interface Port {
  name: string;
  direction: "input" | "output";
  /** Positions in the netlist's inputs or outputs, least significant first. */
  bits: number[];
  /** The declared `[msb:lsb]` of a Verilog vector. */
  range?: { msb: number; lsb: number };
  signed: boolean;
  /** Set for one bit of a format without vectors, where only its name may tell of a vector. */
  isBare?: boolean;
}

/** An `inout` port of the top module that feeds only supply pins. */
export interface SupplyPort {
  name: string;
  /** Its place in the header, counted over ports and supplies. */
  position: number;
  range?: Port["range"];
}

/** What feeds a supply pin: a port of the top module or a constant. Neither, for an inner net. */
export interface Rail {
  port?: string;
  level?: number;
}

export interface Parameter {
  name: string;
  /** A Verilog constant. */
  value: string;
  /** As it is declared, such as `signed [3:0]` or `integer`. Without one, it takes its value's. */
  type?: string;
}

export interface TopParameter extends Parameter {
  /** Set if the logic is the same under any value. */
  isUnused?: boolean;
  /** Whether the same number at another width or sign may give other logic. */
  isTypeFixed?: boolean;
}

/** BLIF's latch types, and `global` for a latch on the implicit clock. */
export type LatchKind = "re" | "fe" | "ah" | "al" | "as" | "global";

export interface Pin {
  name: string;
  /** A net inside a module; a position in the inputs or outputs inside a netlist. */
  net: number;
  /** Set for an input of a black box that is left unconnected. Its net is then the constant 0. */
  isOpen?: boolean;
}

/**
 * Something that the combinational logic ends at: its outputs are free inputs and its inputs are
 * kept exact. A latch has the pins D, C (clock), S and R (asynchronous, active high) and Q.
 */
export interface Box {
  kind: LatchKind | "blackbox";
  /** The model of a black box. */
  model: string;
  /** A latch's start value as in BLIF: 0, 1, 2 for don't care, 3 for unknown. */
  init: number;
  /** What an instance of a black box sets, by name, each as a Verilog constant: `4'b1000` or `"on"`. */
  parameters?: Record<string, string>;
  /** In a netlist, the values that a black box's stub gives to its other parameters. */
  defaults?: Record<string, string>;
  inputs: Pin[];
  outputs: Pin[];
  /** In a netlist, the ports of a black box's model. Their bits are places in `inputs` or `outputs`. */
  ports?: Port[];
  /** In a netlist, the supply pins that an instance of a black box connects. */
  supplies?: (Rail & { pin: string })[];
}

/**
 * A flattened combinational circuit. Node 0 is the constant 0, nodes 1 to `inputCount` are the
 * inputs, and the rest are two-input nodes in topological order.
 *
 * A node with a name is a gate of the source. A wider gate is a tree of unnamed nodes under it.
 */
export interface Netlist {
  name: string;
  size: number;
  /** Primary inputs, then the outputs of boxes. */
  inputCount: number;
  table: Uint8Array;
  fanin0: Int32Array;
  fanin1: Int32Array;
  names: string[];
  /** The nodes of the primary outputs, then of the inputs of boxes. */
  outputs: Int32Array;
  outputNames: string[];
  ports: Port[];
  supplies?: SupplyPort[];
  /** Those of the top module, with the values that the logic was built for. */
  parameters?: TopParameter[];
  boxes: Box[];
  /** How outputs are read as numbers. An output in no word must stay exact. */
  words: Word[];
  /** How likely each input is to be 1. Absent where all are uniform. */
  probabilities?: Fraction[];
  /** Present where a library's cells are instantiated. */
  cells?: PlacedCell[];
}

/** A library cell's area in the library's unit, delay in ns, energy of a toggle in pJ, leakage in µW. */
export interface CellFigures {
  area: number;
  delay: number;
  energy: number;
  leakage: number;
}

export interface PlacedCell {
  name: string;
  figures: CellFigures;
  /** Its connected outputs. */
  nodes: number[];
}

export function firstGate(netlist: Netlist): number {
  return netlist.inputCount + 1;
}

export function isGate(netlist: Netlist, node: number): boolean {
  return node > netlist.inputCount && netlist.names[node] !== "";
}

export function inputNames(netlist: Netlist): string[] {
  return netlist.names.slice(1, firstGate(netlist));
}

/** The nodes that read each node. */
export function fanoutsOf(netlist: Netlist): Adjacency {
  const { fanin0, fanin1, size } = netlist;
  return groupByKey(size, (emit) => {
    for (let node = firstGate(netlist); node < size; node++) {
      if (fanin0[node] !== 0) emit(fanin0[node], node);
      if (fanin1[node] !== 0 && fanin1[node] !== fanin0[node]) emit(fanin1[node], node);
    }
  });
}

/** Applies a truth table to 32 patterns at once. */
export function applyTable(table: number, a: number, b: number): number {
  return (
    (-(table & 1) & ~a & ~b) |
    (-((table >> 1) & 1) & a & ~b) |
    (-((table >> 2) & 1) & ~a & b) |
    (-((table >> 3) & 1) & a & b)
  );
}

/** The table that gives the same result when the chosen fan-ins arrive inverted. */
export function invertFanins(table: number, invertA: number, invertB: number): number {
  if (invertA) table = ((table & 0b0101) << 1) | ((table & 0b1010) >> 1);
  if (invertB) table = ((table & 0b0011) << 2) | ((table & 0b1100) >> 2);
  return table;
}

/** The same function, no longer depending on a fan-in that is the constant or a repeat. */
export function reducedTable(table: number, a: number, b: number): number {
  const rowFor = (row: number): number => {
    const first = a === 0 ? 0 : row & 1;
    return first | (b === 0 ? 0 : b === a ? first << 1 : row & 2);
  };
  return [0, 1, 2, 3].reduce((reduced, row) => reduced | (((table >> rowFor(row)) & 1) << row), 0);
}

/** The fan-ins of a node that its table does not depend on. */
export function ignoredFanins({ table, fanin0, fanin1 }: Netlist, node: number): number[] {
  const ignored: number[] = [];
  if (fanin0[node] !== 0 && invertFanins(table[node], 1, 0) === table[node])
    ignored.push(fanin0[node]);
  if (fanin1[node] !== 0 && invertFanins(table[node], 0, 1) === table[node])
    ignored.push(fanin1[node]);
  return ignored;
}

/** Word `index` of the column of variable `variable` in a truth table. */
export function variableWord(variable: number, index: number): number {
  return variable < 5 ? LOW_VARIABLES[variable] : -((index >>> (variable - 5)) & 1);
}

const LOW_VARIABLES = Int32Array.of(0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000);
