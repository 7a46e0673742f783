// What a proof is about, and what it rests on.
import type { ProofMethod } from "../../../common/approximation";
import type { Figure } from "../../../common/figures";
import type { WordSum } from "../engines/algebra/word-sum";
import type { Limit } from "../metrics/limits";
import type { LimitName } from "../metrics/metrics";
import { buildMiter, type Miter } from "../metrics/miter";
import type { Netlist } from "../netlist/netlist";
import type { Word } from "../netlist/words";
import type { Literal, XagData } from "../netlist/xag";

/**
 * "On every input, `approximate` keeps these limits against `exact`, and its kept outputs are
 * right."
 */
export interface Claim {
  exact: Netlist;
  approximate: Netlist;
  /** The netlist whose port order, words and input probabilities both are read by. */
  readAs: Netlist;
  limits: Limit[];
  /** If given, limits on means are claimed for these input vectors only. */
  trace?: Uint8Array[];
}

export type Evidence =
  /** `bad` is true wherever a bound is broken, and `method` showed that it never is. */
  | { method: "structure" | "exhaustive" | "sat"; graph: XagData; bad: Literal }
  /** Each word that differs is a polynomial of the inputs, so no distance is above `most`. */
  | {
      method: "algebra";
      words: { word: Word; exact: WordSum; approximate: WordSum }[];
      most: bigint;
    }
  /** Both netlists were evaluated gate by gate, and no limit was seen to be broken. */
  | { method: "evaluation"; patterns: number; isComplete: boolean }
  /** The figure of a limited mean. Its status says whether it is proved or estimated. */
  | { method: "measurement"; metric: LimitName; figure: Figure };

export type Outcome =
  | { verdict: "holds"; evidence: Evidence[] }
  /** A broken mean has no one input to show. */
  | { verdict: "broken"; counterexample?: Uint8Array }
  | { verdict: "undecided" };

export type Proof = { claim: Claim } & Outcome;
export type HoldingProof = Extract<Proof, { verdict: "holds" }>;

export function miterOf({ readAs, approximate, exact }: Claim): Miter {
  return buildMiter(readAs, approximate, exact);
}

/** What the bound on the distance rests on. */
export function methodOf({ evidence }: HoldingProof): ProofMethod {
  const [first] = evidence.flatMap(({ method }) =>
    method === "evaluation" || method === "measurement" ? [] : [method],
  );
  return first;
}
