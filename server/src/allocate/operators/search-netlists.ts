// An operator and its site as the two netlists that the search takes.
import type { Interval } from "../../datapath/interval";
import { add, constantVector, resize, type Vector } from "../../netlist/bit-vectors";
import { invertFanins, type Netlist, type Port, Table } from "../../netlist/netlist";
import type { Region } from "../../netlist/region";
import { addNetlist } from "../../netlist/to-xag";
import { binaryWord } from "../../netlist/words";
import { FALSE, type Literal, TRUE, Xag } from "../../netlist/xag";
import type { Operator } from "../operator";
import { type Local, lowerLocal } from "./local";

/** Which bits the search may use. */
export interface Frame {
  /** The operator's inputs that it may read. */
  read: Set<Literal>;
  /** The result's bits under `fixed` are constants and stay. Those from `width` on only extend it. */
  fixed: number;
  width: number;
  signed: boolean;
}

export interface SearchNetlists {
  netlist: Netlist;
  reference: Netlist;
  region: Region;
  /** The distance from the reference that the error interval allows. */
  bound: bigint;
  /** A result of the search, over the operator's inputs. */
  circuitOf(found: Netlist): { graph: Xag; outputs: Vector };
}

/** One is for the doubling, and the reference may pass either end of the result's word. */
const SPARE_BITS = 3;

/**
 * The reference is the site plus the middle of `error`, and both sides are doubled to keep that
 * whole. A leaf's unread bits are one input that the search may not read: the error is largest where
 * they are all 0 or all 1.
 */
export function searchNetlists(
  local: Local,
  start: Operator,
  frame: Frame,
  error: Interval,
): SearchNetlists {
  const { read, fixed, width, signed } = frame;
  const inputs = [...read].sort((a, b) => a - b);
  const places = new Map(inputs.map((input, at) => [input, 2 * at + 2]));
  let count = inputs.length;
  for (const bits of new Set(local.bits)) {
    const unread = bits.filter((bit) => bit > TRUE && !read.has(bit));
    if (unread.length > 0) count++;
    for (const bit of unread) places.set(bit, 2 * count);
  }
  const placeOf = (bit: Literal): Literal => (bit > TRUE ? (places.get(bit) ?? FALSE) : bit);

  const wide = width + SPARE_BITS;
  const exact = new Xag(count);
  const value = lowerLocal(
    exact,
    local,
    local.bits.map((bits) => bits.map(placeOf)),
  );
  const doubled = [FALSE, ...resize(value.slice(0, width), wide - 1, signed)];
  const moved = add(exact, doubled, constantVector(error.low + error.high, wide));

  const graph = new Xag(count);
  const given = Array.from({ length: local.inputCount }, (_, at) => placeOf(2 * at + 2));
  const own = graph.import(start.graph, given, start.outputs.slice(0, width));
  const netlist = netlistOf(graph, resize([FALSE, ...own], wide, false));
  const isOutside = (at: number): boolean => at <= fixed || at > width;
  const mutable = new Uint8Array(netlist.size).fill(1, count + 1);
  const nameable = new Uint8Array(netlist.size).fill(1).fill(0, inputs.length + 1, count + 1);
  netlist.outputs.forEach((node, at) => {
    if (isOutside(at)) mutable[node] = nameable[node] = 0;
    if (at <= width || !signed) return;
    netlist.table[node] = Table.Buffer;
    netlist.fanin0[node] = netlist.outputs[width];
  });
  const circuitOf = (found: Netlist): { graph: Xag; outputs: Vector } => {
    const whole = new Xag(local.inputCount);
    const bits = addNetlist(whole, found, resize(inputs, count, false)).slice(1, width + 1);
    return { graph: whole, outputs: resize(bits, start.outputs.length, signed) };
  };
  return {
    netlist,
    reference: netlistOf(exact, moved),
    region: { mutable, nameable },
    bound: error.high - error.low,
    circuitOf,
  };
}

/** Its outputs are one signed word, and each has a gate of its own. */
function netlistOf(graph: Xag, outputs: Vector): Netlist {
  const { inputCount } = graph;
  const size = graph.size + outputs.length;
  const [table, fanin0, fanin1] = [
    new Uint8Array(size),
    new Int32Array(size),
    new Int32Array(size),
  ];
  for (let node = inputCount + 1; node < graph.size; node++) {
    const [a, b] = [graph.left[node], graph.right[node]];
    table[node] = invertFanins(graph.isXor[node] ? Table.Xor : Table.And, a & 1, b & 1);
    [fanin0[node], fanin1[node]] = [a >> 1, b >> 1];
  }
  outputs.forEach((bit, at) => {
    table[graph.size + at] = bit > TRUE ? invertFanins(Table.Buffer, bit & 1, 0) : bit * Table.One;
    fanin0[graph.size + at] = bit >> 1;
  });
  const portOf = (name: string, direction: Port["direction"], length: number): Port => ({
    name,
    direction,
    bits: Array.from({ length }, (_, at) => at),
    range: { msb: length - 1, lsb: 0 },
    signed: false,
  });
  const ports = [portOf("x", "input", inputCount), portOf("y", "output", outputs.length)];
  const [inputNames, outputNames] = ports.map(({ name, bits }) =>
    bits.map((at) => `${name}[${at}]`),
  );
  const gates = Array.from({ length: graph.gateCount }, (_, at) => `g${at}`);
  return {
    name: "operator",
    size,
    inputCount,
    table,
    fanin0,
    fanin1,
    names: ["", ...inputNames, ...gates, ...outputNames],
    outputs: Int32Array.from(outputs, (_, at) => graph.size + at),
    outputNames,
    ports,
    boxes: [],
    words: [binaryWord("y", ports[1].bits, true)],
  };
}
