// What the registers and memories of one loop can hold, at any cycle.
import type { Node } from "../../../datapath/datapath";
import { holds, isZero, reach, spanOf, windowOf } from "../../../datapath/interval";
import type { SumLoop } from "../../../datapath/sum-loops";
import { accumulated, cutsWhileHolding, incrementOf, isCountable } from "./accumulator";
import type { Cycle } from "./cycle";
import { type Circumstances, type Held, mayWait, type Start } from "./held";
import { invariantOf, joinStates, type Loop, type State } from "./invariant";
import { linearInvariant } from "./linear-loop";
import { type Accumulation, explained, saysLittle } from "./loop-cause";
import { movingSum } from "./moving-sum";
import { NAME_BREAK } from "./retime";
import { afterAdditions, hasCounts } from "./sum-loop";
import {
  allows,
  compact,
  isExact,
  isVague,
  join,
  lost,
  type Reading,
  unknown,
  type Value,
} from "./value";
import { varyingInvariant, type Verdict } from "./varying-loop";

/** A loop that is no plain sum is followed one addition at a time, up to this many. */
const MOST_FOLLOWED = 4096;
/** Counted time for one node. */
const NODE_MS = 0.004;

/** `nodes` are one group of the schedule. The cycle is left with their values. */
export function solveStores(cycle: Cycle, nodes: Node[], given: Circumstances): Held {
  return new Solver(cycle, nodes, given).solve();
}

class Solver implements Loop {
  readonly readings: Reading[];
  private readonly stores: Node[];
  private readonly starts: Start[];
  /** Whether the bound counts additions, and whether it needs the user's promise for that. */
  private counting?: "own" | "promised";
  /** The registers that a sum over time needs to start as it assumed. */
  private summedOver: Node[] = [];
  private verdict?: Verdict;

  constructor(
    private readonly cycle: Cycle,
    private readonly nodes: Node[],
    private readonly given: Circumstances,
  ) {
    this.stores = nodes.filter((node) => cycle.isStore(node));
    this.readings = this.stores.map((node) => cycle.readingOf(node));
    this.starts = this.stores.map(given.startOf);
  }

  solve(): Held {
    const { starts, readings, stores } = this;
    for (const store of stores) this.cycle.unsettled.delete(store);
    let waits = starts.map(
      ({ hasUnknown }, at) => hasUnknown && mayWait(this.cycle, this.given, stores[at]),
    );
    let state = this.stateFrom(waits);
    // A store that nothing ever loads would make every claim about it empty.
    if (state.includes(undefined))
      state = this.stateFrom((waits = waits.map((wait, at) => wait && !!state[at])));
    this.step(state);
    stores.forEach((store, at) => this.cycle.waiting[waits[at] ? "add" : "delete"](store));
    // A sum over time does not survive another start, as an invariant does.
    const needsToWait = (node: Node, at: number): boolean =>
      waits[at] &&
      (!!this.counting ||
        this.summedOver.includes(node) ||
        !allows(state[at], unknown(readings[at]), readings[at]));
    const stages = this.summedOver.filter(
      (node) => !stores.includes(node) && this.given.startOf(node).hasUnknown,
    );
    const unsettled = [...stores.filter(needsToWait), ...stages];
    for (const store of unsettled) if (stores.includes(store)) this.cycle.unsettled.add(store);
    return {
      values: new Map(stores.map((node, at) => [node, state[at]])),
      unsettled: unsettled.map((node) => this.given.startOf(node).name),
      limited: this.counting === "promised" ? starts.map(({ name }) => name) : [],
    };
  }

  step(state: State): State {
    const { cycle, stores, nodes } = this;
    const held = new Map(stores.map((node, at) => [node, state[at]]));
    cycle.evaluate(nodes, (node) => held.get(node));
    return stores.map((node) => cycle.written(node));
  }

  isLate(): boolean {
    return this.cycle.setting.job.spend(NODE_MS * this.nodes.length);
  }

  private get isLone(): boolean {
    return this.stores.length === 1 && this.cycle.cells[this.stores[0]].op === "register";
  }

  private stateFrom(waits: boolean[]): State {
    const { cycle, stores, readings, nodes } = this;
    const start = this.starts.map(({ known, hasUnknown }, at) =>
      hasUnknown && !waits[at] ? unknown(readings[at]) : known,
    );
    [this.counting, this.summedOver, this.verdict] = [undefined, [], undefined];
    if (!this.isLone) {
      const known = this.varyingAgain(start) ?? this.sumsAgain(start, waits.every(Boolean));
      if (known) return known;
      const state = invariantOf(this, start);
      const found = state.some((value, at) => value && isVague(value, readings[at].width))
        ? linearInvariant(cycle, nodes, stores, start)
        : undefined;
      const gains = found?.some((value, at) => !isVague(value, readings[at].width));
      const linear = gains ? found : undefined;
      const varying = this.varying(start, linear ?? state);
      if (linear) this.summedOver = stores;
      return varying ?? linear ?? this.sums(start, state, waits.every(Boolean));
    }
    const [loaded] = joinStates(this, start, this.step([undefined]));
    if (!loaded) return [undefined];
    const increment = incrementOf(cycle, stores, nodes);
    const startsAtZero = (node: Node): boolean => {
      const { known, hasUnknown } = this.given.startOf(node);
      return hasUnknown
        ? node === stores[0]
          ? waits[0]
          : mayWait(cycle, this.given, node)
        : isZero((known as Value).exact);
    };
    const adds = increment && !(isExact(increment) && isZero(increment.exact));
    const moving = adds && movingSum(cycle, nodes, stores[0], startsAtZero);
    if (moving) {
      this.summedOver = moving.registers;
      return [moving.value];
    }
    const summed = increment && this.summed(loaded, increment, waits[0]);
    if (summed) return [summed];
    const known = this.varyingAgain(start);
    const state = known ?? invariantOf(this, start);
    const varying = known ?? this.varying(start, state);
    if (!varying && !isVague(state[0] as Value, readings[0].width)) return state;
    this.step(state);
    const mayCount =
      isCountable(cycle, stores, nodes) && !cutsWhileHolding(cycle, stores[0], nodes);
    const [best] = varying ?? state;
    const followed = mayCount ? this.followed(loaded, best as Value, waits[0]) : undefined;
    return followed ? [followed] : (varying ?? this.explained(state, mayCount));
  }

  /** For a loop with a clamp or a coefficient that varies, if the invariant `found` says too little. */
  private varying(start: State, found: State): State | undefined {
    const { cycle, stores, readings, nodes } = this;
    const isPoor = found.map((value, at) => !!value && saysLittle(value, readings[at].width));
    if (!isPoor.includes(true) || nodes.length === 1 || found.includes(undefined)) return undefined;
    this.verdict = varyingInvariant(cycle, nodes, stores, start);
    if (this.verdict?.kind !== "holds") return undefined;
    const { state } = this.verdict;
    const isBetter = (value: Value | undefined, at: number): boolean =>
      !isPoor[at] || reach(state[at].error) < reach((value as Value).error);
    if (!found.every(isBetter)) return undefined;
    this.summedOver = stores;
    cycle.setting.varying.add(stores[0]);
    return state;
  }

  /** Intervals that have failed for other lemmas would fail again, and slowly, unless there is no error. */
  private varyingAgain(start: State): State | undefined {
    if (!this.cycle.setting.varying.has(this.stores[0])) return undefined;
    let state = start;
    for (let round = 0; round <= start.length; round++)
      state = joinStates(this, state, this.step(state));
    if (state.some((value) => !value || isExact(value))) return undefined;
    return this.varying(
      start,
      this.readings.map((reading) => lost(reading)),
    );
  }

  /** For a memory or several registers, if they hold sums and the invariant `found` says too little. */
  private sums(start: State, found: State, afterLoad: boolean): State {
    const { cycle, stores, readings, nodes } = this;
    const isOpen = (value: Value | undefined, at: number): boolean =>
      !!value && !isExact(value) && spanOf(value.exact) + 1n >= 1n << BigInt(readings[at].width);
    const isLost = (state: State): boolean =>
      state.some((value, at) => value && isVague(value, readings[at].width));
    if (!isLost(found) && !found.some(isOpen)) return this.explained(found, false);
    if (!this.given.control.sumLoopOf(stores)) return this.explained(found, false);
    const counted = this.plainSums(start, afterLoad);
    if (!counted) return this.explained(found, false);
    const { loaded, summed } = counted;
    if (this.counting) cycle.setting.summing.add(stores[0]);
    if (summed && (this.counting || isLost(found))) return stores.map(() => summed);
    if (!isLost(found)) return found;
    const [count = Infinity, source] = this.count(afterLoad) ?? [];
    const followed =
      count <= MOST_FOLLOWED && afterAdditions(cycle, this, { stores, nodes }, loaded, count);
    if (!followed || isLost(followed)) return this.explained(found, true);
    this.counting = source;
    return followed;
  }

  /** Intervals that have failed for other lemmas would fail again, and slowly, if an addition errs. */
  private sumsAgain(start: State, afterLoad: boolean): State | undefined {
    if (!this.cycle.setting.summing.has(this.stores[0])) return undefined;
    const { summed, increment } = this.plainSums(start, afterLoad) ?? {};
    if (this.counting && increment && !isExact(increment)) return this.stores.map(() => summed);
    return (this.counting = undefined);
  }

  /** For a loop of sums, if they have counts. `summed` is what any store holds, if they only add. */
  private plainSums(
    start: State,
    afterLoad: boolean,
  ): { loaded: State; increment?: Value; summed?: Value } | undefined {
    const { cycle, stores, readings, nodes } = this;
    const loaded = joinStates(this, start, this.step(stores.map(() => undefined)));
    if (!hasCounts(cycle, stores, nodes)) return undefined;
    const increment = incrementOf(cycle, stores, nodes);
    // Any store may come to hold the word that another was loaded with.
    const first = increment && loaded.reduce((all, one) => join(all, one, readings[0]));
    return { loaded, increment, summed: first && this.summed(first, increment, afterLoad) };
  }

  /** The most additions, and who says so. */
  private count(afterLoad: boolean): [number, "own" | "promised"] | undefined {
    const { design, control } = this.given;
    // The user counts the additions of their own registers.
    if (this.starts.some(({ name }) => name.includes(NAME_BREAK))) return undefined;
    const { cycle, stores } = this;
    const own = this.isLone
      ? control.mostAdds(design.datapath.registers[cycle.cells[stores[0]].index], { afterLoad })
      : control.highestCount(control.sumLoopOf(stores) as SumLoop);
    const { alwaysDefined } = cycle.setting.schedule;
    const cycles = stores.some((store) => alwaysDefined[store]) ? undefined : design.cycles;
    if (own !== undefined && own <= (cycles ?? Infinity)) return [own, "own"];
    return cycles === undefined ? undefined : [cycles, "promised"];
  }

  private summed(loaded: Value, increment: Value, afterLoad: boolean): Value | undefined {
    const [reading] = this.readings;
    if (isExact(increment)) {
      if (reach(increment.exact) === 0n) return loaded;
      // A counter is not what the user's promise is about.
      if (holds({ low: -1n, high: 1n }, increment.exact)) return undefined;
    }
    const [count, source] = this.count(afterLoad) ?? [];
    if (count !== undefined) {
      const total = compact(accumulated(loaded, increment, count), reading);
      const fills = holds(total.exact, windowOf(reading.width, reading.signed));
      if (!isExact(increment) || !fills) return ((this.counting = source), total);
    }
    if (isExact(increment))
      return compact(accumulated(loaded, increment, 2 ** Math.min(reading.width, 1000)), reading);
    return lost(reading, increment.obstacle ?? this.accumulation(true));
  }

  private followed(loaded: Value, otherwise: Value, afterLoad: boolean): Value | undefined {
    const [reading] = this.readings;
    const [count = Infinity, source] = this.count(afterLoad) ?? [];
    if (count > MOST_FOLLOWED) return undefined;
    const { cycle, nodes, stores, verdict } = this;
    if (verdict?.kind === "holds" || verdict?.coefficients.length)
      this.verdict = varyingInvariant(cycle, nodes, stores, [loaded], count);
    const found = this.verdict?.kind === "holds" ? this.verdict.state[0] : undefined;
    let value = found ?? loaded;
    for (let added = 0; !found && added < count; added++) {
      if (this.isLate()) return undefined;
      value = join(value, this.step([value])[0], reading) as Value;
    }
    if (2n * reach(value.error) > reach(otherwise.error)) return undefined;
    this.counting = source;
    return value;
  }

  private accumulation(isCountable: boolean, store = 0): Accumulation {
    return {
      kind: "accumulates",
      register: this.starts[store].name.split(NAME_BREAK)[0],
      isCountable:
        isCountable &&
        this.given.design.cycles === undefined &&
        !this.cycle.setting.schedule.alwaysDefined[this.stores[store]],
    };
  }

  private explained(state: State, isCountable: boolean): State {
    const { cycle, stores, verdict } = this;
    const accumulationOf = (store: number): Accumulation => this.accumulation(isCountable, store);
    return explained(this, state, { setting: cycle.setting, stores, verdict, accumulationOf });
  }
}
