// The table of what a search can minimise.
import type { Price } from "../../../common/approximation";

interface ObjectiveRule {
  summary: string;
  of(price: Price): number;
  /** Power needs a simulation, which the other costs do not. */
  needsPower: boolean;
  /**
   * The exponents of area, power and delay in the annealer's quick stand-in. Area always counts, or
   * it would bloat.
   */
  blend: [area: number, power: number, delay: number];
}

export const OBJECTIVES: Record<"area" | "power" | "delay" | "product", ObjectiveRule> = {
  area: {
    summary: "The area of the cells.",
    of: ({ area }) => area,
    needsPower: false,
    blend: [1, 0, 0],
  },
  power: {
    summary: "Switching activity, under the inputs' probabilities.",
    of: ({ power }) => power,
    needsPower: true,
    blend: [0.1, 0.9, 0],
  },
  delay: {
    summary: "The critical path.",
    of: ({ delay }) => delay,
    needsPower: false,
    blend: [0.3, 0, 0.7],
  },
  product: {
    summary: "Area × power × delay.",
    of: ({ area, power, delay }) => area * delay * power,
    needsPower: true,
    blend: [0.45, 0.45, 0.45],
  },
};
export type ObjectiveName = keyof typeof OBJECTIVES;
