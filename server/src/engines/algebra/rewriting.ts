// Backward rewriting: from the outputs down, each gate gives way to its polynomial.
import type { Literal, XagData } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import { WindowProver } from "../sat/window";
import { findBlocks } from "./blocks";
import { BROADCAST_FANOUT, Definitions } from "./definitions";
import { literalTerms, Polynomial, substituted, type Term } from "./polynomial";
import { Signatures } from "./signatures";

export interface RewritingOptions {
  /** Products of terms, before it gives up. */
  mostWork: number;
  /** Whether the carries into the lowest bit stay in the polynomial, as variables past the inputs. */
  leavesCarries: boolean;
}

/**
 * The sum of 2^i × bits[i] modulo 2^bits.length, as a polynomial over the input nodes. Undefined
 * if that takes too much work, or if the job stops.
 */
export function rewriteBackward(
  graph: XagData,
  bits: Literal[],
  options: RewritingOptions,
  job: Job,
): Polynomial | undefined {
  return new Rewriting(graph, bits).run(options, job);
}

/** Any order gives the same result, so the order is chosen to keep the polynomial small. */
class Rewriting {
  private readonly polynomial: Polynomial;
  private readonly definitions: Definitions;
  private readonly signatures: Signatures;
  private readonly windows: WindowProver;
  private readonly exclusions = new Map<number, boolean>();
  /** For each node, the terms that hold it, and the gates still to be replaced that read it. */
  private readonly termsWith: Set<Term>[] = [];
  private readonly readers: Set<number>[] = [];
  /** Gates that no other will bring back, by how much replacing them adds. */
  private readonly growths = new Map<number, number>();
  private readonly stale = new Set<number>();
  private work = 0;

  constructor(
    private readonly graph: XagData,
    bits: Literal[],
  ) {
    this.polynomial = new Polynomial(bits.length);
    this.definitions = new Definitions(graph, findBlocks(graph, bits).adders);
    this.signatures = new Signatures(graph, bits);
    this.windows = new WindowProver(graph, graph.size);
    const gates = new Set(bits.map((bit) => bit >> 1).filter((node) => node > graph.inputCount));
    for (const gate of gates) {
      for (const node of this.definitions.reads(gate)) {
        if (node <= graph.inputCount) continue;
        (this.readers[node] ??= new Set()).add(gate);
        gates.add(node);
      }
    }
    bits.forEach((bit, place) => this.apply(literalTerms(bit, 1n << BigInt(place))));
    for (const gate of gates) if (!this.readers[gate]) this.stale.add(gate);
  }

  run({ mostWork, leavesCarries }: RewritingOptions, job: Job): Polynomial | undefined {
    const { stale, growths } = this;
    while (stale.size + growths.size > 0) {
      for (const gate of stale) {
        if (job.stopped || this.work > mostWork) return undefined;
        stale.delete(gate);
        const change = this.changeOf(gate);
        const growth = this.growthOf(change);
        if (leavesCarries && growth >= 0 && this.seemsCarryIn(gate)) growths.set(gate, Infinity);
        else if (growth <= 0) this.replace(gate, change);
        else growths.set(gate, growth);
      }
      let [best, least] = [0, Infinity];
      for (const [gate, growth] of growths)
        if (growth < least || (growth === least && gate > best)) [best, least] = [gate, growth];
      if (best === 0) break;
      // A carry is given up last, when nothing else can come to cancel its terms.
      this.replace(best, least === Infinity ? [] : this.changeOf(best));
    }
    return this.polynomial;
  }

  /** Whether a gate just adds or takes 1, and is neither a full adder's sum nor a product of inputs. */
  private seemsCarryIn(gate: number): boolean {
    const { termsWith, definitions, graph } = this;
    if (termsWith[gate]?.size !== 1 || definitions.isSum(gate)) return false;
    const [{ variables, coefficient }] = termsWith[gate];
    return (
      variables.length === 1 &&
      (coefficient === 1n || coefficient === -1n) &&
      definitions.reads(gate).some((node) => node > graph.inputCount)
    );
  }

  /** What to add to the polynomial to replace a gate. */
  private changeOf(gate: number): Polynomial {
    const change = new Polynomial(this.polynomial.width);
    const terms = this.termsWith[gate] ?? new Set();
    const definition = terms.size > 0 ? this.definitions.of(gate) : [];
    this.work += terms.size * definition.length;
    for (const term of terms) {
      change.add(term.variables, -term.coefficient);
      for (const { variables, coefficient } of substituted(term, gate, definition))
        if (!this.vanishes(variables)) change.add(variables, coefficient);
    }
    return change;
  }

  /** Whether two of these nodes are never 1 together, like a half adder's sum and carry. */
  private vanishes(nodes: number[]): boolean {
    for (let i = nodes.length - 1; i > 0 && nodes[i] > this.graph.inputCount; i--) {
      for (let j = 0; j < i; j++) {
        const [a, b] = [nodes[i] * 2, nodes[j] * 2];
        if (!this.signatures.seemExclusive(a, b)) continue;
        const pair = a * this.graph.size + b / 2;
        if (!this.exclusions.has(pair))
          this.exclusions.set(pair, this.windows.provesExclusive(a, b));
        if (this.exclusions.get(pair)) return true;
      }
    }
    return false;
  }

  /** Only terms that are not linear count. */
  private growthOf(change: Polynomial): number {
    let growth = 0;
    for (const { variables, coefficient } of change) {
      if (variables.length < 2) continue;
      const known = this.polynomial.find(variables);
      if (!known) growth++;
      else if (BigInt.asIntN(change.width, known.coefficient + coefficient) === 0n) growth--;
    }
    return growth;
  }

  private replace(gate: number, change: Iterable<Term>): void {
    this.growths.delete(gate);
    this.apply(change);
    for (const node of this.definitions.reads(gate)) {
      const readers = this.readers[node];
      if (readers?.delete(gate) && readers.size === 0) this.stale.add(node);
    }
  }

  private apply(change: Iterable<Term>): void {
    for (const { variables, coefficient } of change) {
      const term = this.polynomial.add(variables, coefficient);
      for (const node of variables) {
        if (node <= this.graph.inputCount) continue;
        const terms = (this.termsWith[node] ??= new Set());
        if (term.coefficient === 0n) terms.delete(term);
        else terms.add(term);
        if (this.growths.has(node)) this.stale.add(node);
        const readers = this.readers[node];
        if (!readers || readers.size > BROADCAST_FANOUT) continue;
        for (const reader of readers) if (this.growths.has(reader)) this.stale.add(reader);
      }
    }
  }
}
