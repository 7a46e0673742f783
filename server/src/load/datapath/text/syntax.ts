// The expressions among a unit's tokens, as trees. They are parsed when they are first asked for.
import { PRECEDENCE } from "../../../formats/verilog/expression-parser";
import { Token } from "../../../formats/verilog/lexer";
import { type Draft, type Stretch, wordSet } from "../../rtl/draft";

/** Its stretch leaves out the parentheses around it. */
export interface Syntax extends Stretch {
  /** With its parentheses. */
  outer: Stretch;
  /** As `Expression.operator` has it. */
  operator?: string;
  operands: Syntax[];
  parent?: Syntax;
  /** Whether it is an assignment such as `y += a`, which is read as `y + a`. */
  isCompound?: boolean;
}

const UNARY = new Map([
  ["-", "neg"],
  ["+", "plus"],
  ["~", "~"],
  ["!", "!"],
  ...[...wordSet("& | ^ ~& ~| ~^ ^~")].map((word) => [word, `reduce${word}`] as const),
]);
const ASSIGNING = wordSet("+ - * / % & | ^ << >> <<< >>>");
/** No expression goes on past these. */
const ENDING = wordSet(`; , = begin end else endcase endfunction endtask endgenerate generate
  return assign default do initial always always_comb always_ff always_latch`);
const HEADED = wordSet("if for foreach while repeat case casex casez @");

export class Syntaxes {
  /** For each token, the bracket that it is in, or -1. */
  private readonly brackets: number[] = [];
  private readonly parsed = new Map<number, Syntax | undefined>();
  private readonly byStretch = new Map<string, Syntax>();

  constructor(readonly draft: Draft) {
    const open = [-1];
    for (const word of draft.words) {
      if (/^[)\]}]$/.test(word) && open.length > 1) open.pop();
      this.brackets.push(open[open.length - 1]);
      if (/^[([{]$/.test(word)) open.push(this.brackets.length - 1);
    }
  }

  /** The operator that has just these tokens, with or without its parentheses. */
  operatorAt(stretch: Stretch): Syntax | undefined {
    const key = `${stretch.from} ${stretch.to}`;
    if (this.byStretch.has(key)) return this.byStretch.get(key);
    let at = stretch.from;
    while (this.isGroup(this.brackets[at])) at = this.brackets[at];
    for (let from = this.startBefore(at); from <= at;) {
      const isDelay = this.draft.words[from] === "#";
      from = isDelay
        ? this.draft.after(from + 1)
        : (this.at(from)?.outer.to ?? this.draft.after(from));
    }
    return this.byStretch.get(key) ?? this.compound(stretch);
  }

  /** The longest expression that starts at a token. */
  at(from: number): Syntax | undefined {
    if (!this.parsed.has(from)) this.parsed.set(from, this.conditional(from));
    return this.parsed.get(from);
  }

  /** The expression that has all these tokens. */
  of({ from, to }: Stretch): Syntax | undefined {
    const syntax = this.at(from);
    return syntax?.outer.to === to ? syntax : undefined;
  }

  /** What a cast, `$signed` or `$unsigned` is applied to. */
  castOperand({ from, to, operator }: Syntax): Syntax | undefined {
    const { words } = this.draft;
    if (operator || words[to - 1] !== ")") return undefined;
    const open = this.brackets[to - 2];
    const isCast =
      words[open - 1] === "'" || (open === from + 1 && /^\$(un)?signed$/.test(words[from]));
    return isCast ? this.of({ from: open + 1, to: to - 1 }) : undefined;
  }

  /** What a whole expression is assigned to, if it is: a variable with its selects, or a concatenation. */
  targetOf(whole: Syntax): Syntax | undefined {
    if (whole.isCompound) return whole.operands[0];
    const { words } = this.draft;
    let sign = whole.outer.from - 1;
    const name = words[sign] === "return" ? this.functionAround(sign) : undefined;
    if (name !== undefined) return leaf(name, name + 1);
    if (words[sign - 1] === "#") sign -= 2;
    if (words[sign] !== "=" && words[sign] !== "<=") return undefined;
    return this.primaryBefore(ASSIGNING.has(words[sign - 1]) ? sign - 1 : sign);
  }

  /** The token that names the function which a token is in. */
  functionAround(at: number): number | undefined {
    const { draft } = this;
    const head = draft.words.lastIndexOf("function", at);
    if (head < 0 || draft.after(head) <= at) return undefined;
    return Math.min(draft.next("(", head + 1), draft.next(";", head + 1)) - 1;
  }

  private primaryBefore(to: number): Syntax | undefined {
    const { draft } = this;
    let from = to;
    for (; ; from--) {
      while (draft.words[from - 1] === "]") from = this.brackets[from - 2];
      if (draft.words[from - 1] === "}") return leaf(this.brackets[from - 2], to);
      if (!draft.isName(--from)) return undefined;
      if (draft.words[from - 1] !== ".") return leaf(from, to);
    }
  }

  private compound({ from, to }: Stretch): Syntax | undefined {
    const { words } = this.draft;
    const target = this.primary(from);
    if (!target || !ASSIGNING.has(words[target.to]) || words[target.to + 1] !== "=") return;
    const value = this.of({ from: target.to + 2, to });
    if (!value) return undefined;
    return Object.assign(this.joined(words[target.to], from, [target, value]), {
      isCompound: true,
    });
  }

  /** Whether a token opens parentheses that only group. */
  private isGroup(at: number): boolean {
    const { words, kinds } = this.draft;
    if (words[at] !== "(") return false;
    if (words[at - 1] === "return" || words[at - 2] === "#") return true;
    const isNamed = this.draft.isName(at - 1) || kinds[at - 1] === Token.System;
    return !isNamed && !/^['#@]$/.test(words[at - 1]);
  }

  /** A token from which expressions can be read one after another, up to the one around `at`. */
  private startBefore(at: number): number {
    const { words } = this.draft;
    const bracket = this.brackets[at];
    let [from, assigned] = [at, -1];
    for (; from - 1 > bracket && !ENDING.has(words[from - 1]); from--) {
      if (words[from - 1] === "<=") assigned = from;
      if (!/^[)\]}]$/.test(words[from - 1])) continue;
      const open = /^[([{]$/.test(words[from - 2]) ? from - 2 : this.brackets[from - 2];
      if (HEADED.has(words[open - 1])) break;
      from = open + 1;
    }
    const isStatement = bracket < 0 && words[from - 1] !== "=" && words[from - 1] !== "return";
    return isStatement && assigned >= 0 ? assigned : from;
  }

  private conditional(from: number): Syntax | undefined {
    const { words } = this.draft;
    const arms: Syntax[][] = [];
    let last = this.binary(from, 0);
    while (last && words[last.outer.to] === "?") {
      const taken = this.conditional(last.outer.to + 1);
      if (!taken || words[taken.outer.to] !== ":") return undefined;
      arms.push([last, taken]);
      last = this.binary(taken.outer.to + 1, 0);
    }
    if (!last) return undefined;
    return arms.reduceRight(
      (rest, arm) => this.joined("?:", arm[0].outer.from, [...arm, rest]),
      last,
    );
  }

  private binary(from: number, least: number): Syntax | undefined {
    const { words } = this.draft;
    let left = this.unary(from);
    while (left) {
      const at = left.outer.to;
      const rank = PRECEDENCE.get(words[at]) ?? -1;
      if (words[at] === "inside" && least <= (PRECEDENCE.get("<") ?? 0)) {
        left = leaf(from, this.draft.after(at + 1));
        continue;
      }
      const isWildcard = /^[=!]=$/.test(words[at]) && words[at + 1] === "?";
      const right = rank >= least && this.binary(at + 1 + Number(isWildcard), rank + 1);
      if (!right) break;
      left = this.joined(words[at] + (isWildcard ? "?" : ""), from, [left, right]);
    }
    return left;
  }

  private unary(from: number): Syntax | undefined {
    const operator = UNARY.get(this.draft.words[from]);
    if (!operator) return this.primary(from);
    const operand = this.unary(from + 1);
    return operand && this.joined(operator, from, [operand]);
  }

  private primary(from: number): Syntax | undefined {
    const { draft } = this;
    const { words, kinds } = draft;
    if (from >= draft.length || ENDING.has(words[from]) || HEADED.has(words[from])) return;
    if (words[from] === "(" && words[draft.after(from)] !== "'") {
      const inner = this.of(draft.inside(from));
      if (!inner) return leaf(from, draft.after(from));
      inner.outer = { from, to: draft.after(from) };
      this.parsed.delete(from + 1);
      if (inner.operator) this.byStretch.set(`${from} ${inner.outer.to}`, inner);
      return inner;
    }
    const isOpen = /^[({]$/.test(words[from]);
    if (kinds[from] === Token.Symbol && !isOpen && words[from] !== "'") return undefined;
    let to = words[from] === "'" ? from : isOpen ? draft.after(from) : from + 1;
    for (;;) {
      const isCall = words[to] === "(" && (draft.isName(to - 1) || kinds[to - 1] === Token.System);
      if (words[to] === "[" || isCall) to = draft.after(to);
      else if ((words[to] === "." || words[to] === "::") && draft.isName(to + 1)) to += 2;
      else if (words[to] === "'" && /^[({]$/.test(words[to + 1])) to = draft.after(to + 1);
      else return to > from ? leaf(from, to) : undefined;
    }
  }

  private joined(operator: string, from: number, operands: Syntax[]): Syntax {
    const syntax = { ...leaf(from, operands[operands.length - 1].outer.to), operator, operands };
    for (const operand of operands) operand.parent = syntax;
    this.byStretch.set(`${from} ${syntax.to}`, syntax);
    return syntax;
  }
}

export function leaf(from: number, to: number): Syntax {
  return { from, to, outer: { from, to }, operands: [] };
}

const WIDENING = wordSet("+ - * / % & | ^ ~^ ^~ neg plus ~");
const FIRST_WIDENING = wordSet("<< >> <<< >>> **");

/** The operands that take an operator's own width and sign. */
export function inContext({ operator = "", operands }: Syntax): Syntax[] {
  if (operator === "?:") return operands.slice(1);
  return WIDENING.has(operator) ? operands : FIRST_WIDENING.has(operator) ? [operands[0]] : [];
}

export function isComparison({ operator = "" }: Syntax): boolean {
  return /^([<>]=?|[=!]=[=?]?)$/.test(operator);
}
