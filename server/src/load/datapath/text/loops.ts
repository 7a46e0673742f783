// The loops around a token, and the values that their variables take there.
import { spellIdentifier } from "../../../formats/verilog/keywords";
import type { Draft, Stretch } from "../../rtl/draft";
import type { Syntax } from "./syntax";

/** The values of names that are no parameters, such as the variables of loops. */
export type Variables = (name: string) => bigint | undefined;

/** What works out the constant expressions of one instance. */
interface Scope {
  valueIn(stretch: Stretch, variables?: Variables): bigint | undefined;
}

/** A loop or a branch, and the tokens that it governs. */
interface Control extends Stretch {
  head: Stretch;
  /** For a loop, the token of its variable. */
  variable?: number;
  /** For a branch, whether its condition must hold. */
  holds?: boolean;
}

/** The variables of nested loops make one number, as digits in this base. */
const BASE = 256;
const MOST_DIGITS = 3;
const MOST_STEPS = 100_000;

export function passOf(values: number[]): number {
  return values.slice(-MOST_DIGITS).reduce((number, digit) => number * BASE + digit, 0) | 0;
}

export class Loops {
  private controls?: Control[];

  constructor(private readonly draft: Draft) {}

  /** An expression for the number of the pass at a token. Undefined outside any loop. */
  passText(at: number): string | undefined {
    const names = this.around(at).flatMap(({ variable }) =>
      variable === undefined ? [] : [spellIdentifier(this.draft.nameAt(variable))],
    );
    if (names.length === 0) return undefined;
    const weighted = (name: string, digit: number, all: string[]): string =>
      digit + 1 < all.length ? `${name} * ${BASE ** (all.length - 1 - digit)}` : name;
    return names.slice(-MOST_DIGITS).map(weighted).join(" + ");
  }

  /** Whether a name is the variable of a loop around it. */
  hasVariable(at: number): boolean {
    const { words } = this.draft;
    return this.around(at).some(({ variable }) => words[variable ?? -1] === words[at]);
  }

  /** The numbers of the passes that reach an expression, in order. Undefined if a loop is not plain. */
  passesOf(scope: Scope, syntax: Syntax): number[] | undefined {
    const controls = this.around(syntax.from);
    for (let one = syntax; one.parent; one = one.parent) {
      const { operator, operands } = one.parent;
      if (operator === "?:" && one !== operands[0])
        controls.push({ ...one, head: operands[0].outer, holds: one === operands[1] });
    }
    let passes = [new Map<string, bigint>()];
    for (const control of controls) {
      const next: Map<string, bigint>[] = [];
      for (const pass of passes) {
        const found = this.through(scope, control, pass, MOST_STEPS - next.length);
        if (!found) return undefined;
        for (const one of found) next.push(one);
      }
      passes = next;
    }
    return passes.map((pass) => passOf([...pass.values()].map(Number)));
  }

  private through(
    scope: Scope,
    { head, variable, holds }: Control,
    outer: Map<string, bigint>,
    most: number,
  ): Map<string, bigint>[] | undefined {
    const { draft } = this;
    if (variable === undefined) {
      const value = scope.valueIn(head, (name) => outer.get(name));
      return value === undefined || (value !== 0n) === holds ? [outer] : [];
    }
    const first = draft.next(";", head.from, head.to);
    const second = draft.next(";", first + 1, head.to);
    const passes: Map<string, bigint>[] = [];
    let value = scope.valueIn({ from: variable + 2, to: first }, (name) => outer.get(name));
    while (value !== undefined && passes.length < most) {
      const pass = new Map(outer).set(draft.nameAt(variable), value);
      const variables: Variables = (name) => pass.get(name);
      const goesOn = scope.valueIn({ from: first + 1, to: second }, variables);
      if (!goesOn) return goesOn === undefined ? undefined : passes;
      passes.push(pass);
      value = this.stepped(scope, { from: second + 1, to: head.to }, value, variables);
    }
    return undefined;
  }

  private stepped(
    scope: Scope,
    { from, to }: Stretch,
    value: bigint,
    variables: Variables,
  ): bigint | undefined {
    const { words } = this.draft;
    const equals = this.draft.next("=", from, to);
    if (equals === to) return value + (words[from + 1] === "-" ? -1n : 1n);
    const right = scope.valueIn({ from: equals + 1, to }, variables);
    if (equals === from + 1 || right === undefined) return right;
    const sign = words[equals - 1];
    return sign === "+" ? value + right : sign === "-" ? value - right : undefined;
  }

  /** From the outermost. */
  private around(at: number): Control[] {
    this.controls ??= this.draft
      .where((word) => word === "for" || word === "if")
      .flatMap((one) => this.controlsAt(one));
    return this.controls.filter(({ from, to }) => from <= at && at < to);
  }

  private controlsAt(at: number): Control[] {
    const { draft } = this;
    const head = draft.inside(at + 1);
    const body = this.bodyAt(head.to + 1);
    if (draft.words[at] === "for") {
      const equals = draft.next("=", head.from, head.to);
      return equals < head.to ? [{ ...body, head, variable: equals - 1 }] : [];
    }
    const taken = { ...body, head, holds: true };
    if (draft.words[body.to] !== "else") return [taken];
    return [taken, { ...this.bodyAt(body.to + 1), head, holds: false }];
  }

  /** A statement, or an item of a generate block. */
  private bodyAt(from: number): Stretch {
    const { draft } = this;
    let at = from;
    while (/^(for|always\w*|initial)$/.test(draft.words[at]))
      at = draft.words[at] === "for" ? draft.after(at + 1) : at + 1;
    return { from, to: draft.statementEnd(at) };
  }
}
