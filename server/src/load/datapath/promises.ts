// What the directives say of a whole design, besides which bits are its words.
import { parseFraction } from "../../../../common/fraction";
import {
  type Argument,
  assignments,
  badDirective,
  type Directive,
  type Directives,
  soleText,
  wholeText,
} from "../../formats/directives";
import { quote } from "../../runtime/errors";
import { clausesOf, textFrom } from "../word-clauses";

/** A word or an output. Without one, it holds for every word. */
interface Targeted {
  target?: Argument;
}

export interface Promises {
  when: (Targeted & { condition: Argument })[];
  modulo: Argument[];
  /** The distance from the ends of a word of some width. A later one wins. */
  headroom: (Targeted & { place: Argument; of(width: number): bigint })[];
  assume: Argument[];
  exactWhen: Argument[];
  cycles?: number;
}

/** Throws a `ReadFault`. */
export function promisesOf(directives: Directives, isPort: (name: string) => boolean): Promises {
  const words = directives.word.map((directive) => clausesOf(directive, isPort));
  return {
    when: [
      ...words.flatMap(({ plain, when }) =>
        when ? { target: plain.arguments[0], condition: when } : [],
      ),
      ...directives.when.map(whenOf),
    ],
    modulo: [
      ...words.flatMap(({ plain, modulo }) => (modulo ? plain.arguments[0] : [])),
      ...directives.modulo.flatMap((directive) => directive.arguments),
    ],
    headroom: directives.headroom.flatMap(headroomOf),
    assume: directives.assume.map(wholeText),
    exactWhen: directives["exact-when"].map(wholeText),
    cycles: cyclesOf(soleText(directives.cycles)),
  };
}

/** `CONDITION` or `NAME=CONDITION`. No expression has a lone `=` after its first name. */
function whenOf(directive: Directive): Promises["when"][number] {
  const [target, , first] = directive.arguments;
  const whole = wholeText(directive);
  const isTargeted = first && /^\\?[^\s=<>!&|()]+\s*=(?!=)/.test(whole.text);
  return isTargeted ? { target, condition: textFrom(first, directive) } : { condition: whole };
}

function headroomOf(directive: Directive): Promises["headroom"] {
  const parts = directive.arguments;
  const pairs =
    parts.length === 1 ? [[undefined, parts[0]] as const] : assignments(directive, "y=100");
  return pairs.map(([target, place]) => {
    const share = place.text.endsWith("%") ? parseFraction(place.text.slice(0, -1)) : undefined;
    if (!share && !/^\d{1,400}$/.test(place.text))
      throw badDirective(place, `${quote(place.text)} is neither a whole number nor a percentage.`);
    const of = (width: number): bigint =>
      share
        ? (((1n << BigInt(width)) - 1n) * share.numerator) / (100n * share.denominator)
        : BigInt(place.text);
    return { target, place, of };
  });
}

function cyclesOf(given: Argument | undefined): number | undefined {
  if (!given) return undefined;
  if (!/^\d{1,15}$/.test(given.text) || Number(given.text) === 0)
    throw badDirective(given, `${quote(given.text)} is not a whole number of cycles, from 1 up.`);
  return Number(given.text);
}
