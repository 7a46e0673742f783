// The node that holds each bit of RTLIL.
import type { DatapathBuilder } from "../../datapath/builder";
import type { Node } from "../../datapath/datapath";
import { Bit, FIRST_NET, type Signal } from "../rtl/rtlil";
import { valueOf } from "./logic";

export class Wiring {
  private readonly nodes: Int32Array;
  private readonly offsets: Int32Array;

  constructor(
    readonly builder: DatapathBuilder,
    size: number,
  ) {
    this.nodes = new Int32Array(size).fill(-1);
    this.offsets = new Int32Array(size);
  }

  /** The signal is the low bits of the node. */
  set(signal: Signal, node: Node): void {
    signal.forEach((bit, at) => {
      this.nodes[bit] = node;
      this.offsets[bit] = at;
    });
  }

  has(signal: Signal): boolean {
    return (
      signal.length > 0 &&
      signal.every((bit) => (bit < FIRST_NET ? bit !== Bit.Z : this.nodes[bit] >= 0))
    );
  }

  /** An x is 0, and so is a signal without bits. */
  get(signal: Signal): Node {
    const { builder, nodes, offsets } = this;
    const parts: Node[] = [];
    for (let from = 0, to = 1; from < signal.length; from = to++) {
      const first = signal[from];
      if (first < FIRST_NET) {
        while (signal[to] < FIRST_NET) to++;
        parts.push(builder.constant(valueOf(signal.slice(from, to)), to - from));
        continue;
      }
      while (
        nodes[signal[to]] === nodes[first] &&
        offsets[signal[to]] === offsets[first] + to - from
      )
        to++;
      const run = builder.slice(nodes[first], offsets[first], to - from);
      while (signal[to] === signal[to - 1]) to++;
      parts.push(builder.resize(run, to - from, true));
    }
    return parts.length > 1 ? builder.concat(parts) : (parts[0] ?? builder.constant(0n, 1));
  }
}
