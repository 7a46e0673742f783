// What a proof about two whole designs claims, and what comes of it.
import type { Node } from "../../datapath/datapath";
import type { Design, Pin } from "../../datapath/design";
import type { Interval } from "../../datapath/interval";
import type { Lemma } from "./lemma";

/** Worst-case errors. A word that neither limits must stay exact. */
export interface WordLimits {
  /** Of the sum over the words. */
  total?: bigint;
  /** By the position of the word. */
  each: (bigint | undefined)[];
}

/**
 * "Given the same inputs at every cycle, the words keep these limits and the pins are exact." The
 * words, assumptions and conditions are those of `exact`. Registers and memory words of one name
 * that have no start value start from the same unknown one.
 */
export interface DesignClaim {
  exact: Design;
  approximate: Design;
  limits: WordLimits;
}

/**
 * The cycles that a bound leaves out. A register in `unsettled` is **undefined** at the start, and
 * one in `limited` while it has added more than `Design.cycles` times since it was loaded. In a
 * `SumLoop` whose stores are all `limited`, each sum is counted on its own. What is
 * computed from an undefined value is undefined, except in the branch that a multiplexer does not
 * take. A word's bound holds whenever the exact design's word is defined. Pins are exact at every cycle.
 */
export interface Provisos {
  /** Names of registers and memories. */
  unsettled: string[];
  limited: string[];
}

/** Why an error has no useful bound. `node` is where the bound was lost. */
export type Obstacle =
  | { kind: "pin"; pin: Pin }
  /** A comparison or other logic on an inexact value makes a small error large. */
  | { kind: "steers"; node: Node }
  /** `word` is set if it is that word's own ends which the value may pass. */
  | { kind: "wraps"; node: Node; word?: number }
  /**
   * `isCountable` says whether `cycles` would bound it. `coefficients` name the inputs and registers
   * that decide how much it forgets, if any do.
   */
  | { kind: "accumulates"; register: string; isCountable: boolean; coefficients?: string[] }
  /** No bound was found for the loop through a register, though there may be one. */
  | { kind: "loop"; register: string; coefficients: string[] }
  | { kind: "exact-when"; text: string }
  | { kind: "ran-out"; node: Node };

export interface WordBound {
  /** Approximate minus exact. */
  error: Interval;
  obstacle?: Obstacle;
}

export interface Bounds {
  words: WordBound[];
  /** What may be inexact, and must not. */
  breach?: Obstacle;
  provisos: Provisos;
}

export function keepsLimits({ words, breach }: Bounds, { total, each }: WordLimits): boolean {
  const errors = words.map(({ error }) => (-error.low > error.high ? -error.low : error.high));
  return (
    !breach &&
    errors.every((error, word) => error <= (each[word] ?? total ?? 0n)) &&
    (total === undefined || errors.reduce((sum, error) => sum + error, 0n) <= total)
  );
}

/** A run of both designs that breaks a claim at its last cycle. */
export interface Counterexample {
  /** For the registers that have no start value, by name. A memory's word is `name[address]`. */
  start: Map<string, bigint>;
  /** For each cycle, by the position in the exact design's `Datapath.inputs`. */
  inputs: bigint[][];
  /** What is wrong, in a sentence. */
  message: string;
}

export type DesignProof = { claim: DesignClaim } & (
  | { verdict: "holds"; bounds: Bounds; lemmas: Lemma[] }
  | { verdict: "broken"; counterexample: Counterexample }
  /** `bounds` are the best that were proved, if any. `reason` is a sentence. */
  | { verdict: "undecided"; bounds?: Bounds; reason: string }
);
