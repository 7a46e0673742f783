import type { Job } from "../../runtime/job";
import { GivesWay } from "../oracle";

/** Counted time for each step of an operation. */
const STEP_MS = 7e-4;

/** Twice a node, plus 1 when complemented. Node 0 is false. */
export type Edge = number;

const TERMINAL = 0x7fffffff;
const FREE = -1;

/** Reduced ordered binary decision diagrams with complemented edges. A low edge is never complemented. */
export class Bdd {
  variable: Int32Array = Int32Array.of(TERMINAL);
  low: Int32Array = new Int32Array(1);
  high: Int32Array = new Int32Array(1);
  /** The place of each variable in the order, and the variable at each place. */
  readonly levelOf: Int32Array;
  readonly order: Int32Array;
  /** Nodes in use, garbage included. */
  size = 1;
  /** Chains the nodes of a bucket, and the free nodes. */
  private next: Int32Array = new Int32Array(1);
  private buckets = new Int32Array(1);
  /** Rows of three: two operands, which in their order tell AND from XOR, and the result. */
  private cache = new Int32Array(3);
  private firstFree = 0;
  private steps = 0;

  constructor(
    order: number[],
    public limit: number,
    public job: Job,
  ) {
    this.order = Int32Array.from(order);
    this.levelOf = new Int32Array(order.length);
    order.forEach((variable, level) => (this.levelOf[variable] = level));
    this.grow(1 << 12);
  }

  level(edge: Edge): number {
    return edge <= 1 ? TERMINAL : this.levelOf[this.variable[edge >> 1]];
  }

  /** The edge with the variable at `level` set to `value`. It must not depend on any above that. */
  cofactor(edge: Edge, level: number, value: number): Edge {
    return this.level(edge) !== level
      ? edge
      : (value ? this.high : this.low)[edge >> 1] ^ (edge & 1);
  }

  node(variable: number, low: Edge, high: Edge): Edge {
    if (low === high) return low;
    if (low & 1) return this.node(variable, low ^ 1, high ^ 1) ^ 1;
    for (
      let node = this.buckets[this.bucketOf(variable, low, high)];
      node !== 0;
      node = this.next[node]
    ) {
      if (this.low[node] === low && this.high[node] === high && this.variable[node] === variable)
        return node * 2;
    }
    if (this.firstFree === 0) this.grow(this.variable.length * 2);
    const node = this.firstFree;
    this.firstFree = this.next[node];
    this.size++;
    this.link(node, variable, low, high);
    return node * 2;
  }

  and(a: Edge, b: Edge): Edge {
    if (a > b) return this.and(b, a);
    if (a === 0 || (a ^ b) === 1) return 0;
    return a === 1 || a === b ? b : this.apply(a, b);
  }

  xor(a: Edge, b: Edge): Edge {
    if (a > b) return this.xor(b, a);
    if (a <= 1) return b ^ a;
    return (a ^ b) <= 1 ? a ^ b : this.apply(b & ~1, a & ~1) ^ ((a ^ b) & 1);
  }

  /** Call it for each step of a long operation. */
  tick(): void {
    if (
      (++this.steps & 0xfff) === 0 &&
      (this.job.spend(0x1000 * STEP_MS) || this.size > this.limit)
    )
      throw new GivesWay();
  }

  /** Frees the nodes that `roots` do not reach. Returns how many edges and roots point at each node. */
  collect(roots: Iterable<Edge>): Int32Array {
    const references = new Int32Array(this.variable.length);
    const stack = Array.from(roots, (root) => root >> 1);
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (references[node]++ === 0 && node !== 0)
        stack.push(this.low[node] >> 1, this.high[node] >> 1);
    }
    for (let node = 1; node < references.length; node++)
      if (references[node] === 0) this.variable[node] = FREE;
    this.rehash();
    return references;
  }

  /** Enters a node in the unique table, with these contents. */
  link(node: number, variable: number, low: Edge, high: Edge): void {
    const bucket = this.bucketOf(variable, low, high);
    this.variable[node] = variable;
    this.low[node] = low;
    this.high[node] = high;
    this.next[node] = this.buckets[bucket];
    this.buckets[bucket] = node;
  }

  unlink(node: number): void {
    const bucket = this.bucketOf(this.variable[node], this.low[node], this.high[node]);
    let before = this.buckets[bucket];
    if (before === node) return void (this.buckets[bucket] = this.next[node]);
    while (this.next[before] !== node) before = this.next[before];
    this.next[before] = this.next[node];
  }

  release(node: number): void {
    this.unlink(node);
    this.variable[node] = FREE;
    this.next[node] = this.firstFree;
    this.firstFree = node;
    this.size--;
  }

  /** AND if a < b, else XOR. */
  private apply(a: Edge, b: Edge): Edge {
    let slot = this.slotOf(a, b);
    if (this.cache[slot] === a && this.cache[slot + 1] === b) return this.cache[slot + 2];
    this.tick();
    const level = Math.min(this.level(a), this.level(b));
    const a0 = this.cofactor(a, level, 0);
    const b0 = this.cofactor(b, level, 0);
    const a1 = this.cofactor(a, level, 1);
    const b1 = this.cofactor(b, level, 1);
    const low = a < b ? this.and(a0, b0) : this.xor(a0, b0);
    const result = this.node(this.order[level], low, a < b ? this.and(a1, b1) : this.xor(a1, b1));
    slot = this.slotOf(a, b);
    this.cache[slot] = a;
    this.cache[slot + 1] = b;
    this.cache[slot + 2] = result;
    return result;
  }

  private slotOf(a: Edge, b: Edge): number {
    return this.bucketOf(0, a, b) * 3;
  }

  private bucketOf(variable: number, low: Edge, high: Edge): number {
    const hash =
      Math.imul(low, 0x9e3779b1) + Math.imul(high, 0x85ebca6b) + Math.imul(variable, 0xc2b2ae35);
    return (hash ^ (hash >>> 16)) & (this.buckets.length - 1);
  }

  private grow(capacity: number): void {
    const widen = (old: Int32Array, fill: number): Int32Array => {
      const wider = new Int32Array(capacity).fill(fill);
      wider.set(old);
      return wider;
    };
    [this.variable, this.low, this.high] = [
      widen(this.variable, FREE),
      widen(this.low, 0),
      widen(this.high, 0),
    ];
    [this.next, this.buckets, this.cache] = [
      new Int32Array(capacity),
      new Int32Array(capacity),
      new Int32Array(capacity * 3),
    ];
    this.rehash();
  }

  private rehash(): void {
    this.buckets.fill(0);
    this.cache.fill(0);
    [this.firstFree, this.size] = [0, 1];
    for (let node = this.variable.length - 1; node > 0; node--) {
      if (this.variable[node] === FREE) {
        this.next[node] = this.firstFree;
        this.firstFree = node;
      } else {
        this.link(node, this.variable[node], this.low[node], this.high[node]);
        this.size++;
      }
    }
  }
}
