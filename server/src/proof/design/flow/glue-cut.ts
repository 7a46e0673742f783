// Where the paths into a node meet again, as they do in a clamp, a rounding or an absolute value.
import type { Cell, Node, Op } from "../../../datapath/datapath";

/** What each kind of cell adds to a path's length. One that is not listed ends the path. */
const COSTS: Partial<Record<Op, number>> = {
  slice: 0,
  concat: 0,
  extend: 0,
  not: 0,
  and: 1,
  or: 1,
  xor: 1,
  eq: 1,
  less: 1,
  mux: 1,
  add: 3,
  sub: 3,
};
const LONGEST_PATH = 9;
const MOST_NODES = 120;
/** Words of more than one bit. A decision diagram grows with each. */
const MOST_WIDE_LEAVES = 4;

/** The logic between a node and the words that it is a function of. */
export interface Glue {
  root: Node;
  /** In order. Constants are among them. */
  inside: Node[];
  leaves: Node[];
  /** Whether the root is a multiplexer whose select is worked out from a word that it may pass on. */
  isClamp: boolean;
}

/** Undefined if the node's operands have nothing in common nearby. */
export function glueOf(cells: Cell[], root: Node): Glue | undefined {
  const below = nearDescendants(cells, root);
  const frontier = new Set<Node>();
  const inside = new Set<Node>();
  let meets = false;
  const enter = (node: Node): void => {
    inside.add(node);
    frontier.delete(node);
    for (const operand of cells[node].operands) {
      if (cells[operand].op === "constant") inside.add(operand);
      else if (frontier.has(operand)) meets = true;
      else frontier.add(operand);
    }
  };
  const wideLeaves = (nodes: Iterable<Node>): number =>
    [...new Set(nodes)].filter((node) => cells[node].width > 1 && cells[node].op !== "constant")
      .length;
  if (!below.has(root)) return undefined;
  enter(root);
  let best: Omit<Glue, "isClamp"> | undefined;
  const note = (): void => {
    if (meets && wideLeaves(frontier) <= MOST_WIDE_LEAVES)
      best = { root, inside: [...inside].sort((a, b) => a - b), leaves: [...frontier] };
    meets &&= best?.inside.length !== inside.size;
  };
  note();
  for (const node of [...below.keys()].sort((a, b) => b - a)) {
    if (!frontier.has(node)) continue;
    const own = below.get(node) as Set<Node>;
    const isShared = (other: Node): boolean =>
      other !== node &&
      (own.has(other) || [...(below.get(other) ?? [])].some((one) => own.has(one)));
    if (![...frontier].some(isShared)) continue;
    enter(node);
    note();
  }
  return best && { ...best, isClamp: isClamp(cells, root, new Set(best.inside)) };
}

function isClamp(cells: Cell[], root: Node, inside: Set<Node>): boolean {
  const [select, ...branches] = cells[root].operands;
  if (cells[root].op !== "mux" || !inside.has(select)) return false;
  const under = (starts: Node[], skipsSelects: boolean): Set<Node> => {
    const found = new Set(starts);
    for (const node of found) {
      const { op, operands } = cells[node];
      if (!inside.has(node)) continue;
      for (const one of operands.slice(Number(skipsSelects && op === "mux"))) found.add(one);
    }
    return found;
  };
  const data = under(branches, true);
  return [...under([select], false)].some((one) => data.has(one) && cells[one].op !== "constant");
}

/** For each node near the root that may be entered, the nodes under it. */
function nearDescendants(cells: Cell[], root: Node): Map<Node, Set<Node>> {
  const lengths = new Map([[root, 0]]);
  const entered: Node[] = [];
  for (const [node, length] of lengths) {
    const cost = COSTS[cells[node].op];
    if (cost === undefined || length + cost > LONGEST_PATH || entered.length >= MOST_NODES)
      continue;
    entered.push(node);
    for (const operand of cells[node].operands)
      lengths.set(operand, Math.min(lengths.get(operand) ?? Infinity, length + cost));
  }
  const below = new Map<Node, Set<Node>>();
  for (const node of entered.sort((a, b) => a - b)) {
    const operands = cells[node].operands.filter((one) => cells[one].op !== "constant");
    below.set(node, new Set(operands.flatMap((one) => [one, ...(below.get(one) ?? [])])));
  }
  return below;
}
