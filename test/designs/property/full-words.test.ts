import assert from "node:assert/strict";
import { reach } from "../../../server/src/datapath/interval";
import type { Bounds } from "../../../server/src/proof/design/claim";
import { boundDesign } from "../../../server/src/proof/design/prove";
import { Job } from "../../../server/src/runtime/job";
import { fullWordDesign, type Kind, KINDS } from "../generator/full-words";
import { Oracle } from "./oracle";

const SEEDS = Number(process.env.INEXACT_FULL_WORDS ?? 25);
const MOST_STEPS = 150_000;

/** Throws if a bound is wrong. Says whether a lemma of the kind's own kept the word from wrapping. */
function isProved(kind: Kind, seed: number): boolean {
  const [exact, twin] = [false, true].map((isTwin) => fullWordDesign(kind, seed, isTwin));
  const check = ({ words: [{ error, obstacle }], provisos }: Bounds): boolean => {
    // Such a bound says next to nothing, and the search is what takes the time.
    if (obstacle) return false;
    const truth = new Oracle(exact, twin, provisos).search(MOST_STEPS);
    for (const found of truth?.errors[0] ?? [])
      assert.ok(error.low <= found && found <= error.high, `Seed ${seed} has the error ${found}.`);
    return truth !== undefined;
  };
  const found = boundDesign(exact, twin, new Job().counted(), (first) => (check(first), false));
  if ("reason" in found || !check(found.bounds)) return false;
  const [{ error }] = found.bounds.words;
  const hasRule = found.lemmas.some((lemma) => lemma.inward ?? lemma.exception);
  return hasRule && reach(error) > 0n;
}

describe("the bound on a word that reaches its ends", () => {
  for (const kind of KINDS)
    it(`holds in every state of small pipelines: ${kind}`, () => {
      const seeds = Array.from({ length: SEEDS }, (_, seed) => seed);
      const proved = seeds.filter((seed) => isProved(kind, seed)).length;
      assert.ok(proved >= SEEDS / 10, `Only ${proved} were proved.`);
    });
});
