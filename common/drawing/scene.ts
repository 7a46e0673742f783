// What a view asks to see of a circuit or a diff, and what it is given.
import type { Key, Overview, Picture } from "./picture";

/** The user's choices that change the layout. */
export interface Framing {
  /** The centre of the cone, where the circuit is too large to be shown whole. */
  focus?: Key;
  /** How many times the cone has been doubled. */
  growth?: number;
  /** Parts whose neighbours are shown besides. */
  expanded?: Key[];
  isUnfolded?: boolean;
  /** The paths of the instances that are the other way. */
  toggled?: string[];
  /** In a diff: show the values on this input, given by word. */
  input?: Record<string, string>;
}

export interface Scene {
  picture: Picture;
  /** In the whole circuit. */
  gates: number;
  hasInstances: boolean;
  /** Set if the picture is only the cone around this part. */
  centre?: Key;
  diff?: {
    /** How many gates are in each class of `MARK_LEGEND`. */
    counts: number[];
    /** The first of the marked gates, from the inputs on. */
    changes: Key[];
    overview: Overview;
    /** The shown input, and what the circuits give on it. */
    example?: string;
  };
}

export type SelectionQuery =
  | { cone: "fan-in" | "fan-out"; of: Key[] }
  /** Weights below this power of two. */
  | { belowPower: number };
