// What the statement around an expression says of it.
import type { Draft } from "../../rtl/draft";
import type { FileSpan } from "./design-text";
import type { Syntax } from "./syntax";
import type { ReadUnit } from "./unit";

/** The attributes of AMD's, Intel's and Synplify's tools, with the value if there is one. */
const DSP = /\b(?:use_dsp\d*|use_mult|multstyle|syn_multstyle|syn_dspstyle)\b(?:\s*=\s*"?(\w+))?/i;

export class Statements {
  /** By path, the offsets of included tokens that the design has more than once. */
  private readonly repeated = new Map<string, Set<number>>();
  private readonly wholes = new Map<Syntax, Syntax>();
  /** The names that are called in the value of a parameter. */
  private readonly constants = new Set<string>();

  constructor(drafts: Draft[]) {
    const seen = new Map<string, Set<number>>();
    for (const draft of new Map(drafts.map((one) => [one.unit, one])).values()) {
      for (const name of calledForParameters(draft)) this.constants.add(name);
      for (let at = 0, last = -1; at < draft.length; at++) {
        const { source, start } = draft.placeOf(at);
        if (source.path === draft.unit.place.source.path || start === last) continue;
        const sets = seen.get(source.path)?.has(start) ? this.repeated : seen;
        sets.set(source.path, (sets.get(source.path) ?? new Set<number>()).add(start));
        last = start;
      }
    }
  }

  isIncludedTwice({ draft }: ReadUnit, at: number): boolean {
    const { source, start } = draft.placeOf(at);
    return this.repeated.get(source.path)?.has(start) ?? false;
  }

  /** Whether a token is in a function that a parameter calls, whose value an edit would change. */
  isForParameter({ draft, syntaxes }: ReadUnit, at: number): boolean {
    const name = this.constants.size > 0 ? syntaxes.functionAround(at) : undefined;
    return name !== undefined && this.constants.has(draft.nameAt(name));
  }

  /** From the target of its assignment, if it has one, to the end of the whole expression. */
  around({ syntaxes, spans }: ReadUnit, syntax: Syntax): FileSpan {
    const whole = this.wholeOf(syntax);
    const from = syntaxes.targetOf(whole)?.from ?? whole.outer.from;
    return spans.around({ from, to: whole.outer.to });
  }

  /** An attribute counts on the operator, on its statement, on its target or on its module. */
  asksForDsp(unit: ReadUnit, syntax: Syntax): boolean {
    const { draft, syntaxes, declarations, spans } = unit;
    const { text } = spans.files.sources[spans.around(syntax).file];
    if (!text.includes("(*")) return false;
    const target = syntaxes.targetOf(this.wholeOf(syntax));
    const declared = target && declarations.find(draft.nameAt(target.from), target.from);
    const heads = [target?.from, declared?.at].flatMap((at) => {
      if (at === undefined) return [];
      const tokens = [at];
      for (; at > 0 && !/^(;|begin|end|\()$/.test(draft.words[at - 1]); at--) tokens.push(at - 1);
      return tokens;
    });
    for (const at of [syntax.operands[1].outer.from, ...heads, 0]) {
      const found = DSP.exec(spans.attributesOf(at));
      if (found) return !/^(no|none|logic|false|0)$/i.test(found[1] ?? "");
    }
    return false;
  }

  private wholeOf(syntax: Syntax): Syntax {
    const path = [];
    let whole = syntax;
    for (; whole.parent && !this.wholes.has(whole); whole = whole.parent) path.push(whole);
    whole = this.wholes.get(whole) ?? whole;
    for (const one of path) this.wholes.set(one, whole);
    return whole;
  }
}

function calledForParameters(draft: Draft): string[] {
  const { words } = draft;
  const stretches = draft
    .where(
      (word, at) =>
        /^(parameter|localparam)$/.test(word) || (word === "#" && words[at + 1] === "("),
    )
    .map((from) => {
      if (words[from] === "#") return draft.inside(from + 1);
      let to = from;
      while (to < draft.length && words[to] !== ";" && words[to] !== ")") to = draft.after(to);
      return { from, to };
    });
  const isCalled = (_: string, at: number): boolean =>
    draft.isName(at) && words[at + 1] === "(" && words[at - 1] !== ".";
  return stretches.flatMap((within) => draft.where(isCalled, within)).map((at) => draft.nameAt(at));
}
