// Changes drawn inputs until they meet the assumptions, in as many lanes as it can.
import type { Random } from "../../engines/random";
import { CircuitSolver } from "../../engines/sat/solver";
import { Simulator } from "../../engines/simulation/simulator";
import { FALSE, type Literal, supportOf, TRUE, Xag } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import type { Machine } from "./machine";
import { bitAt, broadcast, ROW } from "./runs";

/** For one cycle. `solutions` are kept for later cycles, and `calls` is for the whole life. */
const TRIES = { redraws: 6, steps: 48, solved: 3, solutions: 8, calls: 300, conflicts: 1000 };

/** Conditions that share inputs, and can be met apart from all others. */
interface Group {
  holds: Literal;
  /** Positions among the graph's inputs. */
  free: number[];
  stored: number[];
  solutions: Uint8Array[];
  /** The lanes where it does not hold. */
  failing: Int32Array;
}

/**
 * A lane that fails is drawn again, which keeps the distribution. If that does not help, it takes
 * its previous inputs or a solver's, and walks away from those in steps that keep the conditions.
 */
export class Repair {
  /** Counted time, which the caller takes and clears. */
  spentMs = 0;
  private readonly graph: Xag;
  private readonly groups: Group[];
  private readonly block: Simulator | undefined;
  private readonly previous: Int32Array;
  private readonly fresh: Int32Array;
  private solver: CircuitSolver | undefined;
  private calls = 0;

  constructor(
    machine: Machine,
    conditions: Literal[],
    private readonly random: Random,
    private readonly job: Job<never>,
  ) {
    this.graph = new Xag(machine.graph.inputCount);
    const copies = this.graph.import(machine.graph, this.graph.inputs(), conditions);
    this.groups = groupsOf(this.graph, copies, machine.inputBits);
    const roots = this.groups.map(({ holds }) => holds);
    this.block = roots.length > 0 ? new Simulator(this.graph, roots, 0, ROW * 4) : undefined;
    this.previous = new Int32Array(machine.inputBits * ROW);
    this.fresh = new Int32Array(machine.inputBits * ROW);
  }

  /** `frame` has the drawn inputs and the state. `draw` fills rows with other inputs. */
  apply(frame: Int32Array, draw: (rows: Int32Array) => void): void {
    const { block, groups, fresh, previous } = this;
    if (!block) return;
    const own = block.kernel.view(block.rowSignal(2), frame.length);
    const copy = (from: Int32Array, to: Int32Array, rows: number[]): void =>
      rows.forEach((row) => to.set(from.subarray(row * ROW, (row + 1) * ROW), row * ROW));
    for (const { free, stored } of groups) copy(frame, own, [...free, ...stored]);
    const take = (from: Int32Array): boolean => {
      for (const { free, failing } of groups)
        for (const row of free) merge(own, from, row, failing);
      return this.check();
    };

    let fails = this.check();
    for (let tries = 0; fails && tries < TRIES.redraws; tries++) {
      draw(fresh);
      fails = take(fresh);
    }
    if (fails) {
      const stuck = groups.map(({ failing }) => failing.slice());
      fails = take(previous);
      for (let at = 0; fails && at < TRIES.solutions + TRIES.solved; at++) {
        const known = groups.map((group) => group.solutions[at] ?? this.solve(group, own));
        if (!known.some(Boolean)) break;
        groups.forEach(({ free }, group) =>
          free.forEach((row, bit) =>
            broadcast(fresh.subarray(row * ROW), [known[group]?.[bit] ?? 0]),
          ),
        );
        fails = take(fresh);
      }
      draw(fresh);
      this.walk(own, stuck);
    }
    for (const { free } of groups) copy(own, frame, free);
    previous.set(frame.subarray(0, previous.length));
  }

  dispose(): void {
    this.solver?.dispose();
  }

  /** Whether any lane fails. */
  private check(): boolean {
    const block = this.block as Simulator;
    const { words } = block.kernel;
    block.run();
    this.spentMs += this.graph.gateCount * 1e-5 + this.groups.length * 2e-3;
    let any = 0;
    this.groups.forEach(({ failing }, group) => {
      const signal = block.signals[group];
      for (let at = 0; at < ROW; at++)
        any |= failing[at] = ~(words[(signal >> 2) + at] ^ -(signal & 1));
    });
    return any !== 0;
  }

  /** Takes one or two freshly drawn bits at a time, and gives them back where a condition fails. */
  private walk(own: Int32Array, lanes: Int32Array[]): void {
    const { groups, random, fresh, previous: before } = this;
    const longest = groups.reduce((most, { free }) => Math.max(most, free.length), 0);
    for (let step = 0; step < Math.min(TRIES.steps, 2 * longest); step++) {
      const changed = groups.map(({ free }, group) => {
        const pick = (): number => free[random.below(free.length)];
        const rows = [...new Set(step % 4 === 3 ? [pick(), pick()] : [pick()])];
        for (const row of rows) {
          before.set(own.subarray(row * ROW, (row + 1) * ROW), row * ROW);
          merge(own, fresh, row, lanes[group]);
        }
        return rows;
      });
      if (!this.check()) continue;
      groups.forEach(({ failing }, group) =>
        changed[group].forEach((row) => merge(own, before, row, failing)),
      );
    }
  }

  /** Inputs that meet a group in the state of a lane that fails it. */
  private solve(group: Group, own: Int32Array): Uint8Array | undefined {
    const word = group.failing.findIndex(Boolean);
    if (word < 0 || this.calls++ >= TRIES.calls) return undefined;
    const lane = word * 32 + 31 - Math.clz32(group.failing[word]);
    const state = group.stored.map((row) => this.graph.input(row) ^ 1 ^ bitAt(own, row, lane));
    this.solver ??= new CircuitSolver(this.graph, this.job);
    this.spentMs += 0.5;
    if (this.solver.solve([group.holds, ...state], TRIES.conflicts) !== "satisfiable")
      return undefined;
    const pattern = this.solver.pattern();
    const solution = Uint8Array.from(group.free, (row) => pattern[row]);
    if (group.solutions.length < TRIES.solutions) group.solutions.push(solution);
    return solution;
  }
}

function merge(to: Int32Array, from: Int32Array, row: number, lanes: Int32Array): void {
  for (let word = 0, at = row * ROW; word < ROW; word++, at++)
    to[at] ^= (to[at] ^ from[at]) & lanes[word];
}

/** A condition that reads no input is left out, since no input can mend it. */
function groupsOf(graph: Xag, conditions: Literal[], inputBits: number): Group[] {
  const parts = new Set(conditions.filter((one) => one !== TRUE && one !== FALSE));
  const groupAt = new Map<number, Group>();
  for (const part of parts) {
    const node = part >> 1;
    if (!(part & 1) && node > graph.inputCount && !graph.isXor[node]) {
      parts.add(graph.left[node]).add(graph.right[node]);
      continue;
    }
    const support = supportOf(graph, [part]);
    const met = [...new Set(support.flatMap((row) => groupAt.get(row) ?? []))];
    const rows = [...new Set([...support, ...met.flatMap((one) => [...one.free, ...one.stored])])];
    const group: Group = {
      holds: met.reduce((all, { holds }) => graph.and(all, holds), part),
      free: rows.filter((row) => row < inputBits),
      stored: rows.filter((row) => row >= inputBits),
      solutions: [],
      failing: new Int32Array(ROW),
    };
    for (const row of group.free) groupAt.set(row, group);
  }
  return [...new Set(groupAt.values())];
}
