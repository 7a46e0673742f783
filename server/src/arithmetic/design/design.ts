// A generated circuit with its figures, and the way from cells to that.
import type { Cost } from "../../../../common/approximation";
import type { Design, Kind } from "../../../../common/arithmetic/design";
import { type FigureName, TITLES } from "../../../../common/choices";
import type { ErrorFigures, Figure } from "../../../../common/figures";
import {
  decimalText,
  type Fraction,
  fractionText,
  parseFraction,
} from "../../../../common/fraction";
import type { Circuit, Format } from "../../formats/circuit";
import { TEXT_FORMATS } from "../../formats/formats";
import { read, type ReadOptions, soundCircuit } from "../../load/read";
import { compareTask } from "../../metrics/compare-task";
import { costOf } from "../../netlist/cost/area";
import type { Netlist } from "../../netlist/netlist";
import { Job } from "../../runtime/job";
import { type Probabilities, probabilityStatements } from "./probabilities";

/** What a design states of its error, as far as it is known. */
export const FIGURES: FigureName[] = ["wce", "er", "med", "mse"];

/** What every design of one request has in common. */
export interface Setting {
  kind: Kind;
  width: number;
  format: Format;
  probabilities: Probabilities;
}

/** A design before it is measured. Its text has no header. */
export type Plan = Omit<Design, keyof Cost | "cost" | "costUnit" | "probability"> & {
  cellCost?: number;
};

export function provedFigures(
  values: Partial<Record<FigureName, Fraction | bigint>>,
): ErrorFigures {
  const figureOf = (value: Fraction | bigint): Figure =>
    typeof value === "bigint"
      ? { value: String(value), status: "proved" }
      : { value: decimalText(value), fraction: fractionText(value), status: "proved" };
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, figureOf(value)]));
}

export function readOptionsOf({ format, probabilities }: Setting): ReadOptions {
  return { format, flags: { probability: probabilityStatements(probabilities) } };
}

export function circuitOf(text: string, setting: Setting): Circuit {
  return soundCircuit(read({ path: "generated", text }, readOptionsOf(setting)));
}

export function netlistOf(text: string, setting: Setting): Netlist {
  return circuitOf(text, setting).netlist;
}

/** Operands of up to this many bits are quick to simulate in full. */
const SIMULATED_BITS = 10;

/**
 * The plan with the figures that simulating its text adds, if it is small enough. Throws if that
 * contradicts what its formulas gave.
 */
export async function simulated(plan: Plan, exact: () => Netlist, setting: Setting): Promise<Plan> {
  if (setting.width > SIMULATED_BITS) return plan;
  const { error } = await compareTask.run(
    {
      exact: exact(),
      approximate: netlistOf(plan.text, setting),
      metrics: FIGURES,
      engine: "exhaustive",
    },
    new Job(),
  );
  const figures = FIGURES.map((name): [FigureName, Figure] => {
    const { value, fraction, status } = error[name] as Figure;
    const claimed = plan.error[name];
    if (
      claimed?.status === "proved" &&
      !claimed.bound &&
      (claimed.value !== value || claimed.fraction !== fraction)
    )
      throw new Error(`The ${TITLES[name]} of ${plan.name} is ${value}, not ${claimed.value}.`);
    return [name, { value, fraction, status }];
  });
  return { ...plan, error: Object.fromEntries(figures) };
}

/** Measures a plan's text, and puts what is known of it in a header. */
export function finished(
  { cellCost, text, ...plan }: Plan,
  setting: Setting,
  size = costOf(netlistOf(text, setting)),
): Design {
  const cost = cellCost === undefined ? size.area : Number(cellCost.toPrecision(12));
  const costUnit = cellCost === undefined ? "µm²" : "cell costs";
  const probability = probabilityStatements(setting.probabilities);
  const design = { ...plan, cost, costUnit, ...size, probability } as const;
  const header = [
    `${plan.name}: ${plan.about}`,
    ...costLines(design).map((line) => line.replaceAll("µm²", "um^2")),
    `Error, for ${inputsText(probability)}:`,
    ...Object.entries(plan.error).map(([name, figure]) => `  ${name} ${headerFigure(figure)}`),
    ...probability.map((statement) => `inexact: probability ${statement}`),
  ];
  const mark = TEXT_FORMATS[setting.format].comment;
  return { ...design, text: `${header.map((line) => `${mark} ${line}\n`).join("")}\n${text}` };
}

export function inputsText(probability: string[]): string {
  return probability.length > 0 ? "the given input probabilities" : "uniform inputs";
}

/** In characters. */
const LONGEST_FRACTION = 240;

function headerFigure({ value, fraction, status, bound, interval }: Figure): string {
  const isRounded = fraction && fractionText(parseFraction(value ?? "") as Fraction) !== fraction;
  const isShort = (fraction ?? "").length <= LONGEST_FRACTION;
  const exactly = isRounded ? (isShort ? ` = ${fraction}` : ", rounded") : "";
  const relation = bound ? `at ${bound === "upper" ? "most" : "least"} ` : "";
  const range = interval ? `, ${interval.join(" to ")}` : "";
  return `${relation}${value}${exactly} (${status}${range})`;
}

export function costLines(design: Omit<Design, "text">): string[] {
  const { cells, cost, costUnit, gates, area, depth, power, chain } = design;
  const ripple = power === undefined ? "" : `, power ${power} µm² switched, carry chain ${chain}`;
  return [
    ...(cells ? [`Cells: ${runsOf(cells).join(", ")}`] : []),
    `Cost: ${costUnit === "cell costs" ? `${cost} in cell costs; ` : ""}` +
      `area ${area} µm², ${gates} gates, depth ${depth}${ripple}`,
  ];
}

/** `a, a, b` as `2 a, b`. */
function runsOf(cells: string[]): string[] {
  const starts = cells.flatMap((cell, at) => (cell === cells[at - 1] ? [] : [at]));
  return starts.map((start, run) => {
    const length = (starts[run + 1] ?? cells.length) - start;
    return length > 1 ? `${length} ${cells[start]}` : cells[start];
  });
}
