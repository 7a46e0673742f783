// Orders each column by barycentres, to have few crossings. Runs never cross each other.
import type { Job } from "../../runtime/job";
import type { Grid, Item, Link } from "./grid";

const SWEEPS = 6;

/** The columns of the ports, which `isFixed` names, keep their order. */
export function orderColumns(grid: Grid, isFixed: (column: number) => boolean, job: Job): void {
  const { columns, channels } = grid;
  const rank = (column: Item[]): void => column.forEach((item, place) => (item.rank = place));

  /** Sorts a column by its neighbour on one side. An item with no link there keeps its place. */
  const follow = (index: number, side: -1 | 1): void => {
    const neighbour = index + side;
    rank(columns[neighbour]);
    const pulls = new Map<Item, { sum: number; count: number }>();
    for (const { from, to, fromOffset, toOffset } of channels[Math.min(index, neighbour)]) {
      const [item, other, offset] = side < 0 ? [to, from, fromOffset] : [from, to, toOffset];
      const { sum, count } = pulls.get(item) ?? { sum: 0, count: 0 };
      pulls.set(item, { sum: sum + other.rank + offset / 1000, count: count + 1 });
    }
    let key = -1;
    const keyed = columns[index].map((item) => {
      const pull = pulls.get(item);
      if (item.first <= neighbour && neighbour <= item.last) key = item.rank;
      else if (pull) key = pull.sum / pull.count;
      return { item, key };
    });
    columns[index] = keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  };

  let best = { crossings: Infinity, columns: [...columns] };
  for (let sweep = 0; sweep <= 2 * SWEEPS; sweep++) {
    job.throwIfCancelled();
    const side = sweep % 2 === 0 ? -1 : 1;
    for (let step = 1; step < columns.length; step++) {
      const index = side < 0 ? step : columns.length - 1 - step;
      if (!isFixed(index)) follow(index, side);
    }
    let crossings = 0;
    for (let index = 0; index + 1 < columns.length; index++)
      crossings += crossingsOf(columns[index], columns[index + 1], channels[index], index);
    if (crossings < best.crossings) best = { crossings, columns: [...columns] };
  }
  grid.columns = best.columns;
}

/** Counts inversions with a Fenwick tree (Barth, Jünger and Mutzel). */
function crossingsOf(left: Item[], right: Item[], links: Link[], column: number): number {
  left.forEach((item, place) => (item.rank = place));
  const ends: number[][] = left.map(() => []);
  const starts = links.map((link) => link.from.rank);
  right.forEach((item, place) => {
    if (item.first <= column) ends[item.rank].push(place);
    item.rank = place;
  });
  links.forEach((link, index) => ends[starts[index]].push(link.to.rank));
  const tree = new Int32Array(right.length + 1);
  let [crossings, seen] = [0, 0];
  for (const group of ends) {
    for (const end of group) {
      crossings += seen;
      for (let at = end + 1; at > 0; at -= at & -at) crossings -= tree[at];
    }
    for (const end of group) for (let at = end + 1; at < tree.length; at += at & -at) tree[at]++;
    seen += group.length;
  }
  return crossings;
}
