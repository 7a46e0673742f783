// An accumulator that takes off again what it added, once that has passed through a delay line. Its
// error leaves with it, so the sum of the impulse response bounds it for all time.
import { coneOfNodes, type Node } from "../../../datapath/datapath";
import { hull, isZero, plus, scaled, spanOf, ZERO } from "../../../datapath/interval";
import type { Term } from "./arithmetic";
import type { Cycle } from "./cycle";
import type { AtomName, Form } from "./form";
import { casesOf, evaluateCase, heldName, isHold, keyOf, nextOf } from "./linear-steps";
import { exactly, SIDES, type Spread, type Value } from "./value";

const MOST_STAGES = 4096;

/**
 * For a register that only adds to itself. `startsAtZero` says whether a register does, or counts as
 * undefined. The result holds if the `registers` that it lists all do.
 */
export function movingSum(
  cycle: Cycle,
  nodes: Node[],
  sum: Node,
  startsAtZero: (register: Node) => boolean,
): { value: Value; registers: Node[] } | undefined {
  const { cells, setting } = cycle;
  const { datapath, schedule } = setting;
  const coneOf = (register: Node): Node[] =>
    coneOfNodes(
      datapath,
      [datapath.registers[cells[register].index].next],
      (node) => schedule.isControl(node) || cells[node].op === "read",
    ).filter((node) => !schedule.isControl(node) && cells[node].op !== "read");
  const subtracts = coneOf(sum).some((node) => /^(sub|not)$/.test(cells[node].op));
  const cases = subtracts && startsAtZero(sum) ? casesOf(cycle, nodes) : undefined;
  if (!cases) return undefined;
  const held = (node: Node): Value | undefined =>
    node === sum ? exactly({ low: 0n, high: 1n }) : cycle.values[node];
  const done = new Set<Node>();
  const nextsOf = (register: Node): (Term | undefined)[] => {
    const fresh = coneOf(register).filter((node) => !done.has(node) && done.add(node));
    return cases.map((one) => (evaluateCase(one, fresh, held), nextOf(one, register)));
  };
  const kindsOf = (nexts: (Term | undefined)[], register: Node): string[] =>
    nexts.map((next) => {
      if (!next || next.form.shift !== 0n) return "other";
      if (isHold(next.form, register)) return "holds";
      return next.form.terms.size === 0 && next.form.constant === 0n
        ? "clears"
        : keyOf([next.form]);
    });
  /** The one step that is neither a hold nor a clear. */
  const stepOf = (nexts: (Term | undefined)[], kinds: string[]): Term | undefined => {
    const moving = new Set(kinds.filter((kind) => kind !== "holds" && kind !== "clears"));
    return moving.size === 1 && !moving.has("other")
      ? nexts[kinds.indexOf([...moving][0])]
      : undefined;
  };
  const patternOf = (kinds: string[]): string =>
    kinds.map((kind) => (/^(holds|clears)$/.test(kind) ? kind : "")).join();

  const own = nextsOf(sum);
  const kinds = kindsOf(own, sum);
  const step = stepOf(own, kinds);
  if (step?.form.terms.get(heldName(sum))?.factor !== 1n) return undefined;
  const steps = new Map<Node, Form>([[sum, step.form]]);
  const tried = new Set([sum]);
  for (const member of steps.keys()) {
    for (const register of coneOf(member).filter(
      (node) => cells[node].op === "register" && !tried.has(node),
    )) {
      tried.add(register);
      const nexts = nextsOf(register);
      const itsKinds = kindsOf(nexts, register);
      const [next, usual] = [stepOf(nexts, itsKinds), cycle.values[register]];
      // The integer that it is given must be the very one that it is then read as.
      const fits = (side: "exact" | "approximate"): boolean =>
        !!next &&
        !!usual &&
        spanOf(hull(hull(next[side], usual[side]), ZERO)) < 1n << BigInt(cells[register].width);
      const isStage =
        patternOf(itsKinds) === patternOf(kinds) &&
        fits("exact") &&
        fits("approximate") &&
        startsAtZero(register);
      if (next && isStage && steps.size <= MOST_STAGES) steps.set(register, next.form);
    }
  }
  const value = summedResponse(steps, sum);
  return value && { value, registers: [...steps.keys()] };
}

const CONSTANT = "constant";

/** Undefined unless all that enters the registers leaves them again. */
function summedResponse(steps: Map<Node, Form>, sum: Node): Value | undefined {
  const columns = new Map<AtomName, [Node, bigint][]>();
  const inputs = new Map<AtomName, Spread>([[CONSTANT, exactly({ low: 1n, high: 1n })]]);
  const enter = (name: AtomName, register: Node, factor: bigint): void =>
    void columns.set(name, [...(columns.get(name) ?? []), [register, factor]]);
  for (const [register, { terms, constant }] of steps) {
    enter(CONSTANT, register, constant);
    for (const [name, { factor, atom }] of terms) {
      enter(name, register, factor);
      inputs.set(name, atom);
    }
  }
  for (const register of steps.keys()) inputs.delete(heldName(register));
  const total = exactly(ZERO);
  for (const [name, atom] of inputs) {
    let state = new Map(columns.get(name)?.filter(([, factor]) => factor !== 0n));
    const sums = { above: 0n, below: 0n };
    for (let age = 0; state.size > 0; age++) {
      if (age > steps.size) return undefined;
      const now = state.get(sum) ?? 0n;
      sums[now > 0n ? "above" : "below"] += now;
      const next = new Map<Node, bigint>();
      for (const [from, amount] of state)
        for (const [to, factor] of columns.get(heldName(from)) ?? [])
          next.set(to, (next.get(to) ?? 0n) + factor * amount);
      state = new Map([...next].filter(([, amount]) => amount !== 0n));
    }
    for (const side of SIDES) {
      const range = hull(atom[side], ZERO);
      if (!isZero(range))
        total[side] = plus(total[side], plus(scaled(range, sums.above), scaled(range, sums.below)));
    }
  }
  return total;
}
