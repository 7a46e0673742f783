import { coneOf, type Literal, type Xag, type XagData } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import { Random } from "../random";
import { fillVaried } from "../simulation/patterns";
import { simulateWord, wordOf } from "../simulation/word-simulation";
import { fraig } from "./fraig";
import { Residue } from "./residue";

/** The outputs of two circuits over the same inputs. Those proved equal are the same literal. */
export interface CircuitPair {
  graph: Xag;
  first: Literal[];
  second: Literal[];
}

/** How many gates below the differing logic its cut may move. */
const DEEPEST_CUT = 10;
const RESIDUE_CONFLICTS = 2000;
/** A carry network leaves hardly a pair undecided. Two unlike multipliers leave most. */
const RESIDUE_PATIENCE = 4;
const SAMPLE_WORDS = 16;

export function openPositions({ first, second }: CircuitPair): number[] {
  return [...first.keys()].filter((position) => first[position] !== second[position]);
}

/** The positions at which simulation tells the first half of the roots from the second. */
export function differingPositions(graph: XagData, roots: Literal[]): number[] {
  const rows = Array.from({ length: graph.inputCount }, () => new Int32Array(SAMPLE_WORDS));
  fillVaried(rows, new Random(1));
  const half = roots.length / 2;
  const found = new Set<number>();
  for (let word = 0; word < SAMPLE_WORDS; word++) {
    const values = simulateWord(
      graph,
      rows.map((row) => row[word]),
    );
    for (let i = 0; i < half; i++)
      if (wordOf(values, roots[i]) !== wordOf(values, roots[half + i])) found.add(i);
  }
  return [...found];
}

/**
 * Proves outputs equal in two circuits of like structure.
 *
 * One fraig merges the two from the inputs up. What stays apart, typically a carry network, is
 * then cut loose and reduced by SAT: over free inputs its near-equal signals are easy to tell
 * apart, whereas through a multiplier each such question is a factoring problem.
 */
export function fraigPair(pair: CircuitPair, conflicts: number, job: Job): CircuitPair {
  const { graph, roots } = fraig(pair.graph, [...pair.first, ...pair.second], conflicts, job);
  const first = roots.slice(0, pair.first.length);
  const reduced = { graph, first, second: roots.slice(first.length) };
  const residue = new Residue(graph, first, reduced.second);
  const patience = { left: RESIDUE_PATIENCE };
  for (let depth = 0; depth <= DEEPEST_CUT && patience.left > 0 && !job.stopped; depth++) {
    const open = openPositions(reduced);
    if (open.length === 0) break;
    const cut = residue.abstract(
      [first, reduced.second].flatMap((side) => open.map((i) => side[i])),
    );
    if (differingPositions(cut.graph, cut.roots).length === 0) {
      const proved = fraig(cut.graph, cut.roots, RESIDUE_CONFLICTS, job, patience).roots;
      open.forEach((position, i) => {
        if (proved[i] === proved[open.length + i]) reduced.second[position] = first[position];
      });
    }
    if (cut.leaves.every((leaf) => leaf <= graph.inputCount)) break;
    residue.deepen(cut.leaves);
  }
  return reduced;
}

/** The gates that only one of the two circuits has. */
export function unsharedGates({ graph, first, second }: CircuitPair): number {
  const other = coneOf(graph, second);
  return coneOf(graph, first).reduce((count, inFirst, node) => count + (inFirst ^ other[node]), 0);
}
