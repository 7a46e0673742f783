// Sums such as a + ((b − a)·t >> 8), which are the same kind of number as a, whatever the sign of the
// step. This is a guess, and no proof rests on it.
import type { Cell, Node } from "../../datapath/datapath";
import { isAdder } from "../../datapath/sum-loops";

/** The most nodes that are looked at on one way back. */
const MOST_NODES = 24;
const SCALING = new Set([
  "mul",
  "div",
  "slice",
  "extend",
  "concat",
  "shr",
  "site",
  "mux",
  "register",
]);

/** For a multiplexer or a register, the values that it can take, other than its own. */
type ArmsOf = (node: Node) => Node[];

/** If a sum moves a word by a part of its distance from another: how that distance reads the word. */
export function signOfInterpolation(
  cells: Cell[],
  sum: Cell,
  armsOf: ArmsOf,
): "signed" | "unsigned" | undefined {
  if (!isAdder(sum)) return undefined;
  const sourcesOf = (node: Node): Node[] =>
    (/^(mux|register)$/.test(cells[node].op) ? armsOf(node) : cells[node].operands).filter(
      (source) => cells[source].op !== "constant",
    );
  /** The node, and those that it only passes on, delays, shifts up or adds a constant to. */
  const passedOn = (node: Node): Node[] => {
    const path = [node];
    for (let at = 0; at < path.length && at < MOST_NODES; at++) {
      const [cell, sources] = [cells[path[at]], sourcesOf(path[at])];
      const isPart = cell.op === "slice" && cell.index > 0;
      if (sources.length === 1 && !isPart && (SCALING.has(cell.op) || cell.op === "add"))
        path.push(sources[0]);
    }
    return path;
  };
  for (const [word, step] of [sum.operands, sum.operands.toReversed()]) {
    const origin = passedOn(word).at(-1);
    const reached = new Set([step]);
    for (const node of reached) {
      const [cell, sources] = [cells[node], sourcesOf(node)];
      const ends = cell.op === "sub" && sources.length === 2 ? sources.map(passedOn) : [];
      const extension = ends
        .find((path) => path.at(-1) === origin)
        ?.findLast((one) => cells[one].op === "extend");
      if (extension !== undefined) return cells[extension].signed ? "signed" : "unsigned";
      const rounds = cell.op === "add" && sources.length === 1;
      if (reached.size < MOST_NODES && (SCALING.has(cell.op) || rounds))
        for (const source of sources) reached.add(source);
    }
  }
  return undefined;
}
