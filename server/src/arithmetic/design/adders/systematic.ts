import type { Costs } from "../../../../../common/arithmetic/design";
import { type Fraction, isAbove, toNumber } from "../../../../../common/fraction";
import { undominated } from "../../../../../common/pareto";
import { type Cell, tableOf } from "../gates";
import { operandOdds, type Probabilities } from "../probabilities";
import { CELLS } from "./cells";
import { adderError } from "./exact-error";
import { emptyPrefix, extendPrefix, type Prefix, roughError } from "./states";

/** From the lowest bit up, no cell is less exact than the one before (the paper's Lemma 2). */
const ORDER = [CELLS.apad4, CELLS.apad3, CELLS.apad2, CELLS.apad1];

/** The approximate low bits of an adder. */
interface LowPart {
  /** Of its highest cell, in `ORDER`. */
  rank: number;
  below?: LowPart;
  prefix: Prefix;
  med: number;
  /** Less what exact cells would cost. */
  cost: number;
}

/**
 * The cheapest adder of APAD cells whose mean error distance is at most `target`; lowest cell first.
 * Nojehdeh and Altun, "Systematic synthesis of approximate adders and multipliers with accurate
 * error calculations". The paper's greedy steps and estimated error give way to a dynamic program
 * on the exact error.
 */
export function systematicAdder(
  target: Fraction,
  costs: Costs,
  probabilities: Probabilities,
): Cell[] {
  const odds = operandOdds(probabilities);
  const most = toNumber(target) * (1 + 1e-9);
  const tables = ORDER.map(tableOf);
  let parts: LowPart[] = [{ rank: 0, prefix: emptyPrefix(), med: 0, cost: 0 }];
  const within = [...parts];
  odds.forEach((shares, bit) => {
    const lower = parts;
    parts = ORDER.flatMap((cell, rank) => {
      const longer = lower
        .filter((below) => below.rank <= rank)
        .map((below): LowPart => {
          const prefix = extendPrefix(below.prefix, tables[rank], bit, shares);
          const cost = below.cost + costs[cell.name] - costs.exact;
          return { rank, below, prefix, med: roughError(prefix).med, cost };
        });
      // A higher cell can offset some of the error, so a part just past the target stays.
      return undominated(
        longer.filter(({ med }) => med <= 2 * most),
        ({ cost }) => cost,
        ({ med }) => med,
      );
    });
    within.push(...parts.filter(({ med }) => med <= most));
  });
  for (const part of within.sort(byCost)) {
    const low: Cell[] = [];
    for (let at = part; at.below; at = at.below) low.unshift(ORDER[at.rank]);
    const cells = odds.map((_, bit) => low[bit] ?? CELLS.exact);
    if (!isAbove(adderError(cells.map(tableOf), probabilities).med, target)) return cells;
  }
  return odds.map(() => CELLS.exact);
}

function byCost(a: LowPart, b: LowPart): number {
  return a.cost - b.cost || a.med - b.med;
}
