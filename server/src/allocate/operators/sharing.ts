// Shares the width of an error interval among the parts of a sum, for the least area.
import type { Choice } from "./choices";
import type { Group } from "./parts";

interface Option {
  choice: Choice;
  /** Of what it loses, in the sum's units. */
  width: number;
}

/** For each group, how many of its parts take each choice. */
export type Selection = Map<Choice, number>[];

/** When the last steps are fitted in, this many options ahead are looked at. */
const LOOKAHEAD = 12;

export class Sharing {
  /** For each group, by rising width and falling cost. */
  private readonly ladders: Option[][];
  /** Along the convex hulls of the ladders, the best bargain first. */
  private readonly steps: { group: number; from: number; to: number; rate: number }[];

  /** `allows` must let each group have a choice. */
  constructor(
    private readonly groups: Group[],
    allows: (group: Group, choice: Choice) => boolean,
  ) {
    this.ladders = groups.map((group) => {
      const options = group.table.choices
        .filter((choice) => allows(group, choice))
        .map((choice) => ({
          choice,
          width: Number(choice.lost.high - choice.lost.low) * 2 ** group.shift,
        }))
        .sort((a, b) => a.width - b.width || a.choice.cost - b.choice.cost);
      let least = Infinity;
      return options.filter(({ choice }) => choice.cost < least && (least = choice.cost) >= 0);
    });
    this.steps = this.ladders
      .flatMap((ladder, group) => {
        const hull = hullOf(ladder);
        return hull
          .slice(1)
          .map((to, at) => ({ group, from: hull[at], to, rate: rateOf(ladder, hull[at], to) }));
      })
      .sort((a, b) => b.rate - a.rate);
  }

  /** Undefined if even the closest choices lose more than `most`. */
  select(most: number): Selection | undefined {
    const { groups, ladders } = this;
    const counts = groups.map(({ parts }) => new Map([[0, parts.length]]));
    let left = groups.reduce(
      (rest, { parts }, at) => rest - parts.length * ladders[at][0].width,
      most,
    );
    if (left < 0) return undefined;
    /** Moves as many parts as fit, and says whether that is all of them. */
    const move = (group: number, from: number, to: number): boolean => {
      const [own, step] = [counts[group], ladders[group][to].width - ladders[group][from].width];
      const waiting = own.get(from) ?? 0;
      const moved = Math.min(waiting, Math.floor(left / step));
      if (moved > 0) own.set(to, (own.get(to) ?? 0) + moved).set(from, waiting - moved);
      if (moved === waiting) own.delete(from);
      left -= moved * step;
      return moved === waiting;
    };
    for (const { group, from, to } of this.steps) if (!move(group, from, to)) break;
    for (;;) {
      let best = { group: -1, from: 0, to: 0, rate: 0 };
      counts.forEach((own, group) => {
        const ladder = ladders[group];
        for (const from of own.keys()) {
          for (let to = from + 1; to < Math.min(ladder.length, from + LOOKAHEAD); to++) {
            if (ladder[to].width - ladder[from].width > left) break;
            const rate = rateOf(ladder, from, to);
            if (rate > best.rate) best = { group, from, to, rate };
          }
        }
      });
      if (best.group < 0) break;
      move(best.group, best.from, best.to);
    }
    return counts.map(
      (own, group) => new Map([...own].map(([at, count]) => [ladders[group][at].choice, count])),
    );
  }
}

/** The area that a step saves for each unit of error. */
function rateOf(ladder: Option[], from: number, to: number): number {
  return (
    (ladder[from].choice.cost - ladder[to].choice.cost) / (ladder[to].width - ladder[from].width)
  );
}

function hullOf(ladder: Option[]): number[] {
  const hull: number[] = [];
  ladder.forEach((_, at) => {
    for (let last = hull.length - 1; last > 0; last--) {
      if (rateOf(ladder, hull[last - 1], hull[last]) >= rateOf(ladder, hull[last], at)) break;
      hull.pop();
    }
    hull.push(at);
  });
  return hull;
}
