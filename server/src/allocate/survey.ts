// How much error each site could make if it were the only one, and what stops it.
import { firstIndex } from "../runtime/bisect";
import type { Obstacle } from "../proof/design/claim";
import type { Job } from "../runtime/job";
import { demandOf, lemmaOf, type Manner, MANNERS, spanOf } from "./manner";
import type { Answer, Oracle, Terms } from "./oracle";
import type { SiteClass } from "./sites";

export interface Finding {
  manner: Manner;
  /** The largest span of error that was seen to keep the limits. 0 if none does. */
  ceiling: number;
  /** The span that is a fair first guess when all sites make errors. */
  usual: number;
  /** The load on the words for each unit of span. */
  weight: number;
  /** What a larger span meets, if not just the limits. */
  obstacle?: Obstacle;
}

/** More classes are probed in runs of neighbours, so that the probes do not grow with the design. */
const MOST_RUNS = 32;
/** An obstacle only matters if it leaves this much of the budget unused. */
const FULL_LOAD = 0.25;

/** A class that the time did not reach has no finding. */
export function survey(
  oracle: Oracle,
  classes: SiteClass[],
  terms: Terms,
  job: Job,
): Map<SiteClass, Finding> {
  const findings = new Map<SiteClass, Finding>();
  const queue = runsOf(classes, MOST_RUNS);
  const crowd = queue.length;
  for (const run of queue) {
    if (job.stopped) break;
    const found = bestManner(oracle, run, terms);
    // One site that must be exact would hold back its neighbours.
    if (found.obstacle && run.length > 1) queue.push(...runsOf(run, 2));
    else {
      const [weight, usual] = [found.weight / run.length, found.ceiling / crowd];
      const ceiling = found.ceiling * run.length;
      for (const one of run) findings.set(one, { ...found, ceiling, weight, usual });
    }
  }
  return findings;
}

/** At most `count` runs of about one length. */
export function runsOf<One>(all: One[], count: number): One[][] {
  const length = Math.ceil(all.length / count);
  const runs: One[][] = [];
  for (let at = 0; at < all.length; at += length) runs.push(all.slice(at, at + length));
  return runs;
}

function bestManner(oracle: Oracle, run: SiteClass[], terms: Terms): Omit<Finding, "usual"> {
  let best = probe(oracle, run, "free", terms);
  for (const manner of MANNERS.slice(1)) {
    if (!best.obstacle) break;
    const next = probe(oracle, run, manner, terms);
    if (next.ceiling > best.ceiling || best.ceiling === 0) {
      if (next.ceiling > 0 || manner === "inside") best = next;
    }
  }
  return best;
}

function probe(
  oracle: Oracle,
  run: SiteClass[],
  manner: Manner,
  terms: Terms,
): Omit<Finding, "usual"> {
  const widest = Math.max(...run.map(({ curve }) => spanOf(curve.range)), 2);
  const answers: Answer[] = [];
  const at = (power: number): Answer =>
    (answers[power] ??= oracle.ask(
      run.map((one) => {
        const span = Math.min(2 ** power, spanOf(one.curve.range));
        return [one, lemmaOf(one.curve, demandOf(one.curve, manner, span))] as const;
      }),
      terms,
    ));
  const powers = Math.ceil(Math.log2(widest)) + 1;
  // What wraps at all mostly does so with an error of 1 either way.
  const failing = at(1).keeps
    ? firstIndex(powers, (power) => !at(power).keeps)
    : Number(at(0).keeps);
  const obstacle = failing < powers ? at(failing).obstacle : undefined;
  if (failing === 0) return { manner, ceiling: 0, weight: at(0).load, obstacle };
  const [ceiling, { load }] = [2 ** (failing - 1), at(failing - 1)];
  return {
    manner,
    ceiling,
    weight: load / ceiling,
    obstacle: load < FULL_LOAD ? obstacle : undefined,
  };
}
