// Sets of a machine's states, and its steps between them, as decision diagrams.
import { Bdd, type Edge } from "../../../engines/bdd/bdd";
import { GivesWay } from "../../../engines/oracle";
import { coneOf, FALSE, type Literal, translate, TRUE } from "../../../netlist/xag";
import type { Job } from "../../../runtime/job";
import type { Machine } from "./machine";

/** What one attempt may take: new nodes, and milliseconds of a counted clock. */
const [MOST_NODES, MOST_WORK] = [400_000, 1500];
/** Steps after which a search goes on in strides twice as long. Pipelines fill sooner, and counters don't. */
const STEPS_OF_A_STRIDE = 24;

/** Each leaf has three neighbouring variables: for this cycle, the next one, and one between two steps. */
const [NOW, BETWEEN, NEXT] = [0, 1, 2];

/** A **set** speaks of this cycle, and a **relation** also of a later state. Operations throw `GivesWay`. */
export class StateSpace {
  readonly bdd: Bdd;
  /** By the node of the graph. */
  private readonly edges: Int32Array;
  /** By the place of a leaf in the order. Undefined for a free one. */
  private readonly nexts: (Edge | undefined)[] = [];
  private assumedEdge = TRUE;
  private start = TRUE;

  /** `order` has all the leaves that will be asked for, and `latches` those of them that are not left free. */
  constructor(
    private readonly machine: Machine,
    private readonly order: number[],
    private readonly latches: Set<number>,
    private readonly job: Job,
  ) {
    const variables = Array.from({ length: order.length * 3 }, (_, variable) => variable);
    this.bdd = new Bdd(variables, MOST_NODES, job);
    this.edges = new Int32Array(machine.graph.size);
  }

  /** The states and inputs that keep the assumptions in this cycle. */
  get assumed(): Edge {
    return this.assumedEdge;
  }

  renewAllowance(): void {
    this.bdd.limit = this.bdd.size + MOST_NODES;
    this.bdd.job = this.job.counted().within(MOST_WORK);
  }

  /** The result of `work` on a fresh allowance, or undefined if that is not enough. */
  attempt<Result>(work: () => Result): Result | undefined {
    this.renewAllowance();
    try {
      return work();
    } catch (error) {
      if (!(error instanceof GivesWay)) throw error;
      this.job.throwIfCancelled();
      return undefined;
    }
  }

  /** Makes the diagrams that `edgeOf` gives. */
  build(literals: Literal[], assumptions: Literal[]): void {
    const { bdd, edges, order, latches } = this;
    const { graph, leaves } = this.machine;
    order.forEach((leaf, place) => (edges[leaf + 1] = this.variable(place, NOW)));
    const nexts = [...latches].map((leaf) => leaves[leaf].next as Literal);
    const needed = coneOf(graph, [...literals, ...assumptions, ...nexts]);
    for (let node = graph.inputCount + 1; node < graph.size; node++) {
      if (!needed[node]) continue;
      const [a, b] = [this.edgeOf(graph.left[node]), this.edgeOf(graph.right[node])];
      edges[node] = graph.isXor[node] ? bdd.xor(a, b) : bdd.and(a, b);
    }
    for (const one of assumptions) this.assumedEdge = bdd.and(this.assumedEdge, this.edgeOf(one));
    order.forEach((leaf, place) => {
      if (!latches.has(leaf)) return;
      const { next, start } = leaves[leaf];
      this.nexts[place] = this.edgeOf(next as Literal);
      if (start !== undefined) this.start = bdd.and(this.start, edges[leaf + 1] ^ start ^ 1);
    });
  }

  edgeOf(literal: Literal): Edge {
    return translate(this.edges, literal);
  }

  or(a: Edge, b: Edge): Edge {
    return this.bdd.and(a ^ 1, b ^ 1) ^ 1;
  }

  /** The states and inputs after which `set` can hold in the next cycle, along with the assumptions. */
  before(set: Edge): Edge {
    const states = this.withoutInputs(set, this.assumed);
    return this.substitute(states, (variable) => this.nexts[variable / 3] as Edge);
  }

  /** The relation of one cycle in which `guard` and the assumptions hold. */
  step(guard: Edge): Edge {
    const { bdd } = this;
    const steps = this.nexts.reduceRight<Edge>(
      (all, next, place) =>
        next === undefined ? all : bdd.and(all, bdd.xor(next, this.variable(place, NEXT)) ^ 1),
      TRUE,
    );
    return this.withoutInputs(steps, bdd.and(guard, this.assumed));
  }

  /** The states that `relation` leads to from those of `set`. */
  image(set: Edge, relation: Edge): Edge {
    const later = this.exists(set, relation, (variable) => variable % 3 === NOW);
    return this.moved(later, NEXT, NOW);
  }

  /** The relation of `first`, and then `second`. */
  chain(first: Edge, second: Edge): Edge {
    const [from, to] = [this.moved(first, NEXT, BETWEEN), this.moved(second, NOW, BETWEEN)];
    return this.exists(from, to, (variable) => variable % 3 === BETWEEN);
  }

  /** The relation of one step or more. */
  repeated(relation: Edge): Edge {
    for (;;) {
      const longer = this.or(relation, this.chain(relation, relation));
      if (longer === relation) return relation;
      relation = longer;
    }
  }

  /** The states that some run comes to from those of `set`, which are the first states unless given. */
  reachable(set = this.start): Edge {
    let stride = this.step(TRUE);
    for (let steps = 1; ; steps++) {
      const wider = this.or(set, this.image(set, stride));
      if (wider === set) return set;
      set = wider;
      if (steps % STEPS_OF_A_STRIDE === 0) stride = this.or(stride, this.chain(stride, stride));
    }
  }

  private variable(place: number, copy: number): Edge {
    return this.bdd.node(place * 3 + copy, FALSE, TRUE);
  }

  private withoutInputs(a: Edge, b: Edge): Edge {
    return this.exists(a, b, (variable) => this.nexts[Math.floor(variable / 3)] === undefined);
  }

  /** Whether both hold for some values of the hidden variables. */
  private exists(first: Edge, second: Edge, isHidden: (variable: number) => boolean): Edge {
    const { bdd } = this;
    const known = new Map<number, Edge>();
    const visit = (a: Edge, b: Edge): Edge => {
      if (a === FALSE || b === FALSE || (a ^ b) === 1) return FALSE;
      if (a === TRUE && b === TRUE) return TRUE;
      const key = a * 2 ** 26 + b;
      let result = known.get(key);
      if (result !== undefined) return result;
      bdd.tick();
      const top = Math.min(bdd.level(a), bdd.level(b));
      const side = (value: number): Edge =>
        visit(bdd.cofactor(a, top, value), bdd.cofactor(b, top, value));
      const low = side(0);
      if (!isHidden(top)) result = bdd.node(top, low, side(1));
      else result = low === TRUE ? TRUE : this.or(low, side(1));
      known.set(key, result);
      return result;
    };
    return visit(first, second);
  }

  private moved(edge: Edge, from: number, to: number): Edge {
    return this.rebuilt(edge, (variable, low, high) =>
      this.bdd.node(variable % 3 === from ? variable - from + to : variable, low, high),
    );
  }

  private substitute(edge: Edge, valueOf: (variable: number) => Edge): Edge {
    return this.rebuilt(edge, (variable, low, high) =>
      this.or(this.bdd.and(valueOf(variable), high), this.bdd.and(valueOf(variable) ^ 1, low)),
    );
  }

  private rebuilt(root: Edge, join: (variable: number, low: Edge, high: Edge) => Edge): Edge {
    const { bdd } = this;
    const known = new Map<number, Edge>([[0, FALSE]]);
    const visit = (edge: Edge): Edge => {
      const node = edge >> 1;
      let result = known.get(node);
      if (result === undefined) {
        bdd.tick();
        result = join(bdd.variable[node], visit(bdd.low[node]), visit(bdd.high[node]));
        known.set(node, result);
      }
      return result ^ (edge & 1);
    };
    return visit(root);
  }
}
