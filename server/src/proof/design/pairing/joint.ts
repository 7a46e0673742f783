// Two designs in one datapath, over one set of inputs, registers and memories.
import { DatapathBuilder } from "../../../datapath/builder";
import type { Cell, Datapath, Memory, Node } from "../../../datapath/datapath";
import { type Design, mapNodes } from "../../../datapath/design";
import { simplify } from "../../../datapath/simplify";
import { quote } from "../../../runtime/errors";
import { Fingerprints } from "./fingerprints";
import { narrowedRegisters } from "./narrowed";
import { rebuild } from "./wiring";

/** The designs cannot be compared part by part. The message is a sentence. */
export class Unpaired extends Error {}

/**
 * Equal cells are shared, so a node of both designs, a **twin**, is the same function of the inputs
 * and the state in both. The registers and memories of the datapath are driven as in the exact design.
 */
export interface Joint {
  builder: DatapathBuilder;
  /** Their nodes are those of the builder. Only the approximate one has marks, and those are calls. */
  exact: Design;
  approximate: Design;
  /** The nodes before this one are the exact design's. */
  firstApproximate: Node;
  /**
   * How the approximate design has each register and memory, by its index. It may only have the
   * bits `from` one on.
   */
  registers: Map<number, { next: Node; start?: bigint; from: number }>;
  memories: Map<number, Memory>;
  /** The indices of those that the exact design lacks, or has in another size. */
  strangers: { registers: Set<number>; memories: Set<number> };
}

const isCall = ({ op }: Cell): boolean => op === "call";

export function join(exactAsRead: Design, approximateAsRead: Design): Joint {
  const [exact, own] = withoutSharedCalls(exactAsRead, approximateAsRead);
  const narrowed = narrowedRegisters(exact, own);
  const builder = new DatapathBuilder(exact.datapath);
  const { cells, inputs, registers, memories } = builder.datapath;
  const firstApproximate = cells.length;
  const strangers = { registers: new Set<number>(), memories: new Set<number>() };
  const source = own.datapath;
  const copies: Node[] = [];

  const inputsByName = new Map(inputs.map((input) => [`${input.kind} ${input.name}`, input.node]));
  for (const { name, node, kind } of source.inputs) {
    const twin = inputsByName.get(`${kind} ${name}`);
    if (twin === undefined || cells[twin].width !== source.cells[node].width)
      throw new Unpaired(
        `The approximate design has the ${INPUT_KINDS[kind]} ${quote(name)}, and the exact one has none like it.`,
      );
    copies[node] = twin;
  }
  const registersByName = new Map(registers.map(({ name, node }) => [name, node]));
  const held = source.registers.flatMap((register) => {
    const { name, node, next, start } = register;
    const { width } = source.cells[node];
    let twin = registersByName.get(name);
    const isConstant =
      next === node || (source.cells[next].op === "constant" && source.cells[next].value === start);
    if (twin === undefined && start !== undefined && isConstant) {
      copies[node] = builder.constant(start, width);
      return [];
    }
    if (twin === undefined || cells[twin].width < width) {
      strangers.registers.add(registers.length);
      twin = builder.register(name, width, start).node;
    }
    const from = narrowed.get(name) ?? 0;
    copies[node] = builder.slice(twin, from, width);
    return [{ ...register, from, index: cells[twin].index }];
  });
  const memoriesByName = new Map(memories.map(({ name }, index) => [name, index]));
  const places = source.memories.map((memory) => {
    const index = memoriesByName.get(memory.name) ?? -1;
    const twin = memories.at(index);
    if (index >= 0 && twin?.width === memory.width && twin.size === memory.size) return index;
    strangers.memories.add(memories.length);
    return memories.push({ ...memory, writes: [] }) - 1;
  });

  source.cells.forEach((cell, node) => {
    const index = cell.op === "read" ? places[cell.index] : isCall(cell) ? 0 : cell.index;
    const operands = cell.operands.map((operand) => copies[operand]);
    copies[node] ??= rebuild(builder, { ...cell, index }, operands);
  });
  const signals = new Map([...own.signals].map(([name, node]) => [name, copies[node]]));
  return {
    builder,
    exact,
    approximate: { ...mapNodes(own, (node) => copies[node]), datapath: builder.datapath, signals },
    firstApproximate,
    registers: new Map(
      held.map(({ index, next, start, from }) => [index, { next: copies[next], start, from }]),
    ),
    memories: new Map(
      source.memories.map((memory, at) => {
        const writes = memory.writes.map(({ enable, address, data }) => ({
          enable: copies[enable],
          address: copies[address],
          data: copies[data],
        }));
        return [places[at], { ...memory, writes }];
      }),
    ),
    strangers,
  };
}

const INPUT_KINDS = { port: "input", box: "black box output", tick: "clock" };

/**
 * Both designs cut to the bits that are read. The approximate one keeps the marks of those calls
 * that the exact one does not seem to make. Operators stay as wide as the text has them, since how
 * far one can be narrowed depends on what is below it.
 */
function withoutSharedCalls(exact: Design, approximate: Design): [Design, Design] {
  const cut = (design: Design, keeps?: (cell: Cell, node: Node) => boolean): Design =>
    simplify(design, keeps, { narrows: false }).design;
  const marked = cut(approximate, isCall);
  if (!exact.datapath.cells.some(isCall)) return [cut(exact), marked];
  const visit = (datapath: Datapath, enters: (signature: string, call: Node) => boolean): void =>
    void new Fingerprints(datapath, enters).of(datapath.cells.length - 1);
  const signatures = new Set<string>();
  visit(cut(exact, isCall).datapath, (signature) => Boolean(signatures.add(signature)));
  const shared = new Set<Node>();
  visit(
    marked.datapath,
    (signature, call) => signatures.has(signature) && Boolean(shared.add(call)),
  );
  return [cut(exact), cut(marked, (_, node) => !shared.has(node))];
}
