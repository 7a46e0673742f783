import type { ApproximateProgress } from "../../../../common/approximation";
import type { CircuitOrder, Design } from "../../../../common/arithmetic/design";
import type { Architecture } from "../../../../common/arithmetic/multipliers";
import { decimalText, fraction, type Fraction, toNumber } from "../../../../common/fraction";
import { write } from "../../formats/formats";
import { describeArchitecture } from "../../generators/architecture";
import { proveAdder, proveTemplate } from "../../generators/prove";
import { adderTemplate, multiplierTemplate } from "../../generators/template";
import { templateNetlist } from "../../generators/to-netlist";
import { InputError } from "../../runtime/errors";
import { Job } from "../../runtime/job";
import type { Task } from "../../runtime/workers";
import type { SearchOptions } from "../../search/options";
import { parseCells } from "./adders/cell-names";
import { CELLS } from "./adders/cells";
import { baselinePlan, baselineWithin, ripplePlan } from "./adders/plan";
import { rippleHierarchy } from "./adders/ripple";
import { systematicAdder } from "./adders/systematic";
import { parseCosts } from "./costs";
import { finished, netlistOf, type Plan, provedFigures, type Setting, simulated } from "./design";
import { hierarchyText } from "./hierarchy";
import { systematicMultiplier } from "./multiplier";
import { probabilitiesOf } from "./probabilities";
import { refined } from "./refine";
import { checkWidth, parseTarget } from "./targets";

export interface GenerateRequest extends CircuitOrder, Partial<Architecture> {
  refinement?: SearchOptions;
}

export const generateTask: Task<GenerateRequest, Design, ApproximateProgress> = {
  name: "generate",
  async run(request, job) {
    const { kind, width, format, med, baseline, cells, refine } = request;
    checkWidth(kind, width);
    checkChoices(request);
    const setting = { kind, width, format, probabilities: await probabilitiesOf(width, request) };
    const target = parseTarget("med", med ?? "0", setting);
    const isExact = hasArchitecture(request) || (med ?? baseline ?? cells) === undefined;
    let plan = isExact ? await exactPlan(request, job) : approximatePlan(request, target, setting);
    const exact = isExact ? plan.text : exactText(setting);
    if (refine) plan = await refined(plan, exact, target, request.refinement ?? {}, setting, job);
    if (plan.text !== exact) plan = await simulated(plan, () => netlistOf(exact, setting), setting);
    return finished(plan, setting);
  },
};

function hasArchitecture({ ppg, tree, adder }: GenerateRequest): boolean {
  return Boolean(ppg ?? tree ?? adder);
}

function checkChoices(request: GenerateRequest): void {
  const { med, baseline, bits, cells, costs, refine } = request;
  const [hasTarget, hasBits, isChosen] = [
    med !== undefined,
    bits !== undefined,
    hasArchitecture(request),
  ];
  const faults: [boolean | undefined, string][] = [
    [refine && !hasTarget, "--refine needs a target. Give --med."],
    [
      isChosen && hasTarget && !refine,
      "--ppg, --tree and --adder give an exact circuit. Add --refine to shrink it to --med, or leave them out.",
    ],
    [isChosen && Boolean(baseline), "A baseline is a ripple adder. Leave out --adder."],
    [
      cells !== undefined && (hasTarget || isChosen || Boolean(baseline)),
      "--cells says all there is to an adder. Leave out --med, --adder and --baseline.",
    ],
    [hasBits && !baseline, "--bits counts the approximate bits of a --baseline."],
    [baseline && hasBits === hasTarget, "Give a baseline one of --bits and --med."],
    [
      costs !== undefined && (isChosen || Boolean(baseline) || !hasTarget),
      "--costs is for systematic synthesis: give --med, and no baseline or architecture.",
    ],
  ];
  const fault = faults.find(([applies]) => applies);
  if (fault) throw new InputError(fault[1]);
}

/** A template, once it is proved. */
async function exactPlan(request: GenerateRequest, job: Job<ApproximateProgress>): Promise<Plan> {
  const { kind, width, format, ppg = "simple", tree = "wallace", adder = "ripple" } = request;
  const multiplier = kind === "multiplier" && multiplierTemplate(width, { ppg, tree, adder });
  const template = multiplier || adderTemplate(width, adder);
  const untimed = new Job(() => job.cancelled);
  if (!(multiplier ? proveTemplate(multiplier, untimed) : proveAdder(width, adder, untimed))) {
    job.throwIfCancelled();
    throw new Error(`The template ${template.name} could not be proved.`);
  }
  const none = fraction(0n, 1n);
  const architecture = kind === "adder" ? adder : describeArchitecture({ ppg, tree, adder });
  return {
    name: template.name,
    about: `an exact ${width}-bit ${kind} (${architecture})`,
    error: provedFigures({ wce: 0n, er: none, med: none, mse: none }),
    text: write(templateNetlist(template), format).toString(),
  };
}

/** The exact circuit that has the structure of the approximate ones. */
export function exactText({ kind, width, format, probabilities }: Setting): string {
  const hierarchy =
    kind === "adder"
      ? rippleHierarchy("exact", new Array(width).fill(CELLS.exact))
      : systematicMultiplier("exact", fraction(-1n, 1n), probabilities).hierarchy;
  return hierarchyText(hierarchy, format);
}

function approximatePlan(request: GenerateRequest, target: Fraction, setting: Setting): Plan {
  const { baseline, bits } = request;
  if (request.cells !== undefined) {
    const about = `a ${setting.width}-bit adder of chosen cells`;
    const cells = parseCells(request.cells, setting.width);
    return ripplePlan(`add${setting.width}_cells`, about, cells, setting);
  }
  if (baseline && bits !== undefined) return baselinePlan(baseline, bits, setting);
  if (baseline) return baselineWithin(baseline, { med: target }, setting);
  const { kind, width, format, probabilities } = setting;
  const costs = parseCosts(kind, request.costs);
  const most = decimalText(target, 6);
  const short = Number(toNumber(target).toPrecision(6));
  const label = (short < 1e9 ? String(short) : short.toExponential())
    .replace("+", "")
    .replace(/\W/g, "_");
  const name = `${kind === "adder" ? "add" : "mult"}${width}_med${label}`;
  const about = `a systematic ${width}-bit ${kind} for a mean error distance of at most ${most}`;
  if (kind === "adder") {
    const cells = systematicAdder(target, costs, probabilities);
    const cellCost = cells.reduce((sum, cell) => sum + costs[cell.name], 0);
    return { ...ripplePlan(name, about, cells, setting), cellCost };
  }
  checkWidth("systematic", width);
  const { hierarchy, counts, wce, med } = systematicMultiplier(name, target, probabilities);
  const used = Object.entries(counts).filter(([, count]) => count > 0);
  return {
    name,
    about,
    cells: used.map(([cell, count]) => `${count} ${cell}`),
    cellCost: used.reduce((sum, [cell, count]) => sum + costs[cell] * count, 0),
    error: provedFigures({ wce, med }),
    text: hierarchyText(hierarchy, format),
  };
}
