// The text of the calls that take the places of expressions.
import type { Span, TextEdit } from "../../formats/source";
import type { DesignText, Slot } from "../../load/datapath/text/design-text";
import { firstIndex } from "../../runtime/bisect";
import { type Declared, type Functions, plainRange } from "./functions";
import type { Choice, Variants } from "./variants";

/** An expression that some variants replace. */
interface Place extends Span {
  unit: number;
  choices: Map<number, Choice>;
}

/** How a unit's text tells its variants apart. */
export interface Selector {
  /** All that it has. With 0 among them, it can also be exact. */
  variants: number[];
  testFor(variants: number[]): string;
  /** The parameter that has the pass of a loop around the instance. */
  pass?: string;
}

/** Comments, attributes, and what may hold their marks. */
const TRIVIA = /\/\/[^\r\n]*|\/\*[^]*?\*\/|(\(\*(?!\))[^]*?\*\))|("(?:[^"\\]|\\.)*"|\\\S+|\S)/g;
/** A longer choice between a call and the exact expression gets a line for each. */
const LONGEST_CHOICE = 90;

export class Calls {
  /** The statements in which a call or an argument may have another width than a linter expects. */
  readonly unfit: Span[] = [];
  private readonly places: Place[];
  private readonly source: string;
  private isUnfit = false;

  constructor(
    private readonly text: DesignText,
    file: number,
    { numbers, choices }: Variants,
    private readonly selectors: Selector[],
    private readonly functions: Functions,
  ) {
    this.source = text.sources[file].text;
    const places = new Map<string, Place>();
    for (const choice of choices.flat()) {
      const { span, route } = choice.root;
      if (span.file !== file) continue;
      const key = `${span.start} ${span.end}`;
      const place = places.get(key) ?? {
        ...span,
        unit: text.routes[route].unit,
        choices: new Map(),
      };
      places.set(key, place);
      place.choices.set(numbers[route], choice);
    }
    this.places = [...places.values()].sort((a, b) => a.start - b.start || b.end - a.end);
  }

  edits(): TextEdit[] {
    return this.outermost({ start: 0, end: this.source.length }, () => true).map((place) => {
      this.isUnfit = false;
      const text = this.replacing(place, this.selectors[place.unit].variants, false);
      const [{ root }] = place.choices.values();
      if (this.isUnfit && root.call) this.unfit.push(root.call.statement);
      return { start: place.start, end: place.end, text };
    });
  }

  private outermost({ start, end }: Span, counts: (place: Place) => boolean): Place[] {
    const { places } = this;
    const found: Place[] = [];
    let at = firstIndex(places.length, (one) => places[one].start >= start);
    for (; at < places.length && places[at].start < end; at++) {
      const place = places[at];
      if (place.start >= (found.at(-1)?.end ?? 0) && place.end <= end && counts(place))
        found.push(place);
    }
    return found;
  }

  /** A stretch of the text as these variants need it. `kept` itself is not replaced. */
  private within(span: Span, variants: number[], kept?: Place): string {
    const counts = (place: Place): boolean =>
      place !== kept && variants.some((variant) => place.choices.has(variant));
    let [text, done] = ["", span.start];
    for (const place of this.outermost(span, counts)) {
      const isAll = !kept && place.start === span.start && place.end === span.end;
      text += this.source.slice(done, place.start) + this.replacing(place, variants, isAll);
      done = place.end;
    }
    return closed(text + this.source.slice(done, span.end));
  }

  private replacing(place: Place, variants: number[], isArgument: boolean): string {
    const groups = new Map<string, { choice: Choice; variants: number[] }>();
    const exact: number[] = [];
    for (const variant of variants) {
      const choice = place.choices.get(variant);
      if (choice && !groups.has(choice.signature))
        groups.set(choice.signature, { choice, variants: [] });
      (choice ? groups.get(choice.signature)?.variants : exact)?.push(variant);
    }
    const selector = this.selectors[place.unit];
    const all = [...groups.values()];
    const { root, site } = all[0].choice;
    const branches = all.map((group, at) => {
      const test = selector.testFor(group.variants);
      const call = this.call(group.choice, group.variants, test, exact.length === 0);
      return at === all.length - 1 && exact.length === 0 ? call : `${test} ? ${call}`;
    });
    const isCopied = all.length > 1 || exact.length > 0;
    const mayWarn = all.some(({ choice }) =>
      choice.leaves.some(({ argument }) => argument.mayWarn),
    );
    this.isUnfit ||= isCopied && mayWarn;
    const [target] = site.root.operands.map(({ extent }) => extent);
    const isCompound = root.call?.isCompound === true;
    if (exact.length > 0)
      branches.push(
        isCompound
          ? this.expanded(place, target, (span) => this.within(span, exact, place))
          : this.within(place, exact, place),
      );
    const isLong = branches.join(" : ").length > LONGEST_CHOICE;
    const chosen = branches.join(isLong ? `\n${this.indentAt(place.start)}    : ` : " : ");
    if (isCompound) return `${closed(this.source.slice(target.start, target.end))} = ${chosen}`;
    return branches.length === 1 || isArgument || root.call?.isAlone ? chosen : `(${chosen})`;
  }

  /** `y += a` as `y + (a)`. */
  private expanded(whole: Span, target: Span, textOf: (span: Span) => string): string {
    const sign = this.source.indexOf("=", target.end);
    const operator = this.source.slice(target.end, sign).trim();
    return `${textOf(target)} ${operator} (${textOf({ start: sign + 1, end: whole.end }).trimStart()})`;
  }

  /** With `isOnly`, no exact expression stays beside it, so it keeps the comments and the line breaks. */
  private call(choice: Choice, variants: number[], test: string, isOnly: boolean): string {
    const { root, leaves } = choice;
    const { units, routes } = this.text;
    const { mayVary } = units[routes[root.route].unit];
    const declared = (slot: Slot, otherwise: string): Declared => {
      this.isUnfit ||= !slot.fits || (mayVary && !slot.range);
      return { width: slot.width, signed: slot.signed, range: slot.range ?? otherwise };
    };
    const slot = root.call?.result as Slot;
    // Where it is not used, a call of one bit leaves the width of its context as it was.
    const neutral = `[(${test} ? ${slot.width - 1} : 0):0]`;
    const result = declared(slot, mayVary ? neutral : plainRange(slot.width));
    const inputs = leaves.map(({ argument }) => declared(argument, plainRange(argument.width)));
    const name = this.functions.nameFor(choice, { result, inputs }, (texts) =>
      this.exactWith(choice, texts),
    );
    const gap = (start: number, end: number, blank: string): string =>
      (isOnly && triviaOf(this.source.slice(start, end))) || blank;
    const parts = leaves.map(({ span, argument }, at) => {
      const before = at > 0 ? `,${gap(leaves[at - 1].span.end, span.start, " ")}` : "";
      return before + argument.before + this.within(span, variants) + argument.after;
    });
    const first = gap(root.span.start, leaves[0].span.start, "");
    const last = gap(leaves[leaves.length - 1].span.end, root.span.end, "");
    const pass = choice.pass && (choice.pass.text ?? this.selectors[routes[root.route].unit].pass);
    return `${name}(${first}${parts.join("")}${pass ? `, ${pass}` : ""}${last})`;
  }

  /** The expression on one line, with other texts for its leaves. */
  private exactWith({ root, leaves }: Choice, texts: string[]): string {
    const textOf = ({ start, end }: Span): string => {
      let text = "";
      leaves.forEach(({ span }, at) => {
        if (span.start < start || span.end > end) return;
        text += this.source.slice(start, span.start) + closed(texts[at]);
        start = span.end;
      });
      return text + this.source.slice(start, end);
    };
    const text = root.call?.isCompound
      ? this.expanded(root.span, leaves[0].span, textOf)
      : textOf(root.span);
    return text.replace(TRIVIA, (_, __, token?: string) => token ?? " ").replace(/\s+/g, " ");
  }

  private indentAt(offset: number): string {
    const { source } = this;
    const start = Math.max(source.lastIndexOf("\n", offset), source.lastIndexOf("\r", offset)) + 1;
    return /^[ \t]*/.exec(source.slice(start, offset))?.[0] ?? "";
  }
}

/** An escaped name ends at a blank. */
function closed(text: string): string {
  return /\\\S+$/.test(text) ? `${text} ` : text;
}

/** The comments and line breaks among tokens that are dropped. Empty if there are none. */
function triviaOf(text: string): string {
  const left = text.replace(TRIVIA, (whole, attribute?: string, token?: string) =>
    token ? "\0" : attribute ? `/* ${attribute} */` : whole,
  );
  const kept = left.replace(/[ \t]*\0+(?=[ \t]*[\r\n])|\0+[ \t]*/g, "");
  return /^[ \t]*$/.test(kept) ? "" : kept;
}
