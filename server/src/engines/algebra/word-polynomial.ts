// What a word of a circuit computes, as a polynomial in its inputs.
import { anyOf } from "../../netlist/bit-vectors";
import { type Literal, Xag, type XagData } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import { proveNever } from "../prove";
import { fraig, type Fraig } from "../sat/fraig";
import { type CircuitPair, fraigPair, openPositions } from "../sat/fraig-pair";
import { withRippleAdder } from "./final-adder";
import { withPlainGates } from "./plain-gates";
import type { Polynomial } from "./polynomial";
import { rewriteBackward } from "./rewriting";

export interface PolynomialOptions {
  /** Products of terms for each gate, before an attempt is given up. */
  workPerGate?: number;
  /**
   * For the upper bits of a longer sum. The carries from the lost bits then stay as further
   * variables, whose numbers lie past the inputs and mean nothing outside this one polynomial.
   */
  leavesCarries?: boolean;
}

/** Small circuits get the allowance of this many gates. */
const FEWEST_GATES = 2000;
const ADDER_CONFLICTS = 10_000;

/**
 * Proves that the sum of 2^i × bits[i] is the returned polynomial, modulo 2^bits.length. Its
 * variables are input nodes, and its coefficients the ones nearest 0. So where its terms cannot
 * add up to more or less than the word can hold, the two are plainly equal.
 *
 * Works on networks of adders, whatever their shape. Undefined means no answer.
 */
export function wordPolynomial(
  source: XagData,
  bits: Literal[],
  job: Job,
  { workPerGate = 200, leavesCarries = false }: PolynomialOptions = {},
): Polynomial | undefined {
  const plain = withPlainGates(source, bits);
  const tidy = withoutDeadGates(fraig(plain.graph, plain.roots, 0, job));
  const mostWork = workPerGate * Math.max(tidy.graph.size, FEWEST_GATES);
  const pair = withRippleAdder(tidy.graph, tidy.roots, leavesCarries);
  const forms = [tidy];
  if (pair && areEqual(pair, job))
    forms.unshift(withoutDeadGates({ graph: pair.graph, roots: pair.second }));
  for (const { graph, roots } of forms) {
    const polynomial = rewriteBackward(graph, roots, { mostWork, leavesCarries }, job);
    if (polynomial) return polynomial;
  }
  return undefined;
}

/** Synthesis may have used that a sum cannot overflow. Only the whole graph shows that. */
function areEqual(pair: CircuitPair, job: Job): boolean {
  const reduced = fraigPair(pair, 0, job);
  const { graph, first, second } = reduced;
  const differences = openPositions(reduced).map((bit) => graph.xor(first[bit], second[bit]));
  return proveNever(graph, anyOf(graph, differences), job, ADDER_CONFLICTS).status === "proved";
}

function withoutDeadGates({ graph: source, roots }: Fraig): Fraig {
  const graph = new Xag(source.inputCount, source.size);
  return { graph, roots: graph.import(source, graph.inputs(), roots) };
}
