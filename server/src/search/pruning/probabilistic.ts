import { abs } from "../../../../common/fraction";
import { readPortValues } from "../../load/ports";
import { type Netlist, reducedTable, Table } from "../../netlist/netlist";
import type { Method, MethodInput } from "../method";
import { type Edit, editableNodes, edited, nameOf, SECOND_FANIN } from "./edits";
import { DEFAULT_BETA } from "./options";
import { errorProbabilities, isWire, loadsOf, onesOf, ROWS, shareOf } from "./propagation";
import { withWorkload } from "./ranking";
import { type Stepper, stepwise } from "./stepwise";
import { Trials } from "./trials";

/**
 * Re-routes the node of the highest cost, until the propagated error passes its threshold or the
 * budget would be broken.
 * Broc et al., "A Fast Pruning Technique for Low-Power Inexact Circuit Design", Algorithm 1.
 */
export const probabilistic: Method = (input, job) => {
  const { beta = DEFAULT_BETA, inputError = [], keepGoing } = input.request;
  const netlist = withWorkload(input);
  const significances = significancesOf(input);
  const inputErrors = new Array<number>(netlist.inputCount).fill(0);
  for (const [bit, value] of readPortValues(netlist, "input", "--input-error", inputError, 1))
    inputErrors[bit] = value;
  const estimate = (current: Netlist): number => {
    const errors = errorProbabilities(netlist, current, inputErrors);
    return significances.reduce((sum, one, bit) => sum + one * errors[netlist.outputs[bit]], 0);
  };
  const [nodes, threshold] = [editableNodes(input), thresholdOf(input)];
  const stepper: Stepper = {
    next(current, refused) {
      const open = nodes.filter((node) => !refused.has(node));
      return nextEdit(current, open, significances, beta);
    },
    allows: (current) => threshold === undefined || estimate(current) <= threshold,
    describe(edits) {
      const pruned = edits.map((edit) => ({
        net: nameOf(netlist, edit.node),
        to: routeOf(netlist, edit),
      }));
      const error = estimate(edited(netlist, edits));
      return {
        details: { beta, threshold, propagatedError: String(error), pruned },
        note: `Nodes re-routed: ${pruned.length}. The propagated error, an estimate and no bound, is ${error.toPrecision(4)}.`,
      };
    },
  };
  return stepwise(netlist, stepper, new Trials(input, job), keepGoing);
};

function significancesOf({ circuit: { netlist }, request }: MethodInput): number[] {
  const significances = Array.from(netlist.outputs, () => 0);
  for (const { bits, weights } of netlist.words)
    bits.forEach((bit, place) => (significances[bit] += Number(abs(weights[place]))));
  const given = readPortValues(netlist, "output", "--significance", request.significance ?? []);
  for (const [bit, value] of given) significances[bit] = value;
  return significances;
}

/** Eq. 5 estimates the mean error distance, unless the user's figures give it another meaning. */
function thresholdOf({ request, problem }: MethodInput): number | undefined {
  const isDistance = !request.significance?.length && !request.inputError?.length;
  const med = problem.means.find(({ metric }) => isDistance && metric === "med");
  return request.errorThreshold ?? med?.most;
}

/** The best re-routing of that one of `nodes` whose cost is highest: Eq. 4. */
export function nextEdit(
  netlist: Netlist,
  nodes: number[],
  ofOutputs: number[],
  beta: number,
): Edit | undefined {
  const { significance, fanout } = loadsOf(netlist, ofOutputs);
  const ones = onesOf(netlist);
  const isLogic = (table: number): boolean => !isWire(table) && table % Table.One !== 0;
  const gates = nodes.filter((node) => fanout[node] > 0 && isLogic(netlist.table[node]));
  if (gates.length === 0) return undefined;
  const power = (node: number): number => fanout[node] * ones[node] * (1 - ones[node]);
  const least = gates.reduce((low, node) => Math.min(low, significance[node]), Infinity);
  const most = gates.reduce((high, node) => Math.max(high, power(node)), Number.MIN_VALUE);
  // The paper prints S_MAX / S, which is not within the range of 0 to 1 that it states.
  const cost = (node: number): number =>
    beta * (significance[node] === least ? 1 : least / significance[node]) +
    ((1 - beta) * power(node)) / most;
  const node = gates.reduce((best, other) =>
    (cost(other) - cost(best) || power(other) - power(best)) > 0 ? other : best,
  );
  return { node, table: nearestRoute(netlist, node, ones) };
}

/** The constant or fan-in at the least Hamming distance. Of equals, the one that is wrong least often. */
function nearestRoute(
  { table, fanin0, fanin1 }: Netlist,
  node: number,
  ones: Float64Array,
): number {
  const [a, b] = [fanin0[node], fanin1[node]];
  const differing = (route: number): number => reducedTable(table[node] ^ route, a, b);
  const distance = (route: number): number =>
    ROWS.filter((row) => (differing(route) >> row) & 1).length;
  const wrongShare = (route: number): number => shareOf(differing(route), ones[a], ones[b]);
  const routes = [Table.Zero, Table.One, Table.Buffer, SECOND_FANIN];
  return routes.sort((x, y) => distance(x) - distance(y) || wrongShare(x) - wrongShare(y))[0];
}

function routeOf(netlist: Netlist, { node, table }: Edit): string | number {
  if (!isWire(table)) return table & 1;
  return nameOf(netlist, (table === Table.Buffer ? netlist.fanin0 : netlist.fanin1)[node]);
}
