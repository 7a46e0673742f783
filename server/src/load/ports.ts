// How a netlist's ports are read: outputs as numbers, and inputs with their probabilities.
import { fraction, type Fraction, parseFraction, toNumber } from "../../../common/fraction";
import { reportingFaults } from "../formats/design";
import { type Diagnostics, ReadFault } from "../formats/diagnostics";
import {
  type Argument,
  assignments,
  badDirective,
  type Directive,
  type Directives,
  flagDirective,
} from "../formats/directives";
import { inputNames, type Netlist } from "../netlist/netlist";
import { portGroups } from "../netlist/ports";
import {
  binaryWord,
  groupSignals,
  inferWords,
  oneWord,
  type SignalGroup,
  type Word,
} from "../netlist/words";
import { closest, InputError, quote } from "../runtime/errors";

export interface ReadingOptions {
  /** All outputs as one word, first declared lowest. */
  oneWord?: boolean;
  /** Every inferred word is two's complement. */
  signed?: boolean;
}

/** Finds bits by the name of one, of a bus, or as `bus[*]` or `bus[7:4]`; lowest first. */
class BitFinder {
  private readonly bits = new Map<string, number[]>();

  constructor(
    groups: SignalGroup[],
    bitNames: string[],
    private readonly kind: "input" | "output",
  ) {
    for (const { name, bits } of groupSignals(groups))
      this.bits.set(name, bits).set(`${name}[*]`, bits);
    for (const bit of groups.flatMap((group) => group.bits)) this.bits.set(bitNames[bit], [bit]);
  }

  has(name: string): boolean {
    return this.bits.has(name);
  }

  find(name: string, place: Argument): number[] {
    const found = this.bits.get(name) ?? this.bits.get(name.replace(/^\\/, ""));
    if (found) return found;
    const [, base, from, to] = /^(.+)\[(\d{1,7}):(\d{1,7})\]$/.exec(name) ?? [];
    if (base === undefined) {
      const message = `${quote(name)} is not an ${this.kind}.`;
      throw badDirective(place, message, closest(name, this.bits.keys()));
    }
    const [msb, lsb] = [Number(from), Number(to)];
    const indices = Array.from(
      { length: Math.abs(msb - lsb) + 1 },
      (_, i) => lsb + (msb > lsb ? i : -i),
    );
    return indices.flatMap((index) => this.find(`${base}[${index}]`, place));
  }
}

export function readWords(
  netlist: Netlist,
  directives: Directives,
  options: ReadingOptions,
  diagnostics: Diagnostics,
): Word[] {
  const groups = portGroups(netlist, "output");
  const finder = new BitFinder(groups, netlist.outputNames, "output");
  const kept = new Set(
    directives.keep
      .flatMap((directive) => directive.arguments)
      .flatMap((name) => reportingFaults(diagnostics, () => finder.find(name.text, name)) ?? []),
  );
  const signed = options.signed ?? false;
  const taken = new Set<number>();
  const declared = (options.oneWord ? [] : directives.word).flatMap(
    (directive) =>
      reportingFaults(diagnostics, () => parseWord(directive, finder, taken, netlist)) ?? [],
  );
  // A kept scalar is no part of any word. A kept bit of a bus leaves the others their weights.
  const buses = new Set(groupSignals(groups).flatMap((group) => (group.isBus ? group.bits : [])));
  const free = groups.filter(({ bits }) => bits.some((bit) => buses.has(bit) || !kept.has(bit)));
  const inferred = options.oneWord ? oneWord(free, signed) : inferWords(free, signed);
  const beside = inferred.filter((word) => word.bits.some((bit) => buses.has(bit)));
  return [
    ...declared.map((word) => without(word, kept)),
    ...(declared.length > 0 ? beside : inferred)
      .filter((word) => !word.bits.some((bit) => taken.has(bit)))
      .map((word) => without(word, kept)),
  ].filter((word) => word.bits.length > 0);
}

function without(word: Word, kept: Set<number>): Word {
  const stays = (_: unknown, position: number): boolean => !kept.has(word.bits[position]);
  return { ...word, bits: word.bits.filter(stays), weights: word.weights.filter(stays) };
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
    return finder.find(weighted?.[1] ?? argument.text, argument).map((bit, position) => {
      if (taken.has(bit))
        throw badDirective(argument, `${quote(netlist.outputNames[bit])} is already in a word.`);
      taken.add(bit);
      const weight = weighted
        ? BigInt(weighted[2].replace("+", "")) << BigInt(position)
        : undefined;
      if (weight === 0n) throw badDirective(argument, "A weight cannot be 0.");
      return { bit, weight };
    });
  });
  const bits = members.map((member) => member.bit);
  const word = binaryWord(name.text, bits, sign === "signed");
  return {
    ...word,
    weights: members.map((member, position) => member.weight ?? word.weights[position]),
  };
}

function inputFinder(netlist: Netlist): BitFinder {
  const names = inputNames(netlist);
  const stored = netlist.boxes
    .flatMap((box) => box.outputs)
    .map(({ net }) => ({ name: names[net], bits: [net], signed: false, isBus: false }));
  return new BitFinder([...portGroups(netlist, "input"), ...stored], names, "input");
}

/** Reads `probability a[7]=0.1 b[*]=0.3`, where `*` alone is every input. A later one wins. */
export function readProbabilities(
  netlist: Netlist,
  directives: Directives,
): Fraction[] | undefined {
  if (directives.probability.length === 0) return undefined;
  const [names, finder] = [inputNames(netlist), inputFinder(netlist)];
  const probabilities = names.map(() => fraction(1n, 2n));
  for (const [name, value] of directives.probability.flatMap((one) =>
    assignments(one, "a[7]=0.1"),
  )) {
    const probability = parseFraction(value.text);
    if (!probability || probability.numerator > probability.denominator) {
      throw badDirective(value, `${quote(value.text)} is not a probability from 0 to 1.`);
    }
    for (const input of name.text === "*" ? names.keys() : finder.find(name.text, name))
      probabilities[input] = probability;
  }
  return probabilities.some(({ denominator }) => denominator !== 2n) ? probabilities : undefined;
}

/** A number for some bits, from the texts of a flag that is written as `probability` is. */
export function readPortValues(
  netlist: Netlist,
  direction: "input" | "output",
  flag: string,
  texts: string[],
  most = 1e300,
): Map<number, number> {
  const names = direction === "input" ? inputNames(netlist) : netlist.outputNames;
  const finder =
    direction === "input"
      ? inputFinder(netlist)
      : new BitFinder(portGroups(netlist, direction), names, direction);
  const values = new Map<number, number>();
  try {
    const pairs = texts.flatMap((text) => assignments(flagDirective(flag, text), "x[0]=0.5"));
    for (const [name, given] of pairs) {
      const value = parseFraction(given.text);
      if (!value || toNumber(value) > most)
        throw badDirective(given, `${quote(given.text)} is not a number from 0 to ${most}.`);
      for (const bit of name.text === "*" ? names.keys() : finder.find(name.text, name))
        values.set(bit, toNumber(value));
    }
  } catch (error) {
    if (!(error instanceof ReadFault)) throw error;
    const advice = error.suggestion ? ` Did you mean ${quote(error.suggestion)}?` : "";
    throw new InputError(`${flag}: ${error.message}${advice}`);
  }
  return values;
}
