// The design of a seed, and the way by which the product gets it.
import type { Design } from "../../../server/src/datapath/design";
import { Random } from "../../differential/random";
import { PlainBuilder } from "../generator/builders";
import { elaborate } from "../generator/elaborate";
import { generate, type Generated } from "../generator/generate";
import { type Module, versionOf } from "../generator/module";
import { Oracle, type Seen } from "./oracle";

/**
 * A `built` pair goes straight to the proof, since a run of Yosys takes longer than all the rest. A
 * `loaded` one is read from its texts. An `approximated` design gets its twin from the real search.
 */
export const ROUTES = ["built", "loaded", "approximated"] as const;
export type Route = (typeof ROUTES)[number];

export interface Trial extends Generated {
  seed: number;
  /** What its choices were drawn from. */
  draw: number;
  /** Of the generated twin, without provisos. */
  truth: Seen;
}

/** A pair with more states times inputs than this is drawn again, so that every search is full. */
const MOST_STEPS = 400_000;
const MOST_DRAWS = 1000;

export function routeOf(seed: number): Route {
  return seed % 200 === 0 ? "approximated" : seed % 25 === 0 ? "loaded" : "built";
}

/** The oracle's own reading of a version. */
export function modelOf(module: Module, version: "exact" | "twin"): Design {
  return elaborate(versionOf(module, version), new PlainBuilder());
}

export function truthOf(module: Module): Seen | undefined {
  return new Oracle(modelOf(module, "exact"), modelOf(module, "twin")).search(MOST_STEPS);
}

export function trialOf(seed: number): Trial {
  for (let draw = seed * MOST_DRAWS; ; draw++) {
    const generated = generate(Random.of(draw));
    const truth = /«|inTwin/.test(JSON.stringify(generated)) && truthOf(generated.module);
    // A twin whose errors never show mostly tests nothing, unless a condition hides them.
    const isTelling =
      truth && (truth.total > 0 || generated.features.includes("when") || draw % 8 === 7);
    if (isTelling) return { ...generated, seed, draw, truth };
  }
}
