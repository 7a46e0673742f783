// From a lemma for each site to a bound on each word, for every cycle of every input sequence.
import { faninOf, fanoutOf, type Node } from "../../datapath/datapath";
import type { Design, DesignWord } from "../../datapath/design";
import { isZero, overlap, reach, ZERO } from "../../datapath/interval";
import type { Job } from "../../runtime/job";
import type { Bounds, Obstacle, WordBound } from "./claim";
import { Control } from "./control/control";
import { Cycle, Setting } from "./flow/cycle";
import { type Held, type Start, startOf } from "./flow/held";
import { Lengths } from "./flow/lengths";
import { NAME_BREAK, retimed } from "./flow/retime";
import { Schedule } from "./flow/schedule";
import { solveStores } from "./flow/stores";
import {
  asNumber,
  covers,
  fitted,
  isExact,
  isVague,
  join,
  lost,
  unknown,
  type Value,
} from "./flow/value";
import { type Vector, vectorsOf } from "./flow/vectors";
import type { Lemma } from "./lemma";

/** How many cycles back a `when` is followed. */
const FRAMES = 6;

type Lemmas = (Lemma | undefined)[];

/** The values for the lemmas of the last run, so that the next one only redoes what differs. */
interface Analysis {
  cycle: Cycle;
  /** By group. */
  held: Map<number, Held>;
  stale: Uint8Array;
}

export class Propagation {
  private readonly design: Design;
  private readonly schedule: Schedule;
  private readonly control: Control;
  private readonly setting: Setting;
  private readonly vectors: Map<Node, Vector[]>;
  private readonly analyses = new Map<boolean, Analysis>();
  private readonly starts = new Map<Node, Start>();
  private readonly forbidden = new Map<Node, Obstacle | undefined>();
  private readonly frames = new Map<Node, Map<Node, boolean>[]>();
  private pinned?: Uint8Array;

  constructor(
    given: Design,
    private readonly job: Job,
  ) {
    const design = (this.design = retimed(given));
    this.schedule = new Schedule(design);
    this.vectors = vectorsOf(design.datapath, (node) => this.schedule.groupOf[node] >= 0);
    this.control = new Control(design, job);
    this.setting = new Setting(design.datapath, this.schedule, this.control.ranges(), job);
  }

  /**
   * `lemmas` go by the `index` of the site nodes. With `settles`, the bounds may leave out the cycles
   * before registers without a start value are loaded. Once the job stops, loops get no bound.
   */
  run(lemmas: Lemmas, { settles }: { settles: boolean }): Bounds {
    const { design, schedule } = this;
    const analysis = this.analyse(lemmas, settles);
    const active = schedule.sites.filter((site) => {
      const lemma = lemmas[design.datapath.cells[site].index];
      return lemma && !isZero(lemma.error);
    });
    const reached = fanoutOf(design.datapath, active);
    const words = design.words.map((word, position) =>
      reached[word.node] ? this.boundOf(word, position, analysis, active) : { error: ZERO },
    );
    const inexact = design.words.filter(({ node }) => reached[node]).map(({ node }) => node);
    const needed = faninOf(design.datapath, inexact);
    const held = [...analysis.held].filter(([group]) => needed[schedule.groups[group].nodes[0]]);
    const awaited = [...analysis.cycle.awaited].filter((store) => needed[store]);
    const names = (kind: "unsettled" | "limited", more: Node[] = []): string[] => {
      const all = [
        ...held.flatMap(([, one]) => one[kind]),
        ...more.map((one) => this.startOf(one).name),
      ];
      return [...new Set(all.flatMap((name) => name.split(NAME_BREAK)))].sort();
    };
    return {
      words,
      breach: active.map((site) => this.whyExact(site)).find(Boolean),
      provisos: { unsettled: names("unsettled", awaited), limited: names("limited") },
    };
  }

  /** Whether the last run may give a node an approximate value that this many bits do not hold. */
  mayOutgrow(node: Node, width: number, signed: boolean, settles: boolean): boolean {
    const value = this.analyses.get(settles)?.cycle.values[node];
    return !!value && !isExact(value) && !fitted(value, width, signed);
  }

  /** Why a site must stay exact, however small its error, if it must. */
  whyExact(site: Node): Obstacle | undefined {
    const { design, control, forbidden } = this;
    if (forbidden.has(site)) return forbidden.get(site);
    const { datapath, pins, exactWhen, words } = design;
    this.pinned ??= faninOf(
      datapath,
      pins.map(({ node }) => node),
    );
    const reached = this.pinned[site] ? fanoutOf(datapath, [site]) : undefined;
    const pin = reached && pins.find(({ node }) => reached[node]);
    const mode = pin
      ? undefined
      : exactWhen.find(({ node }) => words.some((word) => control.reaches(site, word.node, node)));
    forbidden.set(
      site,
      pin ? { kind: "pin", pin } : mode && { kind: "exact-when", text: mode.text },
    );
    return forbidden.get(site);
  }

  private analyse(lemmas: Lemmas, settles: boolean): Analysis {
    const { design, schedule, control, setting } = this;
    const { groups, groupOf } = schedule;
    const analysis = this.analyses.get(settles) ?? {
      cycle: new Cycle(setting),
      held: new Map<number, Held>(),
      stale: new Uint8Array(groups.length).fill(1),
    };
    this.analyses.set(settles, analysis);
    const { cycle, held, stale } = analysis;
    for (const site of schedule.sites) {
      const { index } = cycle.cells[site];
      if (groupOf[site] >= 0 && lemmas[index] !== cycle.lemmas[index]) stale[groupOf[site]] = 1;
    }
    // So does a loop that shares a coefficient with the logic before it.
    for (const store of setting.varying) stale[groupOf[store]] = 1;
    markRelated(setting, stale);
    const hasInward = lemmas.some((lemma) => lemma?.inward);
    if (hasInward !== cycle.hasInward) stale.fill(1);
    [cycle.lemmas, cycle.hasInward] = [[...lemmas], hasInward];
    const given = { design, control, settles, startOf: (node: Node) => this.startOf(node) };
    // A vector's length may change though no interval before it does.
    for (const node of this.vectors.keys()) stale[groupOf[node]] = 1;
    const lengths = new Lengths(cycle, this.vectors, given);
    groups.forEach(({ nodes, readers }, group) => {
      if (!stale[group]) return;
      const before = nodes.map((node) => cycle.values[node]);
      if (nodes.some((node) => cycle.isStore(node)))
        held.set(group, solveStores(cycle, nodes, given));
      else cycle.evaluate(nodes, () => undefined);
      lengths.narrow(group, held.get(group));
      stale[group] = 0;
      if (nodes.some((node, at) => !isSame(before[at], cycle.values[node])))
        for (const reader of readers) stale[reader] = 1;
    });
    this.job.spend(groups.length * 0.001);
    return analysis;
  }

  private startOf(node: Node): Start {
    const start = this.starts.get(node) ?? startOf(this.design, node, this.schedule.readings[node]);
    this.starts.set(node, start);
    return start;
  }

  private boundOf(
    word: DesignWord,
    position: number,
    analysis: Analysis,
    active: Node[],
  ): WordBound {
    const { node, when } = word;
    const always = this.errorOf(word, position, analysis.cycle.values[node]);
    if (!when) return always;
    if (!active.some((site) => this.control.reaches(site, node, when.node))) return { error: ZERO };
    const earlier = this.cycleWhen(when.node, analysis)?.values[node];
    const then = earlier && this.errorOf(word, position, earlier);
    return then && reach(then.error) < reach(always.error) ? then : always;
  }

  private errorOf(
    { node, signed, modulo, headroom }: DesignWord,
    word: number,
    known?: Value,
  ): WordBound {
    const { width } = this.design.datapath.cells[node];
    const value = known ?? lost({ width, signed }, { kind: "ran-out", node });
    const half = 1n << BigInt(width - 1);
    const isRound = modulo || (headroom !== undefined && reach(value.error) <= headroom);
    if (isRound) {
      const error = reach(value.error) > half ? { low: -half, high: half } : value.error;
      const number = asNumber(value, width, signed, node).error;
      return { error: reach(number) < reach(error) ? number : error, obstacle: value.obstacle };
    }
    const { error, obstacle } = asNumber({ ...value, obstacle: undefined }, width, signed, node);
    // An error that is small round the circle has only the word's own ends against it.
    if (obstacle && !(value.obstacle && isVague(value, width)))
      return { error, obstacle: { kind: "wraps", node, word } };
    return {
      error: overlap(error, { low: 1n - 2n * half, high: 2n * half - 1n }),
      obstacle: value.obstacle,
    };
  }

  /** The cycles in which a condition holds, worked out from the selects that it implies before them. */
  private cycleWhen(condition: Node, { cycle: always, held }: Analysis): Cycle | undefined {
    const { schedule, control, setting, frames } = this;
    const nodes = schedule.groups.flatMap((group) => group.nodes).sort((a, b) => a - b);
    if (!frames.has(condition)) {
      const implied = control.selects(
        condition,
        nodes.filter((node) => schedule.isControl(node)),
        FRAMES,
      );
      frames.set(condition, implied.slice(0, implied.findLastIndex(({ size }) => size > 0) + 1));
    }
    let before: Cycle | undefined;
    for (const selects of (frames.get(condition) ?? []).toReversed()) {
      const [cycle, earlier] = [new Cycle(setting, selects), before];
      cycle.lemmas = always.lemmas;
      cycle.evaluate(nodes, (node) => {
        const { values, unsettled } = held.get(schedule.groupOf[node]) as Held;
        const [usual, reading] = [values.get(node), schedule.readings[node]];
        if (!earlier || cycle.cells[node].op !== "register") return usual;
        // The run may be too young to have had the earlier cycle.
        const { name, known, hasUnknown } = this.startOf(node);
        const start = hasUnknown && !unsettled.includes(name) ? unknown(reading) : known;
        const latest = join(start, earlier.written(node), reading);
        return latest && usual && reach(latest.error) < reach(usual.error) ? latest : usual;
      });
      before = cycle;
    }
    return before;
  }
}

/** A related sum rests on more than its operands' values, so it is stale if anything before it is. */
function markRelated({ histories, schedule }: Setting, stale: Uint8Array): void {
  const sums = [...histories.keys()].filter((sum) => histories.get(sum));
  if (sums.length === 0) return;
  const isAfter = stale.slice();
  schedule.groups.forEach(({ readers }, group) => {
    if (isAfter[group]) for (const reader of readers) isAfter[reader] = 1;
  });
  for (const sum of sums) stale[schedule.groupOf[sum]] = isAfter[schedule.groupOf[sum]];
}

/** A form names other nodes' values, which may have changed though its own has not. */
function isSame(a: Value | undefined, b: Value | undefined): boolean {
  return covers(a, b) && covers(b, a) && !a?.form && !b?.form && a?.obstacle === b?.obstacle;
}
