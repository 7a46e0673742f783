import { abs } from "../../../common/fraction";
import { InputError, quote } from "../runtime/errors";

/** The weight `factor` × 2^`shift`. Written out, a word's weights would take its width squared. */
export interface Scale {
  factor: bigint;
  shift: number;
}

/** Outputs that are read together as one number. */
export interface Word {
  name: string;
  signed: boolean;
  /** Positions in the netlist's outputs, least significant first. */
  bits: number[];
  /** For each bit, with odd factors. Absent where the word is plain unsigned or two's complement. */
  scales?: Scale[];
}

/** A named group of signals, least significant first. A scalar has one bit and is no bus. */
export interface SignalGroup {
  name: string;
  bits: number[];
  signed: boolean;
  isBus: boolean;
}

/** In bits. A wider word is read and written, but no error is computed on it. */
export const WIDEST_NUMBER = 65_536;

export function binaryWord(name: string, bits: number[], signed: boolean): Word {
  return { name, signed, bits };
}

/** A word whose bits have these weights, none of which is 0. */
export function scaledWord(name: string, bits: number[], signed: boolean, given: Scale[]): Word {
  const plain = binaryWord(name, bits, signed);
  const scales = given.map(({ factor, shift }) => {
    const zeros = (factor & -factor).toString(2).length - 1;
    return { factor: factor >> BigInt(zeros), shift: shift + zeros };
  });
  const word = { ...plain, scales };
  return haveSameWeights(word, plain) ? plain : word;
}

/** Whether the word is plain unsigned or two's complement. */
export function isBinary(word: Word): boolean {
  return word.scales === undefined;
}

export function scaleOf({ scales, signed, bits }: Word, position: number): Scale {
  const isSign = signed && position === bits.length - 1;
  return scales?.[position] ?? { factor: isSign ? -1n : 1n, shift: position };
}

/** What a bit adds to the number when it is 1. */
export function bitWeight(word: Word, position: number): bigint {
  const { factor, shift } = scaleOf(word, position);
  return factor << BigInt(shift);
}

/** The weight of each bit. They take memory in the square of the width. */
export function bitWeights(word: Word): bigint[] {
  return word.bits.map((_, position) => bitWeight(word, position));
}

/** Fails if a word is too wide to compute errors on. */
export function checkWidths(words: Word[]): void {
  const wide = words.find(({ bits }) => bits.length > WIDEST_NUMBER);
  if (wide)
    throw new InputError(
      `${quote(wide.name)} is read as one number of ${wide.bits.length} bits, and Inexact computes errors on numbers of up to ${WIDEST_NUMBER}. Split it with 'inexact: word' comments or --word, or keep it exact with --keep.`,
    );
}

export function haveSameWeights(a: Word, b: Word): boolean {
  const isSameAt = (_: number, position: number): boolean => {
    const [x, y] = [scaleOf(a, position), scaleOf(b, position)];
    return x.factor === y.factor && x.shift === y.shift;
  };
  return a.bits.length === b.bits.length && a.bits.every(isSameAt);
}

/** The sum of some weights. It adds by halves, so that few of the additions are wide. */
function sumOf(scales: Scale[], from = 0, to = scales.length): Scale {
  if (to - from <= 1) return scales[from] ?? { factor: 0n, shift: 0 };
  const middle = (from + to) >> 1;
  const [a, b] = [sumOf(scales, from, middle), sumOf(scales, middle, to)];
  const shift = Math.min(a.shift, b.shift);
  const factor = (a.factor << BigInt(a.shift - shift)) + (b.factor << BigInt(b.shift - shift));
  return { factor, shift };
}

function totalOf(scales: Scale[]): bigint {
  const { factor, shift } = sumOf(scales);
  return factor << BigInt(shift);
}

/** The word's value, given 0 or 1 for each of the netlist's outputs. */
export function numberOf(word: Word, outputs: ArrayLike<number>): bigint {
  return totalOf(word.bits.flatMap((bit, place) => (outputs[bit] ? [scaleOf(word, place)] : [])));
}

/** The difference between the largest and the smallest value of a word. */
export function wordRange({ bits, scales }: Word): bigint {
  if (!scales) return (1n << BigInt(bits.length)) - 1n;
  return totalOf(scales.map(({ factor, shift }) => ({ factor: abs(factor), shift })));
}

/** The largest error distance that these words can show. */
export function outputRange(words: Word[]): bigint {
  return words.reduce((sum, word) => sum + wordRange(word), 0n);
}

/** The outputs that belong to no word. */
export function keptOutputs(words: Word[], outputCount: number): number[] {
  const inWord = new Set(words.flatMap((word) => word.bits));
  return Array.from({ length: outputCount }, (_, bit) => bit).filter((bit) => !inWord.has(bit));
}

const INDEX_STYLES = [/^(.+)\[(\d+)\]$/, /^(.+)<(\d+)>$/, /^(.+)_(\d+)_$/, /^(.+)_(\d+)$/];
const BARE_INDEX = /^(.*\D)(\d+)$/;
const CARRY = /^(c_?out|co|carry(_?out)?)$/i;

/** Splits `o[3]`, `o<3>`, `o_3_`, `o_3` or `o3`. The key tells the styles apart. */
function splitIndex(name: string): { key: string; base: string; index: number } | undefined {
  for (const [style, pattern] of [...INDEX_STYLES, BARE_INDEX].entries()) {
    const match = pattern.exec(name);
    if (match) return { key: `${style} ${match[1]}`, base: match[1], index: Number(match[2]) };
  }
  return undefined;
}

/** Joins scalars with one base name and consecutive indices into buses, in declaration order. */
export function groupSignals(declared: SignalGroup[]): SignalGroup[] {
  const families = new Map<string, { base: string; members: [number, SignalGroup][] }>();
  for (const group of declared) {
    const split = group.isBus ? undefined : splitIndex(group.name);
    if (!split) continue;
    const family = families.get(split.key) ?? { base: split.base, members: [] };
    family.members.push([split.index, group]);
    families.set(split.key, family);
  }
  const busOf = new Map<SignalGroup, SignalGroup>();
  for (const { base, members } of families.values()) {
    members.sort((a, b) => a[0] - b[0]);
    const consecutive = members.every(([index], position) => index === members[0][0] + position);
    if (members.length < 2 || !consecutive) continue;
    const bits = members.map(([, member]) => member.bits[0]);
    const bus = { name: base, bits, signed: false, isBus: true };
    for (const [, member] of members) busOf.set(member, bus);
  }
  return [...new Set(declared.map((group) => busOf.get(group) ?? group))];
}

/** All of these outputs as one word, first declared lowest. */
export function oneWord(declared: SignalGroup[], signed: boolean): Word[] {
  const bits = declared.flatMap((group) => group.bits);
  const groups = groupSignals(declared);
  const name = groups.length === 1 ? groups[0].name : "outputs";
  return bits.length === 0 ? [] : [binaryWord(name, bits, signed)];
}

/** Reads outputs as words by their names; see docs/error-semantics.md. */
export function inferWords(declared: SignalGroup[], allSigned: boolean): Word[] {
  const groups = groupSignals(declared);
  const buses = groups.filter((group) => group.isBus);
  if (buses.length === 0) return oneWord(declared, allSigned);
  const carries = groups.filter((group) => !group.isBus && CARRY.test(group.name));
  const carry = buses.length === 1 && carries.length === 1 ? carries[0].bits : [];
  return buses.map((bus) => binaryWord(bus.name, [...bus.bits, ...carry], bus.signed || allSigned));
}

/** The reading in words: `sum = s[0] … cout, 9 bits, unsigned; kept exact: valid`. */
export function describeWords(words: Word[], outputNames: string[]): string {
  const parts = words.map((word) => {
    const [first, last] = [outputNames[word.bits[0]], outputNames[word.bits.at(-1) ?? 0]];
    const kind = !isBinary(word) ? "custom weights" : word.signed ? "signed" : "unsigned";
    if (word.bits.length === 1) return `${word.name} = ${first}, 1 bit, ${kind}`;
    return `${word.name} = ${first} (lowest) … ${last}, ${word.bits.length} bits, ${kind}`;
  });
  const kept = keptOutputs(words, outputNames.length).map((bit) => outputNames[bit]);
  if (kept.length > 0) parts.push(`kept exact: ${listBriefly(kept)}`);
  return parts.join("; ");
}

export function listBriefly(names: string[], most = 6): string {
  if (names.length <= most) return names.join(", ");
  return `${names.slice(0, most - 1).join(", ")} and ${names.length - most + 1} more`;
}
