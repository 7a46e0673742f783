// Two designs side by side in one datapath, with the logic that compares them.
import { DatapathBuilder } from "../../datapath/builder";
import { allOf, anyOf } from "../../datapath/conditions";
import type { Datapath, Node } from "../../datapath/datapath";
import type { Design, DesignWord, Pin } from "../../datapath/design";
import { InputError, quote } from "../../runtime/errors";
import { type Omitted, trackUndefined } from "./undefined";

export interface WatchedWord {
  word: DesignWord;
  exact: Node;
  approximate: Node;
  /** Whether its `when` holds and it is defined. */
  counts: Node;
  /** Approximate minus exact, signed. It and `distance` are 0 while the word does not count. */
  error: Node;
  distance: Node;
  /** Whether it counts, and the exact value is too near an end. */
  lacksHeadroom: Node;
  /** Whether it would count, had no accumulator added too often. */
  isOverrun: Node;
}

export interface WatchedPair {
  exact: Node;
  approximate: Node;
}

/** Its first inputs are those of the exact design, in order. */
export interface Monitor {
  builder: DatapathBuilder;
  datapath: Datapath;
  /** By the position in the exact design's outputs. */
  outputs: WatchedPair[];
  words: WatchedWord[];
  pins: (WatchedPair & { pin: Pin; differs: Node })[];
  /** All of the exact design's, also those that the other lacks. */
  ownPins: Node[];
  /** The sum of the words' distances. */
  distance: Node;
  /** In the order of the exact design's. */
  assumptions: Node[];
  exactWhen: Node[];
  /** For each limited accumulator: whether it is about to add once too often. */
  overruns: Node[];
  /** Whether the assumptions and the headroom have held at every cycle up to this one. */
  isValid: Node;
}

/** Registers and memories of both designs start alike if this is the same. */
export function ownName(nameInMonitor: string): string {
  return nameInMonitor.slice(nameInMonitor.indexOf(":") + 1);
}

/** Why two designs cannot be run side by side, if they cannot. */
export function mismatchOf(exact: Design, approximate: Design): string | undefined {
  const widths = (design: Design, ports: { name: string; node: Node }[]): Map<string, number> =>
    new Map(ports.map(({ name, node }) => [name, design.datapath.cells[node].width]));
  const [inputs, outputs] = [
    widths(exact, exact.datapath.inputs),
    widths(approximate, approximate.outputs),
  ];
  for (const [name, width] of widths(approximate, approximate.datapath.inputs))
    if (inputs.get(name) !== width)
      return `The exact design has no input ${quote(name)} of width ${width}.`;
  for (const [name, width] of widths(exact, exact.outputs))
    if (outputs.get(name) !== width)
      return `The approximate design has no output ${quote(name)} of width ${width}.`;
  return undefined;
}

/** Without an approximate design, that one's outputs are more inputs, in the order of the exact one's. */
export function monitorOf(
  exact: Design,
  approximate: Design | undefined,
  omitted: Omitted,
): Monitor {
  const mismatch = approximate && mismatchOf(exact, approximate);
  if (mismatch) throw new InputError(mismatch);
  const builder = new DatapathBuilder();
  const widthOf = (node: Node): number => exact.datapath.cells[node].width;
  const inputs = new Map(
    exact.datapath.inputs.map(({ name, node, kind }) => [
      name,
      builder.input(name, widthOf(node), kind),
    ]),
  );
  const ours = copyInto(builder, exact.datapath, "exact", inputs);
  const { isUnsettled, isOverrun, overruns } = trackUndefined(builder, omitted, exact.cycles);
  const theirs = approximate && copyInto(builder, approximate.datapath, "approximate", inputs);
  const byName = (named: { name: string; node: Node }[] = []): Map<string, Node | undefined> =>
    new Map(named.map(({ name, node }) => [name, theirs?.[node]]));
  const [theirOutputs, theirPins] = [byName(approximate?.outputs), byName(approximate?.pins)];
  const outputs = exact.outputs.map(({ name, node }) => ({
    exact: ours[node],
    approximate: theirOutputs.get(name) ?? builder.input(`approximate:${name}`, widthOf(node)),
  }));

  const words = exact.words.map((word): WatchedWord => {
    const given = builder.concat(
      word.bits.map(([port, bit]) => builder.slice(outputs[port].approximate, bit, 1)),
    );
    const read = [word.node, ...(word.when ? [word.when.node] : [])].map((node) => ours[node]);
    const shows = allOf(builder, [
      ...read.slice(1),
      builder.not(anyOf(builder, read.map(isUnsettled))),
    ]);
    const overrun = anyOf(builder, read.map(isOverrun));
    const counts = allOf(builder, [shows, builder.not(overrun)]);
    const error = errorOf(builder, word, read[0], given, counts);
    return {
      word,
      exact: read[0],
      approximate: given,
      counts,
      error,
      distance: magnitudeOf(builder, error),
      lacksHeadroom: allOf(builder, [counts, isNearEnd(builder, word, read[0])]),
      isOverrun: allOf(builder, [shows, overrun]),
    };
  });
  const pins = exact.pins.flatMap((pin) => {
    const [own, other] = [ours[pin.node], theirPins.get(pin.name)];
    if (other === undefined || builder.widthOf(other) !== builder.widthOf(own)) return [];
    const differs = builder.not(builder.add("eq", 1, [own, other]));
    return [{ pin, exact: own, approximate: other, differs }];
  });

  const assumptions = exact.assumptions.map(({ node }) => ours[node]);
  const wasValid = builder.register("monitor:valid", 1, 1n);
  wasValid.next = allOf(builder, [
    wasValid.node,
    ...assumptions,
    ...words.map(({ lacksHeadroom }) => builder.not(lacksHeadroom)),
  ]);
  return {
    builder,
    datapath: builder.datapath,
    outputs,
    words,
    pins,
    ownPins: exact.pins.map(({ node }) => ours[node]),
    distance: sumOf(
      builder,
      words.map(({ distance }) => distance),
      false,
    ),
    assumptions,
    exactWhen: exact.exactWhen.map(({ node }) => {
      const unknown = [isUnsettled(ours[node]), isOverrun(ours[node])];
      return allOf(builder, [ours[node], builder.not(anyOf(builder, unknown))]);
    }),
    overruns,
    isValid: wasValid.next,
  };
}

/** Gives each node's copy. Marks are dropped. */
function copyInto(
  builder: DatapathBuilder,
  { cells, inputs, registers, memories }: Datapath,
  side: string,
  inputsByName: Map<string, Node>,
): Node[] {
  const firstMemory = builder.datapath.memories.length;
  const stored = registers.map(({ name, node, start, signed }) =>
    builder.register(`${side}:${name}`, cells[node].width, start, signed),
  );
  const copies: Node[] = [];
  for (const cell of cells) {
    const { op, width, index } = cell;
    const operands = cell.operands.map((operand) => copies[operand]);
    if (op === "input") copies.push(inputsByName.get(inputs[index].name) as Node);
    else if (op === "register") copies.push(stored[index].node);
    else if (op === "call" || op === "site") copies.push(builder.resize(operands[0], width, false));
    else if (op === "read")
      copies.push(builder.add(op, width, operands, { index: firstMemory + index }));
    else copies.push(builder.add(op, width, operands, cell));
  }
  registers.forEach(({ next }, at) => (stored[at].next = copies[next]));
  for (const memory of memories) {
    const writes = memory.writes.map(({ enable, address, data }) => ({
      enable: copies[enable],
      address: copies[address],
      data: copies[data],
    }));
    builder.datapath.memories.push({ ...memory, name: `${side}:${memory.name}`, writes });
  }
  return copies;
}

function errorOf(
  builder: DatapathBuilder,
  { signed, modulo }: DesignWord,
  exact: Node,
  given: Node,
  counts: Node,
): Node {
  const width = builder.widthOf(exact) + 1;
  const [a, b] = [given, exact].map((one) => (modulo ? one : builder.resize(one, width, signed)));
  const error = builder.resize(builder.binary("sub", a, b), width, true);
  return builder.mux(counts, error, builder.constant(0n, width));
}

/** Of a signed number that is never its most negative value. */
export function magnitudeOf(builder: DatapathBuilder, value: Node): Node {
  const width = builder.widthOf(value) - 1;
  const low = builder.slice(value, 0, width);
  const negated = builder.binary("sub", builder.constant(0n, width), low);
  return builder.mux(builder.slice(value, width, 1), negated, low);
}

/** Wide enough never to wrap. */
export function sumOf(builder: DatapathBuilder, terms: Node[], signed: boolean): Node {
  const widest = terms.reduce((most, term) => Math.max(most, builder.widthOf(term)), 1);
  const width = widest + Math.ceil(Math.log2(Math.max(terms.length, 1)));
  const [first = builder.constant(0n, 1), ...rest] = terms.map((term) =>
    builder.resize(term, width, signed),
  );
  return rest.reduce((sum, term) => builder.binary("add", sum, term), first);
}

/** Whether an unsigned value is above a number. */
export function isAbove(builder: DatapathBuilder, value: Node, most: bigint): Node {
  const width = builder.widthOf(value);
  if (most >> BigInt(width) !== 0n) return builder.constant(BigInt(most < 0n), 1);
  return builder.add("less", 1, [builder.constant(most, width), value]);
}

function isNearEnd(builder: DatapathBuilder, { signed, headroom }: DesignWord, value: Node): Node {
  if (!headroom) return builder.constant(0n, 1);
  const width = builder.widthOf(value);
  const size = 1n << BigInt(width);
  const fromLowEnd = builder.binary("xor", value, builder.constant(signed ? size / 2n : 0n, width));
  return anyOf(builder, [
    builder.not(isAbove(builder, fromLowEnd, headroom - 1n)),
    isAbove(builder, fromLowEnd, size - 1n - headroom),
  ]);
}
