import type { Job } from "../../runtime/job";
import type { Bdd, Edge } from "./bdd";

/** Counted time for each node of two levels that are swapped. */
const NODE_MS = 1e-4;

/** A variable stops moving one way once the diagram is this much larger than its best. */
const MOST_GROWTH = 1.2;

/**
 * Moves each variable to the level where the diagram is smallest. Edges keep their meaning.
 * Rudell, "Dynamic Variable Ordering for Ordered Binary Decision Diagrams".
 */
export function sift(bdd: Bdd, roots: Edge[], job: Job): void {
  const sifter = new Sifter(bdd, roots);
  const last = bdd.order.length - 1;
  for (const variable of [...bdd.order].sort((a, b) => sifter.widthOf(b) - sifter.widthOf(a))) {
    if (job.stopped || sifter.widthOf(variable) === 0) break;
    let best = { size: bdd.size, level: bdd.levelOf[variable] };
    const moveTo = (target: number, explores: boolean): void => {
      while (
        bdd.levelOf[variable] !== target &&
        !(explores && (bdd.size > best.size * MOST_GROWTH || job.stopped))
      ) {
        const level = bdd.levelOf[variable] - Number(target < bdd.levelOf[variable]);
        job.spend(
          NODE_MS * (sifter.widthOf(bdd.order[level]) + sifter.widthOf(bdd.order[level + 1])),
        );
        sifter.swap(level);
        if (explores && bdd.size < best.size)
          best = { size: bdd.size, level: bdd.levelOf[variable] };
      }
    };
    for (const end of best.level * 2 > last ? [last, 0] : [0, last]) {
      moveTo(end, true);
      moveTo(best.level, false);
    }
  }
  bdd.collect(roots);
}

class Sifter {
  private readonly references: number[];
  /** The nodes of each variable. */
  private readonly nodes: number[][];

  constructor(
    private readonly bdd: Bdd,
    roots: Edge[],
  ) {
    this.references = Array.from(bdd.collect(roots));
    this.nodes = Array.from(bdd.order, () => []);
    this.references.forEach(
      (count, node) => count > 0 && node > 0 && this.nodes[bdd.variable[node]].push(node),
    );
  }

  widthOf(variable: number): number {
    return this.nodes[variable].length;
  }

  /** Exchanges the variables at `level` and the level below it. */
  swap(level: number): void {
    const { bdd, nodes, references } = this;
    const [upper, lower] = [bdd.order[level], bdd.order[level + 1]];
    const [oldUpper, oldLower] = [nodes[upper], nodes[lower]];
    [nodes[upper], nodes[lower]] = [[], []];
    for (const node of oldUpper) {
      const [low, high] = [bdd.low[node], bdd.high[node]];
      if (bdd.level(low) !== level + 1 && bdd.level(high) !== level + 1) {
        nodes[upper].push(node);
        continue;
      }
      const newLow = this.hold(
        upper,
        bdd.cofactor(low, level + 1, 0),
        bdd.cofactor(high, level + 1, 0),
      );
      const newHigh = this.hold(
        upper,
        bdd.cofactor(low, level + 1, 1),
        bdd.cofactor(high, level + 1, 1),
      );
      bdd.unlink(node);
      bdd.link(node, lower, newLow, newHigh);
      nodes[lower].push(node);
      references[low >> 1]--;
      references[high >> 1]--;
    }
    // Only the lower variable's nodes can die: the new nodes took over their children.
    for (const node of oldLower) {
      if (references[node] > 0) {
        nodes[lower].push(node);
      } else {
        references[bdd.low[node] >> 1]--;
        references[bdd.high[node] >> 1]--;
        bdd.release(node);
      }
    }
    [bdd.order[level], bdd.order[level + 1]] = [lower, upper];
    [bdd.levelOf[lower], bdd.levelOf[upper]] = [level, level + 1];
  }

  private hold(variable: number, low: Edge, high: Edge): Edge {
    const { bdd, references } = this;
    const sizeBefore = bdd.size;
    const edge = bdd.node(variable, low, high);
    if (bdd.size > sizeBefore) {
      while (references.length <= edge >> 1) references.push(0);
      references[low >> 1]++;
      references[high >> 1]++;
      this.nodes[variable].push(edge >> 1);
    }
    references[edge >> 1]++;
    return edge;
  }
}
