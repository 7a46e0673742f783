// From a netlist to smaller ones that keep a budget.
import type { Limit } from "../metrics/limits";
import { buildMiter } from "../metrics/miter";
import { type Technology, USUAL_TECHNOLOGY } from "../netlist/cost/cost-model";
import { levelsOf } from "../netlist/cost/gate-figures";
import type { Netlist } from "../netlist/netlist";
import { networkOf } from "../netlist/network";
import { netlistOfNetwork } from "../netlist/network-to-netlist";
import { type Region, wholeRegion } from "../netlist/region";
import { checkWidths } from "../netlist/words";
import { Job } from "../runtime/job";
import { JOB_OPTIONS } from "../runtime/job-options";
import { withUsual } from "../runtime/options";
import { defaultJobs } from "../runtime/pool";
import type { Candidate, MethodResult } from "./method";
import { METHODS } from "./methods";
import { DEFAULT_SECONDS, SEARCH_OPTIONS, type SearchOptions } from "./options";
import { Pricer, withMargin } from "./pricing";
import { problemOf } from "./problem";
import { workloadOf } from "./workload";

export interface SearchRequest extends SearchOptions {
  limits: Limit[];
  /** What errors are measured against. By default, the netlist itself. */
  reference?: Netlist;
  /** By default, every gate may change. */
  region?: Region;
  /** Input vectors that the means and the power are measured on. */
  trace?: Uint8Array[];
  /** Earlier results for this netlist. The search starts from those that keep the budget. */
  seeds?: Netlist[];
  technology?: Technology;
  /** The netlist's own, which the margin counts from, if the caller has it already. */
  delay?: number;
}

export interface SearchResult extends MethodResult {
  /** Best first. Each has the given netlist's ports, and its names on the nets that survive. */
  candidates: (Candidate & { netlist: Netlist })[];
  /**
   * The error distance that they keep to. Where means are only sampled it may be under the
   * budget's.
   */
  bound: bigint;
}

/**
 * Looks for cheaper netlists, until the job stops or the effort is spent. With neither a deadline
 * nor an effort it takes `DEFAULT_SECONDS`. The search believes that its candidates keep the
 * limits, but only `prove` may say so.
 */
export async function search(
  netlist: Netlist,
  request: SearchRequest,
  job: Job<{ area: number }>,
): Promise<SearchResult> {
  const {
    limits,
    trace,
    reference = netlist,
    region = wholeRegion(netlist),
    seeds = [],
    technology = USUAL_TECHNOLOGY,
  } = request;
  const options = withUsual({ ...SEARCH_OPTIONS, ...JOB_OPTIONS }, request);
  const { objective, delayMargin, effort, seed, jobs = defaultJobs() } = options;
  checkWidths(netlist.words);
  const start = networkOf(netlist, region);
  const workload = workloadOf(netlist, trace);
  const unlimited = { objective, technology, mostDelay: Infinity };
  const delay = request.delay ?? new Pricer(unlimited, workload).ofNetlist(netlist).delay;
  const problem = problemOf(buildMiter(netlist, netlist, reference), limits, {
    start,
    startsExact: reference === netlist,
    workload,
    pricing: { ...unlimited, mostDelay: withMargin(delay, delayMargin) },
    mostLevels: withMargin(levelsOf(start, start.outputs), delayMargin),
  });
  const input = { netlist, region, problem, trace, seeds, effort, seed, jobs };
  const timed = new Job(() => job.cancelled, job.report, deadlineOf(job, effort));
  const found = await METHODS[options.method].run(input, options, timed);
  const candidates = found.candidates.map((one) => ({
    ...one,
    netlist: netlistOfNetwork(one.network, netlist),
  }));
  return { ...found, candidates, bound: problem.bound };
}

/**
 * When a search ends by the wall clock: never under an effort, so that the machine's speed cannot
 * show.
 */
export function deadlineOf(job: Job, effort: number | undefined): number {
  if (effort) return Infinity;
  return job.deadline === Infinity ? job.now + DEFAULT_SECONDS * 1000 : job.deadline;
}
