// Searches each operator of a plan at its share of the budget.
import { coneOf, FALSE } from "../netlist/xag";
import type { Job } from "../runtime/job";
import type { SearchOptions } from "../search/options";
import type { Group } from "./group";
import type { Operator } from "./operator";
import { improve } from "./operators/improve";
import type { Curve, Point } from "./operators/points";
import type { Plan } from "./plan";
import type { PricedPlan } from "./planner";

/** A shorter search finds next to nothing, so the smallest groups get none. */
const LEAST_SECONDS = 0.4;

/** A plan this much larger than the best may still win, since small operators search better. */
const WITHIN_REACH = 1.25;
/** The share of the time for each of two rivals, before the better gets the rest. */
const TRIAL = 0.15;

/** The best that a search makes of some plans, which are in order. `price` may refuse a plan. */
export async function refineBest(
  plans: PricedPlan[],
  options: SearchOptions,
  price: (plan: Plan) => PricedPlan | undefined,
  job: Job,
  report: (area: number) => void,
): Promise<PricedPlan | undefined> {
  let [best] = plans;
  if (!best) return undefined;
  let lowest = best.cost.area;
  const searched = async (start: PricedPlan, part: number): Promise<PricedPlan> => {
    const effort = options.effort && options.effort * part;
    const onBetter = ({ saving }: Plan): void =>
      report((lowest = Math.min(lowest, start.cost.area - (saving - start.plan.saving))));
    const own = part < 0.5 ? job.share(part) : job;
    const plan = await refine(start.plan, { ...options, effort }, own, onBetter);
    const next = plan === start.plan ? start : price(plan);
    return next && next.cost.area < start.cost.area ? next : start;
  };
  const largestOf = ({ plan }: PricedPlan): Curve => plan.chosen[0][0].curve;
  const rival = plans.find(
    (other) =>
      largestOf(other) !== largestOf(best) && other.cost.area < best.cost.area * WITHIN_REACH,
  );
  if (!rival) return searched(best, 1);
  const [first, second] = [await searched(best, TRIAL), await searched(rival, TRIAL)];
  // A plan that the search could not better at all gives its time to the other.
  const isSecondNext = first === best || (second !== rival && second.cost.area < first.cost.area);
  best = await searched(isSecondNext ? second : first, 1 - 2 * TRIAL);
  return [first, second].reduce((a, b) => (b.cost.area < a.cost.area ? b : a), best);
}

/**
 * The time, or `options.effort`, is shared by area, and the largest group goes first. Each gets what
 * the earlier ones left of both time and budget. `onBetter` is told each step.
 */
async function refine(
  start: Plan,
  options: SearchOptions,
  job: Job,
  onBetter: (plan: Plan) => void,
): Promise<Plan> {
  const seconds = options.effort || job.left / 1000;
  const searched: { group: Group; area: number }[] = [];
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
    // A point's area is an estimate, and an operator's is mapped.
    const last = plan.points.get(group) as Point;
    const scale = last.area / (last.operator().area || 1);
    const tried =
      operator && plan.with([[group, { ...pointOf(operator), area: operator.area * scale }]]);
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
