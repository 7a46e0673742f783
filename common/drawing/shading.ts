// How the gates of a schematic are coloured.
import type { Legend, Overview } from "./picture";

export type Colouring = "weight" | "activity" | "depth" | "adders" | "stage";

export interface ShadingQuery {
  colouring: Colouring;
  /** The names of the gates that each part of the picture stands for. */
  groups: string[][];
  withOverview: boolean;
}

export interface Shading {
  legend: Legend;
  /** For each of the groups of gates that were asked about, the highest class in it, or −1. */
  classes: number[];
  /** For each group, the recognised adder that it is part of, or −1. */
  adders?: number[];
  /** Why the colouring is not the one that was asked for. */
  notice?: string;
  /** The bits of the largest possible weight, once weights are known. */
  weightBits?: number;
  overview?: Overview;
}
