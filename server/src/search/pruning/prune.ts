import { Table } from "../../netlist/netlist";
import { Job } from "../../runtime/job";
import { signalProbabilities } from "../../weights/probability";
import type { Method } from "../method";
import { liveNodes } from "./edits";
import { weighGates, withWorkload } from "./ranking";
import { type Stepper, stepwise } from "./stepwise";
import { Trials } from "./trials";

/** Above a half by more than sampling strays, so that chance never decides a constant. */
const MOSTLY = 0.51;

/**
 * Gate-level pruning: ties the lightest gate to a constant, until the budget would be broken.
 * Scarabottolo et al., "A Formal Framework for Maximum Error Estimation in Approximate Logic Synthesis", VIII-F.
 */
export const prune: Method = (input, job) => {
  const { netlist } = input.circuit;
  const { method, gates } = weighGates(input, job, input.request.weights);
  const { ofOne } = signalProbabilities(withWorkload(input), new Job());
  // Of equal gates, the one that is nearest to a constant is wrong least often.
  const wrongShare = (node: number): number => Math.min(ofOne[node], 1 - ofOne[node]);
  gates.sort((a, b) => Number(a.weight - b.weight) || wrongShare(a.node) - wrongShare(b.node));
  const stepper: Stepper = {
    next(current, refused) {
      const live = liveNodes(current);
      const { node } = gates.find((gate) => live[gate.node] && !refused.has(gate.node)) ?? {};
      return node ? { node, table: ofOne[node] > MOSTLY ? Table.One : Table.Zero } : undefined;
    },
    describe(edits) {
      const weights = new Map(gates.map(({ node, weight }) => [node, String(weight)]));
      const pruned = edits.map(({ node, table }) => ({
        net: netlist.names[node],
        value: table & 1,
        weight: weights.get(node),
      }));
      const note = `Gates pruned, by ${method} weights: ${pruned.length}.`;
      return { details: { weights: method, pruned }, note };
    },
  };
  return stepwise(netlist, stepper, new Trials(input, job), input.request.keepGoing);
};
