// Gives each item its height, in the order of its columns, so that many wires are straight.
import { GRID } from "../../../../common/drawing/symbols";
import type { Job } from "../../runtime/job";
import type { Grid, Item } from "./grid";

const ROUNDS = 24;

interface Stacked {
  item: Item;
  /** The items directly above and below it, in any column. */
  over: Stacked[];
  under: Stacked[];
}

const gap = (upper: Item, lower: Item): number =>
  Math.ceil((upper.below + lower.above) / GRID) * GRID;

export function placeItems(grid: Grid, job: Job): void {
  const stack = topToBottom(grid);
  const highest = ({ item, over }: Stacked): number =>
    over.reduce((y, other) => Math.max(y, other.item.y + gap(other.item, item)), -Infinity);
  const lowest = ({ item, under }: Stacked): number =>
    under.reduce((y, other) => Math.min(y, other.item.y - gap(item, other.item)), Infinity);

  // Start from the sum of the two tight packings, which leaves each item room to move.
  for (const one of stack) one.item.y = Math.max(0, highest(one));
  const packedUp = stack.map(({ item }) => item.y);
  for (const one of stack.toReversed()) one.item.y = Math.min(0, lowest(one));
  stack.forEach(({ item }, index) => (item.y += packedUp[index]));

  for (let round = 0; round < ROUNDS; round++) {
    job.throwIfCancelled();
    for (const one of round % 2 === 0 ? stack : stack.toReversed())
      one.item.y = Math.min(Math.max(wishOf(one.item, round), highest(one)), lowest(one));
  }
  closeGaps(grid.items);
}

/** The median of the heights that would make one of its links straight. */
function wishOf({ before, after, y, part }: Item, round: number): number {
  const wishes = before.map((link) => link.from.y + link.fromOffset - link.toOffset);
  // A run's branches turn in any case, so only its end pulls.
  for (const link of after) {
    if (part !== undefined || link.to.first > link.from.last)
      wishes.push(link.to.y + link.toOffset - link.fromOffset);
  }
  if (wishes.length === 0) return y;
  wishes.sort((a, b) => a - b);
  const [low, high] = [wishes[(wishes.length - 1) >> 1], wishes[wishes.length >> 1]];
  // Early rounds settle between the two medians, and later ones snap to the nearer.
  if (round < ROUNDS / 2) return Math.round((low + high) / 2 / GRID) * GRID;
  return Math.abs(y - low) <= Math.abs(y - high) ? low : high;
}

/** Removes the bands that no item reaches into, and starts the picture at 0. */
function closeGaps(items: Item[]): void {
  let [bottom, shift] = [-Infinity, 0];
  for (const item of items.toSorted((a, b) => a.y - a.above - (b.y - b.above))) {
    const top = item.y - item.above;
    if (bottom === -Infinity) shift = Math.floor(top / GRID) * GRID;
    else if (top > bottom) shift += Math.floor((top - bottom) / GRID) * GRID;
    bottom = Math.max(bottom, item.y + item.below);
    item.y -= shift;
  }
}

/** All items, each after those that lie above it. */
function topToBottom({ items, columns }: Grid): Stacked[] {
  const stacked = new Map<Item, Stacked>(
    items.map((item) => [item, { item, over: [], under: [] }]),
  );
  for (const column of columns) {
    let upper: Stacked | undefined;
    for (const item of column) {
      const lower = stacked.get(item) as Stacked;
      if (upper && upper.under.at(-1) !== lower) {
        upper.under.push(lower);
        lower.over.push(upper);
      }
      upper = lower;
    }
  }
  const order = [...stacked.values()].filter(({ over }) => over.length === 0);
  for (const { item, over } of stacked.values()) item.rank = over.length;
  for (const { under } of order) {
    for (const lower of under) if (--lower.item.rank === 0) order.push(lower);
  }
  return order;
}
