import type { Cost } from "../../../../../common/approximation";
import {
  BASELINES,
  type Design,
  type ParetoSet,
  type SearchRequest,
} from "../../../../../common/arithmetic/design";
import { figureText } from "../../../../../common/figures";
import { costOf } from "../../../netlist/cost/area";
import { InputError } from "../../../runtime/errors";
import type { Job } from "../../../runtime/job";
import type { Task } from "../../../runtime/workers";
import { finished, netlistOf, type Plan, type Setting, simulated } from "../design";
import type { Cell, CellTable } from "../gates";
import { exactText } from "../generate";
import {
  operandOdds,
  type Probabilities,
  probabilitiesOf,
  probabilityStatements,
  uniform,
} from "../probabilities";
import { checkWidth, parseTarget, type SearchLimits, searchLimitsOf } from "../targets";
import { cellWith } from "./cell-names";
import { baselineCells } from "./cells";
import { Front } from "./front";
import { baselineWithin, keeps, ripplePlan, type Targets } from "./plan";
import { excess, powerArea, searchAdders } from "./search";

const MOST_POINTS = 100;

interface Measured extends Cost {
  cells: Cell[];
  plan: Plan;
  power: number;
  med: number;
  er: number;
}

/** Rezaalipour et al., "AxMAP: Making Approximate Adders Aware of Input Patterns". */
export const searchTask: Task<SearchRequest, ParetoSet> = {
  name: "searchAdders",
  async run(request, job) {
    const started = Date.now();
    const { width, format } = request;
    checkWidth("search", width);
    const probabilities = await probabilitiesOf(width, request);
    const setting: Setting = { kind: "adder", width, format, probabilities };
    const [med, er] = (["med", "er"] as const).map((name) =>
      request[name] === undefined ? undefined : parseTarget(name, request[name], setting),
    );
    const targets = { med, er };
    const limits = searchLimitsOf(request, width);
    const isCheap = ({ area, power }: Measured): boolean =>
      area <= limits.area && power <= limits.power;

    // Measuring what was found takes time too.
    const searching = job.until(started + (job.deadline - started) * 0.7);
    const found = candidatesFor(probabilities, limits, searching);
    const isComplete = !searching.stopped;
    const nothing = baselineCells("truncation", width, width);
    const measured = [...found.map((tables) => tables.map(cellWith)), nothing].map((cells) =>
      measure(cells, setting),
    );
    const front = new Front<Measured>(MOST_POINTS, (adder) => ({
      cost: Math.sqrt(powerArea(adder)),
      error: adder.med,
    }));
    for (const adder of measured)
      if (isCheap(adder) && keeps(adder.plan, targets)) front.offer(adder);
    if (front.items.length === 0) throw impossible(measured.filter(isCheap), limits);

    const exact = netlistOf(exactText(setting), setting);
    const points: Design[] = [];
    for (const [index, { cells }] of front.items.entries()) {
      const name = `add${width}_${String(index + 1).padStart(String(front.items.length).length, "0")}`;
      const plan = ripplePlan(name, `an input-aware ${width}-bit adder`, cells, setting);
      points.push(finished(await simulated(plan, () => exact, setting), setting));
    }
    return { points, baselines: baselinesWithin(targets, setting), isComplete };
  },
};

/** A search for skewed inputs can miss adders that one for uniform inputs finds, so it gets both. */
function candidatesFor(
  probabilities: Probabilities,
  limits: SearchLimits,
  job: Job,
): CellTable[][] {
  const search = (inputs: Probabilities, within: Job, starts?: CellTable[][]): CellTable[][] =>
    searchAdders(operandOdds(inputs), limits, within, starts).map(({ tables }) => tables);
  if (probabilityStatements(probabilities).length === 0) return search(probabilities, job);
  const third = job.share(1 / 3);
  const blind = search(uniform(probabilities.a.length), third);
  return [...search(probabilities, job, blind), ...blind];
}

function measure(cells: Cell[], setting: Setting): Measured {
  const plan = ripplePlan("candidate", "", cells, setting);
  const [med, er] = [plan.error.med, plan.error.er].map((figure) => Number(figure?.value));
  return { cells, plan, med, er, power: plan.power ?? 0, ...costOf(netlistOf(plan.text, setting)) };
}

function impossible(cheap: Measured[], limits: SearchLimits): InputError {
  const nearest = cheap.reduce((a, b) => (excess(b, limits) < excess(a, limits) ? b : a));
  const { area, power, plan } = nearest;
  const [med, er] = [plan.error.med, plan.error.er].map((figure) => figure && figureText(figure));
  return new InputError(
    `No adder was found within all of these limits. The nearest has med ${med}, er ${er}, ` +
      `chain ${plan.chain}, area ${area} and power ${power}.`,
  );
}

function baselinesWithin(targets: Targets, setting: Setting): Design[] {
  return BASELINES.map((baseline) => finished(baselineWithin(baseline, targets, setting), setting));
}
