// What two designs must have in common, and which of their nodes must therefore be paired.
import { faninOf, type Node } from "../../../datapath/datapath";
import type { Design, Port } from "../../../datapath/design";
import { InputError, quote } from "../../../runtime/errors";
import { type Joint, Unpaired } from "./joint";

/** Throws an `InputError` unless both have ports of the same names and widths. */
export function checkPorts(exact: Design, approximate: Design): void {
  for (const [direction, ours, theirs] of [
    ["input", exact.inputs, approximate.inputs],
    ["output", exact.outputs, approximate.outputs],
  ] as const) {
    const widthsOf = ({ datapath }: Design, ports: Port[]): Map<string, number> =>
      new Map(ports.map(({ name, node }) => [name, datapath.cells[node].width]));
    const [wanted, given] = [widthsOf(exact, ours), widthsOf(approximate, theirs)];
    for (const name of new Set([...wanted.keys(), ...given.keys()])) {
      const [width, other] = [wanted.get(name), given.get(name)];
      if (width === other) continue;
      const fault =
        width === undefined || other === undefined
          ? `Only the ${width ? "exact" : "approximate"} design has the ${direction} ${quote(name)}.`
          : `The ${direction} ${quote(name)} is ${width} wide in the exact design, and ${other} in the approximate one.`;
      throw new InputError(`${fault} The two must have the same ports.`);
    }
  }
}

/** For each word of the exact design, the same bits of the approximate one's outputs. */
export function wordsOf({ builder, exact, approximate }: Joint): Node[] {
  const outputs = new Map(approximate.outputs.map(({ name, node }) => [name, node]));
  return exact.words.map(({ bits }) => {
    const runs: { port: number; from: number; width: number }[] = [];
    for (const [port, bit] of bits) {
      const last = runs.at(-1);
      if (last?.port === port && last.from + last.width === bit) last.width++;
      else runs.push({ port, from: bit, width: 1 });
    }
    return builder.concat(
      runs.map(({ port, from, width }) =>
        builder.slice(outputs.get(exact.outputs[port].name) as Node, from, width),
      ),
    );
  });
}

/**
 * For each pin of the exact design, the approximate one's. A pin may be gone with its register or
 * memory.
 */
export function pinsOf(joint: Joint): (Node | undefined)[] {
  const { builder, exact, approximate } = joint;
  const { registers, memories } = builder.datapath;
  const ours = new Set(exact.pins.map(({ name }) => name));
  const extra = approximate.pins.find(({ name }) => !ours.has(name));
  if (extra)
    throw new Unpaired(
      `${quote(extra.name)} must be the same in both designs, and only the approximate one has it.`,
    );
  const theirs = new Map(approximate.pins.map(({ name, node }) => [name, node]));
  const gone = [
    ...registers.filter((_, index) => !joint.registers.has(index)),
    ...memories.filter((_, index) => !joint.memories.has(index)),
  ];
  return exact.pins.map(({ name, node, kind }) => {
    const other = theirs.get(name);
    if (other !== undefined && builder.widthOf(other) === builder.widthOf(node)) return other;
    const isInner = kind === "reset" || kind === "enable" || kind === "address";
    if (other === undefined && isInner && gone.some((one) => name.endsWith(` of ${one.name}`)))
      return undefined;
    const lack = other === undefined ? "only the exact one has it" : "its widths differ";
    throw new Unpaired(`${quote(name)} must be the same in both designs, and ${lack}.`);
  });
}

/**
 * The indices of the registers and memories that these nodes of the approximate design depend on.
 * Each starts alike in both designs. What the others hold does not matter to those nodes.
 */
export function stateUnder(
  joint: Joint,
  roots: Node[],
): Record<"registers" | "memories", number[]> {
  const { datapath } = joint.builder;
  const needed = faninOf(
    {
      ...datapath,
      registers: datapath.registers.map((one, index) => ({
        ...one,
        ...joint.registers.get(index),
      })),
      memories: datapath.memories.map((one, index) => joint.memories.get(index) ?? one),
    },
    roots,
  );
  const indicesOf = (op: "register" | "read"): number[] => [
    ...new Set(
      datapath.cells
        .filter((cell, node) => needed[node] && cell.op === op)
        .map(({ index }) => index),
    ),
  ];
  const [registers, memories] = [indicesOf("register"), indicesOf("read")];
  for (const index of registers) {
    const { name, start, node } = datapath.registers[index];
    const other = joint.registers.get(index);
    if (!other || joint.strangers.registers.has(index)) throw stranger("register", name);
    const { width } = datapath.cells[other.next];
    if (start === undefined && width < datapath.cells[node].width)
      throw new Unpaired(
        `The register ${quote(name)} is narrower in the approximate design and has no start value, so nothing says how the two start. Give it one in both.`,
      );
    if (other.start !== (start && BigInt.asUintN(width, start >> BigInt(other.from))))
      throw otherStart("register", name);
  }
  for (const index of memories) {
    const { name, start, writes } = datapath.memories[index];
    const other = joint.memories.get(index);
    if (!other || joint.strangers.memories.has(index)) throw stranger("memory", name);
    if (start.some((word, at) => word !== other.start[at])) throw otherStart("memory", name);
    const widthsOf = (list: typeof writes): string =>
      list.map(({ address }) => datapath.cells[address].width).join();
    if (widthsOf(writes) !== widthsOf(other.writes))
      throw new Unpaired(
        `The memory ${quote(name)} is not written in the same places in the two designs, so they could not be paired.`,
      );
  }
  return { registers, memories };
}

function stranger(kind: string, name: string): Unpaired {
  return new Unpaired(
    `The exact design has no ${kind} of the name and size of the approximate one's ${quote(name)}. A proof pairs them by name.`,
  );
}

function otherStart(kind: string, name: string): Unpaired {
  return new Unpaired(
    `The ${kind} ${quote(name)} has other start values in the two designs. A proof needs them to be the same.`,
  );
}
