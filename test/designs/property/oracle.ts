// The truth about two small designs, from every pair of states that they can reach together.
import vm from "node:vm";
import type { Node } from "../../../server/src/datapath/datapath";
import type { Design } from "../../../server/src/datapath/design";
import type { Counterexample, Provisos } from "../../../server/src/proof/design/claim";
import { Compiled, partOf, type Slot } from "./compile";

/** An error that stands for a word which does not count in this cycle. */
const UNCOUNTED = 0x40000000;

/** Gives whether the cycle keeps the user's promises. `out` gets each word's error, and then the breach. */
type Step = (
  s: Int32Array,
  at: number,
  input: number,
  next: Int32Array,
  out: Int32Array,
) => boolean;

/** What some cycles showed. */
export interface Seen {
  /** For each word, every value of approximate minus exact. */
  errors: Set<number>[];
  /** The largest sum of the words' distances in one cycle. */
  total: number;
  /** What was inexact, and must not be. */
  breach?: string;
}

export function distanceOf(error: number, width: number, modulo: boolean): number {
  return modulo ? Math.min(Math.abs(error), 2 ** width - Math.abs(error)) : Math.abs(error);
}

function parity(value: number): number {
  return value === 0 ? 0 : 1 ^ parity(value & (value - 1));
}

/** States in the order in which they were found. */
class States {
  data: Int32Array;
  count = 0;
  private table = new Int32Array(1024);

  constructor(private readonly size: number) {
    this.data = new Int32Array(size * 512);
  }

  add(state: Int32Array): void {
    const bucket = this.bucketOf(state, 0);
    if (this.table[bucket] !== 0) return;
    this.data.set(state, this.count * this.size);
    this.table[bucket] = ++this.count;
    if (this.count * 2 < this.table.length) return;
    const old = this.data;
    (this.data = new Int32Array(old.length * 4)).set(old);
    this.table = new Int32Array(this.table.length * 4);
    for (let at = 0; at < this.count; at++) this.table[this.bucketOf(old, at * this.size)] = at + 1;
  }

  private bucketOf(from: Int32Array, at: number): number {
    const { size, data, table } = this;
    let hash = 0;
    for (let slot = 0; slot < size; slot++)
      hash = Math.imul(hash ^ from[at + slot], 0x9e3779b1) + (hash >>> 15);
    for (let bucket = hash ^ (hash >>> 16); ; bucket++) {
      bucket &= table.length - 1;
      if (table[bucket] === 0) return bucket;
      const other = (table[bucket] - 1) * size;
      let slot = 0;
      while (slot < size && data[other + slot] === from[at + slot]) slot++;
      if (slot === size) return bucket;
    }
  }
}

/** Both designs side by side. The words, pins and conditions are those of `exact`. */
export class Oracle {
  private readonly slots: Slot[] = [];
  private readonly inputs: { name: string; from: number; width: number }[] = [];
  private readonly breaches: string[] = [];
  private readonly step: Step;

  constructor(
    private readonly exact: Design,
    twin: Design,
    provisos?: Provisos,
  ) {
    const { words, assumptions, exactWhen, cycles } = exact;
    const named = (list: { name: string; node: Node }[], name: string): Node =>
      list.find((one) => one.name === name)?.node as Node;
    const pins = exact.pins.flatMap(({ name, node, kind }) => {
      const other = named(kind === "output" ? twin.outputs : twin.pins, name);
      return other === undefined && kind !== "output" ? [] : [{ name, node, other }];
    });
    const others = words.map(({ name }) => named(twin.words, name));
    const conditions = [...assumptions, ...exactWhen, ...words.flatMap(({ when }) => when ?? [])];
    const roots = [...words, ...pins, ...conditions].map(({ node }) => node);
    const ours = new Compiled(
      exact.datapath,
      roots,
      "e",
      this.slots,
      provisos && { ...provisos, cycles },
    );
    const theirs = new Compiled(
      twin.datapath,
      [...others, ...pins.map(({ other }) => other)],
      "t",
      this.slots,
    );

    for (const [name, width] of new Map([...ours.inputs, ...theirs.inputs]))
      this.inputs.push({ name, from: this.inputBits, width });
    const breach = (what: string): string => `out[${words.length}] = ${this.breaches.push(what)};`;
    const wordLines = words.flatMap(({ name, node, signed, when, headroom }, at) => {
      const [value, applies] = [ours.number(node, signed), when ? ours.value(when.node) : "1"];
      const size = 2 ** exact.datapath.cells[node].width;
      const [low, room] = [signed ? -size / 2 : 0, Number(headroom ?? 0)];
      const error = `${theirs.number(others[at], signed)} - ${value}`;
      return [
        `if (${applies} && !${ours.isUndefined(node)} && (${value} < ${low + room} || ${value} >= ${low + size - room})) return false;`,
        `out[${at}] = ${applies} && !${ours.isUndefined(node)} ? ${error} : ${UNCOUNTED};`,
        ...exactWhen.map(
          (one) =>
            `if (${ours.value(one.node)} && out[${at}] % ${UNCOUNTED}) ${breach(`${name} when ${one.text}`)}`,
        ),
      ];
    });
    const code = [
      ...this.inputs.map(({ name, from }) => `const input_${name} = input >> ${from};`),
      ...ours.lines,
      ...assumptions.map(({ node }) => `if (!${ours.value(node)}) return false;`),
      ...theirs.lines,
      `out[${words.length}] = 0;`,
      ...wordLines,
      ...pins.map(
        (pin) => `if (${ours.value(pin.node)} !== ${theirs.value(pin.other)}) ${breach(pin.name)}`,
      ),
      ...this.slots.map(({ next }, slot) => `next[${slot}] = ${next};`),
      "return true;",
    ];
    const source = `return (s, at, input, next, out) => {\n${code.join("\n")}\n};`;
    this.step = (vm.compileFunction(source, ["parity"]) as (given: unknown) => Step)(parity);
  }

  private get inputBits(): number {
    return this.inputs.reduce((sum, { width }) => sum + width, 0);
  }

  /** Tries every input in every state. It gives undefined if those are more than `mostSteps`. */
  search(mostSteps = Infinity): (Seen & { steps: number }) | undefined {
    const { slots, step } = this;
    const choices = 2 ** this.inputBits;
    const unknowns = this.unknowns();
    if (2 ** [...unknowns.values()].reduce((sum, width) => sum + width, 0) * choices > mostSteps)
      return undefined;
    const states = new States(slots.length);
    for (const start of this.starts(unknowns, new Map())) states.add(start);
    const [next, out] = [new Int32Array(slots.length), new Int32Array(this.exact.words.length + 1)];
    const outcomes = new States(out.length);
    for (let state = 0; state < states.count; state++) {
      if (states.count * choices > mostSteps) return undefined;
      for (let input = 0; input < choices; input++) {
        if (!step(states.data, state * slots.length, input, next, out)) continue;
        states.add(next);
        outcomes.add(out);
      }
    }
    return { ...this.seenIn(outcomes), steps: states.count * choices };
  }

  /**
   * The last cycle of a run, if it keeps the promises. `names` are those of its inputs. What `$past`
   * gives at first has no name of the text's, so each value is tried.
   */
  replay({ start, inputs }: Counterexample, names: string[]): Seen[] {
    const given = new Map<string, number>();
    for (const [name, value] of start) {
      const { variable, from } = partOf(name);
      given.set(variable, (given.get(variable) ?? 0) | (Number(value) << from));
    }
    const pasts = new Map([...this.unknowns()].filter(([name]) => name.startsWith("$past")));
    return [...this.starts(pasts, given)].flatMap((state) => {
      const out = new Int32Array(this.exact.words.length + 1);
      for (const values of inputs) {
        const packed = this.inputs.reduce(
          (all, { name, from }) => all | (Number(values[names.indexOf(name)]) << from),
          0,
        );
        if (!this.step(state.slice(), 0, packed, state, out)) return [];
      }
      const outcomes = new States(out.length);
      outcomes.add(out);
      return [this.seenIn(outcomes)];
    });
  }

  /** The width of each variable that has no start value. */
  private unknowns(): Map<string, number> {
    const widths = new Map<string, number>();
    for (const { variable, from, width } of this.slots.flatMap(({ unknown }) => unknown ?? []))
      widths.set(variable, Math.max(widths.get(variable) ?? 0, from + width));
    return widths;
  }

  private *starts(free: Map<string, number>, given: Map<string, number>): Generator<Int32Array> {
    const values = new Map(given);
    const count = [...free.values()].reduce((product, width) => product * 2 ** width, 1);
    for (let choice = 0; choice < count; choice++) {
      let rest = choice;
      for (const [variable, width] of free) {
        values.set(variable, rest % 2 ** width);
        rest >>= width;
      }
      yield Int32Array.from(this.slots, ({ start, unknown }) =>
        unknown
          ? ((values.get(unknown.variable) ?? 0) >> unknown.from) % 2 ** unknown.width
          : (start as number),
      );
    }
  }

  private seenIn({ data, count }: States): Seen {
    const { words, datapath } = this.exact;
    const seen: Seen = { errors: words.map(() => new Set()), total: 0 };
    for (let at = 0; at < count * (words.length + 1); at += words.length + 1) {
      let total = 0;
      words.forEach(({ node, modulo }, word) => {
        if (data[at + word] === UNCOUNTED) return;
        seen.errors[word].add(data[at + word]);
        total += distanceOf(data[at + word], datapath.cells[node].width, modulo);
      });
      seen.total = Math.max(seen.total, total);
      seen.breach ??= this.breaches[data[at + words.length] - 1];
    }
    return seen;
  }
}
