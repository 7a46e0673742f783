// What the cells of systematic synthesis cost.
import type { Costs, Kind } from "../../../../common/arithmetic/design";
import { parseFraction, toNumber } from "../../../../common/fraction";
import { FREEPDK45 } from "../../netlist/cost/standard-cells";
import { InputError, quote } from "../../runtime/errors";

const MULTIPLIER_TRANSISTORS = { and: 6, full: 44, half: 14, apfa: 16, apha: 8 };

const inArea = (sites: Costs): Costs =>
  Object.fromEntries(
    Object.entries(sites).map(([name, width]) => [name, width * FREEPDK45.siteArea]),
  );

/** `paper` is what its results follow from; `area` is in µm² of FreePDK45's gates. */
export const PRESETS: Record<Kind, Record<string, Costs>> = {
  adder: {
    paper: { exact: 70, apad1: 45, apad2: 20, apad3: 10, apad4: 0 },
    transistors: { exact: 44, apad1: 32, apad2: 20, apad3: 12, apad4: 0 },
    area: inArea({ exact: 26, apad1: 24, apad2: 17, apad3: 12, apad4: 5 }),
  },
  multiplier: {
    paper: MULTIPLIER_TRANSISTORS,
    transistors: MULTIPLIER_TRANSISTORS,
    area: inArea({ and: 5, full: 26, half: 11, apfa: 9, apha: 5 }),
  },
};

/** Reads a preset's name, or `NAME=COST` for some cells, or the first and then the second. */
export function parseCosts(kind: Kind, text = "paper"): Costs {
  const presets = PRESETS[kind];
  const costs = { ...presets.paper };
  for (const item of text
    .toLowerCase()
    .replace(/\s*=\s*/g, "=")
    .match(/[^\s,]+/g) ?? []) {
    const [, name = "", value = ""] = /^(\w+)=([^%]+)$/.exec(item) ?? [];
    const cost = parseFraction(value);
    if (Object.hasOwn(presets, item)) Object.assign(costs, presets[item]);
    else if (Object.hasOwn(costs, name) && cost && toNumber(cost) < 1e15)
      costs[name] = toNumber(cost);
    else {
      throw new InputError(
        `${quote(item)} is not a cost. Give one of ${Object.keys(presets).join(", ")}, ` +
          `or NAME=NUMBER for any of ${Object.keys(costs).join(", ")}.`,
      );
    }
  }
  return costs;
}
