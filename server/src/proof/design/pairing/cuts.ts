// Where the two cones of a site end. Any choice is sound, and a good one gives a tight lemma.
import {
  coneOfNodes,
  type Datapath,
  isSource,
  isWiring,
  type Node,
} from "../../../datapath/datapath";
import type { Fingerprints } from "./fingerprints";
import type { Joint } from "./joint";
import type { Samples } from "./samples";
import { basesOf, computedFrom } from "./wiring";

/** Pairs of an exact node and an approximate one, which stand for one operand. None is in two pairs. */
export type Cut = [exact: Node, approximate: Node][];

/** The most cells that are looked at for one cut. */
const MOST_CELLS = 50_000;
/** And the most that are searched for an operand that no call names. */
const MOST_NEAR = 500;

const SUMMING = new Set(["add", "sub", "not", "less"]);

export class Cuts {
  private readonly datapath: Datapath;
  /** For a named node of the approximate design, the exact one's of that name. */
  private readonly namesakes = new Map<Node, Node>();

  constructor(
    joint: Joint,
    private readonly prints: Fingerprints,
    private readonly samples: Samples,
  ) {
    this.datapath = joint.builder.datapath;
    for (const [name, node] of joint.approximate.signals) {
      const namesake = joint.exact.signals.get(name);
      if (namesake !== undefined) this.namesakes.set(this.coreOf(node), this.coreOf(namesake));
    }
  }

  /** What the arguments are wired from, if a node is wired from calls alone. */
  argumentsOf(node: Node): Node[] | undefined {
    const { datapath } = this;
    const bases = basesOf(datapath, [node]).map((base) => datapath.cells[base]);
    if (bases.length === 0 || bases.some(({ op }) => op !== "call")) return undefined;
    return [
      ...new Set(
        bases
          .flatMap(({ operands }) => operands.slice(1))
          .flatMap((one) => basesOf(datapath, [one])),
      ),
    ];
  }

  /** Whether the body of a call makes a call of its own. */
  nests(call: Node, bases: Node[]): boolean {
    const { cells } = this.datapath;
    const ends = new Set(bases);
    return coneOfNodes(this.datapath, [cells[call].operands[0]], (node) => ends.has(node)).some(
      (node) => cells[node].op === "call" && !ends.has(node),
    );
  }

  /** Finds below `exact` the node that each base of a call's arguments stands for. */
  atArguments(exact: Node, bases: Node[]): Cut {
    const { prints } = this;
    const { cells } = this.datapath;
    const ends = new Set(bases);
    const candidates = new Map<number, Node[]>();
    for (const base of bases)
      if (!isSource(cells[base]) || cells[base].op === "read") candidates.set(prints.of(base), []);
    const reached = new Set([exact]);
    for (const node of reached) {
      if (ends.has(node) || reached.size > MOST_CELLS) continue;
      const print = prints.of(node);
      const isWanted = node !== exact && !isWiring(cells[node]) && candidates.has(print);
      if (isWanted) candidates.get(print)?.push(node);
      for (const operand of cells[node].operands)
        if (!isWanted || prints.of(operand) === print || ends.has(operand)) reached.add(operand);
    }
    const cut = new Map(bases.filter((base) => reached.has(base)).map((base) => [base, base]));
    for (const base of bases.filter((one) => !reached.has(one))) {
      const namesake = this.namesakes.get(base) ?? -1;
      const alike = candidates.get(prints.of(base)) ?? [];
      const isNamed = namesake !== exact && reached.has(namesake) && !isWiring(cells[namesake]);
      const found =
        isNamed && (alike.length === 0 || alike.includes(namesake)) ? [namesake] : alike;
      const best = this.closest(
        found.filter((node) => !cut.has(node)),
        base,
      );
      if (best !== undefined) cut.set(best, base);
    }
    return [...cut];
  }

  /** The operands of the sum of products at the top of a cone, each as its own twin. */
  belowSum(exact: Node): Cut {
    const { datapath } = this;
    const opened = new Set([exact]);
    const ends = new Set<Node>();
    for (const node of opened) {
      const { op, operands } = datapath.cells[node];
      const multiplies =
        op === "div" ||
        op === "mod" ||
        (op === "mul" && operands.every((one) => datapath.cells[one].op !== "constant"));
      for (const base of basesOf(datapath, operands)) {
        const own = datapath.cells[base].op;
        const opens = !multiplies && (SUMMING.has(own) || own === "mul") && opened.size < MOST_NEAR;
        (opens ? opened : ends).add(base);
      }
    }
    return [...ends].filter((node) => !opened.has(node)).map((node) => [node, node]);
  }

  /** Nodes of the two cones that are no twins, but have the same name or the same leaves. */
  counterparts(exact: Node, approximate: Node): Cut {
    const { prints } = this;
    const { cells } = this.datapath;
    const near = new Set([exact]);
    const byPrint = new Map<number, Node[]>();
    for (const node of near) {
      if (!isWiring(cells[node]) && !isSource(cells[node]))
        byPrint.set(prints.of(node), [...(byPrint.get(prints.of(node)) ?? []), node]);
      if (near.size < MOST_NEAR) for (const operand of cells[node].operands) near.add(operand);
    }
    const cut = new Map<Node, Node>();
    const reached = new Set([approximate]);
    for (const node of reached) {
      const cell = cells[node];
      if (near.has(node) || isSource(cell) || reached.size > MOST_CELLS) continue;
      const namesake = this.namesakes.get(node) ?? -1;
      const isCall = cell.op === "call";
      const found = near.has(namesake)
        ? [namesake]
        : (byPrint.get(prints.of(node)) ?? []).filter((one) => isCall || cells[one].op === cell.op);
      const free =
        node === approximate || isWiring(cell) ? [] : found.filter((one) => !cut.has(one));
      const best = this.closest(free, node);
      if (best !== undefined && (isCall || this.samples.seemClose(best, node))) cut.set(best, node);
      else for (const operand of cell.operands) reached.add(operand);
    }
    return [...cut];
  }

  /**
   * The given pairs, and the nearest twins that both cones reach. Undefined if the cones are too
   * large.
   */
  atTwins(
    exact: Node,
    approximate: Node,
    given: Cut = [],
  ): { cut: Cut; hasCall: boolean } | undefined {
    const { cells } = this.datapath;
    const [EXACT, APPROXIMATE] = [1, 2];
    const sides = new Map([[exact, EXACT]]).set(approximate, APPROXIMATE);
    const ends = new Map<Node, number>();
    for (const pair of given)
      pair.forEach((node, side) => ends.set(node, (ends.get(node) ?? 0) | (1 << side)));
    const cut = [...given];
    let [seen, hasCall] = [0, false];
    // A node comes after its operands, so all that reach it have been seen.
    for (let node = Math.max(exact, approximate); sides.size > 0; node--) {
      const open = (sides.get(node) ?? 0) & ~(ends.get(node) ?? 0);
      if (!sides.delete(node) || open === 0) continue;
      if (++seen > MOST_CELLS) return undefined;
      const cell = cells[node];
      hasCall ||= cell.op === "call";
      if (open === (EXACT | APPROXIMATE) && !isWiring(cell)) cut.push([node, node]);
      else if (!isSource(cell))
        for (const operand of computedFrom(cell))
          sides.set(operand, (sides.get(operand) ?? 0) | open);
    }
    return { cut, hasCall };
  }

  /**
   * Of those with the node's own operator if there are any, the nearest in value. The first wins a
   * tie.
   */
  private closest(candidates: Node[], node: Node): Node | undefined {
    const { cells } = this.datapath;
    const same = candidates.filter((one) => cells[one].op === cells[node].op);
    const computed = candidates.filter((one) => !isSource(cells[one]));
    const best = same.length > 0 ? same : computed;
    if (best.length < 2) return best.at(0);
    const distances = best.map((one) => this.samples.distance(one, node));
    return best[distances.findIndex((own) => distances.every((other) => own <= other))];
  }

  /** The node whose low bits these are, or which they extend. */
  private coreOf(node: Node): Node {
    const { op, index, operands } = this.datapath.cells[node];
    return op === "extend" || (op === "slice" && index === 0) ? this.coreOf(operands[0]) : node;
  }
}
