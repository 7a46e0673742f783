// The evaluations that share a key, and what can tell them apart.
import type { Cell } from "../../../datapath/datapath";
import type { Expression } from "../../../datapath/expression";
import type { Call, Written } from "./design-text";
import type { Stop } from "./hierarchy";
import type { Syntax } from "./syntax";

export interface Member {
  expression: Expression;
  /** The pass of the nearest generate loop around its instance. */
  inherited?: number;
  /** Whether an operand is a constant that a front end only sees as a net. */
  isTied: boolean;
}

interface Family {
  stop: Stop;
  syntax: Syntax;
  members: Member[];
}

/**
 * Every instance of a module parses all its functions, and a front end that cannot tell which of
 * several to call builds them all. These products keep either under a few seconds.
 */
const MOST_PARSED = 10_000;
const MOST_BUILT = 300;

export class Families {
  private readonly byKey = new Map<string, Family>();

  constructor(private readonly cells: Cell[]) {}

  /** The evaluations in one instance must come in the order in which they were made. */
  add(stop: Stop, syntax: Syntax, member: Member): void {
    const { key } = member.expression;
    if (!this.byKey.has(key)) this.byKey.set(key, { stop, syntax, members: [] });
    this.byKey.get(key)?.members.push(member);
  }

  finish(written: Map<string, Written>): void {
    for (const [key, family] of this.byKey) {
      const { members } = family;
      const call = written.get(key)?.call;
      if (members.length === 1 || !call) continue;
      const all = members.map(({ expression }) => expression);
      const differs = (shapeOf: (one: Expression) => unknown): boolean =>
        new Set(all.filter(({ used }) => used > 0).map(shapeOf)).size > 1;
      if (differs(({ signed }) => signed) || (!call.mayWiden && differs(this.widthsOf))) {
        for (const one of all) one.fixed ??= "its widths differ between the passes of a loop";
        continue;
      }
      call.pass = this.numberPasses(family);
      const instances = new Set(all.map(({ instance }) => instance)).size;
      const isBuilt = !call.pass && members.some(({ isTied }) => isTied);
      const most = isBuilt ? MOST_BUILT / all.length : MOST_PARSED / instances;
      if (most < all.length) for (const one of all) one.mostConstants = Math.ceil(most);
    }
  }

  private readonly widthsOf = (one: Expression): string =>
    [one, ...one.operands].map(({ node }) => this.cells[node].width).join();

  private numberPasses({ stop, syntax, members }: Family): Call["pass"] {
    const { loops } = stop.scope.unit;
    const text = loops.passText(syntax.from);
    if (text === undefined) {
      if (members.some(({ inherited }) => inherited === undefined)) return undefined;
      for (const { expression, inherited } of members) expression.pass = inherited;
      return { isInherited: true };
    }
    const passes = loops.passesOf(stop.scope, syntax) ?? [];
    const counts = new Map<string, number>();
    const numbers = members.map(({ expression: { instance } }) => {
      const count = counts.get(instance) ?? 0;
      counts.set(instance, count + 1);
      return passes[count];
    });
    if ([...counts.values()].some((count) => count !== passes.length)) return undefined;
    members.forEach(({ expression }, at) => (expression.pass = numbers[at]));
    return { text };
  }
}
