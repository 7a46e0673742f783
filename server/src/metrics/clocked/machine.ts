// One cycle of a monitor as gates, with each memory as flip-flops.
import { type Datapath, faninOf, type Memory, type Node } from "../../datapath/datapath";
import { choose, lowerCell } from "../../datapath/lower";
import { anyOf, type Vector } from "../../netlist/bit-vectors";
import { FALSE, type Literal, Xag } from "../../netlist/xag";
import { ownName } from "./monitor";

/** Past either of these, a simulation would take more than a gigabyte. */
const MOST = { bits: 2 ** 20, gates: 2 ** 23 };

/** Where a value lies in a list of bits. */
export interface Field {
  name: string;
  first: number;
  width: number;
}

/** The graph's inputs are the bits of the datapath's inputs, and then those of the state. */
export interface Machine {
  graph: Xag;
  /** By the position in `Datapath.inputs`. */
  inputs: Field[];
  inputBits: number;
  /** The start values that are unknown, which both designs share. */
  unknowns: Field[];
  unknownBits: number;
  /** For each bit of the state: 0, 1, or 2 plus the position of an unknown bit. */
  start: number[];
  next: Literal[];
  bitsOf(node: Node): Vector;
}

/** Of what `roots` depend on. Undefined if that is too large. */
export function machineOf(datapath: Datapath, roots: Node[]): Machine | undefined {
  const { cells } = datapath;
  const needed = faninOf(datapath, roots);
  const registers = datapath.registers.filter(({ node }) => needed[node]);
  const read = cells.filter(({ op }, node) => op === "read" && needed[node]);
  const memories = [...new Set(read.map(({ index }) => datapath.memories[index]))];
  const isConstant = ({ writes, start }: Memory): boolean =>
    writes.length === 0 && !start.includes(undefined);

  let inputBits = 0;
  const inputs = datapath.inputs.map(({ name, node }) => {
    const { width } = cells[node];
    return { name, first: (inputBits += width) - width, width };
  });
  const stateBits =
    registers.reduce((sum, { node }) => sum + cells[node].width, 0) +
    memories.reduce((sum, one) => sum + (isConstant(one) ? 0 : one.size * one.width), 0);
  if (inputBits + stateBits > MOST.bits) return undefined;
  const graph = new Xag(inputBits + stateBits);

  const unknowns = new Map<string, Field>();
  let unknownBits = 0;
  const start: number[] = [];
  const store = (name: string, width: number, value: bigint | undefined): Vector => {
    if (value === undefined && (unknowns.get(name)?.width ?? 0) === 0)
      unknowns.set(name, { name, first: (unknownBits += width) - width, width });
    const field = unknowns.get(name) as Field;
    return Array.from({ length: width }, (_, bit) => {
      if (value !== undefined) start.push(Number((value >> BigInt(bit)) & 1n));
      else start.push(bit < field.width ? 2 + field.first + bit : 0);
      return graph.input(inputBits + start.length - 1);
    });
  };

  const bits = new Array<Vector>(cells.length);
  inputs.forEach(({ first, width }, at) => {
    bits[datapath.inputs[at].node] = Array.from({ length: width }, (_, bit) =>
      graph.input(first + bit),
    );
  });
  for (const register of registers)
    bits[register.node] = store(ownName(register.name), cells[register.node].width, register.start);
  const contents = new Map(
    memories.map((memory) => {
      const { name, width } = memory;
      const isTable = isConstant(memory);
      const words = memory.start.map((value, address) =>
        isTable
          ? Array.from({ length: width }, (_, bit) => Number(((value ?? 0n) >> BigInt(bit)) & 1n))
          : store(`${ownName(name)}[${address}]`, width, value),
      );
      return [memory, words];
    }),
  );
  for (let node = 0; node < cells.length; node++) {
    if (!needed[node] || bits[node]) continue;
    const cell = cells[node];
    const operands = cell.operands.map((operand) => bits[operand]);
    bits[node] =
      cell.op === "read"
        ? wordAt(graph, contents.get(datapath.memories[cell.index]) ?? [], operands[0])
        : lowerCell(graph, cell, operands);
    if (graph.size > MOST.gates) return undefined;
  }

  const next = registers.flatMap((register) => bits[register.next]);
  for (const [memory, words] of contents) {
    if (isConstant(memory)) continue;
    const written = memory.writes.reduce((before, { enable, address, data }) => {
      const selects = decoded(graph, bits[enable][0], bits[address], words.length);
      return before.map((word, at) => choose(graph, selects[at] ?? FALSE, bits[data], word));
    }, words);
    for (const word of written) next.push(...word);
  }
  return {
    graph,
    inputs,
    inputBits,
    unknowns: [...unknowns.values()],
    unknownBits,
    start,
    next,
    bitsOf: (node) => bits[node],
  };
}

function wordAt(graph: Xag, words: Vector[], address: Vector): Vector {
  return address.reduce(
    (pairs, select) =>
      Array.from({ length: Math.ceil(pairs.length / 2) }, (_, at) =>
        choose(graph, select, pairs[2 * at + 1] ?? pairs[2 * at], pairs[2 * at]),
      ),
    words,
  )[0];
}

/** For each address, as far as these bits reach: whether it is the one given. */
function decoded(graph: Xag, enable: Literal, address: Vector, size: number): Literal[] {
  const width = Math.ceil(Math.log2(size));
  return address
    .slice(0, width)
    .reduce(
      (selects, bit) =>
        [bit ^ 1, bit].flatMap((phase) => selects.map((one) => graph.and(one, phase))),
      [graph.and(enable, anyOf(graph, address.slice(width)) ^ 1)],
    );
}
