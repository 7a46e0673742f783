// Which output bits of a design are words, which are kept exact, and which are ignored.
import { toNumber } from "../../../../common/fraction";
import type { Node } from "../../datapath/datapath";
import {
  type Design,
  type DesignWord,
  isClocked,
  type Pin,
  type Port,
} from "../../datapath/design";
import { reportingFaults } from "../../formats/design";
import type { Diagnostics } from "../../formats/diagnostics";
import { type Argument, badDirective, type Directives } from "../../formats/directives";
import { BitFinder } from "../../netlist/bit-finder";
import type { Netlist } from "../../netlist/netlist";
import { isBinary, listBriefly, type Word } from "../../netlist/words";
import { NeedsGates, quote } from "../../runtime/errors";
import { bitsAt, readProbabilities, readWords, type WordOptions } from "../ports";
import { OWN } from "./conditions";
import { stretchesOf } from "./logic";
import type { Promises } from "./promises";

type Bits = DesignWord["bits"];

/** A word before it has a node, with the texts of its conditions. */
export type ReadWord = Omit<DesignWord, "node" | "when"> & { when: Argument[] };

export interface Reading {
  words: ReadWord[];
  /** The bits in no word that must stay exact. */
  kept: Bits;
}

/** Bits `from` up to `to` of a bus, as one number. */
export interface Lane {
  from: number;
  to: number;
  signed: boolean;
  doubt?: string;
}

/** The numbers that arithmetic puts on a bus. One that a directive names has some, and `isDeclared` is its sign. */
export type Inference = (bits: Bits, bus: { isWanted: boolean; isDeclared: boolean }) => Lane[];

export const widthOf = ({ msb, lsb }: Port): number => Math.abs(msb - lsb) + 1;
const indexOf = ({ msb, lsb }: Port, bit: number): number => (msb >= lsb ? lsb + bit : lsb - bit);

/** `y`, `y[3]` or `y[7:4]`, as the port is declared. */
function nameOfBits(port: Port, from: number, to: number): string {
  if (to - from === widthOf(port)) return port.name;
  return `${port.name}[${to - from > 1 ? `${indexOf(port, to - 1)}:` : ""}${indexOf(port, from)}]`;
}

/** The stretches that are neighbouring bits of one port. */
export function runsIn(
  outputs: Port[],
  bits: Bits,
): { name: string; node: Node; from: number; width: number }[] {
  const isCut = (at: number): boolean =>
    bits[at][0] !== bits[at - 1][0] || bits[at][1] !== bits[at - 1][1] + 1;
  return stretchesOf(bits.length, isCut).map(([start, end]) => {
    const [port, from] = [outputs[bits[start][0]], bits[start][1]];
    return {
      name: nameOfBits(port, from, from + end - start),
      node: port.node,
      from,
      width: end - start,
    };
  });
}

/** Ports as those of a netlist, so that they are found and read by the same rules. */
function portsOnly(
  outputs: Port[],
  direction: "input" | "output" = "output",
): { netlist: Netlist; all: Bits } {
  const all = outputs.flatMap((port, at) =>
    Array.from({ length: widthOf(port) }, (_, bit): Bits[0] => [at, bit]),
  );
  let first = 0;
  const ports = outputs.map((port) => {
    const bits = Array.from({ length: widthOf(port) }, () => first++);
    return {
      name: port.name,
      direction,
      bits,
      range: port,
      signed: port.signed,
    };
  });
  const outputNames = all.map(([at, bit]) => nameOfBits(outputs[at], bit, bit + 1));
  const [table, fanin0, fanin1] = [new Uint8Array(1), new Int32Array(1), new Int32Array(1)];
  const names = direction === "input" ? ["", ...outputNames] : [""];
  const inputCount = names.length - 1;
  const logic = {
    size: names.length,
    inputCount,
    table,
    fanin0,
    fanin1,
    names,
    boxes: [],
    words: [],
  };
  return {
    netlist: { name: "", ...logic, outputs: new Int32Array(all.length), outputNames, ports },
    all,
  };
}

/** Gives the inputs the probabilities that the directives state. */
export function setProbabilities({ inputs }: Design, { directives, diagnostics }: Given): void {
  if (directives.probability.length === 0) return;
  const { netlist } = portsOnly(inputs, "input");
  const all = reportingFaults(diagnostics, () => readProbabilities(netlist, directives));
  if (!all) return;
  netlist.ports.forEach(
    ({ bits }, at) => (inputs[at].probabilities = bits.map((bit) => toNumber(all[bit]))),
  );
}

export interface Given {
  directives: Directives;
  promises: Promises;
  options: WordOptions;
  diagnostics: Diagnostics;
}

/** Without registers, a bus is one word with the sign that it is declared with, whatever `infer` says. */
export function readingOf(
  design: Design,
  given: Given,
  infer: Inference,
  doubt: (word: Word, message: string) => void,
): Reading {
  const { directives, promises, options, diagnostics } = given;
  const { outputs } = design;
  const { netlist, all } = portsOnly(outputs);
  const finder = new BitFinder(netlist, "output");
  const find = (name: Argument): number[] =>
    reportingFaults(diagnostics, () => bitsAt(finder, name.text, name)) ?? [];
  const ignored = new Set(directives.ignore.flatMap((one) => one.arguments).flatMap(find));
  const targets = [
    ...promises.modulo,
    ...[...promises.when, ...promises.headroom].flatMap(({ target }) => target ?? []),
  ];
  const wanted = new Set(targets.filter(({ text }) => finder.has(text)).flatMap(find));
  const own = design.datapath.registers.filter(({ name }) => !name.startsWith(OWN));
  const doubts = new Map<string, string | undefined>();
  const lanesOf = (word: Word): Word[] => {
    const bits = word.bits.map((bit) => all[bit]);
    const lanes = infer(bits, {
      isWanted: word.bits.some((bit) => wanted.has(bit)),
      isDeclared: word.signed,
    }).map((lane) => {
      const isWhole = lane.to - lane.from === bits.length;
      const name = isWhole
        ? word.name
        : runsIn(outputs, bits.slice(lane.from, lane.to))
            .map((run) => run.name)
            .reverse()
            .join(",");
      const isSettled = isWhole && word.signed;
      const signed = isSettled || !!options.signed || lane.signed;
      return {
        name,
        signed,
        bits: word.bits.slice(lane.from, lane.to),
        doubt: isSettled ? undefined : lane.doubt,
      };
    });
    if (isClocked({ ...design, datapath: { ...design.datapath, registers: own } })) {
      for (const lane of lanes) doubts.set(lane.name, lane.doubt);
      return lanes;
    }
    const isOther = lanes.length > 1 || lanes.some(({ signed }) => signed !== word.signed);
    if (isOther && lanes.every((lane) => !lane.doubt)) doubt(word, suggestion(word, lanes));
    return [word];
  };
  const found = readWords(
    netlist,
    { ...directives, keep: [...directives.keep, ...directives.ignore] },
    options,
    diagnostics,
    lanesOf,
  );
  const odd = found.find((word) => !isBinary(word));
  if (odd)
    throw new NeedsGates(
      `The bits of ${quote(odd.name)} do not have the weights of a binary number.`,
    );

  const words = found.map(({ name, signed, bits }): ReadWord => ({
    name,
    signed,
    bits: bits.map((bit) => all[bit]),
    modulo: false,
    when: [],
    doubt: doubts.get(name),
  }));
  const named = (target: Argument | undefined): ReadWord[] => {
    if (!target) return words;
    const same = words.filter(({ name }) => name === target.text);
    if (same.length > 0) return same;
    const bits = new Set(bitsAt(finder, target.text, target));
    const within = words.filter((_, at) => found[at].bits.every((bit) => bits.has(bit)));
    if (within.length === 0)
      throw badDirective(
        target,
        `${quote(target.text)} is not a word, and holds none. The words are ${listBriefly(words.map(({ name }) => quote(name))) || "none"}.`,
      );
    return within;
  };
  reportingFaults(diagnostics, () => applyPromises(promises, named));
  const inWords = new Set(found.flatMap(({ bits }) => bits));
  return { words, kept: all.filter((_, bit) => !inWords.has(bit) && !ignored.has(bit)) };
}

function applyPromises(
  promises: Promises,
  named: (target: Argument | undefined) => ReadWord[],
): void {
  for (const word of promises.modulo.flatMap(named)) word.modulo = true;
  for (const { target, condition } of promises.when)
    for (const word of named(target)) word.when.push(condition);
  for (const { target, place, of } of promises.headroom) {
    for (const word of named(target)) {
      word.headroom = of(word.bits.length);
      if (2n * word.headroom >= 1n << BigInt(word.bits.length))
        throw badDirective(
          place,
          `No value of the ${word.bits.length} bits of ${quote(word.name)} is this far from both ends.`,
        );
    }
  }
}

function suggestion(word: Word, lanes: Word[]): string {
  const sign = ({ signed }: Word): string => (signed ? "signed" : "unsigned");
  const read = `${quote(word.name)} is read as one ${sign(word)} number, as it is declared`;
  if (lanes.length === 1)
    return `${read}, but its logic makes a signed one. If it is, add '// inexact: word ${lanes[0].name} signed'.`;
  return `${read}, but its logic packs ${lanes.length} numbers into it. If so, declare each, as in '// inexact: word first ${sign(lanes[0])} = ${lanes[0].name}'.`;
}

/** The reading of another design, for outputs of the same names. `conditionOf` gives a condition's text its place. */
export function readingLike(
  like: Design,
  { name, outputs }: Design,
  conditionOf: (text: string) => Argument,
): Reading {
  const positions = like.outputs.map((port) => {
    const at = outputs.findIndex((own) => own.name === port.name);
    if (at < 0)
      throw new NeedsGates(
        `The first design has the output ${quote(port.name)}, and the second, ${quote(name)}, does not.`,
      );
    if (widthOf(outputs[at]) !== widthOf(port))
      throw new NeedsGates(
        `The output ${quote(port.name)} has ${widthOf(port)} bits in the first design, and ${widthOf(outputs[at])} in the second.`,
      );
    return at;
  });
  const extra = outputs.find((_, at) => !positions.includes(at));
  if (extra)
    throw new NeedsGates(
      `The second design has the output ${quote(extra.name)}, and the first does not.`,
    );
  const moved = (bits: Bits): Bits => bits.map(([port, bit]) => [positions[port], bit]);
  const words = like.words.map((word) => ({
    ...word,
    bits: moved(word.bits),
    when: word.when ? [conditionOf(word.when.text)] : [],
  }));
  return { words, kept: moved(like.pins.flatMap((pin) => bitsOfPin(like.outputs, pin))) };
}

function bitsOfPin(outputs: Port[], { name, kind }: Pin): Bits {
  if (kind !== "output") return [];
  const whole = outputs.findIndex((port) => port.name === name);
  const [, base, high, low = high] =
    (whole < 0 && /^(.*)\[(-?\d+)(?::(-?\d+))?\]$/s.exec(name)) || [];
  const at = whole < 0 ? outputs.findIndex((port) => port.name === base) : whole;
  const { msb, lsb } = outputs[at];
  const [from, last] = (whole < 0 ? [low, high] : [lsb, msb]).map((index) =>
    Math.abs(Number(index) - lsb),
  );
  return Array.from({ length: last - from + 1 }, (_, bit) => [at, from + bit]);
}

/** The reading in words: `y, 16 bits, signed, when valid; kept exact: valid`. */
export function describeReading({ outputs, words, pins }: Design): string {
  const parts = words.map(({ name, bits, signed, modulo, when, doubt }) => {
    const runs = runsIn(outputs, bits)
      .map((run) => run.name)
      .reverse();
    const spelt = runs.length > 1 ? `{${listBriefly(runs)}}` : runs[0];
    const facts = [
      spelt === name ? name : `${name} = ${spelt}`,
      `${bits.length} bit${bits.length > 1 ? "s" : ""}`,
      `${signed ? "signed" : "unsigned"}${doubt ? " (a guess)" : ""}`,
    ];
    return [...facts, ...(modulo ? ["modulo"] : []), ...(when ? [`when ${when.text}`] : [])].join(
      ", ",
    );
  });
  const kept = pins.filter(({ kind }) => kind === "output");
  const used = new Set(
    [...words.flatMap(({ bits }) => bits), ...kept.flatMap((pin) => bitsOfPin(outputs, pin))].map(
      String,
    ),
  );
  const ignored = runsIn(
    outputs,
    portsOnly(outputs).all.filter((bit) => !used.has(String(bit))),
  );
  for (const [label, list] of [
    ["kept exact", kept],
    ["ignored", ignored],
  ] as const)
    if (list.length > 0) parts.push(`${label}: ${listBriefly(list.map(({ name }) => name))}`);
  return parts.join("; ");
}
