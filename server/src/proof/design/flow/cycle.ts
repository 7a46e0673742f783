// What is known of every node within one cycle, given what is known of the registers.
import type { Cell, Datapath, Node } from "../../../datapath/datapath";
import { type Interval, point, reach, spanOf } from "../../../datapath/interval";
import type { Job } from "../../../runtime/job";
import type { Lemma } from "../lemma";
import type { Surroundings } from "./follower";
import { GlueShape } from "./glue";
import type { Glue } from "./glue-cut";
import type { History } from "./histories";
import type { Recurrence } from "./impulse-response";
import { relatedHistories, relatedSum, withoutUndefined } from "./related-sum";
import type { Polytope } from "./polytope";
import type { Schedule } from "./schedule";
import { assumed, transfer } from "./transfer";
import {
  centred,
  exactly,
  fitted,
  isExact,
  isVague,
  join,
  lost,
  obstacleOf,
  type Reading,
  tightened,
  unknown,
  type Value,
  withoutForm,
} from "./value";
import { WeightedSum } from "./weighted-sum";

/** A longer form is dropped, so that a long sum takes linear time. */
const MOST_TERMS = 12;

/** What all cycles of one design share. */
export class Setting {
  readonly recurrences = new Map<string, Recurrence>();
  /** By the sums that were looked at. */
  readonly histories = new Map<Node, History[] | undefined>();
  readonly polytopes = new Map<string, Polytope | undefined>();
  /** The first store of each loop that a polytope has bounded, where intervals could not. */
  readonly varying = new Set<Node>();
  /** The same, for the loops of sums whose additions had to be counted. */
  readonly summing = new Set<Node>();
  private readonly shapes = new Map<string, GlueShape>();
  private readonly sums = new Map<Node, WeightedSum | undefined>();
  private readonly placed = new Map<Node, GlueShape>();

  constructor(
    readonly datapath: Datapath,
    readonly schedule: Schedule,
    /** What the assumptions say of exact words. */
    readonly ranges: Map<Node, Record<"signed" | "unsigned", Interval>>,
    readonly job: Job,
  ) {}

  weightedSumAt(node: Node): WeightedSum | undefined {
    const { datapath, schedule, sums } = this;
    if (!sums.has(node)) sums.set(node, WeightedSum.of(datapath, schedule.readings, node));
    return sums.get(node);
  }

  historiesAt(node: Node): History[] | undefined {
    const { datapath, schedule, histories } = this;
    if (!histories.has(node)) histories.set(node, relatedHistories(datapath, schedule, node));
    return histories.get(node);
  }

  shapeOf(glue: Glue): GlueShape {
    const { datapath, schedule, shapes, placed, job } = this;
    let shape = placed.get(glue.root);
    if (shape) return shape;
    const mayDiffer = glue.leaves.map((leaf) => schedule.mayDiffer[leaf] === 1);
    const key = GlueShape.keyOf(datapath, glue, mayDiffer);
    shape = shapes.get(key) ?? new GlueShape(datapath, glue, mayDiffer, job);
    shapes.set(key, shape);
    placed.set(glue.root, shape);
    return shape;
  }
}

export class Cycle implements Surroundings {
  readonly cells: Cell[];
  lemmas: (Lemma | undefined)[] = [];
  /** Whether some lemma is `inward`. */
  hasInward = false;
  keepsForms = false;
  /** The stores whose start the bounds leave out. */
  readonly unsettled = new Set<Node>();
  /** Those, and the others whose start the bounds may leave out. */
  readonly waiting = new Set<Node>();
  /** The stores whose start only a related sum leaves out. */
  readonly awaited = new Set<Node>();

  constructor(
    readonly setting: Setting,
    /** Selects that are known in the exact design. */
    private readonly selects?: Map<Node, boolean>,
    readonly values = new Array<Value | undefined>(setting.datapath.cells.length).fill(undefined),
  ) {
    this.cells = setting.datapath.cells;
  }

  valueOf(node: Node): Value | undefined {
    return this.values[node];
  }

  alwaysOf(node: Node): Value | undefined {
    return this.selects ? undefined : this.values[node];
  }

  readingOf(node: Node): Reading {
    return this.setting.schedule.readings[node];
  }

  lemmaOf({ index }: Cell): Lemma | undefined {
    return this.lemmas[index];
  }

  /** Whether a node's value comes from earlier cycles. */
  isStore(node: Node): boolean {
    const { op } = this.cells[node];
    return (op === "register" || op === "read") && !this.setting.schedule.isControl(node);
  }

  /** Works out nodes in order. `held` gives what a store holds. */
  evaluate(nodes: Node[], held: (node: Node) => Value | undefined): void {
    const { schedule, ranges } = this.setting;
    for (const node of nodes) {
      const reading = this.readingOf(node);
      let value = schedule.isControl(node)
        ? this.control(node)
        : this.isStore(node)
          ? this.stored(node, held(node))
          : this.computed(node);
      const range = ranges.get(node);
      if (value && range) value = assumed(value, range, reading);
      if (value && reading.width === 1)
        value = { ...value, obstacle: value.obstacle ?? { kind: "steers", node } };
      const isLong = !this.keepsForms && (value?.form?.terms.size ?? 0) > MOST_TERMS;
      if (value && isLong) value = withoutForm(value);
      this.values[node] = value && tightened(centred(value, reading.width));
    }
  }

  /** What a store is given at the end of the cycle. A memory also keeps what it has. */
  written(node: Node): Value | undefined {
    const { datapath } = this.setting;
    const [{ op, index }, reading] = [this.cells[node], this.readingOf(node)];
    if (op === "register")
      return join(this.values[datapath.registers[index].next], undefined, reading);
    return datapath.memories[index].writes.reduce<Value | undefined>((all, write) => {
      const isAstray = this.differs(write.enable) || this.differs(write.address);
      return join(
        all,
        isAstray ? lost(reading, { kind: "steers", node }) : this.values[write.data],
        reading,
      );
    }, undefined);
  }

  private differs(node: Node): boolean {
    const value = this.values[node];
    return this.setting.schedule.mayDiffer[node] === 1 && (!value || !isExact(value));
  }

  private control(node: Node): Value {
    const known = this.selects?.get(node);
    return known === undefined
      ? unknown({ width: 1, signed: false })
      : exactly(point(BigInt(known)));
  }

  private stored(node: Node, held: Value | undefined): Value | undefined {
    const isAstray = this.cells[node].operands.some((address) => this.differs(address));
    return held && isAstray ? lost(this.readingOf(node), { kind: "steers", node }) : held;
  }

  private narrowed(node: Node, value: Value | undefined): Value | undefined {
    const { operands } = this.cells[node];
    const sum = this.setting.weightedSumAt(node);
    if (!value || !sum || ![...sum.unsettled].every((store) => this.unsettled.has(store)))
      return value;
    return sum.narrow(
      value,
      operands.map((operand) => this.values[operand] as Value),
    );
  }

  /**
   * A sum is only followed back where it may wrap, or where a product was made not to let it. In a
   * loop, which is worked out many times, it takes both.
   */
  private related(node: Node, value: Value | undefined): Value | undefined {
    const { op, width } = this.cells[node];
    if (!value || !/^(add|sub|mux)$/.test(op) || isExact(value) || this.keepsForms) return value;
    const fits = (one: Value): boolean => !!fitted(one, width, this.readingOf(node).signed);
    const { datapath, schedule } = this.setting;
    const isInLoop = schedule.groups[schedule.groupOf[node]]?.nodes.length !== 1;
    const isWorth = isInLoop
      ? this.hasInward && !fits(value) && !isVague(value, width)
      : this.hasInward || !fits(value);
    const all = isWorth ? this.setting.historiesAt(node) : undefined;
    if (!all) return value;
    const { histories, awaited } = withoutUndefined(all, this);
    const found = relatedSum(datapath, histories, node, this);
    if (!found || reach(found.error) > reach(centred(value, width).error)) return value;
    const isNarrower = spanOf(found.approximate) < spanOf(value.approximate);
    const gains = isNarrower || isVague(value, width);
    if (!gains || !(fits(found) || this.hasInward)) return value;
    for (const store of awaited) this.awaited.add(store);
    return found;
  }

  private computed(node: Node): Value | undefined {
    const plain = this.related(node, this.narrowed(node, transfer(node, this)));
    const glue = this.setting.schedule.glue.get(node);
    if (!plain || !glue) return plain;
    const { width } = this.cells[node];
    // An exact clamp is only looked at for its range.
    const isClamp = glue.isClamp && isExact(plain);
    if (!plain.obstacle && !isVague(plain, width) && (!isClamp || plain.form)) return plain;
    // A leaf that is never defined is in a branch that is not taken, so any value will do.
    const leaves = glue.leaves.map((leaf) => this.values[leaf] ?? exactly(point(0n)));
    const isLost = (leaf: Value, at: number): boolean =>
      !!leaf.obstacle &&
      this.cells[glue.leaves[at]].width >= width &&
      isVague(leaf, this.cells[glue.leaves[at]].width);
    if (leaves.some(isLost)) return plain;
    const bound = this.setting.shapeOf(glue).bound(leaves, this.readingOf(node).signed);
    if (!bound) return plain.obstacle ? { ...plain, obstacle: { kind: "ran-out", node } } : plain;
    if (reach(bound.error) > reach(plain.error)) return plain;
    const obstacle = obstacleOf(...leaves) ?? (isVague(bound, width) ? plain.obstacle : undefined);
    return { ...bound, obstacle };
  }
}
