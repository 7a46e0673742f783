// The width and the sign that an expression has by itself, where its declarations make them plain.
import { Token } from "../../../formats/verilog/lexer";
import { bitLength } from "../../../netlist/bit-vectors";
import type { Stretch } from "../../rtl/draft";
import { type Declaration, INTEGER_WIDTHS } from "./declarations";
import type { Variables } from "./loops";
import { literalIn, type Scope } from "./scope";
import { inContext, leaf, type Syntax } from "./syntax";

export interface Width {
  value: number;
  /** An expression for it that holds with any parameter values, at the level of the module. */
  text?: string;
}

export interface Type {
  width: Width;
  signed: boolean;
  /** For a number without a size: the bits that its value needs, which is all that a linter counts. */
  least?: number;
}

/** A declared type: its dimensions from the outermost, with the sign of what remains after each. */
type Levels = { size: Width; isPacked: boolean; signed: boolean }[];

const fixed = (value: number): Width => ({ value, text: String(value) });
const grouped = (text: string): string => (/^[\w$`*]+$/.test(text) ? text : `(${text})`);

function combined(parts: Width[], sign: "+" | "*"): Width {
  const [none, isSum] = [Number(sign === "*"), sign === "+"];
  const value = parts.reduce((all, one) => (isSum ? all + one.value : all * one.value), none);
  const texts = parts.map(({ text }) => text).filter((text) => text !== String(none));
  if (!texts.every((text) => text !== undefined)) return { value };
  if (texts.every((text) => /^\d+$/.test(text))) return fixed(value);
  return { value, text: texts.length === 1 ? texts[0] : texts.map(grouped).join(sign) };
}

/** The range of a vector of this width. */
export function rangeOf({ text }: Width): string | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text)) return `[${Number(text) - 1}:0]`;
  const isSum = /^[\w$`*+\s-]+$/.test(text.replace(/\([^()]*\)/g, "_"));
  return `[${isSum && text.endsWith("+1") ? text.slice(0, -2) : `${isSum ? text : grouped(text)}-1`}:0]`;
}

/** The types in one instance. Texts are for the unit of `home`. */
export class Types {
  private readonly known = new Map<Syntax, Type | undefined>();

  constructor(
    private readonly scope: Scope,
    private readonly home: Scope = scope,
    private readonly variables?: Variables,
  ) {}

  of(syntax: Syntax): Type | undefined {
    // Operands first, so that a long sum is no deep recursion.
    const order = [syntax];
    for (const one of order) if (!this.known.has(one)) order.push(...inContext(one));
    for (const one of order.reverse())
      if (!this.known.has(one))
        this.known.set(one, one.operator ? this.ofOperator(one) : this.ofPrimary(one));
    return this.known.get(syntax);
  }

  private ofOperator(syntax: Syntax): Type | undefined {
    const types = inContext(syntax).map((operand) => this.known.get(operand));
    if (types.length === 0) return { width: fixed(1), signed: false };
    if (!types.every((type) => type !== undefined)) return undefined;
    const widest = types.reduce((a, b) => (b.width.value > a.width.value ? b : a));
    const least = types.some((type) => type.least)
      ? Math.max(...types.map((type) => type.least ?? type.width.value))
      : undefined;
    return { width: widest.width, signed: types.every(({ signed }) => signed), least };
  }

  private ofPrimary(syntax: Syntax): Type | undefined {
    const { draft, syntaxes } = this.scope.unit;
    const { from, to } = syntax;
    const operand = syntaxes.castOperand(syntax);
    if (operand) return this.ofCast(syntax, operand);
    if (draft.kinds[from] === Token.Number) return typeOfNumber(draft.words[from]);
    if (draft.words[from] === "{") {
      const width = draft.after(from) === to ? this.ofConcatenation(from) : undefined;
      return width && { width, signed: false };
    }
    const found = this.scope.resolve(from);
    if (!found) return undefined;
    const { scope, declared } = found;
    const isUntyped = declared.kind === "parameter" && !declared.base && !declared.packed[0];
    if (isUntyped && found.to === to) return this.ofUntyped(scope, declared, from);
    let levels = isUntyped ? bits(fixed(32), false) : this.in(scope).levelsOf(declared);
    let at = declared.kind === "function" ? to : found.to;
    for (; levels && at < to; at = draft.after(at)) {
      if (draft.words[at] !== "[" || levels.length < 2) return undefined;
      const part = this.partAt(at);
      if (part === "one") levels = levels.slice(1);
      else levels = part && [{ ...levels[0], size: part, signed: false }, ...levels.slice(1)];
    }
    return typeOfLevels(levels);
  }

  private ofCast({ from }: Syntax, operand: Syntax): Type | undefined {
    const { draft } = this.scope.unit;
    const inner = this.of(operand);
    const sign = /^\$?(un)?signed$/.exec(draft.words[from]);
    if (sign) return inner && { width: inner.width, signed: !sign[1] };
    const stretch = { from, to: draft.next("'", from) };
    const levels = this.baseLevels(stretch);
    if (levels) return typeOfLevels(levels);
    const isGroup = draft.words[from] === "(";
    const width =
      stretch.to === from + 1 ? this.widthAt(from) : isGroup && this.widthIn(draft.inside(from));
    // A size leaves the sign as it is.
    return width && inner ? { width, signed: inner.signed } : undefined;
  }

  private ofUntyped(scope: Scope, declared: Declaration, use: number): Type | undefined {
    const given = scope.sourceOf(declared);
    if (typeof given === "string") return typeOfNumber(given.replace(/^-/, ""));
    if (!given || (given.scope === this.scope && given.value.to > use)) return undefined;
    const syntax = given.scope.unit.syntaxes.of(given.value);
    const type = syntax && this.in(given.scope).of(syntax);
    return type && { ...type, signed: declared.signed ?? type.signed };
  }

  private ofConcatenation(open: number): Width | undefined {
    const { draft, syntaxes } = this.scope.unit;
    const inside = draft.inside(open);
    const first = syntaxes.at(inside.from);
    const isRepeated = first && draft.words[first.outer.to] === "{";
    const parts = isRepeated
      ? [this.widthIn(first.outer), this.ofConcatenation(first.outer.to)]
      : draft.entries(inside).map((entry) => {
          const syntax = syntaxes.of(entry);
          return syntax && this.of(syntax)?.width;
        });
    if (!parts.every((part) => part !== undefined)) return undefined;
    return combined(parts, isRepeated ? "*" : "+");
  }

  private in(scope: Scope): Types {
    return scope === this.scope ? this : new Types(scope, this.home);
  }

  private levelsOf({ base, packed, unpacked, signed, at }: Declaration): Levels | undefined {
    const inner = base ? base.from < at && this.baseLevels(base) : bits(fixed(1), false).slice(1);
    if (!inner) return undefined;
    const levels = [...inner];
    for (const open of packed.toReversed()) {
      const size = this.partAt(open);
      if (!size || size === "one") return undefined;
      levels.unshift({ size, isPacked: true, signed: false });
    }
    if (signed !== undefined) levels[0] = { ...levels[0], signed };
    return [...unpacked.map(() => ({ size: fixed(1), isPacked: false, signed: false })), ...levels];
  }

  private baseLevels({ from }: Stretch): Levels | undefined {
    const width = INTEGER_WIDTHS.get(this.scope.unit.draft.words[from]);
    if (width) return bits(fixed(width), true);
    const found = this.scope.resolve(from);
    if (found?.declared.kind !== "type") return undefined;
    return this.in(found.scope).levelsOf(found.declared);
  }

  /** How many elements the select or the range in this bracket has. */
  private partAt(open: number): Width | "one" | undefined {
    const { draft, syntaxes } = this.scope.unit;
    const { from, to } = draft.inside(open);
    const mark = syntaxes.at(from)?.outer.to;
    if (mark === undefined || mark === to) return mark === undefined ? undefined : "one";
    const [left, right] = [
      { from, to: mark },
      { from: mark + 1, to },
    ];
    if (draft.words[mark] !== ":") return this.widthIn(right);
    // The variable of a loop moves both ends alike, unless the width changes with it.
    const [first, second] = [0n, 1n].map((pass) => {
      const variables: Variables = (name) => this.variables?.(name) ?? pass;
      const [a, b] = [left, right].map((end) => this.scope.valueIn(end, variables));
      return a === undefined || b === undefined ? undefined : Number(a - b);
    });
    if (first === undefined || first !== second) return undefined;
    const value = Math.abs(first) + 1;
    const [high, low] = (first < 0 ? [right, left] : [left, right]).map((end) => this.textOf(end));
    if (high === undefined || low === undefined) return { value };
    if (!/[a-z_\\]/i.test(high + low)) return fixed(value);
    const top = syntaxes.of(first < 0 ? right : left);
    const isLessOne = top?.operator === "-" && draft.words[top.operands[1].from] === "1";
    const count =
      isLessOne && top.operands[1].from + 1 === top.to
        ? this.textOf(top.operands[0])
        : `${grouped(high)}+1`;
    return { value, text: low === "0" || !count ? count : `${grouped(count)}-${grouped(low)}` };
  }

  private widthAt(at: number): Width | undefined {
    const value = this.scope.valueOf(leaf(at, at + 1), this.variables);
    return value === undefined
      ? undefined
      : { value: Number(value), text: this.textOf({ from: at, to: at + 1 }) };
  }

  private widthIn(stretch: Stretch): Width | undefined {
    const value = this.scope.valueIn(stretch, this.variables);
    return value === undefined ? undefined : { value: Number(value), text: this.textOf(stretch) };
  }

  /** A constant expression, as it can be written anywhere in the module. */
  private textOf(stretch: Stretch): string | undefined {
    const { scope, home } = this;
    const { draft, spans } = scope.unit;
    const isShared = scope.unit.draft.unit.kind !== "module";
    if (scope !== home) return isShared ? scope.valueIn(stretch)?.toString() : undefined;
    let text = "";
    for (let at = stretch.from; at < stretch.to; at++) {
      const found = scope.resolve(at);
      if (found && (found.declared.kind !== "parameter" || found.declared.block)) return undefined;
      if (found?.scope === scope && spans.depthAt(found.declared.at) > spans.depthAt(0))
        return undefined;
      const macro = spans.depthAt(at) === spans.depthAt(0) ? spans.macroAt(at) : undefined;
      const isJoined = /[-+&|<>=!~^*]$/.test(text) && /^[-+&|~^!]/.test(draft.words[at]);
      text += (isJoined ? " " : "") + (macro ?? draft.words[at]);
      if (draft.kinds[at] === Token.Escaped) text += " ";
    }
    return text;
  }
}

function bits(size: Width, signed: boolean): Levels {
  return [
    { size, isPacked: true, signed },
    { size: fixed(1), isPacked: true, signed: false },
  ];
}

function typeOfLevels(levels: Levels | undefined): Type | undefined {
  if (!levels?.every(({ isPacked }) => isPacked)) return undefined;
  const sizes = levels.map(({ size }) => size);
  return { width: combined(sizes, "*"), signed: levels[0].signed };
}

function typeOfNumber(word: string): Type | undefined {
  const literal = literalIn(word);
  if (!literal || literal.fills) return undefined;
  const least = literal.sized ? undefined : Math.max(bitLength(literal.value), 1);
  return { width: fixed(literal.width), signed: literal.signed, least };
}
