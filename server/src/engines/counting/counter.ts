import { FALSE, type Literal, supportOf, TRUE, Xag, type XagData } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import { GivesWay, type InputWeights, type Oracle } from "../oracle";
import { FlipSimulator } from "../simulation/flip-simulator";

/**
 * Counted time for each node of a graph that is split, and for each gate on each simulated pattern.
 */
const [NODE_MS, EVALUATION_MS] = [4e-4, 1.2e-8];

/** Characters of component keys. */
const MOST_CACHED = 200_000_000;
/** Decisions recurse over the inputs. */
const MOST_INPUTS = 2000;
const SIMULATION = { always: 12, most: 22, gatesPerInput: 8 };

/**
 * Weighted model counting on the circuit itself: decide an input, simplify, split into components
 * that share no input, and cache each. A dense component is simulated instead.
 * Meng et al., "VACSEM: Verifying Average Errors in Approximate Circuits Using Simulation-Enhanced Model Counting".
 */
export class ModelCounter implements Oracle {
  private readonly cache = new Map<string, bigint>();
  private cached = 0;
  private block?: FlipSimulator;
  private capacity = 0;

  constructor(
    private readonly graph: XagData,
    private readonly inputs: InputWeights,
    private readonly order: number[],
    public job: Job,
  ) {
    if (graph.inputCount > MOST_INPUTS) throw new GivesWay();
  }

  prepare(): void {}

  weigh(literals: Literal[]): bigint {
    return this.weighAll(this.graph, literals);
  }

  private weighAll(graph: XagData, literals: Literal[]): bigint {
    const conjuncts = conjunctsOf(graph, literals);
    if (!conjuncts) return 0n;
    let weight = this.inputs.total;
    for (const component of componentsOf(graph, conjuncts)) {
      if (weight !== 0n)
        weight = (weight * this.weighComponent(graph, component)) / this.inputs.total;
    }
    return weight;
  }

  private weighComponent(whole: XagData, conjuncts: Literal[]): bigint {
    if (this.job.spend(whole.size * NODE_MS)) throw new GivesWay();
    const graph = new Xag(whole.inputCount);
    const roots = graph.import(whole, graph.inputs(), conjuncts).sort((a, b) => a - b);
    const key = keyOf(graph, roots);
    let weight = this.cache.get(key);
    if (weight !== undefined) return weight;
    const support = supportOf(graph, roots);
    const biased = new Set(support.filter((input) => !this.inputs.isUniform(input)));
    const isDense =
      support.length <= SIMULATION.most &&
      graph.gateCount >= SIMULATION.gatesPerInput * support.length;
    const simulates = isDense || support.length <= SIMULATION.always;
    if (simulates && biased.size === 0) {
      this.job.spend(graph.size * 2 ** support.length * EVALUATION_MS);
      weight = this.simulate(graph, roots, support);
    } else {
      // A unit first; then the biased inputs, if only they stand in the way of simulation.
      const unit = roots[0] >> 1 <= graph.inputCount ? (roots[0] >> 1) - 1 : undefined;
      const open = simulates ? biased : new Set(support);
      const input = unit ?? (this.order.find((candidate) => open.has(candidate)) as number);
      const [whenZero, whenOne] = [FALSE, TRUE].map((value) => {
        const cofactor = new Xag(graph.inputCount, graph.size);
        return this.weighAll(
          cofactor,
          cofactor.import(graph, cofactor.inputs().with(input, value), roots),
        );
      });
      weight = this.inputs.mix(input, whenZero, whenOne);
    }
    if ((this.cached += key.length + 64) > MOST_CACHED) {
      this.cache.clear();
      this.cached = 0;
    }
    this.cache.set(key, weight);
    return weight;
  }

  private simulate(graph: Xag, roots: Literal[], support: number[]): bigint {
    const all = roots.reduce((both, root) => graph.and(both, root), TRUE);
    if (!this.block || graph.size > this.capacity)
      this.block = new FlipSimulator((this.capacity = graph.size * 2), 512);
    const { block } = this;
    const blocks = block.blockCount(support.length);
    let count = 0;
    block.load(graph);
    for (let index = 0; index < blocks; index++) {
      block.enumerate(support, index, index > 0 ? index - 1 : undefined);
      block.run();
      count += block.count(block.rowSignal(all));
    }
    return (this.inputs.total * BigInt(count)) / BigInt(blocks * block.patternCount);
  }
}

/** The literals, with true ANDs opened up. Undefined if they contradict one another. */
function conjunctsOf(graph: XagData, literals: Literal[]): Literal[] | undefined {
  const required = new Set(literals).add(TRUE);
  const conjuncts: Literal[] = [];
  for (const literal of required) {
    const node = literal >> 1;
    if (required.has(literal ^ 1)) return undefined;
    if (node > graph.inputCount && !graph.isXor[node] && !(literal & 1))
      required.add(graph.left[node]).add(graph.right[node]);
    else if (literal !== TRUE) conjuncts.push(literal);
  }
  return conjuncts;
}

/** Groups the conjuncts whose cones meet. */
function componentsOf(graph: XagData, conjuncts: Literal[]): Literal[][] {
  const parent = conjuncts.map((_, index) => index);
  const find = (index: number): number => {
    while (parent[index] !== index) index = parent[index] = parent[parent[index]];
    return index;
  };
  const owner = new Int32Array(graph.size).fill(-1);
  const claim = (node: number, index: number): void => {
    if (owner[node] < 0) owner[node] = index;
    else parent[find(index)] = find(owner[node]);
  };
  conjuncts.forEach((literal, index) => claim(literal >> 1, index));
  for (let node = graph.size - 1; node > graph.inputCount; node--) {
    if (owner[node] < 0) continue;
    claim(graph.left[node] >> 1, owner[node]);
    claim(graph.right[node] >> 1, owner[node]);
  }
  const groups = conjuncts.map((): Literal[] => []);
  conjuncts.forEach((literal, index) => groups[find(index)].push(literal));
  return groups.filter((group) => group.length > 0);
}

function keyOf(graph: Xag, roots: Literal[]): string {
  const parts = [graph.left, graph.right, graph.isXor].map((array) =>
    array.slice(graph.inputCount + 1, graph.size),
  );
  return `${roots.join()}:${Buffer.concat(parts.map((part) => Buffer.from(part.buffer))).toString("latin1")}`;
}
