// The exact extremes of a piece of glue logic, from decision diagrams of it in both designs. No
// spelling of a clamp or a rounding is known here, and a wrap shows as the large error that it is.
import type { Datapath, Node } from "../../../datapath/datapath";
import { type Interval, plus, reach, spanOf } from "../../../datapath/interval";
import { lowerCell, lowerCone } from "../../../datapath/lower";
import { Bdd, type Edge } from "../../../engines/bdd/bdd";
import { GivesWay } from "../../../engines/oracle";
import { translate, Xag } from "../../../netlist/xag";
import type { Job } from "../../../runtime/job";
import type { Glue } from "./glue-cut";
import { fitted, isVague, SIDES, type Spread } from "./value";

const MOST_NODES = 600_000;
/** Garbage is collected above this. */
const TIDY_NODES = 200_000;

type Bits = Edge[];

/** A word in both designs. A difference has one bit more than the word. */
interface Pair {
  exact: Bits;
  approximate: Bits;
  unsigned: Bits;
  signed: Bits;
}

/** Glue of one shape, which may stand in many places. */
export class GlueShape {
  private readonly results = new Map<string, Spread | undefined>();
  private diagrams?: Diagrams | "too large";

  /** `mayDiffer` has an entry for each leaf. */
  constructor(
    private readonly datapath: Datapath,
    private readonly glue: Glue,
    private readonly mayDiffer: boolean[],
    private readonly job: Job,
  ) {}

  static keyOf({ cells }: Datapath, { inside, leaves }: Glue, mayDiffer: boolean[]): string {
    const places = new Map([...leaves, ...inside].map((node, place) => [node, place]));
    const parts = inside.map((node) => {
      const { op, width, operands, signed, index, value } = cells[node];
      return [op, width, signed, index, value, ...operands.map((one) => places.get(one))];
    });
    return [leaves.map((leaf) => cells[leaf].width), mayDiffer, ...parts].join(";");
  }

  /** `signed` is the reading to try first. Undefined if a limit is reached. */
  bound(leaves: Spread[], signed: boolean): Spread | undefined {
    const ends = leaves.flatMap((leaf) =>
      SIDES.flatMap((side) => [leaf[side].low, leaf[side].high]),
    );
    const key = `${signed} ${ends.join()}`;
    if (this.results.has(key) || this.diagrams === "too large") return this.results.get(key);
    try {
      this.diagrams ??= new Diagrams(this.datapath, this.glue, this.mayDiffer, this.job);
      this.results.set(key, this.diagrams.bound(leaves, signed));
    } catch (error) {
      if (!(error instanceof GivesWay)) throw error;
      this.diagrams = this.job.stopped ? undefined : "too large";
    }
    return this.results.get(key);
  }
}

class Diagrams {
  private readonly bdd: Bdd;
  private readonly leaves: Pair[];
  private readonly root: Pair;

  constructor(datapath: Datapath, glue: Glue, mayDiffer: boolean[], job: Job) {
    const { cells } = datapath;
    const offsets = offsetsOf(datapath, glue);
    const ranks: number[] = [];
    const variables = glue.leaves.map((leaf, at) => {
      const { width } = cells[leaf];
      // Selects come first, and then bits of equal weight together, the heaviest first.
      const make = (): number[] =>
        Array.from({ length: width }, (_, bit) =>
          ranks.push(width === 1 ? -1e9 : -(offsets.get(leaf) ?? 0) - bit),
        ).map((input) => 2 * input);
      const exact = make();
      return [exact, mayDiffer[at] ? make() : exact];
    });
    const graph = new Xag(ranks.length);
    const results = [0, 1].map((side) => {
      const given = (node: Node): number[] | undefined =>
        variables[glue.leaves.indexOf(node)]?.[side];
      return lowerCone(graph, datapath, [glue.root], given).get(glue.root) as number[];
    });
    const pairs = [...variables, results].map(([exact, approximate]): Pair => {
      const difference = (signed: boolean): number[] => {
        const cell = { width: exact.length + 1, operands: [], signed, index: 0, value: 0n };
        const wide = [approximate, exact].map((bits) =>
          lowerCell(graph, { ...cell, op: "extend" }, [bits]),
        );
        return lowerCell(graph, { ...cell, op: "sub" }, wide);
      };
      return { exact, approximate, unsigned: difference(false), signed: difference(true) };
    });
    const order = ranks.map((_, input) => input).sort((a, b) => ranks[a] - ranks[b]);
    const bdd = (this.bdd = new Bdd(order, MOST_NODES, job));
    const edges = [0, ...ranks.map((_, input) => bdd.node(input, 0, 1))];
    for (let node = edges.length; node < graph.size; node++) {
      const [a, b] = [translate(edges, graph.left[node]), translate(edges, graph.right[node])];
      edges.push(graph.isXor[node] ? bdd.xor(a, b) : bdd.and(a, b));
    }
    for (const pair of pairs)
      for (const part of ["exact", "approximate", "unsigned", "signed"] as const)
        pair[part] = pair[part].map((bit) => translate(edges, bit));
    this.root = pairs.pop() as Pair;
    this.leaves = pairs;
  }

  /** Undefined if the leaves contradict themselves. */
  bound(leaves: Spread[], preferred: boolean): Spread | undefined {
    const { bdd, root } = this;
    if (bdd.size > TIDY_NODES)
      bdd.collect([root, ...this.leaves].flatMap((pair) => Object.values(pair).flat() as Bits));
    const care = leaves.reduce(
      (all, leaf, at) => bdd.and(all, this.allowed(this.leaves[at], leaf)),
      1,
    );
    if (care === 0) return undefined;
    const width = root.exact.length;
    const read = (signed: boolean): Spread => ({
      exact: this.extremes(root.exact, signed, care),
      approximate: this.extremes(root.approximate, signed, care),
      error: this.extremes(signed ? root.signed : root.unsigned, true, care),
    });
    const first = read(preferred);
    if (!isVague(first, width)) return first;
    const error = this.extremes(root.signed.slice(0, width), true, care);
    const round = { exact: first.exact, approximate: plus(first.exact, error), error };
    // What is read as a number gains nothing from a smaller error round the circle that is still large.
    if (isVague(round, width)) return first;
    const second = read(!preferred);
    return reach(second.error) <= reach(error) ? second : round;
  }

  private allowed(pair: Pair, spread: Spread): Edge {
    const { bdd } = this;
    const width = pair.exact.length;
    let all = bdd.and(
      this.within(pair.exact, spread.exact),
      this.within(pair.approximate, spread.approximate),
    );
    for (const signed of [false, true]) {
      const fit = fitted(spread, width, signed);
      if (fit) return bdd.and(all, this.within(signed ? pair.signed : pair.unsigned, fit.error));
    }
    all = bdd.and(all, this.within(pair.signed.slice(0, width), spread.error));
    return all;
  }

  /** Where the bits equal some integer of the interval, modulo their width. */
  private within(bits: Bits, range: Interval): Edge {
    const { bdd } = this;
    if (spanOf(range) + 1n >= 1n << BigInt(bits.length)) return 1;
    const [low, high] = [range.low, range.high].map((end) => BigInt.asUintN(bits.length, end));
    const atMost = (vector: Bits, most: bigint): Edge =>
      vector.reduce(
        (lower, bit, at) =>
          (most >> BigInt(at)) & 1n ? bdd.and(bit, lower ^ 1) ^ 1 : bdd.and(bit ^ 1, lower),
        1,
      );
    const isAbove = atMost(
      bits.map((bit) => bit ^ 1),
      ~low,
    );
    const isBelow = atMost(bits, high);
    return low <= high ? bdd.and(isAbove, isBelow) : bdd.and(isAbove ^ 1, isBelow ^ 1) ^ 1;
  }

  private extremes(bits: Bits, signed: boolean, care: Edge): Interval {
    const end = (isHigh: boolean): bigint => {
      let [left, value] = [care, 0n];
      for (let at = bits.length - 1; at >= 0; at--) {
        const isSign = signed && at === bits.length - 1;
        const wanted = isHigh !== isSign;
        const narrowed = this.bdd.and(left, bits[at] ^ Number(!wanted));
        if (narrowed !== 0) left = narrowed;
        if ((narrowed !== 0) === wanted) value += (isSign ? -1n : 1n) << BigInt(at);
      }
      return value;
    };
    return { low: end(false), high: end(true) };
  }
}

/** The place in the result that each node's lowest bit works on, as far as one can say. */
function offsetsOf({ cells }: Datapath, { root, inside }: Glue): Map<Node, number> {
  const offsets = new Map([[root, 0]]);
  // The paths of data decide, before those into comparisons and selects do.
  for (const isWide of [true, false]) {
    for (const node of inside.toReversed()) {
      const { op, width, operands, index } = cells[node];
      if (isWide && (width === 1 || !offsets.has(node))) continue;
      let offset = (offsets.get(node) ?? 0) - (op === "slice" ? index : 0);
      for (const operand of operands) {
        if (!offsets.has(operand)) offsets.set(operand, offset);
        if (op === "concat") offset += cells[operand].width;
      }
    }
  }
  return offsets;
}
