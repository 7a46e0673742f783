// A lemma for a replacement that reads few of the exact side's inputs. Those are tried in full, and
// the others only where they take the exact side to its ends.
import { coneOfNodes, isWiring, type Node } from "../../../datapath/datapath";
import { minus, plus, shiftInto } from "../../../datapath/interval";
import { extremesOf } from "../../../engines/algebra/extremes";
import type { Term } from "../../../engines/algebra/polynomial";
import { GivesWay } from "../../../engines/oracle";
import { FALSE, type Literal, supportOf } from "../../../netlist/xag";
import type { Job } from "../../../runtime/job";
import type { Lemma } from "../lemma";
import { costOf, lemmaByLogic, lemmaInReadings, sidesOf } from "./by-logic";
import { ConePolynomials } from "./cone-polynomial";
import type { LoweredCones } from "./cones";
import { peaksBySimulation } from "./peaks";

const MOST_READ = 32;

/** Unread inputs tied together, so that the exact side still reaches its ends for any read ones. */
interface Corners {
  inputs: Literal[];
  /** Whether it is signed, for each reading of the exact side of which that is true. */
  readings: boolean[];
}

/** `mostCost` is in gate evaluations. */
export function lemmaByCorners(
  lowered: LoweredCones,
  mostCost: number,
  job: Job,
): Lemma | undefined {
  const { graph, cones } = lowered;
  const read = new Set(supportOf(graph, lowered.bitsOf(cones.approximate)).map((at) => at + 1));
  if (read.size > MOST_READ || read.size === graph.inputCount) return undefined;
  const terms = exactTermsOf(lowered, job);
  const corners = terms ? cornersOfSum(lowered, terms, read) : cornersOfQuotient(lowered, read);
  if (corners && corners.readings.length > 0) {
    const sides = sidesOf(lowered, corners.inputs);
    if (costOf(sides) <= mostCost)
      return lemmaInReadings(sides, corners.readings, peaksBySimulation, job);
  }
  if (!terms) return undefined;
  // With too many corners, the terms that hold an unread input are bounded apart.
  const zeroed = graph.inputs().map((input) => (read.has(input >> 1) ? input : FALSE));
  const sides = sidesOf(lowered, zeroed);
  const lemma =
    costOf(sides) <= mostCost ? lemmaByLogic(lowered, sides, peaksBySimulation, job) : undefined;
  if (!lemma) return undefined;
  const rest = extremesOf(
    terms.filter(({ variables }) => !variables.every((one) => read.has(one))),
  );
  const error = minus(lemma.error, rest);
  const { ranges } = lemma;
  return ranges ? { error, ranges: { ...ranges, exact: plus(ranges.exact, rest) } } : { error };
}

/** A polynomial in the inputs alone that equals the exact side modulo 2^width. */
export function exactTermsOf(lowered: LoweredCones, job: Job): Term[] | undefined {
  const polynomials = new ConePolynomials(lowered, () => undefined, job);
  try {
    const terms = polynomials.ofExact();
    return polynomials.unknowns.size === 0 ? [...terms] : undefined;
  } catch (error) {
    if (error instanceof GivesWay) return undefined;
    throw error;
  }
}

/**
 * Where the slopes of some inputs are multiples of one polynomial, as those of one factor's bits
 * are, the sum is linear in a weighted sum of them. So it has its ends where that has its own.
 */
function cornersOfSum(lowered: LoweredCones, terms: Term[], read: Set<number>): Corners {
  const slopes = new Map<number, [rest: string, coefficient: bigint][]>();
  for (const { variables, coefficient } of terms) {
    for (const variable of variables.filter((one) => !read.has(one))) {
      const slope = slopes.get(variable) ?? [];
      slopes.set(variable, slope);
      slope.push([variables.filter((one) => one !== variable).join(), coefficient]);
    }
  }
  const inputs = lowered.graph.inputs().map((input) => (read.has(input >> 1) ? input : FALSE));
  const leaders = new Map<string, Literal>();
  for (const [variable, slope] of slopes) {
    slope.sort(([a], [b]) => (a < b ? -1 : 1));
    const isFalling = slope[0][1] < 0n;
    const size = slope.reduce((all, [, coefficient]) => gcd(all, coefficient), 0n);
    const unit = isFalling ? -size : size;
    const key = slope.map(([rest, coefficient]) => `${rest}:${coefficient / unit}`).join(" ");
    if (!leaders.has(key)) leaders.set(key, variable * 2);
    inputs[variable - 1] = (leaders.get(key) as Literal) ^ Number(isFalling);
  }
  const range = extremesOf(terms);
  const fits = (signed: boolean): boolean => shiftInto(range, lowered.width, signed) !== undefined;
  return { inputs, readings: [false, true].filter(fits) };
}

/** An unsigned quotient never falls as its dividend rises, and never rises with its divisor. */
function cornersOfQuotient(lowered: LoweredCones, read: Set<number>): Corners | undefined {
  const { cones, naturals, graph } = lowered;
  const { cells } = cones.datapath;
  let quotient: Node = cones.exact;
  const keepsOrder = (node: Node): boolean => {
    const { op, operands, signed, index, width } = cells[node];
    if (op === "extend") return !signed;
    return op === "slice" && naturals.bitsOf(operands[0], false) <= index + width;
  };
  while (keepsOrder(quotient)) [quotient] = cells[quotient].operands;
  const { op, signed, operands } = cells[quotient];
  const isWired = (node: Node): boolean => cells[node].op === "input" || isWiring(cells[node]);
  if (op !== "div" || signed || !coneOfNodes(cones.datapath, operands).every(isWired))
    return undefined;
  const [above, below] = operands.map((operand) =>
    lowered.bitsOf(operand).filter((bit) => bit > 1 && !read.has(bit >> 1)),
  );
  if (above.some((bit) => below.includes(bit))) return undefined;
  const inputs = graph.inputs();
  for (const bits of [above, below]) for (const bit of bits) inputs[(bit >> 1) - 1] = bits[0];
  return { inputs, readings: [false] };
}

function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}
