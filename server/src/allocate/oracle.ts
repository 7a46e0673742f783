// What the words' errors would be, if the sites had these errors.
import type { Node } from "../datapath/datapath";
import { type Design, rootsOf } from "../datapath/design";
import { isZero, reach, ZERO } from "../datapath/interval";
import { simplify, usedBits } from "../datapath/simplify";
import { type Bounds, keepsLimits, type Obstacle, type WordLimits } from "../proof/design/claim";
import type { Lemma } from "../proof/design/lemma";
import { Propagation } from "../proof/design/propagation";
import type { Job } from "../runtime/job";
import { type NarrowLeaf, narrowLeavesOf } from "./narrow-leaves";
import { signedWidthOf } from "./operators/exception";
import type { SiteClass } from "./sites";

export type Lemmas = Iterable<readonly [SiteClass, Lemma | undefined]>;

/** What a plan is held to. */
export interface Terms {
  limits: WordLimits;
  /** Whether the bound may be one that only holds after a reset. */
  settles: boolean;
  /** Whether operators must give 0 for 0. */
  keepsZero?: boolean;
  /** Whether their mean error matters more than their largest. */
  isUnbiased?: boolean;
  /** Whether they must be as shallow as synthesis makes them, which costs area. */
  isFast?: boolean;
}

export interface Answer {
  bounds: Bounds;
  keeps: boolean;
  /** The sum over the words of each one's error as a share of its limit. */
  load: number;
  /** What makes an error that passes a limit large, if it is not just its size. */
  obstacle?: Obstacle;
}

export class Oracle {
  /** With the marks of the classes alone. The nodes of an obstacle are its nodes. */
  readonly design: Design;
  private readonly nodeOf: (marked: Node) => Node | undefined;
  private readonly propagation: Propagation;
  private readonly narrowLeaves = new Map<SiteClass, NarrowLeaf[]>();

  constructor(
    private readonly marked: Design,
    classes: SiteClass[],
    job: Job,
  ) {
    const roots = new Set(classes.flatMap(({ sites }) => sites.map(({ root }) => root.node)));
    const options = { cutsRegisters: hidesException(marked, classes) };
    ({ design: this.design, nodeOf: this.nodeOf } = simplify(
      marked,
      (_, node) => roots.has(node),
      options,
    ));
    this.propagation = new Propagation(this.design, job);
  }

  /** A class without a lemma is exact. */
  ask(lemmas: Lemmas, { limits, settles }: Terms): Answer {
    const byIndex: (Lemma | undefined)[] = [];
    let breach: Obstacle | undefined;
    const replaced: SiteClass[] = [];
    for (const [one, lemma] of lemmas) {
      if (lemma) replaced.push(one);
      for (const { root } of one.sites) {
        byIndex[this.marked.datapath.cells[root.node].index] = lemma;
        const node = lemma && !isZero(lemma.error) ? this.nodeOf(root.node) : undefined;
        if (node !== undefined) breach ??= this.propagation.whyExact(node);
      }
    }
    // Following an error through a state machine is slow, and here it would change nothing.
    const bounds = breach
      ? { ...exactBounds(this.design), breach }
      : this.propagation.run(byIndex, { settles });
    const loads = bounds.words.map(({ error }, word) => {
      const limit = limits.each[word] ?? limits.total ?? 0n;
      return Number(reach(error)) / Math.max(Number(limit), 0.5);
    });
    const keeps = keepsLimits(bounds, limits);
    const outgrown =
      keeps &&
      replaced
        .flatMap((one) => this.narrowLeavesOf(one))
        .find(({ node, width, signed }) =>
          this.propagation.mayOutgrow(node, width, signed, settles),
        );
    const over = bounds.words.find(({ obstacle }, word) => obstacle && loads[word] > 1);
    const load = loads.reduce((sum, one) => sum + one, 0);
    if (outgrown)
      return { bounds, keeps: false, load, obstacle: { kind: "wraps", node: outgrown.node } };
    return { bounds, keeps, load, obstacle: bounds.breach ?? over?.obstacle };
  }

  private narrowLeavesOf(one: SiteClass): NarrowLeaf[] {
    const leaves =
      this.narrowLeaves.get(one) ?? narrowLeavesOf(one, this.design.datapath.cells, this.nodeOf);
    this.narrowLeaves.set(one, leaves);
    return leaves;
  }
}

const readBits = new WeakMap<Design, Int32Array>();

/** Whether a register holds the top bit that only an exception needs, and nothing reads it there. */
function hidesException(design: Design, classes: SiteClass[]): boolean {
  return classes.some(({ curve, sites }) => {
    if (!curve.exception) return false;
    const read =
      readBits.get(design) ?? usedBits(design.datapath, rootsOf(design), () => false, true);
    readBits.set(design, read);
    const width = signedWidthOf(curve.exception.others);
    return sites.some(({ root }) => read[root.node] === width && root.used > width);
  });
}

export function exactBounds({ words }: Design): Bounds {
  return { words: words.map(() => ({ error: ZERO })), provisos: { unsettled: [], limited: [] } };
}
