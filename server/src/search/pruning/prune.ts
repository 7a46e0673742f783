import { Table } from "../../netlist/netlist";
import { Job } from "../../runtime/job";
import { choice } from "../../runtime/option-kinds";
import { signalProbabilities } from "../../weights/probability";
import { WEIGHT_METHODS, type WeightMethodName } from "../../weights/weights";
import type { Method, MethodInput, MethodResult } from "../method";
import { PRUNING } from "../tuning";
import { liveNodes } from "./edits";
import { weighGates, withWorkload } from "./ranking";
import { KEEP_GOING, type Stepper, stepwise } from "./stepwise";
import { Trials } from "./trials";

interface PruneOptions {
  weights?: WeightMethodName;
  keepGoing?: boolean;
}

export const prune: Method<PruneOptions> = {
  summary: "Ties the lightest gates to constants, for a small, readable diff.",
  options: {
    weights: choice(WEIGHT_METHODS, {
      help: "What ranks the gates. By default, the tightest method that is affordable.",
      flag: { argument: "method" },
    }),
    keepGoing: KEEP_GOING,
  },
  run: pruneLightest,
};

/**
 * Gate-level pruning: ties the lightest gate to a constant, until the budget would be broken.
 * Scarabottolo et al., "A Formal Framework for Maximum Error Estimation in Approximate Logic Synthesis", VIII-F.
 */
function pruneLightest(
  input: MethodInput,
  options: PruneOptions,
  job: Job<{ area: number }>,
): MethodResult {
  const { netlist } = input;
  const { method, gates } = weighGates(input, job, options.weights);
  const { ofOne } = signalProbabilities(withWorkload(input), new Job());
  // Of equal gates, the one that is nearest to a constant is wrong least often.
  const wrongShare = (node: number): number => Math.min(ofOne[node], 1 - ofOne[node]);
  gates.sort((a, b) => Number(a.weight - b.weight) || wrongShare(a.node) - wrongShare(b.node));
  const stepper: Stepper = {
    next(current, refused) {
      const live = liveNodes(current);
      const { node } = gates.find((gate) => live[gate.node] && !refused.has(gate.node)) ?? {};
      return node
        ? { node, table: ofOne[node] > PRUNING.mostlyOne ? Table.One : Table.Zero }
        : undefined;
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
  return stepwise(netlist, stepper, new Trials(input, job), options.keepGoing);
}
