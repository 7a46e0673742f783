import type { Figure } from "./figures";
import { type Fraction, isAbove, parseFraction } from "./fraction";

/** The most that a figure is known to be: for an estimate, the upper end of its interval. */
export function upperValue(figure: Figure | undefined): Fraction | undefined {
  if (!figure || figure.bound === "lower") return undefined;
  return parseFraction(figure.fraction ?? figure.interval?.[1] ?? figure.value ?? "");
}

export interface TradeOff {
  cost: number;
  /** The same figures for every point. One that is not known is worse than any that is. */
  errors: (Fraction | undefined)[];
}

function isNoWorse(a: TradeOff, b: TradeOff): boolean {
  return (
    a.cost <= b.cost &&
    b.errors.every((theirs, index) => {
      const ours = a.errors[index];
      return !theirs || (ours !== undefined && !isAbove(ours, theirs));
    })
  );
}

/** For each point, whether no other beats it. Of equal points, the first stands for all. */
export function paretoFront(points: TradeOff[]): boolean[] {
  return points.map((point, index) =>
    points.every(
      (other, at) => !isNoWorse(other, point) || (at >= index && isNoWorse(point, other)),
    ),
  );
}

/**
 * The items that no other beats on both cost and error, cheapest first. Of equal items, the first
 * stands for all. With one error that is a plain number, a sort does the work of `paretoFront`.
 */
export function undominated<Item>(
  items: Item[],
  costOf: (item: Item) => number,
  errorOf: (item: Item) => number,
): Item[] {
  const front: Item[] = [];
  let least = Infinity;
  for (const item of items.toSorted((a, b) => costOf(a) - costOf(b) || errorOf(a) - errorOf(b))) {
    if (errorOf(item) < least) {
      least = errorOf(item);
      front.push(item);
    }
  }
  return front;
}
