// Where in the user's text a part of the elaborated design comes from.
import { ReadFault } from "../../formats/diagnostics";
import type { Place } from "../../formats/source";
import { Token } from "../../formats/verilog/lexer";
import { caseItems, unknownDigit } from "./adapt";
import type { Draft, Sheet, Spot } from "./draft";
import type { Cell, Wire } from "./rtlil";

/** The numbers with this digit that are values, and no patterns to compare with. */
function unknownValues(draft: Draft, digit: "x" | "z"): number[] {
  const { words } = draft;
  const labels = draft
    .where((word) => /^case[xz]?$/.test(word))
    .flatMap((at) => caseItems(draft, at).flatMap((item) => item.labels))
    .concat(draft.where((word) => word === "inside").map((at) => draft.inside(at + 1)));
  const isCompared = (at: number): boolean =>
    [words[at - 1], words[at + 1]].some((word) => /^[=!]==$/.test(word)) ||
    (words[at - 1] === "?" && /^[=!]=$/.test(words[at - 2]));
  return draft.where(
    (word, at) =>
      draft.pieces[at] !== "" &&
      (digit === "z" && /^(buf|not)if[01]$/.test(word)
        ? true
        : draft.kinds[at] === Token.Number &&
          unknownDigit(word) === digit &&
          !isCompared(at) &&
          !labels.some(({ from, to }) => from <= at && at < to)),
  );
}

export class Places {
  private readonly values = new Map<string, Spot[]>();

  constructor(
    readonly sheet: Sheet,
    /** The place of what has no other. */
    readonly top: Place,
  ) {}

  of(src: string | undefined): Place {
    return this.sheet.placeIn(src) ?? this.top;
  }

  ofWire({ attributes }: Wire): Place {
    return this.of(attributes.src);
  }

  /** The cell's first token that matches, within its statement; or else its start. */
  ofCell({ src }: Cell, word: RegExp): Place {
    const spot = this.sheet.spotIn(src);
    if (!spot) return this.top;
    const { draft, at } = spot;
    const [found = at] = draft.where((one) => word.test(one), {
      from: at,
      to: draft.next(";", at),
    });
    return draft.placeOf(found);
  }

  /** The value with an x or a z that is written nearest to a location, if the design has any. */
  nearestValue(digit: "x" | "z", src: string | undefined): Place | undefined {
    const { sheet, values } = this;
    const spotsIn = (draft: Draft): Spot[] =>
      unknownValues(draft, digit).map((at) => ({ draft, at }));
    if (!values.has(digit)) values.set(digit, sheet.drafts.flatMap(spotsIn));
    const from = sheet.spotIn(src);
    const distance = ({ draft, at }: Spot): number =>
      draft !== from?.draft
        ? 2 * sheet.text.length
        : at >= from.at
          ? at - from.at
          : sheet.text.length - at;
    const [nearest] = (values.get(digit) ?? []).toSorted((a, b) => distance(a) - distance(b));
    return nearest?.draft.placeOf(nearest.at);
  }

  threeState(src: string | undefined): ReadFault {
    const place = this.nearestValue("z", src);
    if (!place)
      return new ReadFault("undriven-net", this.of(src), "This reads a net that has no driver.");
    const message = `This is three-state logic, which is not supported: it can leave a net undriven, and every net must be 0 or 1. Use a multiplexer, or make the enable an output.`;
    return new ReadFault("unsupported", place, message);
  }
}
