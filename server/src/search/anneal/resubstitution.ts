import type { Random } from "../../engines/random";
import { FlipSimulator } from "../../engines/simulation/flip-simulator";
import { type KernelFunctions, Layout, type Signal } from "../../engines/simulation/kernel";
import { IntList } from "../../netlist/int-list";
import { type Network, NodeKind } from "../../netlist/network";
import { FALSE, type Literal, TRUE } from "../../netlist/xag";
import type { Problem } from "../problem";
import { RESUBSTITUTION } from "../tuning";
import type { WithBudget } from "../validation/budget-logic";
import { CareSet, sampleShape, type SampleShape } from "./care-set";
import { Mffc } from "./mffc";
import { GateCost, type Move, NO_TOP } from "./move";

const { mostPairs, mostCovering, mostNearby, twoGateTries } = RESUBSTITUTION;

/** How a move is judged besides its cost. */
export interface Acceptance {
  /** The most that a move may add to the cost, the charge for error included. */
  allowance: number;
  /** The charge for each unit of each mean. */
  prices: number[];
}

/**
 * Simulation-guided resubstitution: finds replacements for a node that keep the budget on a sample
 * of patterns. The node is flipped; the patterns on which that breaks the budget are its care set,
 * and on all others it is free.
 */
export class Resubstitution {
  readonly sample: FlipSimulator;
  /** Of the last move found: its charge for error, and whether the sample sees it change a value. */
  charge = 0;
  changesFunction = false;
  private readonly call: KernelFunctions;
  private readonly at: Record<
    | "subCare"
    | "subTarget"
    | "on"
    | "off"
    | "value"
    | "divisors"
    | "nearby"
    | "covering"
    | "tops"
    | "pairs"
    | "buckets",
    number
  >;
  private readonly mffc: Mffc;
  private readonly stamps: Int32Array;
  private readonly stack = new IntList();
  private stamp = 0;
  private counterexamples = 0;
  private network!: Network;
  private checked!: WithBudget;
  private acceptance!: Acceptance;
  /** The candidate being tried, and the best so far. */
  private readonly trial: Move = {
    pivot: 0,
    innerIsXor: 0,
    a: 0,
    b: 0,
    innerInverted: 0,
    top: NO_TOP,
    topIsXor: 0,
    inverted: 0,
  };
  private best?: Move;
  private bestScore = 0;
  /** The cost of the pivot's MFFC. */
  private freed = 0;
  readonly care: CareSet;
  readonly shape: SampleShape;
  private readonly rowBytes: number;

  constructor(
    problem: Problem,
    capacity: number,
    private readonly random: Random,
  ) {
    const layout = new Layout();
    this.shape = sampleShape(problem);
    this.rowBytes = this.shape.rowBytes;
    this.care = new CareSet(problem, this.shape, layout, random);
    const row = (): number => layout.take(this.rowBytes);
    const list = (): number => layout.take(capacity * 4);
    this.at = {
      subCare: row(),
      subTarget: row(),
      on: row(),
      off: row(),
      value: row(),
      divisors: list(),
      nearby: list(),
      covering: list(),
      tops: list(),

      pairs: layout.take(mostPairs * 8),
      buckets: layout.take(capacity * 16),
    };
    this.sample = new FlipSimulator(capacity, this.rowBytes, layout);
    this.call = this.sample.kernel.call;
    this.mffc = new Mffc(capacity);
    this.stamps = new Int32Array(capacity);
  }

  /** Makes this the network that moves are found for. */
  load(network: Network, checked: WithBudget): void {
    const { sample } = this;
    this.network = network;
    this.checked = checked;
    sample.load(checked);
    sample.run();
    this.mffc.load(network);
  }

  /** Adds a hard pattern to the sample. It shows after the next `load`. */
  remember(pattern: Uint8Array): void {
    const { rowBytes, randomBytes } = this.shape;
    if (this.shape.isWhole) return;
    const slot = randomBytes * 8 + (this.counterexamples++ % ((rowBytes - randomBytes) * 8));
    for (let input = 0; input < pattern.length; input++) {
      this.sample.kernel.setBit(this.sample.rowSignal((input + 1) * 2), slot, pattern[input]);
    }
  }

  find(pivot: number, acceptance: Acceptance): Move | undefined {
    const { sample, call, at, trial } = this;
    this.acceptance = acceptance;
    this.best = undefined;
    this.bestScore = Infinity;
    sample.flip(pivot);
    this.care.update(sample, this.checked);
    trial.pivot = pivot;
    trial.top = NO_TOP;
    trial.inverted = 0;
    this.freed = this.mffc.dereference(pivot);
    const target = sample.rowSignal(pivot * 2);
    const divisors = this.listDivisors();
    this.tryOneGate(target, this.care.row, at.divisors, divisors, 0);
    if (this.freed + acceptance.allowance >= 2 * GateCost.And) this.tryTwoGates(target);
    this.mffc.reference(pivot);
    if (this.best)
      this.changesFunction = call.nextSet(this.difference(this.best), 0, this.rowBytes) >= 0;
    return this.best;
  }

  /** Lists the rows of all nodes that the pivot could read without making a loop. */
  private listDivisors(): number {
    const { size, kind } = this.network;
    const { moved, rows, kernel } = this.sample;
    let end = this.at.divisors >> 2;
    for (let node = 1; node < size; node++) {
      kernel.words[end] = rows + node * this.rowBytes;
      end += ~(moved[node] | kind[node]) & 1;
    }
    return end - (this.at.divisors >> 2);
  }

  /** Lists divisors close to the pivot: its near fan-in cone, and the nodes that read only those. */
  private listNearby(): number {
    const { size, inputCount, left, right, kind } = this.network;
    const { moved, rows, kernel } = this.sample;
    const { stamps, stack } = this;
    const stamp = ++this.stamp;
    const reach = (node: number): void => {
      if (stamps[node] === stamp || node === 0) return;
      stamps[node] = stamp;
      stack.push(node);
    };
    reach(this.trial.pivot);
    for (let next = 0; next < stack.length && stack.length < mostNearby / 2; next++) {
      const node = stack.data[next];
      if (node <= inputCount) continue;
      reach(left[node] >> 1);
      reach(right[node] >> 1);
    }
    for (let node = inputCount + 1; node < size && stack.length < mostNearby; node++) {
      if (stamps[left[node] >> 1] === stamp && stamps[right[node] >> 1] === stamp && !moved[node])
        reach(node);
    }
    let count = 0;
    while (stack.length > 0) {
      const node = stack.pop();
      if (~(moved[node] | kind[node]) & 1)
        kernel.words[(this.at.nearby >> 2) + count++] = rows + node * this.rowBytes;
    }
    return count;
  }

  /** Tries a constant, a wire, an AND and an XOR that equal `target` on `care`. */
  private tryOneGate(
    target: Signal,
    care: number,
    divisors: number,
    count: number,
    spent: number,
  ): void {
    const { call, at, trial } = this;
    const { words } = this.sample.kernel;
    const isInner = trial.top !== NO_TOP;
    const room = this.freed + this.acceptance.allowance - spent;
    call.combine(at.on, 0, care, target, this.rowBytes);
    call.combine(at.off, 0, care, target ^ 1, this.rowBytes);
    if (!isInner) this.topCount = 0;
    for (let inverted = 0; inverted < 2; inverted++) {
      const ones = inverted ? at.off : at.on;
      const zeros = inverted ? at.on : at.off;
      if (!isInner && call.nextSet(ones, 0, this.rowBytes) < 0)
        this.consider(0, FALSE, FALSE, inverted);
      let found = call.covering(ones, divisors, count, this.rowBytes, at.covering);
      if (found > mostCovering) found = this.keepSome(at.covering >> 2, found);
      for (let index = 0; !isInner && index < found; index++) {
        words[(at.tops >> 2) + this.topCount++] = words[(at.covering >> 2) + index] * 2 + inverted;
      }
      this.considerPairs(
        call.avoidingPairs(zeros, at.covering, found, this.rowBytes, at.pairs, mostPairs),
        0,
        inverted,
      );
    }
    if (room < GateCost.Xor - GateCost.Shared) return;
    this.considerPairs(
      call.xorPairs(care, target, divisors, count, this.rowBytes, at.buckets, at.pairs, mostPairs),
      1,
      0,
    );
  }

  /** How many signals cover the pivot's on-set or off-set; each is listed doubled, plus 1 for off. */
  private topCount = 0;

  /** Picks a top gate at random, and looks for one gate that completes it. */
  private tryTwoGates(target: Signal): void {
    const { call, at, trial, sample, random } = this;
    const { words } = sample.kernel;
    const nearby = this.listNearby();
    for (let attempt = 0; attempt < twoGateTries && this.topCount > 0; attempt++) {
      const entry = words[(at.tops >> 2) + random.below(this.topCount)];
      trial.top = sample.literalOf(entry >> 1);
      trial.topIsXor = 0;
      trial.inverted = entry & 1;
      call.combine(at.subCare, 0, this.care.row, entry >> 1, this.rowBytes);
      this.tryOneGate(target ^ trial.inverted, at.subCare, at.nearby, nearby, GateCost.And);
    }
    if (this.freed + this.acceptance.allowance < GateCost.Xor + GateCost.And - GateCost.Shared)
      return;
    for (let attempt = 0; attempt < twoGateTries && nearby > 0; attempt++) {
      const top = words[(at.nearby >> 2) + random.below(nearby)];
      trial.top = sample.literalOf(top);
      trial.topIsXor = 1;
      trial.inverted = 0;
      call.combine(at.subTarget, 1, target, top, this.rowBytes);
      this.tryOneGate(
        at.subTarget,
        this.care.row,
        at.nearby,
        nearby,
        GateCost.Xor - GateCost.Shared,
      );
    }
  }

  private keepSome(first: number, count: number): number {
    const { words } = this.sample.kernel;
    for (; count > mostCovering; count--)
      words[first + this.random.below(count)] = words[first + count - 1];
    return count;
  }

  private considerPairs(count: number, isXor: number, inverted: number): void {
    const { sample } = this;
    const { words } = sample.kernel;
    for (let at = this.at.pairs >> 2; count-- > 0; at += 2) {
      this.consider(isXor, sample.literalOf(words[at]), sample.literalOf(words[at + 1]), inverted);
    }
  }

  private consider(isXor: number, a: Literal, b: Literal, inverted: number): void {
    const { trial, network, acceptance, mffc } = this;
    const { pivot, top } = trial;
    const [left, right] = [network.left[pivot], network.right[pivot]];
    const mask = isXor ? ~1 : ~0;
    const isSame =
      (a & mask) === (left & mask)
        ? (b & mask) === (right & mask)
        : (a & mask) === (right & mask) && (b & mask) === (left & mask);
    if (
      top === NO_TOP
        ? isSame &&
          isXor === network.isXor[pivot] &&
          (isXor ? ((a ^ b ^ left ^ right) & 1) === 0 : !inverted)
        : a === b
    )
      return;
    mffc.startCandidate();
    let change = mffc.stillNeeded(a) + mffc.stillNeeded(b) - this.freed;
    if (a !== b) change += isXor ? GateCost.Xor : GateCost.And;
    if (top !== NO_TOP)
      change += mffc.stillNeeded(top) + (trial.topIsXor ? GateCost.Xor : GateCost.And);
    // A constant takes the gates that read it along.
    if (a <= TRUE && network.kind[pivot] === NodeKind.Free)
      change -= mffc.references[pivot] * GateCost.And;
    if (change > acceptance.allowance + GateCost.Shared) return;
    let score = change - this.random.fraction();
    if (score >= this.bestScore + 0.5) return;
    trial.innerIsXor = isXor;
    trial.a = a;
    trial.b = b;
    trial.innerInverted = inverted;
    const charge = this.care.charge(this.difference(trial), acceptance.prices);
    score += charge;
    if (score >= this.bestScore || change + charge > acceptance.allowance + GateCost.Shared) return;
    this.best = { ...trial };
    this.bestScore = score;
    this.charge = charge;
  }

  /** The patterns on which a move changes the pivot's value. */
  private difference(move: Move): Signal {
    const { sample, call } = this;
    const { value } = this.at;
    call.combine(
      value,
      move.innerIsXor,
      sample.rowSignal(move.a),
      sample.rowSignal(move.b),
      this.rowBytes,
    );
    let signal = value | move.innerInverted;
    if (move.top !== NO_TOP) {
      call.combine(value, move.topIsXor, sample.rowSignal(move.top), signal, this.rowBytes);
      signal = value;
    }
    call.combine(value, 1, signal ^ move.inverted, sample.rowSignal(move.pivot * 2), this.rowBytes);
    return value;
  }
}
