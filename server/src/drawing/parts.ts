// A netlist as the parts of a schematic.
import type { Lead, Part, Shape } from "../../../common/drawing/picture";
import { gateFunction } from "../netlist/gate-function";
import { gateLevels, gateShape } from "../netlist/gates";
import { applyTable, firstGate, isGate, type Netlist } from "../netlist/netlist";
import { inputWords } from "../netlist/ports";
import { InputError } from "../runtime/errors";

/** Two-input nodes. */
const LARGEST_DRAWN = 1_000_000;

export interface Diagram {
  /** Inputs, gates in topological order, then outputs. Ports are in word order, lowest bit first. */
  parts: Part[];
  /** The node of each part. That of an output is its driver's. */
  nodes: number[];
}

export function requireDrawable({ size }: Netlist): void {
  if (size <= LARGEST_DRAWN) return;
  const [limit, count] = [LARGEST_DRAWN, size].map((value) => value.toLocaleString("en-US"));
  throw new InputError(`Up to ${limit} two-input gates can be drawn; this circuit has ${count}.`);
}

/** The positions of the outputs: each word lowest bit first, then those that are kept exact. */
export function outputOrder(netlist: Netlist): number[] {
  return [...new Set([...netlist.words.flatMap((word) => word.bits), ...netlist.outputs.keys()])];
}

export function diagramOf(netlist: Netlist): Diagram {
  requireDrawable(netlist);
  const { names, outputs, outputNames } = netlist;
  const depths = gateLevels(netlist);
  const partOf = new Int32Array(netlist.size).fill(-1);
  const diagram: Diagram = { parts: [], nodes: [] };
  const add = (node: number, part: Omit<Part, "depth">): number => {
    diagram.nodes.push(node);
    return diagram.parts.push(Object.assign(part, { depth: depths[node] })) - 1;
  };
  const addGate = (node: number): void => {
    const { fanins, inverted, ...face } = symbolOf(netlist, node);
    const inputs = fanins.map((fanin, index): Lead => {
      const lead = { part: partOf[fanin], pin: 0 };
      return index === inverted ? { ...lead, inverted: true } : lead;
    });
    partOf[node] = add(node, { name: names[node], ...face, inputs });
  };

  for (const [index, bit] of inputWords(netlist)
    .flatMap((word) => word.bits)
    .entries()) {
    const name = names[bit + 1];
    partOf[bit + 1] = add(bit + 1, { name, shape: "input", operator: `in${index}`, inputs: [] });
  }
  for (let node = firstGate(netlist); node < netlist.size; node++) {
    if (isGate(netlist, node)) addGate(node);
  }
  // A latch or a black box may read a constant or an expression, which no net is named for.
  for (const node of outputs) if (partOf[node] < 0) addGate(node);
  for (const [index, position] of outputOrder(netlist).entries()) {
    const node = outputs[position];
    const inputs = [{ part: partOf[node], pin: 0 }];
    add(node, { name: outputNames[position], shape: "output", operator: `out${index}`, inputs });
  }
  return diagram;
}

interface GateSymbol {
  shape: Shape;
  operator: string;
  inverts?: boolean;
  /** The input that has a bubble. */
  inverted?: number;
}

const SYMBOLS: Record<string, GateSymbol> = {
  "constant 0": { shape: "constant", operator: "0" },
  "constant 1": { shape: "constant", operator: "1" },
  buffer: { shape: "buffer", operator: "assign" },
  NOT: { shape: "buffer", operator: "not", inverts: true },
  AND: { shape: "and", operator: "and" },
  NAND: { shape: "and", operator: "nand", inverts: true },
  OR: { shape: "or", operator: "or" },
  NOR: { shape: "or", operator: "nor", inverts: true },
  XOR: { shape: "xor", operator: "xor" },
  XNOR: { shape: "xor", operator: "xnor", inverts: true },
  "AND-NOT (non-implication)": { shape: "and", operator: "and-not", inverted: 1 },
  "NOT-AND (converse non-implication)": { shape: "and", operator: "and-not", inverted: 0 },
  "OR-NOT (converse implication)": { shape: "or", operator: "or-not", inverted: 1 },
  "NOT-OR (implication)": { shape: "or", operator: "or-not", inverted: 0 },
  majority: { shape: "box", operator: "maj" },
  minority: { shape: "box", operator: "maj-not" },
  MUX: { shape: "box", operator: "mux" },
  "inverting MUX": { shape: "box", operator: "mux-not" },
  "AND-OR": { shape: "box", operator: "ao21" },
  "OR-AND": { shape: "box", operator: "oa21" },
  "AND-OR-invert": { shape: "box", operator: "aoi21" },
  "OR-AND-invert": { shape: "box", operator: "oai21" },
};

/** Naming a function is slow, and most gates are one node over two named nets. */
const byTable: (GateSymbol | undefined)[] = [];

function symbolOf(netlist: Netlist, node: number): GateSymbol & { fanins: number[] } {
  if (node === 0) return { ...SYMBOLS["constant 0"], fanins: [] };
  const named = (count: number): GateSymbol =>
    SYMBOLS[gateFunction(netlist, node).name] ?? { shape: "box", operator: `lut${count}` };
  const [a, b] = [netlist.fanin0[node], netlist.fanin1[node]];
  if (a !== b && netlist.names[a] !== "" && netlist.names[b] !== "")
    return { ...(byTable[netlist.table[node]] ??= named(2)), fanins: [a, b] };
  const { fanins } = gateShape(netlist, node);
  return { ...named(fanins.length), fanins };
}

/** Every node's value on 32 patterns at once, from a word for each input. */
export function nodeWords(netlist: Netlist, inputs: ArrayLike<number>): Int32Array {
  const { table, fanin0, fanin1 } = netlist;
  const values = new Int32Array(netlist.size);
  values.set(inputs, 1);
  for (let node = firstGate(netlist); node < netlist.size; node++)
    values[node] = applyTable(table[node], values[fanin0[node]], values[fanin1[node]]);
  return values;
}
