import { distance, hamming, wrongBits } from "../../metrics/distance";
import { anyOf, bitLength, exceeds } from "../../netlist/bit-vectors";
import { type Network, NodeKind } from "../../netlist/network";
import { FALSE, type Literal, translate, Xag, type XagData } from "../../netlist/xag";
import { breach, type LimitedMean, type Problem, usualError } from "../problem";

/** A network with the budget's logic after it. The reference's outputs are further inputs. */
export interface WithBudget extends XagData {
  violation: Literal;
  /** True where the error is larger than the limits on means can often afford. */
  unusual: Literal;
  /** For each limited mean, the bits of what is averaged. With none, the error distance alone. */
  measures: Literal[][];
}

/** The logic that tells, from a network's outputs and the reference's, where the budget is broken. */
export class BudgetLogic {
  private readonly logic: Xag;
  private readonly roots: Literal[][];
  private readonly copies: Int32Array;

  constructor(problem: Problem, bound: bigint) {
    const { words, start, means } = problem;
    const outputCount = start.outputs.length;
    const all = new Xag(outputCount * 2);
    const inputs = all.inputs();
    const pair = { exact: inputs.slice(0, outputCount), approximate: inputs.slice(outputCount) };
    const planes = distance(all, words, pair).slice(0, bitLength(bound));
    const wrong = wrongBits(all, pair);
    const signals: Record<LimitedMean["of"], () => Literal[]> = {
      distance: () => planes,
      wrong: () => [anyOf(all, wrong)],
      flips: () => hamming(all, wrong),
    };
    const measures = means.map(({ of }) => signals[of]());
    const usual = usualError(means);
    const isOfDistance = usual < Infinity && !means.some(({ of }) => of === "wrong");
    const unusual =
      means.length === 0
        ? FALSE
        : isOfDistance
          ? exceeds(all, planes, BigInt(usual))
          : anyOf(all, wrong);
    const groups = [
      [breach(all, problem, pair, bound), unusual],
      ...(means.length > 0 ? measures : [planes]),
    ];
    this.logic = new Xag(outputCount * 2, all.size);
    const roots = this.logic.import(all, inputs, groups.flat());
    this.roots = groups.map((group) => roots.splice(0, group.length));
    this.copies = new Int32Array(this.logic.size);
  }

  /** How many nodes it adds to a network. */
  get size(): number {
    return this.logic.gateCount;
  }

  /** Writes the logic into the spare room of the network's own arrays. */
  attach(network: Network): WithBudget {
    const { logic, copies } = this;
    const { inputCount, left, right, isXor, outputs } = network;
    for (let bit = 0; bit < outputs.length; bit++) {
      copies[1 + bit] = (inputCount - outputs.length + 1 + bit) * 2;
      copies[1 + outputs.length + bit] = outputs[bit];
    }
    let { size } = network;
    for (let node = logic.inputCount + 1; node < logic.size; node++) {
      left[size] = translate(copies, logic.left[node]);
      right[size] = translate(copies, logic.right[node]);
      isXor[size] = logic.isXor[node];
      copies[node] = size++ * 2;
    }
    const [[violation, unusual], ...measures] = this.roots.map((group) =>
      group.map((root) => translate(copies, root)),
    );
    return { size, inputCount, left, right, isXor, violation, unusual, measures };
  }
}

/** Adds one hidden input for each output, to carry the reference's value; or takes them away. */
export function withInputCount(network: Network, inputCount: number, to: Network): Network {
  const shift = inputCount - network.inputCount;
  const move = (literal: Literal): Literal =>
    literal >> 1 > network.inputCount ? literal + 2 * shift : literal;
  to.kind.fill(NodeKind.Hidden, 0, inputCount + 1);
  to.origin.fill(0, 0, inputCount + 1);
  for (let node = 0; node < network.size; node++) {
    if (node > inputCount && node <= network.inputCount) continue;
    const at = move(node * 2) >> 1;
    to.left[at] = move(network.left[node]);
    to.right[at] = move(network.right[node]);
    to.isXor[at] = network.isXor[node];
    to.kind[at] = network.kind[node];
    to.origin[at] = network.origin[node];
  }
  return Object.assign(to, { size: network.size + shift, outputs: network.outputs.map(move) });
}
