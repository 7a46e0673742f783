import type { Random } from "../../engines/random";
import { compact, emptyNetwork, type Network, NodeKind } from "../../netlist/network";
import { FALSE } from "../../netlist/xag";
import type { Problem } from "../problem";
import { WALK, WORK } from "../tuning";
import { BudgetLogic, withInputCount } from "../validation/budget-logic";
import type { Validator } from "../validation/validator";
import { Rebuilder } from "./move";
import { type Acceptance, Resubstitution } from "./resubstitution";
import { SurrogateCost } from "./surrogate-cost";

interface State {
  network: Network;
  /** In units of one AND gate: the area, and what the walk lowers. */
  gates: number;
  cost: number;
}

/** A random walk over networks that keep the limits on the validator's banks. */
export class Walk {
  /** The size of the largest fan-out cone that a move was made under, until it is reset. */
  widestCone = 0;
  /** The limited means of the last network that passed the banks, and how high they may go. */
  means: number[] = [];
  ceilings: number[];
  /** If set, a slow and true cost that takes the place of the quick one from the next `jumpTo`. */
  trueCost?: (network: Network) => number;
  private readonly resubstitution: Resubstitution;
  private readonly rebuilder: Rebuilder;
  private readonly surrogate: SurrogateCost;
  private readonly reached: Uint8Array;
  private budgetLogic: BudgetLogic;
  /** `safe` has passed the banks, and `current` is it or a few moves on. */
  private readonly buffers: Network[];
  private current: State;
  private safe: State;
  private unchecked = 0;

  constructor(
    private readonly problem: Problem,
    private readonly validator: Validator,
    private readonly random: Random,
  ) {
    const { start, bound, means } = problem;
    const { capacity } = validator;
    const inputCount = start.inputCount + start.outputs.length;
    this.budgetLogic = new BudgetLogic(problem, bound);
    this.ceilings = means.map(({ most }) => most);
    this.resubstitution = new Resubstitution(problem, capacity, random);
    for (let position = 0; position < inputCount; position++) {
      const row = this.resubstitution.sample.inputRow(position);
      row.set(validator.bank.row(0, position).subarray(0, row.length));
    }
    this.reached = new Uint8Array(capacity);
    this.rebuilder = new Rebuilder(inputCount, capacity);
    this.surrogate = new SurrogateCost(problem, capacity);
    this.buffers = [0, 1, 2].map(() => emptyNetwork(inputCount, capacity));
    this.current = this.safe = { network: this.buffers[0], gates: 0, cost: 0 };
  }

  get cost(): number {
    return this.current.cost;
  }

  /** Continues from this network. Returns whether it keeps the limits on the banks. */
  jumpTo(from: Network): boolean {
    const [wide, network] = this.buffers;
    withInputCount(from, wide.inputCount, wide);
    const gates = this.rebuilder.apply(wide, undefined, this.resubstitution.sample.moved, network);
    this.current = this.safe = { network, gates, cost: 0 };
    this.resample();
    this.costOf(network, gates);
    this.surrogate.rescale();
    this.current.cost = this.costOf(network, gates);
    return this.check();
  }

  /** The bound may only rise while the walk goes on. */
  setBound(bound: bigint): void {
    this.budgetLogic = new BudgetLogic(this.problem, bound);
    this.load();
  }

  /** Draws the sample's random part anew, so that the walk does not fit its means to it. */
  resample(): void {
    const { meanBank } = this.validator;
    const { sample, shape, care } = this.resubstitution;
    if (meanBank) {
      const { block, relative } = shape.isWhole ? meanBank.firstBlock() : meanBank.drawSample();
      for (let position = 0; position < this.current.network.inputCount; position++)
        sample
          .inputRow(position)
          .set(meanBank.row(block, position).subarray(0, shape.randomBytes / 4));
      new Float32Array(sample.kernel.memory.buffer, care.relativeWeights).set(
        relative.subarray(0, shape.randomBytes * 8),
      );
    }
    this.load();
  }

  /** A copy of the network, which has passed the banks. */
  snapshot(prices?: number[]): Network {
    if (this.unchecked > 0) this.check(prices);
    const { inputCount } = this.problem.start;
    const { network } = this.current;
    return compact(withInputCount(network, inputCount, emptyNetwork(inputCount, network.size)));
  }

  /** Tries to replace one random node. */
  step(acceptance: Acceptance, largestCone = Infinity): void {
    const { current, resubstitution, validator, surrogate } = this;
    validator.clock.work(current.network.size * WORK.perNode.step + WORK.perStep);
    const pivot = this.pickPivot(largestCone < current.network.size / 4);
    if (pivot === undefined) return;
    const cone = validator.isSimulable ? 0 : this.coneSize(pivot, largestCone);
    const isDirect = !this.trueCost && this.problem.pricing.objective === "area";
    const doubt = isDirect ? 0 : WALK.benefitOfDoubt;
    const move =
      cone <= largestCone &&
      resubstitution.find(pivot, { ...acceptance, allowance: acceptance.allowance + doubt });
    if (!move) return;
    validator.clock.work(current.network.size);
    const network = this.buffers.find(
      (one) => one !== current.network && one !== this.safe.network,
    ) as Network;
    const gates = this.rebuilder.apply(current.network, move, resubstitution.sample.moved, network);
    const room = acceptance.allowance + 1e-9 - resubstitution.charge;
    if (
      gates - current.gates > room + doubt ||
      network.size > this.problem.largest ||
      surrogate.isTooSlow(network)
    )
      return;
    if (surrogate.needsActivity) this.load(network);
    const cost = this.costOf(network, gates);
    if (cost - current.cost > room) return surrogate.needsActivity ? this.load() : undefined;
    this.widestCone = Math.max(this.widestCone, cone);
    this.current = { network, gates, cost };
    if (validator.meanBank && resubstitution.changesFunction) {
      // The sample's charge is too rough for a mean, so the bank has the last word on this move alone.
      this.check(acceptance.prices, acceptance.allowance - (cost - current.cost), current);
      return;
    }
    this.unchecked += resubstitution.changesFunction ? WALK.inexactMove : 1;
    if (this.unchecked >= WALK.batch) this.check(acceptance.prices);
    else if (!surrogate.needsActivity) this.load();
  }

  private costOf(network: Network, gates: number): number {
    const { sample, shape } = this.resubstitution;
    return (
      this.trueCost?.(network) ?? this.surrogate.cost(network, gates, sample, shape.randomBytes)
    );
  }

  /** How many nodes a node reaches, counted up to just past `most`. */
  private coneSize(pivot: number, most: number): number {
    const { size, left, right } = this.current.network;
    const reached = this.reached.fill(0, 0, size);
    let count = (reached[pivot] = 1);
    for (let node = pivot + 1; node < size && count <= most; node++)
      count += reached[node] = reached[left[node] >> 1] | reached[right[node] >> 1];
    return count;
  }

  /** Where only small cones can be proved, nearly all nodes are out of reach: the rest lie by the outputs. */
  private pickPivot(nearOutputs: boolean): number | undefined {
    const { size, inputCount, kind, outputs, left, right } = this.current.network;
    if (nearOutputs && outputs.length > 0) {
      let node = outputs[this.random.below(outputs.length)] >> 1;
      while (node > inputCount && this.random.below(3) > 0)
        node = (this.random.below(2) ? left : right)[node] >> 1;
      if (node > inputCount && (kind[node] as NodeKind) < NodeKind.Frozen) return node;
    }
    for (let attempt = 0; attempt < size && size > inputCount + 1; attempt++) {
      const node = inputCount + 1 + this.random.below(size - inputCount - 1);
      if ((kind[node] as NodeKind) < NodeKind.Frozen) return node;
    }
    return undefined;
  }

  /**
   * Keeps the current network if the banks agree, and the means rise by no more than `room` at these
   * prices. Else learns why not, and goes back to `fallback`.
   */
  private check(
    prices?: number[],
    room = Math.max(0, this.safe.cost - this.cost) + WALK.benefitOfDoubt,
    fallback = this.safe,
  ): boolean {
    const { bank, meanBank, clock } = this.validator;
    const checked = this.budgetLogic.attach(this.current.network);
    const means = meanBank ? meanBank.measure(checked, prices, prices && room) : [];
    const rise = (sum: number, price: number, index: number): number =>
      sum + price * ((means?.[index] ?? 0) - this.means[index]);
    const keepsMeans =
      means !== undefined &&
      means.every(
        (mean, index) => mean <= Math.max(this.ceilings[index], prices ? this.means[index] : 0),
      ) &&
      (!meanBank || !prices || prices.reduce(rise, 0) <= room + 1e-9);
    const isBounded = keepsMeans && checked.violation !== FALSE;
    const violations = isBounded ? bank.findViolations(checked, WALK.lessonsPerFailure) : [];
    clock.work(
      checked.size *
        WORK.perNode.block *
        ((meanBank?.blocksRun ?? 0) + (isBounded ? bank.blockCount : 0)),
    );
    const passes = keepsMeans && violations.length === 0;
    const isSurprise = !keepsMeans && fallback === this.safe && this.unchecked > 0;
    for (const pattern of isSurprise ? (meanBank?.newlyUnusual ?? []) : violations)
      this.resubstitution.remember(pattern);
    if (passes) {
      [this.safe, this.means] = [this.current, means];
      meanBank?.accept();
    } else this.current = violations.length > 0 ? this.safe : fallback;
    if (this.current === this.safe) this.unchecked = 0;
    this.load();
    return passes;
  }

  private load(network = this.current.network): void {
    this.resubstitution.load(network, this.budgetLogic.attach(network));
  }
}
