// A clocked circuit of words: operators, registers and memories.

/** An index into `Datapath.cells`. A node comes after its operands. */
export type Node = number;

/**
 * Every value is a pattern of `width` bits, and arithmetic is modulo 2^width.
 *
 * - `constant` is `value`. `input` and `register` are number `index` of their lists.
 * - `read` [address] is a word of memory `index`. The address is always inside the memory.
 * - `add`, `sub`, `mul`, `and`, `or`, `xor` [a, b] and `not` [a] have operands of their own width.
 * - `div` and `mod` [a, b] do too, and round towards 0. A divisor of 0 gives a quotient whose
 *   magnitude is all ones, and the dividend as the remainder.
 * - `eq` and `less` [a, b] compare operands of one width. They and `parity` [a] give one bit.
 * - `mux` is [select, when 1, when 0].
 * - `slice` [a] starts at bit `index`. `concat` has its lowest part first. `extend` [a] widens.
 * - `shl` and `shr` are [value, amount]. The amount is unsigned, and of any width.
 * - `call` [result, ...arguments] is its result. It marks a call of one of the design's functions.
 * - `site` [a] is its operand. It marks place number `index` where a second design differs.
 */
export type Op =
  | "constant"
  | "input"
  | "register"
  | "read"
  | "add"
  | "sub"
  | "mul"
  | "div"
  | "mod"
  | "and"
  | "or"
  | "xor"
  | "not"
  | "eq"
  | "less"
  | "parity"
  | "mux"
  | "slice"
  | "concat"
  | "extend"
  | "shl"
  | "shr"
  | "call"
  | "site";

export interface Cell {
  op: Op;
  /** At least 1. */
  width: number;
  operands: Node[];
  /** How `div`, `mod`, `less`, `extend` and `shr` read their operands. False for the rest. */
  signed: boolean;
  index: number;
  /** Unsigned. */
  value: bigint;
}

/** A value that is free at every cycle. */
export interface Input {
  name: string;
  node: Node;
  /** `tick` says whether one of several clocks has an edge. `box` is the output of a black box. */
  kind: "port" | "box" | "tick";
}

/** It takes `next` at every cycle. Enables, resets and other clocks are multiplexers in `next`. */
export interface Register {
  /** With its instance path, and its bits if it is a part of a variable. No two have the same. */
  name: string;
  node: Node;
  next: Node;
  /** Absent if it is unknown. */
  start?: bigint;
  /** How the design seems to read it. No proof depends on this being right. */
  signed: boolean;
}

export interface Memory {
  name: string;
  width: number;
  size: number;
  /** One for each word. An unknown one is undefined. */
  start: (bigint | undefined)[];
  /** They take effect at the end of the cycle, and a later one wins. An address past the end does nothing. */
  writes: { enable: Node; address: Node; data: Node }[];
  signed: boolean;
}

/** Plain data, so that it crosses to a worker. */
export interface Datapath {
  cells: Cell[];
  inputs: Input[];
  registers: Register[];
  memories: Memory[];
}

export function emptyDatapath(): Datapath {
  return { cells: [], inputs: [], registers: [], memories: [] };
}

/** Whether it only moves bits, or is a constant. */
export function isWiring({ op }: Cell): boolean {
  return op === "slice" || op === "concat" || op === "extend" || op === "constant";
}

/** Whether its value is not a function of its operands alone. */
export function isSource({ op }: Cell): boolean {
  return op === "input" || op === "register" || op === "read";
}

/** The nodes that a cell's value comes from, in this cycle or an earlier one. */
export function sourcesOf({ registers, memories }: Datapath, cell: Cell): Node[] {
  if (cell.op === "register") return [registers[cell.index].next];
  if (cell.op !== "read") return cell.operands;
  const written = memories[cell.index].writes.flatMap((one) => [one.enable, one.address, one.data]);
  return [...cell.operands, ...written];
}

/** Marks the nodes that `roots` depend on at any cycle. */
export function faninOf(datapath: Datapath, roots: Iterable<Node>): Uint8Array {
  const { cells } = datapath;
  return reached(cells.length, roots, (node) => sourcesOf(datapath, cells[node]));
}

/** Marks the nodes that depend on `roots` at any cycle. */
export function fanoutOf(datapath: Datapath, roots: Iterable<Node>): Uint8Array {
  const readers = datapath.cells.map((): Node[] => []);
  datapath.cells.forEach((cell, node) => {
    for (const source of sourcesOf(datapath, cell)) readers[source].push(node);
  });
  return reached(readers.length, roots, (node) => readers[node]);
}

function reached(size: number, roots: Iterable<Node>, nextOf: (node: Node) => Node[]): Uint8Array {
  const marks = new Uint8Array(size);
  const stack = [...roots];
  for (let node; (node = stack.pop()) !== undefined;) {
    if (marks[node]) continue;
    marks[node] = 1;
    for (const next of nextOf(node)) stack.push(next);
  }
  return marks;
}

/** The nodes that `roots` need within one cycle, in order. `isLeaf` nodes are listed, but not entered. */
export function coneOfNodes(
  { cells }: Datapath,
  roots: Iterable<Node>,
  isLeaf: (node: Node) => boolean = () => false,
): Node[] {
  const found = new Set(roots);
  for (const node of found)
    if (!isLeaf(node)) for (const operand of cells[node].operands) found.add(operand);
  return [...found].sort((a, b) => a - b);
}
