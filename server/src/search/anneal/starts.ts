// Where the search starts: the circuit as given, and other circuits that keep the budget.
import { Random } from "../../engines/random";
import type { FinalAdder } from "../../generators/bit-heap";
import { worstByAlgebra } from "../../metrics/measure/by-algebra";
import { buildMiter } from "../../metrics/miter";
import { compact, type Network, NodeKind } from "../../netlist/network";
import { type Literal, translate, Xag, type XagData } from "../../netlist/xag";
import { firstIndex } from "../../runtime/bisect";
import type { Job } from "../../runtime/job";
import { Clock } from "../clock";
import type { MethodInput } from "../method";
import { Pricer } from "../pricing";
import type { Problem } from "../problem";
import { STARTS } from "../tuning";
import { Validator } from "../validation/validator";
import type { Start } from "./annealer";
import type { Found } from "./incumbent";
import { Truncation } from "./truncation";

export interface Starts {
  starts: Start[];
  /** Those that keep the whole budget, best first. */
  gains: Found[];
  /** One that only algebra proves, so that no change to it could be proved. */
  sealed?: Found;
}

export function startsOf({ netlist, problem, seeds, effort }: MethodInput, job: Job): Starts {
  const { start, startsExact } = problem;
  const clock = new Clock(effort !== undefined);
  const pricer = new Pricer(problem.pricing, problem.workload);
  // Its banks are slow to fill for a large circuit, which often has no other start to check.
  let made: Validator | undefined;
  const validator = (): Validator => (made ??= new Validator(problem, new Random(1), clock));
  const starts = [{ network: start, spent: startsExact ? 0 : 1 }];
  const gains: Found[] = [{ network: start, proofMs: 0, ...pricer.ofNetwork(start) }];
  const admit = (network: Network, spent: number): ReturnType<Validator["rule"]> => {
    const [judge, started] = [validator(), clock.now];
    const verdict = judge.rule(network, job, STARTS.proofMs);
    if (verdict !== "holds") return verdict;
    starts.push({ network, spent });
    gains.push({ network, proofMs: clock.now - started, ...pricer.ofNetwork(network) });
    gains.sort((a, b) => a.score - b.score);
    return verdict;
  };
  if (!isAllFree(start)) return { starts, gains };

  for (const seed of seeds) {
    if (job.stopped) break;
    const { graph, approximate } = buildMiter(netlist, seed);
    admit(inPlaceOf(start, graph, approximate), 1);
  }
  const truncation = new Truncation(problem, job);
  if (truncation.count === 0 || job.stopped) return { starts, gains };
  for (const { network, spent } of truncatedStarts(problem, truncation, validator(), job)) {
    if (job.stopped) break;
    if (admit(network, spent) === "undecided")
      return { starts, gains, sealed: seal(network, problem, pricer, job) };
  }
  return { starts, gains };
}

/** Truncated circuits that pass the banks, the smallest first. */
function* truncatedStarts(
  problem: Problem,
  truncation: Truncation,
  validator: Validator,
  job: Job,
): Generator<Start> {
  const networkOf = (dropped: number, bound: bigint, adder: FinalAdder = "ripple"): Network => {
    const { graph, outputs } = truncation.build(dropped, bound, adder);
    return inPlaceOf(problem.start, graph, outputs);
  };
  const mostUnder = (bound: bigint): number =>
    firstIndex(truncation.count, (index) => truncation.errorOf(index + 1) > bound);
  const passes = (dropped: number): boolean => {
    if (job.stopped) return false;
    const network = networkOf(dropped, problem.bound);
    return validator.passesBanks(network) && validator.excess(network) <= 1;
  };
  let most = mostUnder(problem.bound);
  if (!passes(most)) most = firstIndex(most, (index) => !passes(index + 1));
  const error = truncation.errorOf(most);
  const tried = new Set<number>();
  for (const spent of STARTS.spent) {
    if (job.stopped) return;
    const dropped = mostUnder((error * BigInt(spent * 100)) / 100n);
    if (tried.has(dropped)) continue;
    tried.add(dropped);
    // A walk's bound rises from its start's share, so the start must fit that share.
    const bound = problem.isBounded ? (problem.bound * BigInt(spent * 100)) / 100n : problem.bound;
    const [small, fast] = (["ripple", "prefix"] as const).map((adder) =>
      networkOf(dropped, bound, adder),
    );
    yield {
      network:
        validator.pricer.ofNetwork(fast).score < validator.pricer.ofNetwork(small).score
          ? fast
          : small,
      spent,
    };
  }
}

/**
 * The last check proves it again in a way of its own. Here algebra only tells whether that is
 * likely to succeed.
 */
function seal(
  network: Network,
  { reference, words, bound, otherBounds }: Problem,
  pricer: Pricer,
  job: Job,
): Found | undefined {
  const started = Date.now();
  const graph = new Xag(network.inputCount, reference.graph.size + network.size);
  const exact = graph.import(reference.graph, graph.inputs(), reference.outputs);
  const miter = {
    graph,
    exact,
    approximate: graph.import(network, graph.inputs(), network.outputs),
    words,
    notices: [],
  };
  const most = Object.keys(otherBounds).length === 0 ? worstByAlgebra(miter, job)?.most : undefined;
  return most !== undefined && most <= bound
    ? { network, proofMs: Date.now() - started, ...pricer.ofNetwork(network) }
    : undefined;
}

/** Whether all of the logic may be replaced. */
function isAllFree({ kind, inputCount, size, outputs }: Network): boolean {
  const isFree = kind
    .subarray(inputCount + 1, size)
    .every((one: NodeKind) => one <= NodeKind.Anchor);
  return (
    isFree &&
    kind.subarray(1, inputCount + 1).every((one: NodeKind) => one !== NodeKind.Hidden) &&
    outputs.length > 0
  );
}

/** A network of other logic, under the output names of `start`. */
export function inPlaceOf(start: Network, source: XagData, roots: Literal[]): Network {
  const graph = new Xag(start.inputCount, source.size + roots.length);
  const values = graph.import(source, graph.inputs(), roots);
  const [kind, origin] = [new Uint8Array(graph.left.length), new Int32Array(graph.left.length)];
  kind.set(start.kind.subarray(0, start.inputCount + 1));
  origin.set(start.origin.subarray(0, start.inputCount + 1));
  const anchors = Int32Array.from({ length: start.size }, (_, node) =>
    node <= start.inputCount ? node * 2 : 0,
  );
  const outputs = start.outputs.map((output, position) => {
    const node = output >> 1;
    if (node > start.inputCount && anchors[node] === 0) {
      anchors[node] = graph.append(0, values[position], values[position]);
      [kind[anchors[node] >> 1], origin[anchors[node] >> 1]] = [
        NodeKind.Anchor,
        start.origin[node],
      ];
    }
    return translate(anchors, output);
  });
  return compact({ ...graph.data(), kind, origin, outputs });
}
