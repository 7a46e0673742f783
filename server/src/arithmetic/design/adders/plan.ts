import type { Baseline } from "../../../../../common/arithmetic/design";
import { type Fraction, isAbove, parseFraction, toNumber } from "../../../../../common/fraction";
import { InputError } from "../../../runtime/errors";
import { type Plan, provedFigures, type Setting } from "../design";
import { type Cell, tableOf } from "../gates";
import { hierarchyText } from "../hierarchy";
import { operandOdds } from "../probabilities";
import { baselineCells } from "./cells";
import { adderError } from "./exact-error";
import { chainLength, functionOdds, hardwareOf, rippleHierarchy, simplified } from "./ripple";
import { prefixOf, roughError } from "./states";

export type Targets = Partial<Record<"med" | "er", Fraction>>;

/** A ripple adder of these cells, lowest first, with its exact error. */
export function ripplePlan(name: string, about: string, cells: Cell[], setting: Setting): Plan {
  const { format, probabilities } = setting;
  const tables = cells.map(tableOf);
  const kept = simplified(tables);
  const { power } = hardwareOf(kept, functionOdds(operandOdds(probabilities)));
  return {
    name,
    about,
    cells: cells.map((cell) => cell.name).reverse(),
    power: Math.round(power * 100) / 100,
    chain: chainLength(kept),
    error: provedFigures(adderError(tables, probabilities)),
    text: hierarchyText(rippleHierarchy(name, cells), format),
  };
}

/** Decided on the exact figures. */
export function keeps({ error }: Plan, targets: Targets): boolean {
  return (["med", "er"] as const).every((name) => {
    const value = parseFraction(error[name]?.fraction ?? "") as Fraction;
    return !targets[name] || !isAbove(value, targets[name]);
  });
}

export function baselinePlan(baseline: Baseline, bits: number, setting: Setting): Plan {
  const { width } = setting;
  if (bits > width)
    throw new InputError(
      `The adder has ${width} bits, so the nearest is ${width} approximate ones.`,
    );
  const about = `the ${width}-bit ${baseline} adder with ${bits} approximate bits`;
  const cells = baselineCells(baseline, width, bits);
  return ripplePlan(`add${width}_${baseline}_${bits}`, about, cells, setting);
}

/** The baseline with the most approximate bits that keep the targets. */
export function baselineWithin(baseline: Baseline, targets: Targets, setting: Setting): Plan {
  const odds = operandOdds(setting.probabilities);
  const [med, er] = [targets.med, targets.er].map((most) =>
    most ? toNumber(most) * (1 + 1e-9) : Infinity,
  );
  const [inner, last] = baselineCells(baseline, 2, 2).map(tableOf);
  for (let bits = setting.width; bits > 0; bits--) {
    const rough = roughError(prefixOf([...new Array(bits - 1).fill(inner), last], odds));
    if (rough.med > med || rough.er > er) continue;
    const plan = baselinePlan(baseline, bits, setting);
    if (keeps(plan, targets)) return plan;
  }
  return baselinePlan(baseline, 0, setting);
}
