import type {
  Counterexample,
  LikelyArchitecture,
  Verification,
} from "../../../../common/arithmetic/multipliers";
import { findBlocks } from "../../engines/algebra/blocks";
import type { Netlist } from "../../netlist/netlist";
import { InputError } from "../../runtime/errors";
import type { Job } from "../../runtime/job";
import { simulateForBug } from "./bug-search";
import { classify } from "./identify";
import { explainFailure } from "./misreadings";
import { Proof } from "./proof";
import { describeClaim, type Subject, subjectOf, type Trial } from "./subject";

export interface VerifyRequest {
  netlist: Netlist;
  seed: number;
}

/** Of 32 patterns each. */
const SIMULATED_WORDS = 8;

/**
 * Decides whether the outputs are the product of the inputs. Progress is the title of each attempt.
 * Throws `InputError` if the ports cannot be those of a multiplier.
 */
export async function verify(
  { netlist, seed }: VerifyRequest,
  job: Job<string>,
): Promise<Verification> {
  const subject = subjectOf(netlist);
  if (typeof subject === "string") throw new InputError(`This is no multiplier. ${subject}`);
  const about = {
    reading: describeClaim(subject),
    candidates: [] as LikelyArchitecture[],
    notices: subject.notices,
  };
  const wrong = (failure: Trial): Verification => ({
    verdict: "wrong",
    counterexample: counterexampleOf(subject, failure),
    ...about,
    notices: [...about.notices, ...explainFailure(netlist, subject)],
  });
  const failure = simulateForBug(subject, SIMULATED_WORDS, seed, job);
  if (failure) return wrong(failure);
  about.candidates = classify(subject, findBlocks(subject.graph, subject.outputs));
  const outcome = new Proof(subject, seed, job).run(about.candidates);
  if (outcome?.verdict === "wrong") return wrong(outcome.failure);
  return { verdict: "unknown", ...outcome, ...about };
}

function counterexampleOf(
  { operands }: Subject,
  { a, b, expected, actual }: Trial,
): Counterexample {
  return {
    a: String(a),
    b: String(b),
    expected: String(expected),
    actual: String(actual),
    text: `${operands[0].name}=${a} ${operands[1].name}=${b}: ${expected} expected, ${actual} given`,
  };
}
