// A sum whose parts come from one word, such as a + ((b − a)·t >> 8). Intervals forget that, so each
// design's sum is written as a multilinear polynomial, whose extremes lie at its corners.
import type { Datapath, Node } from "../../../datapath/datapath";
import { isAdder } from "../../../datapath/sum-loops";
import { Follower, type Surroundings, Unfollowed } from "./follower";
import { historiesOf, type History } from "./histories";
import type { Schedule } from "./schedule";
import { join, type Value } from "./value";

/**
 * Those of a sum, or of a choice between two sums, such as b > a ? a + q : a − q. Undefined for any
 * other node, and where there is nothing to gain.
 */
export function relatedHistories(
  datapath: Datapath,
  schedule: Schedule,
  node: Node,
): History[] | undefined {
  const { cells } = datapath;
  const isSum = (one: Node): boolean => isAdder(cells[one]);
  if (isSum(node)) return historiesOf(datapath, schedule, node);
  const [select, ...sums] = cells[node].operands;
  if (cells[node].op !== "mux" || schedule.mayDiffer[select] || !sums.every(isSum))
    return undefined;
  const [first, second] = sums.map((one, at) =>
    historiesOf(datapath, schedule, one, new Map([[select, at === 0]])),
  );
  return first && second && [...first, ...second];
}

/**
 * Each register that is followed reaches the sum, so while one is undefined the sum is too. `awaited`
 * are those that must now count as undefined as well.
 */
export function withoutUndefined(
  all: History[],
  { unsettled, waiting }: Surroundings,
): { histories: History[]; awaited: Node[] } {
  const open = all.filter(({ started }) => !started.some((one) => unsettled.has(one)));
  const awaited = open.map(({ started }) => started.find((one) => waiting.has(one)));
  return {
    histories: open.filter((_, at) => awaited[at] === undefined),
    awaited: awaited.filter((one) => one !== undefined),
  };
}

/** What holds of a node in all its histories. Undefined if one cannot be followed. */
export function relatedSum(
  datapath: Datapath,
  histories: History[],
  node: Node,
  known: Surroundings,
): Value | undefined {
  let all: Value | undefined;
  try {
    for (const history of histories)
      all = join(all, new Follower(datapath, history, known).result(), known.readingOf(node));
  } catch (error) {
    if (error instanceof Unfollowed) return undefined;
    throw error;
  }
  return all;
}
