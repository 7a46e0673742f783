// How a netlist's ports are read: outputs as numbers, and inputs with their probabilities.
import { fraction, type Fraction, parseFraction } from "../../../common/fraction";
import { reportingFaults } from "../formats/design";
import type { Diagnostics } from "../formats/diagnostics";
import {
  type Argument,
  assignments,
  badDirective,
  type Directive,
  type Directives,
} from "../formats/directives";
import { BitFinder, UnknownPort } from "../netlist/bit-finder";
import { inputNames, type Netlist } from "../netlist/netlist";
import { portGroups } from "../netlist/ports";
import {
  binaryWord,
  groupSignals,
  inferWords,
  oneWord,
  scaledWord,
  scaleOf,
  type Word,
} from "../netlist/words";
import { quote } from "../runtime/errors";
import { clausesOf } from "./word-clauses";

export interface WordOptions {
  /** All outputs as one word, first declared lowest. */
  oneWord?: boolean;
  /** Every inferred word is two's complement. */
  signed?: boolean;
}

export function bitsAt(finder: BitFinder, name: string, place: Argument): number[] {
  try {
    return finder.find(name);
  } catch (error) {
    throw error instanceof UnknownPort
      ? badDirective(place, error.message, error.suggestion)
      : error;
  }
}

/** `split` may put other words in the place of one that no directive declares. */
export function readWords(
  netlist: Netlist,
  directives: Directives,
  options: WordOptions,
  diagnostics: Diagnostics,
  split?: (word: Word) => Word[],
): Word[] {
  const groups = portGroups(netlist, "output");
  const finder = new BitFinder(netlist, "output");
  const kept = new Set(
    directives.keep
      .flatMap((directive) => directive.arguments)
      .flatMap((name) => reportingFaults(diagnostics, () => bitsAt(finder, name.text, name)) ?? []),
  );
  const signed = options.signed ?? false;
  const taken = new Set<number>();
  const declare = (directive: Directive): Word[] => {
    const { plain, isBare } = clausesOf(directive, (name) => finder.has(name));
    if (isBare) bitsAt(finder, plain.arguments[0].text, plain.arguments[0]);
    return isBare ? [] : [parseWord(plain, finder, taken, netlist)];
  };
  const declared = (options.oneWord ? [] : directives.word).flatMap(
    (directive) => reportingFaults(diagnostics, () => declare(directive)) ?? [],
  );
  // A kept scalar is no part of any word. A kept bit of a bus leaves the others their weights.
  const isInBus = new Uint8Array(netlist.outputs.length);
  for (const { isBus, bits } of groupSignals(groups))
    for (const bit of bits) isInBus[bit] = Number(isBus);
  const free = groups.filter(({ bits }) => bits.some((bit) => isInBus[bit] || !kept.has(bit)));
  const inferred = options.oneWord ? oneWord(free, signed) : inferWords(free, signed);
  const beside = inferred.filter((word) => word.bits.some((bit) => isInBus[bit]));
  return [
    ...declared.map((word) => without(word, kept)),
    ...(declared.length > 0 ? beside : inferred)
      .filter((word) => !word.bits.some((bit) => taken.has(bit)))
      .flatMap((word) => (split && !options.oneWord ? split(word) : word))
      .map((word) => without(word, kept)),
  ].filter((word) => word.bits.length > 0);
}

function without(word: Word, kept: Set<number>): Word {
  if (!word.bits.some((bit) => kept.has(bit))) return word;
  const staying = [...word.bits.keys()].filter((position) => !kept.has(word.bits[position]));
  return scaledWord(
    word.name,
    staying.map((position) => word.bits[position]),
    word.signed,
    staying.map((position) => scaleOf(word, position)),
  );
}

/** `NAME [signed|unsigned] [= BIT…]`. Without bits, the bus of that name. */
function parseWord(
  directive: Directive,
  finder: BitFinder,
  taken: Set<number>,
  netlist: Netlist,
): Word {
  const [name, ...rest] = directive.arguments;
  const sign = /^(un)?signed$/.test(rest[0]?.text ?? "") ? rest.shift()?.text : undefined;
  if (
    !name ||
    name.text === "=" ||
    (rest.length > 0 && (rest[0].text !== "=" || rest.length < 2))
  ) {
    throw badDirective(
      directive.place,
      "Expected 'word NAME [signed] = BIT BIT …', lowest bit first.",
    );
  }
  const members = (rest.length > 0 ? rest.slice(1) : [name]).flatMap((argument) => {
    const weighted = finder.has(argument.text)
      ? null
      : /^(.+)\*([+-]?\d{1,400})$/.exec(argument.text);
    return bitsAt(finder, weighted?.[1] ?? argument.text, argument).map((bit, position) => {
      if (taken.has(bit))
        throw badDirective(argument, `${quote(netlist.outputNames[bit])} is already in a word.`);
      taken.add(bit);
      const factor = weighted ? BigInt(weighted[2].replace("+", "")) : undefined;
      if (factor === 0n) throw badDirective(argument, "A weight cannot be 0.");
      return { bit, scale: factor === undefined ? undefined : { factor, shift: position } };
    });
  });
  const bits = members.map((member) => member.bit);
  const plain = binaryWord(name.text, bits, sign === "signed");
  const scales = members.map(({ scale }, position) => scale ?? scaleOf(plain, position));
  return scaledWord(plain.name, bits, plain.signed, scales);
}

/** Reads `probability a[7]=0.1 b[*]=0.3`, where `*` alone is every input. A later one wins. */
export function readProbabilities(
  netlist: Netlist,
  directives: Directives,
): Fraction[] | undefined {
  if (directives.probability.length === 0) return undefined;
  const [names, finder] = [inputNames(netlist), new BitFinder(netlist, "input")];
  const probabilities = names.map(() => fraction(1n, 2n));
  for (const [name, value] of directives.probability.flatMap((one) =>
    assignments(one, "a[7]=0.1"),
  )) {
    const probability = parseFraction(value.text);
    if (!probability || probability.numerator > probability.denominator) {
      throw badDirective(value, `${quote(value.text)} is not a probability from 0 to 1.`);
    }
    for (const input of name.text === "*" ? names.keys() : bitsAt(finder, name.text, name))
      probabilities[input] = probability;
  }
  return probabilities.some(({ denominator }) => denominator !== 2n) ? probabilities : undefined;
}
