// Bounds on the length of a vector of two words. A stage of a CORDIC makes an interval for each word
// 1 + 2^-i times as long, and the vector only sqrt(1 + 4^-i) times.
import type { Node } from "../../../datapath/datapath";
import { type Interval, overlap, point, reach } from "../../../datapath/interval";
import { named } from "./arithmetic";
import type { Cycle } from "./cycle";
import { atomForm, boundsOfForm, type Form } from "./form";
import { type Circumstances, type Held, mayWait } from "./held";
import { heldName, isHold } from "./linear-steps";
import { type Operands, transfer } from "./transfer";
import {
  asNumber,
  covers,
  exactly,
  isExact,
  isVague,
  lost,
  SIDES,
  type Spread,
  unknown,
  type Value,
  withoutForm,
} from "./value";
import { bitOf, type Case, type Pair, type Vector } from "./vectors";

/**
 * At every cycle, the Euclidean length of two words as signed numbers in each design, and that of
 * their errors, are at most these. A word that is undefined counts as 0.
 */
type Length = Record<keyof Spread, number>;

/** Far more than the few operations on doubles between two uses of it can lose. */
const ROUNDED_UP = 1 + 2 ** -40;
/** Wider words could pass what a double holds. */
const WIDEST = 400;
/** Counted time for one node. */
const NODE_MS = 0.004;

const eachSide = (of: (side: keyof Spread) => number): Length => ({
  exact: of("exact") * ROUNDED_UP,
  approximate: of("approximate") * ROUNDED_UP,
  error: of("error") * ROUNDED_UP,
});

/** Of the furthest corner. */
function boxOf(values: (Spread | undefined)[]): Length {
  return eachSide((side) =>
    Math.hypot(...values.map((one) => (one ? Number(reach(one[side])) : 0))),
  );
}

/** The most by which a matrix stretches a vector: its larger singular value. */
function stretchOf([[a, b], [c, d]]: number[][]): number {
  return (Math.hypot(a + d, b - c) + Math.hypot(a - d, b + c)) / 2;
}

/** For one run through the schedule. */
export class Lengths {
  private readonly known = new Map<string, Length>();
  /** The last group that has its values. */
  private group = -1;

  constructor(
    private readonly cycle: Cycle,
    private readonly vectors: Map<Node, Vector[]>,
    private readonly given: Circumstances,
  ) {}

  /** Cuts the values of a group that was just worked out to what their vectors allow. */
  narrow(group: number, held: Held | undefined): void {
    const { cycle, given } = this;
    const { nodes } = cycle.setting.schedule.groups[group];
    this.group = group;
    for (const node of held?.values.keys() ?? nodes) {
      for (const vector of this.vectors.get(node) ?? []) {
        const waiting = vector.nodes.filter((one) => this.waits(vector, one));
        const solved = waiting.filter((one) => this.isReached(one));
        held?.unsettled.push(...solved.map((one) => given.startOf(one).name));
        const length = this.lengthOf(vector);
        if (!length) continue;
        // This node does not depend on a register that comes later, but what reads the length may.
        if (solved.length === waiting.length) this.known.set(vector.nodes.join(), length);
        const value = cycle.valueOf(node);
        const cut = value && within(value, length, cycle.cells[node].width, node);
        if (cut === value) continue;
        if (!held) cycle.values[node] = cut;
        else {
          held.values.set(node, cut);
          cycle.evaluate(nodes, (store) => held.values.get(store));
        }
      }
    }
  }

  private isStored({ nodes }: Vector): boolean {
    return nodes.every((node) => this.cycle.cells[node].op === "register");
  }

  /** Only the register's own loop says whether anything ever loads it. */
  private waits(vector: Vector, node: Node): boolean {
    const { cycle, given } = this;
    if (!this.isStored(vector)) return false;
    if (this.isReached(node)) return cycle.waiting.has(node);
    return given.startOf(node).hasUnknown && mayWait(cycle, given, node);
  }

  private isReached(node: Node): boolean {
    const group = this.cycle.setting.schedule.groupOf[node];
    return group >= 0 && group <= this.group;
  }

  /**
   * The longest that the start or any case gives. A case in which both registers hold keeps any bound,
   * and the others rest on what is known already. The lengths are first those of integers that equal
   * the words modulo their width. If they fit, those integers are the words as signed numbers.
   */
  private lengthOf(vector: Vector): Length | undefined {
    const { cycle, given } = this;
    const { nodes, cases } = vector;
    const widths = nodes.map((node) => cycle.cells[node].width);
    const found: Length[] = [];
    for (const one of cases) {
      const selects = [...one.selects].map(([bit, isSet]) => ({ isSet, value: this.valueOf(bit) }));
      if (selects.some(({ value }) => value && !isExact(value))) return undefined;
      const isRuledOut = ({ isSet, value }: (typeof selects)[number]): boolean =>
        !!value && value.exact.low === value.exact.high && (value.exact.low & 1n) !== BigInt(isSet);
      const length = selects.some(isRuledOut) ? undefined : this.lengthIn(vector, one);
      if (length) found.push(length);
    }
    // Registers that nothing ever loads would make every claim about them empty.
    if (found.length === 0) return undefined;
    if (this.isStored(vector)) {
      const starts = nodes.map((node) => {
        const { known, hasUnknown } = given.startOf(node);
        if (hasUnknown)
          return this.waits(vector, node) ? undefined : unknown(cycle.readingOf(node));
        return this.signed(node, known);
      });
      found.push(boxOf(starts));
    }
    const length = eachSide((side) => Math.max(...found.map((one) => one[side])));
    const end = 2 ** (Math.min(...widths, WIDEST) - 1);
    return length.exact < end && length.approximate < end && length.error < Infinity
      ? length
      : undefined;
  }

  /**
   * Both roots are a matrix times the source, plus a rest. So their length is at most the matrix's
   * stretch times the source's length, plus the rest's. Undefined if they only hold.
   */
  private lengthIn(vector: Vector, one: Case): Length | undefined {
    const { source } = one;
    const known = this.evaluated(one);
    const rows = vector.roots.map((root) => {
      const value = known.valueOf(root);
      return value && named(root, value);
    });
    const holds = rows.every((row, at) => row && isHold(row.form, vector.nodes[at]));
    if (holds && this.isStored(vector)) return undefined;
    const plain = boxOf(rows);
    if (!source) return plain;
    const [first, second] = rows.map((row) => splitOf(row?.form, source));
    const stretch = stretchOf([first.factors, second.factors]);
    const [box, earlier] = [boxOf(source.map(known.valueOf)), this.known.get(source.join())];
    return eachSide((side) => {
      const from = Math.min(box[side], earlier?.[side] ?? Infinity);
      return Math.min(
        plain[side],
        stretch * from + Math.hypot(first.rest[side], second.rest[side]),
      );
    });
  }

  /** The nodes of a case as sums, in which the words of its source are atoms. */
  private evaluated({ selects, inner, source }: Case): Operands {
    const { cycle } = this;
    const { cells } = cycle;
    const values = new Map<Node, Value | undefined>();
    for (const node of source ?? []) {
      const value = this.signed(node, this.valueOf(node));
      values.set(node, value && { ...value, form: atomForm(heldName(node), value) });
    }
    const known: Operands = {
      cells,
      keepsForms: true,
      readingOf: (node) => ({ ...cycle.readingOf(node), signed: true }),
      lemmaOf: (cell) => cycle.lemmaOf(cell),
      valueOf: (node) => {
        if (values.has(node)) return values.get(node);
        const [bit, inverts] = bitOf(cells, node);
        if (selects.has(bit)) return exactly(point(BigInt(selects.get(bit) !== inverts)));
        const value = this.valueOf(node);
        return value && withoutForm(value);
      },
    };
    for (const node of inner) if (!values.has(node)) values.set(node, transfer(node, known));
    cycle.setting.job.spend(NODE_MS * inner.length);
    return known;
  }

  /** Any value, for a node that this run has not reached. */
  private valueOf(node: Node): Value | undefined {
    const { cycle } = this;
    if (this.isReached(node)) return cycle.valueOf(node);
    return (cycle.setting.schedule.mayDiffer[node] ? lost : unknown)(cycle.readingOf(node));
  }

  private signed(node: Node, value: Value | undefined): Value | undefined {
    return value && asNumber(withoutForm(value), this.cycle.cells[node].width, true, node);
  }
}

/** A form's factors of two words, and how far from 0 its other terms can be. */
function splitOf(form: Form | undefined, source: Pair): { factors: number[]; rest: Length } {
  if (!form) return { factors: [0, 0], rest: boxOf([]) };
  // A scale past the range of doubles gives no number, and so no bound.
  const scale = form.shift > WIDEST ? NaN : 2 ** Number(form.shift);
  const terms = new Map(form.terms);
  const factors = source.map((node) => Number(terms.get(heldName(node))?.factor ?? 0n) / scale);
  for (const node of source) terms.delete(heldName(node));
  const rest = boxOf([boundsOfForm({ terms, constant: form.constant, shift: 0n })]);
  return { factors, rest: eachSide((side) => rest[side] / scale) };
}

/** The value itself, if the length says nothing new of it. */
function within(value: Value, length: Length, width: number, node: Node): Value {
  const around = (radius: number): Interval => {
    const high = BigInt(Math.floor(radius));
    return { low: -high, high };
  };
  const cut = { ...asNumber(withoutForm(value), width, true, node) };
  for (const side of SIDES) cut[side] = overlap(cut[side], around(length[side]));
  if (covers(cut, value) || SIDES.some((side) => cut[side].low > cut[side].high)) return value;
  return isVague(cut, width) ? cut : { ...cut, obstacle: undefined };
}
