// Searches from a curve's best circuit for a smaller one, gate by gate.
import { fraction } from "../../../../common/fraction";
import { coneOfNodes } from "../../datapath/datapath";
import { holds, type Interval, overlap, windowOf } from "../../datapath/interval";
import { synthesise } from "../../datapath/synthesis/gates";
import { levelsOf } from "../../netlist/cost/gate-figures";
import { type Literal, supportOf, TRUE, Xag } from "../../netlist/xag";
import { proveLemma } from "../../proof/design/lemmas/prove-lemma";
import type { Job } from "../../runtime/job";
import { JOB_OPTIONS } from "../../runtime/job-options";
import { withUsual } from "../../runtime/options";
import { SEARCH_OPTIONS, type SearchOptions } from "../../search/options";
import { withMargin } from "../../search/pricing";
import { search } from "../../search/search";
import type { Operator } from "../operator";
import { conesOf } from "./cones";
import type { Local } from "./local";
import { operatorOf } from "./operator-of";
import { type Curve, type Demand, wordFor } from "./points";
import { type Frame, searchNetlists } from "./search-netlists";

const LIMITS = {
  /** Every change is proved by trying all the values of this many bits. */
  inputs: 24,
  /** With this few inputs, those that the start does not read are worth offering. */
  allInputs: 16,
  /** Results that are proved in turn, until one keeps the demand. */
  candidates: 4,
  proofMs: 3000,
};

/** Searched gates are hard to read, and synthesis finds about this share of the area by itself. */
const LEAST_GAIN = 0.03;

/** What earlier searches found. */
const found = new WeakMap<Curve, Operator[]>();

/**
 * A circuit that meets the demand and is smaller than the curve's own, or undefined. It is undefined
 * at once where no change could be proved. Another call for the same curve goes on from the best so far.
 */
export async function improve(
  curve: Curve,
  demand: Demand,
  options: SearchOptions,
  job: Job,
): Promise<Operator | undefined> {
  const { width, signed } = wordFor(curve.range);
  // The search knows only the largest error, so it would spoil a mean or an exact 0.
  if (width > curve.width || demand.keepsZero || demand.isUnbiased) return undefined;
  // Nor can it keep an exception, or an error whose side depends on a sign.
  if ((demand.isInward && signed) || demand.excepts || curve.isPlain) return undefined;
  const word = windowOf(width, signed);
  const error = demand.isInward ? { ...demand.error, high: 0n } : demand.error;
  const inside = { ...demand, error, range: demand.range ? overlap(word, demand.range) : word };
  const plain = curve.within(inside);
  if (!plain || plain.area === 0 || !isSearchable(curve.local, plain.unreadBits)) return undefined;
  const earlier = (found.get(curve) ?? []).filter((one) => meets(one, inside));
  const [first] = [...earlier, plain.operator()].sort((a, b) => a.area - b.area);
  const frame = { ...frameOf(curve.local, first, demand), width, signed };
  const best = (await searchFrom(curve, first, frame, inside, options, job)) ?? first;
  if (best !== first) found.set(curve, [...(found.get(curve) ?? []), best]);
  return best.area < plain.operator().area * (1 - LEAST_GAIN) ? best : undefined;
}

function meets(
  { lemma: { error, ranges, inward } }: Pick<Operator, "lemma">,
  demand: Demand & { range: Interval },
): boolean {
  if (demand.isInward && !inward) return false;
  return (
    holds(demand.error, error) && ranges !== undefined && holds(demand.range, ranges.approximate)
  );
}

const inputsOf = (bits: Literal[]): Literal[] => [...new Set(bits.filter((bit) => bit > TRUE))];

function isSearchable({ bits }: Local, unreadBits: number[]): boolean {
  // The unread bits of a leaf count as one.
  const count = inputsOf(
    bits.flatMap((own, leaf) => own.slice(Math.max(0, unreadBits[leaf] - 1))),
  ).length;
  return count <= LIMITS.inputs;
}

/** Bits that the start leaves unread or 0 stay so, if that saves area elsewhere. */
function frameOf(
  { bits }: Local,
  { graph, outputs }: Operator,
  { prices }: Demand,
): Pick<Frame, "read" | "fixed"> {
  const used = new Set(supportOf(graph, outputs).map((position) => 2 * position + 2));
  const isSmall = inputsOf(bits.flat()).length <= LIMITS.allInputs;
  const read = bits.flatMap((own, leaf) => {
    const lowest = own.findIndex((bit) => used.has(bit));
    if (isSmall && !prices?.operandBits[leaf]) return own;
    return lowest < 0 ? [] : own.slice(lowest);
  });
  const isFixed = (bit: Literal): boolean => (prices?.outputBit === 0 ? false : bit <= TRUE);
  return { read: new Set(inputsOf(read)), fixed: outputs.findIndex((bit) => !isFixed(bit)) };
}

async function searchFrom(
  curve: Curve,
  start: Operator,
  frame: Frame,
  demand: Demand & { range: Interval },
  options: SearchOptions,
  job: Job,
): Promise<Operator | undefined> {
  const { local } = curve;
  const pair = searchNetlists(local, start, frame, demand.error);
  const { netlist, reference, region, bound } = pair;
  const own = withUsual({ ...SEARCH_OPTIONS, ...JOB_OPTIONS }, options);
  const allowed = demand.isFast ? 0 : withMargin(exactLevels(local), own.delayMargin);
  const delay = Math.max(allowed, levelsOf(start.graph, start.outputs));
  const limits = [{ metric: "wce" as const, most: fraction(bound, 1n) }];
  const request = { ...own, limits, reference, region, delay, delayMargin: 0 };
  const quiet = job.reporting(() => {});
  const { candidates } = await search(netlist, request, quiet);
  for (const candidate of candidates.slice(0, LIMITS.candidates)) {
    if (job.cancelled) break;
    const { graph, outputs } = pair.circuitOf(candidate.netlist);
    const lemma = proveLemma(conesOf(local, graph, outputs), job.counted().within(LIMITS.proofMs));
    if (lemma && meets({ lemma }, demand)) return operatorOf(curve, { graph }, outputs, lemma);
  }
  return undefined;
}

/** Of the expression as synthesis builds it. */
function exactLevels({ datapath, root, leafOf, bits, inputCount }: Local): number {
  const graph = new Xag(inputCount);
  const leaves = new Map([...leafOf].map(([node, leaf]) => [node, bits[leaf]]));
  const built = synthesise(graph, datapath.cells, coneOfNodes(datapath, [root]), [root], leaves);
  return levelsOf(graph, built.get(root) as Literal[]);
}
