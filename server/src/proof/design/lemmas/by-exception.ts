// A lemma for a replacement that makes an exception of one choice of operands, as a product of two
// fractions must for −1 · −1, the only one that leaves its word.
import { coneOfNodes, type Node } from "../../../datapath/datapath";
import {
  holds,
  hull,
  type Interval,
  minus,
  overlap,
  plus,
  point,
  ZERO,
} from "../../../datapath/interval";
import { extremesOf } from "../../../engines/algebra/extremes";
import { valueOf } from "../../../engines/algebra/quadratic";
import type { Term } from "../../../engines/algebra/polynomial";
import type { Literal, XagData } from "../../../netlist/xag";
import type { Job } from "../../../runtime/job";
import { soleTurn } from "../flow/value";
import type { Lemma } from "../lemma";
import { exactTermsOf } from "./by-corners";
import { cofactorOf } from "./cofactor";
import { LoweredCones } from "./cones";

/** Enough to branch on the signs of the factors. */
const EFFORT_PER_TERM = 1600;
/** Counted time for the extremes of a polynomial, for each of its terms. */
const TERM_MS = 0.01;

/**
 * A bit of the replacement that is 1 for just one input is 0 for all the others. So the replacement
 * with 0 in its place goes to `prove`, and the one input is tried by itself. Undefined unless the two
 * sides agree there, and no other input takes the exact side as far.
 */
export function lemmaByException(
  lowered: LoweredCones,
  prove: (part: LoweredCones) => Lemma | undefined,
  job: Job,
): Lemma | undefined {
  const { cones, width } = lowered;
  const guard = guardOf(lowered);
  const terms = guard && exactTermsOf(lowered, job);
  if (!guard || !terms) return undefined;
  const { node, ones } = guard;
  const inputs = cones.datapath.inputs.map(
    (input, at) => [input.node, BigInt(ones.has(at + 1))] as const,
  );
  const there = cofactorOf(cones, new Map(inputs));
  if (there.exact !== there.approximate) return undefined;
  const value = valueOf(terms, (variable) => Number(ones.has(variable)));

  // Any other input differs from that one in some bit.
  let others: Interval | undefined;
  for (let variable = 1; variable <= inputs.length; variable++) {
    const rest = given(terms, variable, !ones.has(variable));
    const range = extremesOf(rest, EFFORT_PER_TERM * terms.length);
    if (holds(range, point(value)) || job.spend(TERM_MS * terms.length)) return undefined;
    others = hull(others ?? range, range);
  }

  const { error, ranges } = prove(new LoweredCones(cofactorOf(cones, new Map([[node, 0n]])))) ?? {};
  const turn = others && ranges && soleTurn(minus(others, ranges.exact), width);
  if (!others || !error || !ranges || turn === undefined) return undefined;
  const approximate = overlap(plus(ranges.approximate, point(turn)), plus(others, error));
  return {
    error: hull(error, ZERO),
    ranges: { exact: hull(others, point(value)), approximate: hull(approximate, point(value)) },
    exception: { value, exact: others, approximate },
  };
}

/** A node that is the AND of a literal of every input. `ones` are the inputs that are not inverted. */
function guardOf(lowered: LoweredCones): { node: Node; ones: Set<number> } | undefined {
  const { cones, graph } = lowered;
  const { cells } = cones.datapath;
  lowered.bitsOf(cones.approximate);
  for (const node of coneOfNodes(cones.datapath, [cones.approximate])) {
    if (cells[node].width > 1 || cells[node].op !== "and") continue;
    const literals = conjunctsOf(graph, lowered.bitsOf(node)[0]);
    const inputs = new Set(literals?.map((literal) => literal >> 1));
    if (literals?.length === graph.inputCount && inputs.size === graph.inputCount)
      return { node, ones: new Set(literals.flatMap((one) => (one & 1 ? [] : [one >> 1]))) };
  }
  return undefined;
}

/** The literals of inputs whose AND this is. Undefined if it is anything else. */
function conjunctsOf(graph: XagData, root: Literal): Literal[] | undefined {
  const found = new Set([root]);
  const isInput = (literal: Literal): boolean => literal >> 1 <= graph.inputCount;
  for (const literal of found) {
    if (literal >> 1 === 0) return undefined;
    if (isInput(literal)) continue;
    if (literal & 1 || graph.isXor[literal >> 1]) return undefined;
    found.add(graph.left[literal >> 1]).add(graph.right[literal >> 1]);
  }
  return [...found].filter(isInput);
}

/** With a constant for one variable. */
function given(terms: Term[], variable: number, isOne: boolean): Term[] {
  return terms
    .filter(({ variables }) => isOne || !variables.includes(variable))
    .map((term) => ({ ...term, variables: term.variables.filter((one) => one !== variable) }));
}
