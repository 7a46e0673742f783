// A datapath with its ports, and with what the user says of them.
import type { Datapath, Node } from "./datapath";

export interface Port {
  name: string;
  node: Node;
  /** As it is declared. */
  signed: boolean;
  msb: number;
  lsb: number;
  /** What an input does to the registers, where that is plain from the logic. */
  role?: "clock" | "falling-clock" | "reset" | "low-reset";
  /** For an input, the chance that each bit is 1, lowest first. Absent if all are a half. */
  probabilities?: number[];
}

/** An expression of a directive, as one bit. Each `$past` in it is a register. */
export interface Condition {
  text: string;
  node: Node;
}

/** Output bits that are read as one number. */
export interface DesignWord {
  name: string;
  /** Lowest first: a position in `Design.outputs`, and a position in that port from its lowest bit. */
  bits: [port: number, bit: number][];
  node: Node;
  signed: boolean;
  /** Its error only counts at the cycles where this holds. */
  when?: Condition;
  /** Whether its error is the shorter way round the circle of its values. */
  modulo: boolean;
  /** The user's promise that the exact value stays this far from both ends of the word. */
  headroom?: bigint;
  /** Why its sign or its extent is a guess, if one is. */
  doubt?: string;
}

/** A value that must be exact at every cycle. */
export interface Pin {
  /** The same in a design and in its approximation. No two have the same. */
  name: string;
  node: Node;
  /** `output` is a kept output, and `crossing` a register that another clock's logic reads. */
  kind: "output" | "clock" | "reset" | "address" | "enable" | "box" | "crossing" | "condition";
}

/** Plain data, so that it crosses to a worker. */
export interface Design {
  name: string;
  datapath: Datapath;
  inputs: Port[];
  outputs: Port[];
  words: DesignWord[];
  /** An output bit that is in neither a word nor a pin is one that the user lets us ignore. */
  pins: Pin[];
  /** Only the input sequences count in which each has held, in the exact design, at every cycle so far. */
  assumptions: Condition[];
  /** Every word must be exact at the cycles where one of these holds in the exact design. */
  exactWhen: Condition[];
  /** The user's promise of how often an accumulator adds after it was cleared or loaded. */
  cycles?: number;
  /** The named signals, each with its instance path. */
  signals: Map<string, Node>;
}

export function isClocked({ datapath }: Design): boolean {
  return datapath.registers.length > 0 || datapath.memories.some(({ writes }) => writes.length > 0);
}

/** The nodes that the ports, words, pins and conditions are. */
export function rootsOf(design: Design): Node[] {
  const roots: Node[] = [];
  mapNodes(design, (node) => (roots.push(node), node));
  return roots;
}

/** The design with other nodes for its ports, words, pins and conditions. */
export function mapNodes(design: Design, map: (node: Node) => Node): Design {
  const moved = <Part extends { node: Node }>(part: Part): Part => ({
    ...part,
    node: map(part.node),
  });
  return {
    ...design,
    inputs: design.inputs.map(moved),
    outputs: design.outputs.map(moved),
    words: design.words.map((word) => ({ ...moved(word), when: word.when && moved(word.when) })),
    pins: design.pins.map(moved),
    assumptions: design.assumptions.map(moved),
    exactWhen: design.exactWhen.map(moved),
  };
}
