// Finds each gate of an approximate circuit in the exact one, whatever it is called there.
import { isLogic } from "../../../common/drawing/picture";
import { Random } from "../engines/random";
import { fillVaried } from "../engines/simulation/patterns";
import { pairing } from "../metrics/miter";
import { gateShape } from "../netlist/gates";
import { type Adjacency, itemsOf } from "../netlist/int-list";
import { applyTable, type Netlist } from "../netlist/netlist";
import type { Job } from "../runtime/job";
import { readersOf } from "./excerpt";
import { type Diagram, diagramOf, nodeWords, outputOrder } from "./parts";

/** Words of 32 patterns that each circuit is simulated on. */
const WORDS = 32;
/** A changed gate is taken for a neighbour's partner only if they differ on at most this share. */
const MOST_DIFFERENT = 0.3;
/** Readers of one net that are tried as partners. */
const MOST_CANDIDATES = 64;

/** One circuit, simulated. */
class Subject {
  readonly diagram: Diagram;
  readonly gates: number[];
  readonly readers: Adjacency;
  /** The other circuit's part for each of this one's, or −1. */
  readonly partners: Int32Array;
  readonly signatures: Int32Array;
  readonly partOfNode = new Map<number, number>();

  constructor(
    readonly netlist: Netlist,
    rows: Int32Array[],
  ) {
    const { parts, nodes } = (this.diagram = diagramOf(netlist));
    this.gates = [...parts.keys()].filter((part) => isLogic(parts[part]));
    this.readers = readersOf(parts);
    this.partners = new Int32Array(parts.length).fill(-1);
    this.signatures = new Int32Array(parts.length * WORDS);
    parts.forEach(
      ({ shape }, part) => shape !== "output" && this.partOfNode.set(nodes[part], part),
    );
    for (let word = 0; word < WORDS; word++) {
      const values = nodeWords(
        netlist,
        rows.map((row) => row[word]),
      );
      nodes.forEach((node, part) => (this.signatures[part * WORDS + word] = values[node]));
    }
  }

  signature(part: number): Int32Array {
    return this.signatures.subarray(part * WORDS, (part + 1) * WORDS);
  }

  fanins(part: number): number[] {
    return this.diagram.parts[part].inputs.map((lead) => lead.part);
  }

  isFree(part: number): boolean {
    return this.partners[part] < 0 && isLogic(this.diagram.parts[part]);
  }

  /** Some free gates from the end of a stack. It drops the paired ones that it meets, for good. */
  firstFree(stack: number[], most: number): number[] {
    const free: number[] = [];
    while (free.length < most && stack.length > 0) {
      const part = stack.pop() as number;
      if (this.isFree(part)) free.push(part);
    }
    stack.push(...free.toReversed());
    return free;
  }

  /** Equal for gates that compute the same from the same fan-ins, which `idOf` numbers. */
  structure(part: number, idOf: (fanin: number) => number): string {
    const { table, fanin0, fanin1 } = this.netlist;
    const gate = this.diagram.nodes[part];
    const { fanins, nodes } = gateShape(this.netlist, gate);
    const ids = fanins.map((node) => idOf(this.partOfNode.get(node) as number));
    const results = Array.from({ length: fanins.length > 2 ? 16 : 3 }, (_, round) => {
      const values = new Map(
        fanins.map((node, index) => [node, scramble(ids[index] * 16 + round)]),
      );
      for (const node of nodes) {
        const [a, b] = [values.get(fanin0[node]) ?? 0, values.get(fanin1[node]) ?? 0];
        values.set(node, applyTable(table[node], a, b));
      }
      return values.get(gate);
    });
    return `${ids.sort((a, b) => a - b).join()}:${results.join()}`;
  }
}

function scramble(seed: number): number {
  let word = Math.imul(seed + 1, 0x9e3779b1);
  word = Math.imul(word ^ (word >>> 15), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** Each group has its first part last, for `firstFree`. */
function grouped(parts: number[], keyOf: (part: number) => string): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const part of parts) {
    const key = keyOf(part);
    if (!groups.get(key)?.push(part)) groups.set(key, [part]);
  }
  for (const group of groups.values()) group.reverse();
  return groups;
}

/**
 * Pairs the parts of two circuits. Ports pair as in a comparison. Gates pair by name where names
 * were kept, then by structure, by function on simulated inputs, and by their paired neighbours.
 */
export class Matching {
  readonly exact: Subject;
  readonly approximate: Subject;
  private readonly structures: string[] = [];
  private readonly byStructure: Map<string, number[]>;

  constructor(exact: Netlist, approximate: Netlist, job: Job) {
    const { inputs, outputs } = pairing(exact, approximate);
    const random = new Random(1);
    const rows = inputs.map(() => new Int32Array(WORDS));
    fillVaried(rows, random);
    for (const row of rows) random.fill(row.subarray(WORDS / 2));
    this.exact = new Subject(exact, rows);
    this.approximate = new Subject(
      approximate,
      inputs.map((position) => rows[position]),
    );
    this.byStructure = grouped(
      this.exact.gates,
      (gate) => (this.structures[gate] = this.exact.structure(gate, (fanin) => fanin)),
    );
    this.pairPorts(inputs, outputs);
    for (const step of [this.pairByName, this.pairEquals, this.pairBackwards, this.pairForwards]) {
      job.throwIfCancelled();
      step.call(this);
    }
  }

  /** Whether a paired gate of the approximate circuit is wired and computes as its partner does. */
  isUnchanged(gate: number): boolean {
    return this.structureOf(gate) === this.structures[this.approximate.partners[gate]];
  }

  private structureOf(gate: number): string {
    return this.approximate.structure(gate, (fanin) => this.approximate.partners[fanin]);
  }

  private pair(exact: number | undefined, approximate: number): void {
    if (exact === undefined) return;
    this.exact.partners[exact] = approximate;
    this.approximate.partners[approximate] = exact;
  }

  private pairPorts(inputs: number[], outputs: number[]): void {
    const { exact, approximate } = this;
    inputs.forEach((position, own) =>
      this.pair(exact.partOfNode.get(position + 1), approximate.partOfNode.get(own + 1) as number),
    );
    const [first, second] = [exact, approximate].map(({ netlist, diagram }) => {
      const start = diagram.parts.length - outputs.length;
      return new Map(outputOrder(netlist).map((position, index) => [position, start + index]));
    });
    outputs.forEach((own, position) => this.pair(first.get(position), second.get(own) as number));
  }

  /** Tools number their nets afresh, so names count only if most namesakes read namesakes. */
  private pairByName(): void {
    const [before, after] = [this.exact.diagram.parts, this.approximate.diagram.parts];
    const byName = new Map(this.exact.gates.map((gate) => [before[gate].name, gate]));
    byName.delete("");
    const namesakes = this.approximate.gates.filter((gate) => byName.has(after[gate].name));
    const wired = namesakes.filter((gate) => after[gate].inputs.length > 0);
    const alike = wired.filter((gate) => {
      const { operator, inputs } = before[byName.get(after[gate].name) as number];
      const names = new Set(inputs.map((lead) => before[lead.part].name));
      const readsSame = after[gate].inputs.every((lead) => names.has(after[lead.part].name));
      return (
        readsSame &&
        (operator === after[gate].operator || inputs.length > after[gate].inputs.length)
      );
    });
    if (alike.length < wired.length / 2) return;
    for (const gate of namesakes) {
      const partner = byName.get(after[gate].name) as number;
      if (this.exact.isFree(partner)) this.pair(partner, gate);
    }
  }

  private twinOf(gate: number): number | undefined {
    return this.exact.firstFree(this.byStructure.get(this.structureOf(gate)) ?? [], 1)[0];
  }

  private pairEquals(): void {
    const { exact, approximate } = this;
    const free = exact.gates.filter((gate) => exact.isFree(gate));
    const byFunction = grouped(free, (gate) => exact.signature(gate).join());
    for (const gate of approximate.gates) {
      if (!approximate.isFree(gate) || approximate.fanins(gate).length === 0) continue;
      const signature = approximate.signature(gate);
      const varies = signature.some((word) => word !== signature[0]);
      const equals = (varies && byFunction.get(signature.join())) || [];
      const partner =
        this.twinOf(gate) ?? this.closest(exact.firstFree(equals, MOST_CANDIDATES), gate, 0);
      this.pair(partner, gate);
    }
  }

  /** From the outputs: what a pair reads that is still unpaired is likely to be a pair too. */
  private pairBackwards(): void {
    const { exact, approximate } = this;
    for (let reader = approximate.partners.length - 1; reader >= 0; reader--) {
      const partner = approximate.partners[reader];
      if (partner < 0) continue;
      const candidates = exact.fanins(partner).filter((other) => exact.isFree(other));
      // Of a very wide gate's pins, only those near the same place are tried.
      const near = (place: number): number[] =>
        candidates.slice(Math.max(0, place - MOST_CANDIDATES), place + MOST_CANDIDATES);
      const options = approximate
        .fanins(reader)
        .filter((gate) => approximate.isFree(gate))
        .flatMap((gate, place) =>
          near(place).map((other) => ({ gate, other, cost: this.cost(other, gate) })),
        );
      for (const { gate, other } of options.sort((a, b) => a.cost - b.cost)) {
        if (approximate.isFree(gate) && exact.isFree(other)) this.pair(other, gate);
      }
    }
  }

  /** From the inputs: a gate that reads a paired net is sought among the readers of its partner. */
  private pairForwards(): void {
    const { exact, approximate } = this;
    for (const gate of approximate.gates) {
      if (!approximate.isFree(gate)) continue;
      const candidates = approximate
        .fanins(gate)
        .filter((fanin) => approximate.partners[fanin] >= 0)
        .flatMap((fanin) => [
          ...itemsOf(exact.readers, approximate.partners[fanin]).subarray(0, MOST_CANDIDATES),
        ]);
      this.pair(this.twinOf(gate) ?? this.closest(candidates, gate, MOST_DIFFERENT), gate);
    }
  }

  private closest(candidates: number[], gate: number, mostDifferent: number): number | undefined {
    return candidates
      .filter((other) => this.exact.isFree(other))
      .slice(0, MOST_CANDIDATES)
      .filter((other) => this.difference(other, gate) <= mostDifferent)
      .sort((a, b) => this.cost(a, gate) - this.cost(b, gate))[0];
  }

  /** The share of the patterns on which two gates differ. */
  private difference(other: number, gate: number): number {
    const theirs = this.exact.signature(other);
    let count = 0;
    this.approximate.signature(gate).forEach((word, index) => {
      for (let bits = word ^ theirs[index]; bits !== 0; bits &= bits - 1) count++;
    });
    return count / (WORDS * 32);
  }

  /** Low for a likely pair: close in function, of one operator, and reading paired nets. */
  private cost(other: number, gate: number): number {
    const { exact, approximate } = this;
    const theirs = new Set(exact.fanins(other));
    const shared = approximate.fanins(gate).filter((one) => theirs.has(approximate.partners[one]));
    const isAlike =
      exact.diagram.parts[other].operator === approximate.diagram.parts[gate].operator;
    return this.difference(other, gate) - Number(isAlike) / 2 - shared.length / 2;
  }
}
