// A choice of operators that the oracle accepts.
import type { Interval } from "../datapath/interval";
import type { Lemma } from "../proof/design/lemma";
import type { Job } from "../runtime/job";
import type { Group } from "./group";
import { lemmaOf, shapeOf, spanOf } from "./manner";
import type { Replacement } from "./operator";
import type { Demand, Point, Shape } from "./operators/points";
import type { Answer, Oracle, Terms } from "./oracle";

/** How finely an error is widened: to one part in 2 to this power. */
const WIDENING_STEPS = 8;
const WORTH_A_RANGE = 1.125;

export class Plan {
  constructor(
    readonly oracle: Oracle,
    readonly terms: Terms,
    readonly groups: Group[],
    /** A group without one stays exact. */
    readonly points: ReadonlyMap<Group, Point | undefined> = new Map(),
  ) {}

  with(changes: Iterable<readonly [Group, Point | undefined]>, terms = this.terms): Plan {
    return new Plan(this.oracle, terms, this.groups, new Map([...this.points, ...changes]));
  }

  /** An estimate in µm². */
  get saving(): number {
    return this.chosen.reduce(
      (sum, [group, point]) => sum + group.count * group.savingOf(point),
      0,
    );
  }

  /** The groups that have an operator, with the most area first. */
  get chosen(): [Group, Point][] {
    return [...this.points]
      .filter((entry): entry is [Group, Point] => entry[1] !== undefined)
      .sort(([a, one], [b, other]) => b.count * other.area - a.count * one.area);
  }

  get replacements(): Replacement[] {
    return this.chosen.flatMap(([{ classes }, point]) =>
      classes.flatMap(({ sites }) =>
        sites.map((site) => ({ site, operator: point.operator(site) })),
      ),
    );
  }

  /** `instead` has lemmas in place of those of some groups' points. */
  ask(instead?: Map<Group, Lemma | undefined>): Answer {
    const lemmas = this.groups.flatMap((group) => {
      const lemma = instead?.has(group) ? instead.get(group) : this.points.get(group)?.lemma;
      return group.classes.map((one) => [one, lemma] as const);
    });
    return this.oracle.ask(lemmas, this.terms);
  }

  /**
   * The most that one group may do while the others stay as they are. Each end of the error is
   * pushed by itself, since the others' offsets may leave more room on one side.
   */
  roomOf(group: Group, job: Job): Demand | undefined {
    const { curve } = group;
    const lemma = this.points.get(group)?.lemma;
    const own = lemma?.error ?? { low: 0n, high: 0n };
    const ask = (demand: Demand): Answer => this.ask(new Map([[group, lemmaOf(curve, demand)]]));
    const usual = shapeOf(curve, group.manner);
    const shapes: Shape[] = [
      ...(["free", "word", "inside"] as const)
        .filter((manner) => manner !== "free" || group.manner === "free")
        .map((manner) => shapeOf(curve, manner)),
      ...(lemma?.ranges ? [{ range: lemma.ranges.approximate }] : []),
      ...(usual.isInward || usual.excepts ? [usual] : []),
    ];
    let best: Demand | undefined;
    for (const shape of shapes) {
      if (!ask({ error: own, ...shape }).keeps) continue;
      let [error, isObstructed] = [own, false];
      for (const end of ["low", "high"] as const) {
        const moved = (by: bigint): Interval => ({
          ...error,
          [end]: error[end] + (end === "low" ? -by : by),
        });
        const fits = (by: bigint): boolean => {
          if (job.stopped) return false;
          const { keeps, obstacle } = ask({ error: moved(by), ...shape });
          isObstructed ||= obstacle?.kind === "wraps";
          return keeps;
        };
        error = moved(furthest(fits, own.high - own.low, curve.range.high - curve.range.low));
      }
      // A narrower range costs area, so it must buy a good deal more error.
      if (!best || spanOf(error) > WORTH_A_RANGE * spanOf(best.error)) best = { error, ...shape };
      if (!isObstructed) break;
    }
    return best;
  }
}

/** About the largest number up to `most` that fits, for a sum with `size`. 0 always does. */
function furthest(fits: (by: bigint) => boolean, size: bigint, most: bigint): bigint {
  const finest = (by: bigint): bigint => ((size + by) >> BigInt(WIDENING_STEPS)) + 1n;
  let [low, high] = [0n, finest(0n)];
  for (; high <= most && fits(high); high *= 4n) low = high;
  while (high - low > finest(low)) {
    const middle = (low + high) / 2n;
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}
