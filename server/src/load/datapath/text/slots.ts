// How a call must be declared so that it, and each argument, has the value and the type that the
// expression had in its context. IEEE 1800-2017, 11.6 and 11.8.
import type { Argument, Slot } from "./design-text";
import type { Scope } from "./scope";
import { inContext, isComparison, type Syntax, type Syntaxes } from "./syntax";
import { rangeOf, type Type, Types } from "./types";

/** The low bits of these depend only on as many low bits of the operands in their context. */
const LOW_FROM_LOW = /^([-+*&|^~]|~\^|\^~|neg|plus|\?:|<<<?)$/;

/** The operands that share one width and sign, and what they are assigned to. */
interface Context {
  /** The target first. One whose type is not plain is undefined. */
  members: (Type | undefined)[];
  /** Whether nothing depends on more bits than the target has. */
  isModular: boolean;
}

/** What the front end made of an operand. */
export interface Seen {
  /** Those of its context. */
  width: number;
  signed: boolean;
  /** How many of its bits are more than an extension. */
  own: number;
}

/** A slot for two evaluations of one text. The narrower is extended, which a linter may warn of. */
export function widerOf<One extends Slot>(first: One, second: One): One {
  if (first.width === second.width) return first;
  return { ...(first.width > second.width ? first : second), fits: false };
}

/** The slots in one instance. */
export class Slots {
  private readonly contexts = new Map<Syntax, Context>();
  private readonly syntaxes: Syntaxes;
  private readonly types: Types;

  constructor(private readonly scope: Scope) {
    this.syntaxes = scope.unit.syntaxes;
    this.types = new Types(scope);
  }

  /** Whether an expression's context is signed, if the declarations tell. */
  isSigned(syntax: Syntax): boolean | undefined {
    let top = syntax;
    while (top.parent && inContext(top.parent).includes(top)) top = top.parent;
    return this.types.of(top)?.signed;
  }

  /** Whether the target of an expression's context gets the same value if that context is wider. */
  mayWiden(syntax: Syntax): boolean {
    return inContext(syntax).length > 0 && this.contextOf(syntax).isModular;
  }

  result(syntax: Syntax, { width, signed }: Omit<Seen, "own">): Slot {
    if (inContext(syntax).length === 0) return { width, signed, range: "[0:0]", fits: true };
    return this.inContext(syntax, width, signed);
  }

  argument(syntax: Syntax, seen: Seen): Argument {
    const { signed } = seen;
    const { draft } = this.syntaxes;
    const { parent, from } = syntax;
    let type = this.types.of(syntax);
    const kind = this.kindOf(syntax);
    const plain = { before: "", after: "", kind, mayWarn: kind === "signal" && !!syntax.operator };
    if (parent?.operator === "?:" && parent.operands[0] === syntax) {
      const test = type?.width.text === "1" ? {} : { before: "|(", after: ")" };
      return { ...plain, ...test, width: 1, signed: false, range: "[0:0]", fits: true };
    }
    const isWidened = inContext(syntax).length > 0 || /^'[01]$/.test(draft.words[from]);
    if (type && !isWidened && (type.width.value < seen.own || type.width.value > seen.width))
      type = undefined;
    if (type && !isWidened)
      return { ...plain, width: type.width.value, signed, range: rangeOf(type.width), fits: true };
    // An argument is extended by its own sign, and an operand by that of its context.
    const mayDiffer = !signed && type?.signed !== false;
    if (!isWidened) {
      const cast = mayDiffer ? { before: "$unsigned(", after: ")" } : {};
      return { ...plain, ...cast, width: seen.width, signed, fits: false };
    }
    const slot = this.inContext(syntax, seen.width, signed);
    if (!mayDiffer || !syntax.operator) return { ...plain, ...slot };
    return { ...plain, ...slot, before: "(", after: `) | {${slot.width}{1'b0}}`, range: undefined };
  }

  /** The names inside a select do not count, since a loop's variable may stand there. */
  kindOf({ from, to }: Syntax): Argument["kind"] {
    const { draft } = this.syntaxes;
    const { spans } = this.scope.unit;
    // No guard tests a macro that is only a part of a number.
    let kind: Argument["kind"] = spans.isPasted(from) ? "parameter" : "literal";
    for (let at = from; at < to; at = draft.words[at] === "[" ? draft.after(at) : at + 1) {
      if (!draft.isName(at) || /^(\.|::)$/.test(draft.words[at - 1])) continue;
      const { declared } = this.scope.resolve(at) ?? {};
      if (declared?.kind === "signal" && !this.scope.unit.loops.hasVariable(at)) return "signal";
      kind = "parameter";
    }
    return kind;
  }

  /** A number without a size makes its context 32 bits wide, though a linter does not count it so. */
  private inContext(syntax: Syntax, width: number, signed: boolean): Slot {
    const { members, isModular } = this.contextOf(syntax);
    const sized = members.filter((type) => type && type.least === undefined) as Type[];
    const isKnown = !members.includes(undefined);
    const counted = Math.max(...members.map((type) => type?.least ?? type?.width.value ?? 0));
    const chosen = width === 32 && isModular && isKnown ? Math.min(counted, width) : width;
    const widest = sized.find((type) => type.width.value === chosen);
    return {
      width: chosen,
      signed,
      range: widest && rangeOf(widest.width),
      fits: width !== 32 || counted === chosen,
    };
  }

  private contextOf(syntax: Syntax): Context {
    const { contexts, types } = this;
    let top = syntax;
    while (!contexts.has(top) && top.parent && inContext(top.parent).includes(top))
      top = top.parent;
    const known = contexts.get(top);
    if (known) return known;
    const target = top.parent ? undefined : this.syntaxes.targetOf(top);
    const context: Context = { members: target ? [types.of(target)] : [], isModular: !!target };
    const pending = top.parent && isComparison(top.parent) ? [...top.parent.operands] : [top];
    for (const one of pending) {
      contexts.set(one, context);
      const operands = inContext(one);
      pending.push(...operands);
      if (operands.length === 0) context.members.push(types.of(one));
      else if (!LOW_FROM_LOW.test(one.operator ?? "")) context.isModular = false;
    }
    return context;
  }
}
