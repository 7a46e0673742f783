import { abs } from "../../../common/fraction";
import type { Netlist } from "../netlist/netlist";
import { bitWeight, keptOutputs, type Word, wordRange } from "../netlist/words";

/** Bounds on f(net = 1) − f(net = 0) over all inputs, for every node. */
export interface Intervals {
  low: bigint[];
  high: bigint[];
}

export type Metric = "arithmetic" | "hamming";

/** What a flip is measured by. */
export interface Measure {
  name: string;
  /** The outputs that count. */
  bits: number[];
  /** Absent for the Hamming distance, where any flip of any output counts 1. */
  word?: Word;
  /** No effect is larger than this. */
  range: bigint;
}

/** One measure for each word, or a single one for the Hamming distance over all outputs. */
export function measuresOf(netlist: Netlist, metric: Metric): Measure[] {
  if (metric === "arithmetic") {
    return netlist.words.map((word) => ({
      name: word.name,
      bits: word.bits,
      word,
      range: wordRange(word),
    }));
  }
  const bits = Array.from(netlist.outputs, (_, position) => position);
  return [{ name: "bits", bits, range: BigInt(bits.length) }];
}

function zeroIntervals(size: number): Intervals {
  return { low: new Array<bigint>(size).fill(0n), high: new Array<bigint>(size).fill(0n) };
}

/** What each node does by being an output. Hamming outputs get [−1, 1], or opposite flips would cancel. */
export function outputIntervals(netlist: Netlist, { bits, word }: Measure): Intervals {
  const intervals = zeroIntervals(netlist.size);
  bits.forEach((output, position) => {
    const node = netlist.outputs[output];
    intervals.low[node] += word ? bitWeight(word, position) : -1n;
    intervals.high[node] += word ? bitWeight(word, position) : 1n;
  });
  return intervals;
}

export function max(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

export function min(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

export function clamp(value: bigint, range: bigint): bigint {
  return value > range ? range : value < -range ? -range : value;
}

/** The largest error that forcing the node to a constant can cause, added over the measures. */
export function weightOf(perMeasure: Intervals[], node: number): bigint {
  return perMeasure.reduce((sum, { low, high }) => sum + max(abs(low[node]), abs(high[node])), 0n);
}

/** Marks the nodes that reach an output which must stay exact. */
export function feedsKeptOutput(netlist: Netlist): Uint8Array {
  const feeds = new Uint8Array(netlist.size);
  for (const kept of keptOutputs(netlist.words, netlist.outputs.length))
    feeds[netlist.outputs[kept]] = 1;
  for (let node = netlist.size - 1; node > netlist.inputCount; node--) {
    if (feeds[node]) feeds[netlist.fanin0[node]] = feeds[netlist.fanin1[node]] = 1;
  }
  return feeds;
}
