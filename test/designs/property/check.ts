// Holds what the product says of a generated pair against the oracle.
import { approximateDesignTask } from "../../../server/src/approximate/design/task";
import type { Design } from "../../../server/src/datapath/design";
import { reach } from "../../../server/src/datapath/interval";
import { loadDesign } from "../../../server/src/load/datapath/load";
import type { Bounds, DesignProof, WordLimits } from "../../../server/src/proof/design/claim";
import { boundDesign, proveDesign } from "../../../server/src/proof/design/prove";
import { Job } from "../../../server/src/runtime/job";
import { Random } from "../../differential/random";
import { WiringBuilder } from "../generator/builders";
import { elaborate } from "../generator/elaborate";
import { textOf, versionOf } from "../generator/module";
import { distanceOf, Oracle, type Seen } from "./oracle";
import { modelOf, type Route, type Trial } from "./trial";

/** Counted milliseconds. A claim that is not proved is hunted for as long as it has. */
const [BOUND_MS, CLAIM_MS] = [20_000, 150];
/** Of the pairs that are built, those whose claim is also decided. */
const CLAIMED = 0.15;

class Fault extends Error {}

export interface Outcome {
  /** What was wrong. Its first word is its kind. */
  fault?: string;
  texts: { exact: string; twin: string };
  /** The truth is that only words differ, each by less than half of its range. */
  isBenign?: boolean;
  /** Proved over true error, for each inexact word, if every word has a bound that says something. */
  ratios?: number[];
  /** Why there is no such bound. */
  obstacle?: string;
  verdict?: DesignProof["verdict"];
}

const jobOf = (ms: number): Job => new Job().counted().within(ms);
const sourceOf = (text: string): { path: string; text: string } => ({ path: "/top.v", text });

class Check {
  readonly outcome: Outcome;
  /** The oracle's. Its words are in another order than the product's, perhaps. */
  private readonly model: Design;
  private twinModel: Design;
  private exact!: Design;
  private twin!: Design;
  private readonly truths = new Map<string, Seen>();
  private readonly random: Random;

  constructor(private readonly trial: Trial) {
    const { module, seed, truth } = trial;
    const [exact, twin] = [versionOf(module, "exact"), versionOf(module, "twin")].map(textOf);
    this.outcome = { texts: { exact, twin } };
    [this.model, this.twinModel] = [modelOf(module, "exact"), modelOf(module, "twin")];
    this.truths.set("[[],[]]", truth);
    this.random = Random.of(seed);
  }

  async run(route: Route): Promise<void> {
    const { trial, outcome, random } = this;
    if (route === "built") {
      this.exact = elaborate(versionOf(trial.module, "exact"), new WiringBuilder());
      this.twin = elaborate(versionOf(trial.module, "twin"), new WiringBuilder());
    } else {
      this.exact = loadDesign(sourceOf(outcome.texts.exact), {}).design;
      if (route === "approximated") await this.approximate();
      else this.loadTwin();
    }
    // The bounds from the first cycle on are offered before those that may wait for a reset.
    const found = boundDesign(this.exact, this.twin, jobOf(BOUND_MS), (first) => {
      this.checkBounds(first);
      return false;
    });
    const bounds = "bounds" in found ? found.bounds : undefined;
    if (bounds) this.checkBounds(bounds);
    this.measure(bounds);
    if (route !== "built" || random.chance(CLAIMED)) this.checkClaim(bounds);
  }

  private loadTwin(): void {
    this.twin = loadDesign(sourceOf(this.outcome.texts.twin), {}, { readAs: this.exact }).design;
  }

  /** The oracle has no model of the text that is written, so it runs what the loader makes of it. */
  private async approximate(): Promise<void> {
    const { outcome, random, model } = this;
    const widest = Math.max(...model.words.map(({ node }) => model.datapath.cells[node].width));
    const total = BigInt(random.between(1, 2 ** (widest - 2) + 1));
    const source = sourceOf(outcome.texts.exact);
    const request = { source, limits: { wce: String(total) }, effort: 0.05, threads: 1 };
    outcome.texts.twin = (await approximateDesignTask.run(request, new Job())).text;
    this.loadTwin();
    this.twinModel = { ...this.twin, pins: [] };
    this.truths.clear();
    const claim = { exact: this.exact, approximate: this.twin, limits: { total, each: [] } };
    const proof = proveDesign(claim, jobOf(BOUND_MS));
    if (proof.verdict !== "holds") throw new Fault(`result: ${total} is ${proof.verdict}`);
    this.checkProof(proof, proof.bounds);
  }

  private truthUnder({ unsettled, limited }: Bounds["provisos"]): Seen {
    if (limited.length > 0 && this.model.cycles === undefined)
      throw new Fault("proviso: it counts adds, and the design promises no number of them");
    const key = JSON.stringify([unsettled, limited]);
    if (!this.truths.has(key)) {
      const oracle = new Oracle(this.model, this.twinModel, { unsettled, limited });
      this.truths.set(key, oracle.search() as Seen);
    }
    return this.truths.get(key) as Seen;
  }

  /** In the product's order. */
  private wordsIn(
    seen: Seen,
  ): { name: string; size: number; errors: number[]; worst: number; modulo: boolean }[] {
    const { words, datapath } = this.model;
    const names = this.exact.words.map(({ name }) => name);
    if (
      names.toSorted().join() !==
      words
        .map(({ name }) => name)
        .sort()
        .join()
    )
      throw new Fault(`words: they were read as ${names.join(", ")}`);
    return names.map((name) => {
      const at = words.findIndex((word) => word.name === name);
      const { modulo, node } = words[at];
      const [{ width }, errors] = [datapath.cells[node], [...seen.errors[at]]];
      const worst = Math.max(0, ...errors.map((error) => distanceOf(error, width, modulo)));
      return { name, size: 2 ** width, errors, worst, modulo };
    });
  }

  private checkBounds({ words, breach, provisos }: Bounds): void {
    if (breach) return;
    const truth = this.truthUnder(provisos);
    const under = JSON.stringify(provisos);
    if (truth.breach) throw new Fault(`pin: ${truth.breach} is not exact, under ${under}`);
    this.wordsIn(truth).forEach(({ name, size, errors, modulo }, at) => {
      const [low, high] = [Number(words[at].error.low), Number(words[at].error.high)];
      const lifted = (error: number): number => low + ((((error - low) % size) + size) % size);
      const outside = errors.filter((error) =>
        modulo ? lifted(error) > high : error < low || error > high,
      );
      if (outside.length > 0)
        throw new Fault(
          `bound: ${name} has the error ${outside[0]}, outside [${low}, ${high}], under ${under}`,
        );
    });
  }

  private breaks(seen: Seen, { total, each }: WordLimits): boolean {
    const isOver = this.wordsIn(seen).some(({ worst }, at) => worst > (each[at] ?? total ?? 0n));
    return seen.breach !== undefined || isOver || (total !== undefined && seen.total > total);
  }

  /** A claim just below the truth, at it, or at the bound. */
  private checkClaim(bounds?: Bounds): void {
    const { random } = this;
    const truth = this.truthUnder(bounds?.provisos ?? { unsettled: [], limited: [] });
    const near = (error: number): bigint =>
      BigInt(Math.max(error + random.pick([-1, -1, 0, 2, 8]), 0));
    const limits: WordLimits = random.chance(0.5)
      ? { total: near(truth.total), each: [] }
      : { each: this.wordsIn(truth).map(({ worst }) => near(worst)) };
    const proof = proveDesign(
      { exact: this.exact, approximate: this.twin, limits },
      jobOf(CLAIM_MS),
    );
    this.outcome.verdict = proof.verdict;
    this.checkProof(proof, bounds);
  }

  private checkProof(proof: DesignProof, best?: Bounds): void {
    const { limits } = proof.claim;
    const claim = `${limits.total ?? limits.each.join()}`;
    if (proof.verdict === "broken") {
      const limited = best?.provisos.limited ?? [];
      const { inputs, registers, memories } = this.exact.datapath;
      const names = inputs.map(({ name }) => name);
      // Headroom promises nothing of a start value that the run does not rely on.
      const unknown = [
        ...registers.filter(({ start }) => start === undefined),
        ...memories.filter(({ start }) => start.includes(undefined)),
      ].map(({ name }) => name);
      const ends = [[], unknown].flatMap((unsettled) =>
        new Oracle(this.model, this.twinModel, { unsettled, limited }).replay(
          proof.counterexample,
          names,
        ),
      );
      if (!ends.some((seen) => this.breaks(seen, limits)))
        throw new Fault(
          `counterexample: it does not break ${claim}. ${proof.counterexample.message}`,
        );
    } else if (proof.bounds) this.checkBounds(proof.bounds);
    if (proof.verdict === "holds" && this.breaks(this.truthUnder(proof.bounds.provisos), limits))
      throw new Fault(`verdict: ${claim} does not hold`);
  }

  private measure(bounds?: Bounds): void {
    const { outcome } = this;
    const truth = this.truthUnder(bounds?.provisos ?? { unsettled: [], limited: [] });
    const words = this.wordsIn(truth);
    outcome.isBenign = !truth.breach && words.every(({ worst, size }) => worst < size / 2);
    const proved = bounds?.words.map(({ error }) => Number(reach(error))) ?? [];
    const isVoid = words.some(
      ({ size, modulo }, at) => proved[at] >= (modulo ? size / 2 : size - 1),
    );
    if (bounds && !bounds.breach && !isVoid)
      outcome.ratios = words.flatMap(({ worst }, at) => (worst > 0 ? proved[at] / worst : []));
    else {
      const obstacle = bounds?.breach ?? bounds?.words.find((word) => word.obstacle)?.obstacle;
      outcome.obstacle = bounds ? (obstacle?.kind ?? "loose") : "unpaired";
    }
  }
}

export async function check(trial: Trial, route: Route): Promise<Outcome> {
  const one = new Check(trial);
  try {
    await one.run(route);
  } catch (error) {
    one.outcome.fault =
      error instanceof Fault ? error.message : `thrown: ${(error as Error).stack}`;
  }
  return one.outcome;
}
