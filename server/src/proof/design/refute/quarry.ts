// What a search for a bad run is given, and what it finds.
import type { Machine } from "../../../metrics/clocked/machine";
import type { Use } from "../../../metrics/clocked/timing";
import type { Literal } from "../../../netlist/xag";

/** The bits of the unknown starts, and of each cycle's inputs. */
export interface Run {
  start: Uint8Array;
  inputs: Uint8Array[];
}

export interface Quarry {
  machine: Machine;
  uses: Use[];
  /** What the inputs should meet at every cycle. */
  conditions: Literal[];
  /** Numbers to make large, one at a time. */
  scores: Literal[][];
  /** The hunt ends as soon as this is true. */
  broken: Literal;
  startsWithReset: boolean;
  startsAtZero: boolean;
}

export interface Catch {
  run: Run;
  /** Where the score is largest, or the claim broken. */
  cycle: number;
  score: bigint;
  isBroken: boolean;
}
