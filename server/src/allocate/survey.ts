// How much error each site could make if it were the only one, and what stops it.
import type { Design } from "../datapath/design";
import { firstIndex } from "../runtime/bisect";
import type { Obstacle } from "../proof/design/claim";
import type { Job } from "../runtime/job";
import { demandOf, lemmaOf, type Manner, MANNERS, offers, spanOf } from "./manner";
import { type Answer, Oracle, type Terms } from "./oracle";
import { areaOf, type SiteClass } from "./sites";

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
  /** Whether a larger span wraps, even if that leaves little of the budget unused. */
  endsInWrap?: boolean;
  /** The one whose nodes the obstacle names. */
  design: Design;
}

type Probed = Omit<Finding, "usual" | "design">;

/** More classes are probed in runs of neighbours, so that the probes do not grow with the design. */
const MOST_RUNS = 32;
/** Each probe visits the whole design, so one with more classes than this gets a third of the runs. */
const MANY_CLASSES = 256;
/** A run that may wrap is probed in at most this many parts, since mostly all its sites may. */
const MOST_PARTS = 7;
/** An obstacle only matters if it leaves this much of the budget unused. */
const FULL_LOAD = 0.25;

/** For one design. It keeps what it finds, since a probe may take as long as a proof. */
export class Surveyor {
  private readonly known = new Map<string, Finding>();

  /** Its oracles work under `lasting`. */
  constructor(
    private readonly design: Design,
    readonly lasting: Job,
  ) {}

  findingOf(offer: SiteClass, terms: Terms): Finding | undefined {
    return this.known.get(keyOf(offer, terms));
  }

  /** A class that the time does not reach gets no finding. */
  survey(classes: SiteClass[], terms: Terms, job: Job): void {
    const unknown = classes.filter((one) => !this.findingOf(one, terms));
    const runs = runsOf(unknown, MOST_RUNS / (unknown.length > MANY_CLASSES ? 3 : 1)).sort(
      (a, b) => areaOf(b) - areaOf(a),
    );
    for (const whole of runs) {
      if (job.stopped) return;
      // The mark of another site would hide that it is part of a rounding or a clamp.
      const oracle = new Oracle(this.design, whole, this.lasting.until(job.deadline));
      const queue = [whole];
      for (const run of queue) {
        const found = bestManner(oracle, run, terms);
        if (job.stopped) return;
        // One site that must be exact would hold back its neighbours.
        const mayPart = found.obstacle?.kind !== "wraps" || queue.length < MOST_PARTS;
        if (found.obstacle && run.length > 1 && mayPart) queue.push(...runsOf(run, 2));
        else {
          const [weight, usual] = [found.weight / run.length, found.ceiling / runs.length];
          const ceiling = found.ceiling * run.length;
          const finding = { ...found, ceiling, weight, usual, design: oracle.design };
          for (const one of run) this.known.set(keyOf(one, terms), finding);
        }
      }
    }
  }
}

function keyOf({ sites }: SiteClass, { limits, settles }: Terms): string {
  const [{ root, leaves }] = sites;
  return `${root.node} ${leaves.length} ${sites.length} ${settles} ${limits.total} ${limits.each.join()}`;
}

/** At most `count` runs of about one length. */
export function runsOf<One>(all: One[], count: number): One[][] {
  const length = Math.ceil(all.length / count);
  const runs: One[][] = [];
  for (let at = 0; at < all.length; at += length) runs.push(all.slice(at, at + length));
  return runs;
}

function bestManner(oracle: Oracle, run: SiteClass[], terms: Terms): Probed {
  let best = probe(oracle, run, "free", terms);
  for (const manner of MANNERS.slice(1)) {
    if (!best.obstacle || isFinal(best.obstacle, oracle.design)) break;
    if (!run.some(({ curve }) => offers(curve, manner))) continue;
    const next = probe(oracle, run, manner, terms);
    if (next.ceiling > best.ceiling || best.ceiling === 0) {
      if (next.ceiling > 0 || manner === "inside") best = next;
    }
  }
  return best;
}

/** Whether no error at all gets past it. */
function isFinal(obstacle: Obstacle, { cycles }: Design): boolean {
  if (obstacle.kind === "accumulates") return obstacle.isCountable && cycles === undefined;
  return ["pin", "exact-when", "loop"].includes(obstacle.kind);
}

function probe(oracle: Oracle, run: SiteClass[], manner: Manner, terms: Terms): Probed {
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
    endsInWrap: obstacle?.kind === "wraps",
  };
}
