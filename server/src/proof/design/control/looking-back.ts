// What a condition that holds now tells of the cycles before it.
import { type Datapath, type Node, sourcesOf } from "../../../datapath/datapath";
import type { Edge } from "../../../engines/bdd/bdd";
import { FALSE, TRUE } from "../../../netlist/xag";
import type { Abstraction } from "./abstraction";
import { operandsOf } from "./machine";

/** A register whose set has grown this often is taken to be always seen. */
const MOST_GROWTHS = 48;

/** For each of `frames` cycles back from `condition`, the candidates that can have only one value. */
export function impliedSelects(
  abstraction: Abstraction,
  condition: Node,
  candidates: Node[],
  frames: number,
): Map<Node, boolean>[] {
  const { space, setOf } = abstraction;
  const { bdd } = space;
  const possible = abstraction.possible();
  let leading = setOf(condition) as Edge;
  return Array.from({ length: frames }, (_, frame) => {
    if (frame > 0) leading = space.before(leading);
    const cases = bdd.and(leading, possible);
    const implied = new Map<Node, boolean>();
    for (const candidate of candidates) {
      const set = setOf(candidate);
      if (set === undefined) continue;
      const [canBeSet, canBeClear] = [set, set ^ 1].map((one) => bdd.and(cases, one) !== FALSE);
      if (canBeSet !== canBeClear) implied.set(candidate, canBeSet);
    }
    return implied;
  });
}

/**
 * Marks the nodes whose value can flow into `word`, along the branches that are taken, by a cycle
 * where `condition` holds. Each node gets the set of states and inputs in which it is **seen**, and
 * the sets grow backwards from the word, so that one pass answers for every node.
 */
export function seenNodes(
  abstraction: Abstraction,
  datapath: Datapath,
  word: Node,
  condition: Node,
): Uint8Array {
  const { space, setOf } = abstraction;
  const { bdd } = space;
  const { cells, registers } = datapath;
  const possible = abstraction.possible();
  const seen = new Int32Array(cells.length);
  const growths = new Int32Array(registers.length);
  const isPending = new Uint8Array(cells.length);
  let highest = -1;
  const see = (node: Node, set: Edge): void => {
    const wider = space.or(seen[node], set);
    if (wider === seen[node]) return;
    seen[node] = wider;
    isPending[node] = 1;
    highest = Math.max(highest, node);
  };

  const visit = (node: Node): void => {
    const [cell, set] = [cells[node], seen[node]];
    if (bdd.and(set, possible) === FALSE) return;
    if (cell.op === "register") {
      const isEndless = ++growths[cell.index] > MOST_GROWTHS;
      see(registers[cell.index].next, isEndless ? TRUE : space.before(set));
    } else if (cell.op === "mux") {
      const [select, whenOne, whenZero] = cell.operands;
      const taken = setOf(select);
      see(select, set);
      see(whenOne, taken === undefined ? set : bdd.and(set, taken));
      see(whenZero, taken === undefined ? set : bdd.and(set, taken ^ 1));
    } else {
      for (const operand of operandsOf(cell)) see(operand, set);
      const written = sourcesOf(datapath, cell).slice(cell.operands.length);
      for (const source of written) see(source, TRUE);
    }
  };

  see(word, setOf(condition) as Edge);
  while (highest >= 0) {
    const from = highest;
    highest = -1;
    for (let node = from; node >= 0; node = node > 0 ? isPending.lastIndexOf(1, node - 1) : -1) {
      if (!isPending[node]) continue;
      isPending[node] = 0;
      visit(node);
    }
  }
  return Uint8Array.from(seen, (set) => Number(bdd.and(set, possible) !== FALSE));
}
