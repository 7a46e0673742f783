// Shares a budget among groups of sites, so as to save the most area.
import type { Job } from "../runtime/job";
import type { Group } from "./group";
import { MANNERS } from "./manner";
import type { Plan } from "./plan";
import { runsOf } from "./survey";

/** The price of a load of 1 lies between these powers of two, in µm². */
const PRICE_POWERS = { least: -8, most: 40 };
/** The bisection on it ends at this many doublings. */
const FINEST_POWER = 1 / 64;
/** How often the groups that still have room go on without the others. */
const MOST_ROUNDS = 4;
/** These bound the questions to the oracle, whatever the size of the design. */
const MOST_RUNS = 12;
const MOST_FILLED = 6;

/**
 * Everett's method: each group takes the error that pays at one price, and the price falls until
 * the oracle objects. The weights are only a guide, since errors need not add up. Behind a
 * multiplexer or in another word there may be room left, so those groups then go on alone.
 */
export function share(exact: Plan, job: Job): Plan {
  let [plan, active, power] = [exact, exact.groups, PRICE_POWERS.most];
  for (let round = 0; round < MOST_ROUNDS && active.length > 0 && !job.stopped; round++) {
    let reached = lowerPrice(plan, active, power, job);
    // Errors that are each harmless may wrap together.
    for (const stricter of ["word", "inside"] as const) {
      const manners = active.map(({ manner }) => manner);
      const loose = active.filter(
        ({ manner }) => MANNERS.indexOf(manner) < MANNERS.indexOf(stricter),
      );
      if (!reached.isObstructed || loose.length === 0) continue;
      for (const group of loose) group.manner = stricter;
      const again = lowerPrice(plan, active, power, job);
      if (again.plan.saving > reached.plan.saving) reached = again;
      else active.forEach((group, at) => (group.manner = manners[at]));
    }
    ({ plan, power } = reached);
    if (active.length === 1 || power === PRICE_POWERS.least) break;
    active = runsOf(active, MOST_RUNS)
      .filter((run) => !job.stopped && priced(plan, run, power - 1).ask().keeps)
      .flat();
  }
  return filled(plan, job);
}

function priced(plan: Plan, groups: Group[], power: number): Plan {
  return plan.with(groups.map((group) => [group, group.at(group.spanAt(2 ** power))]));
}

function lowerPrice(
  start: Plan,
  groups: Group[],
  from: number,
  job: Job,
): { plan: Plan; power: number; isObstructed: boolean } {
  let [plan, low, high, isObstructed] = [start, PRICE_POWERS.least, from, false];
  while (high - low > FINEST_POWER && !job.stopped) {
    const middle = (low + high) / 2;
    const tried = priced(start, groups, middle);
    const { keeps, obstacle } = tried.ask();
    if (!keeps) [low, isObstructed] = [middle, obstacle !== undefined];
    else [plan, high] = [tried.saving >= plan.saving ? tried : plan, middle];
  }
  return { plan, power: low === PRICE_POWERS.least ? low : high, isObstructed };
}

/** Gives what is left of the budget to the largest groups. */
function filled(start: Plan, job: Job): Plan {
  const areaOf = (group: Group): number =>
    group.count * (start.points.get(group)?.area ?? group.curve.exactArea);
  let plan = start;
  for (const group of start.groups
    .toSorted((a, b) => areaOf(b) - areaOf(a))
    .slice(0, MOST_FILLED)) {
    if (job.stopped) break;
    // Under a tight limit, a small error may fit before the wrap. An inward one may still save more.
    const { manner, curve, finding } = group;
    const mayGain = curve.inward && finding.endsInWrap && manner !== "inward";
    for (const next of mayGain ? ([manner, "inward"] as const) : [manner]) {
      group.manner = next;
      const room = plan.roomOf(group, job);
      const tried = plan.with([[group, room && group.within(room)]]);
      if (tried.saving > plan.saving && tried.ask().keeps) plan = tried;
      else group.manner = manner;
    }
  }
  return plan;
}
