// Searches each operator of a plan at its share of the budget.
import { coneOf, FALSE } from "../netlist/xag";
import type { Job } from "../runtime/job";
import type { SearchOptions } from "../search/options";
import type { Operator } from "./operator";
import { improve } from "./operators/improve";
import type { Point } from "./operators/points";
import type { Plan } from "./plan";

/** A shorter search finds next to nothing, so the smallest groups get none. */
const LEAST_SECONDS = 0.4;

/**
 * The time, or `options.effort`, is shared by area, and the largest group goes first. Each gets what
 * the earlier ones left of both time and budget. `onBetter` is told each step.
 */
export async function refine(
  start: Plan,
  options: SearchOptions,
  job: Job,
  onBetter: (plan: Plan) => void,
): Promise<Plan> {
  const seconds = options.effort || job.left / 1000;
  const searched: { group: Plan["groups"][number]; area: number }[] = [];
  let left = 0;
  for (const [group, point] of start.chosen) {
    const area = group.count * point.area;
    if (searched.length > 0 && (seconds * area) / (left + area) < LEAST_SECONDS) break;
    searched.push({ group, area });
    left += area;
  }
  const whole = left;
  let plan = start;
  for (const { group, area } of searched) {
    if (job.stopped || area === 0) break;
    const own = options.effort ? job : job.share(area / left);
    const effort = options.effort && (options.effort * area) / whole;
    left -= area;
    const room = plan.roomOf(group, own);
    const operator =
      room && (await improve(group.curve, group.demand(room), { ...options, effort }, own));
    const tried = operator && plan.with([[group, pointOf(operator)]]);
    if (tried && tried.saving > plan.saving && tried.ask().keeps) onBetter((plan = tried));
  }
  return plan;
}

function pointOf(operator: Operator): Point {
  const { graph, outputs, operands, area, lemma } = operator;
  const isRead = coneOf(graph, outputs);
  const lowest = (count: number, isLive: (bit: number) => boolean): number => {
    let bit = 0;
    while (bit < count && !isLive(bit)) bit++;
    return bit;
  };
  let first = 1;
  const unreadBits = operands.map(({ width }) => {
    const unread = lowest(width, (bit) => isRead[first + bit] === 1);
    first += width;
    return unread;
  });
  const constantBits = lowest(outputs.length, (bit) => outputs[bit] !== FALSE);
  return { area, lemma, constantBits, unreadBits, operator: () => operator };
}
