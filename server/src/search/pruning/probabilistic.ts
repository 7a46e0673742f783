import { abs } from "../../../../common/fraction";
import { portValues } from "../../netlist/bit-finder";
import { type Netlist, reducedTable, Table } from "../../netlist/netlist";
import { bitWeight } from "../../netlist/words";
import type { Job } from "../../runtime/job";
import { amount, texts } from "../../runtime/option-kinds";
import type { Method, MethodInput, MethodResult } from "../method";
import { type Edit, editableNodes, edited, nameOf, SECOND_FANIN } from "./edits";
import { errorProbabilities, isWire, loadsOf, onesOf, ROWS, shareOf } from "./propagation";
import { withWorkload } from "./ranking";
import { KEEP_GOING, type Stepper, stepwise } from "./stepwise";
import { Trials } from "./trials";

interface ProbabilisticOptions {
  beta: number;
  significance?: string[];
  inputError?: string[];
  errorThreshold?: number;
  keepGoing?: boolean;
}

export const probabilistic: Method<ProbabilisticOptions> = {
  summary: "Prunes by significance, activity and fan-out, and re-routes.",
  options: {
    beta: amount({
      most: 1,
      usual: 1,
      help: "How a node is chosen: 1 by low significance alone, 0 by switching activity and fan-out alone.",
      flag: { argument: "share" },
    }),
    significance: texts({
      help: "How much outputs count: `y[0]=1 y[1]=8`. Others count as much as in their word.",
    }),
    inputError: texts({
      help: "How likely inputs are to be wrong: `a[*]=0.01`. Others are never wrong.",
    }),
    errorThreshold: amount({
      help: "The propagated error to stop at, if the budget has not stopped it. By default, the limit on `med`.",
      flag: { argument: "error" },
    }),
    keepGoing: KEEP_GOING,
  },
  run: reroute,
};

/**
 * Re-routes the node of the highest cost, until the propagated error passes its threshold or the
 * budget would be broken.
 * Broc et al., "A Fast Pruning Technique for Low-Power Inexact Circuit Design", Algorithm 1.
 */
function reroute(
  input: MethodInput,
  options: ProbabilisticOptions,
  job: Job<{ area: number }>,
): MethodResult {
  const { beta, significance = [], inputError = [], keepGoing } = options;
  const netlist = withWorkload(input);
  const significances = significancesOf(netlist, significance);
  const inputErrors = new Array<number>(netlist.inputCount).fill(0);
  for (const [bit, value] of portValues(netlist, "input", "--input-error", inputError, 1))
    inputErrors[bit] = value;
  const estimate = (current: Netlist): number => {
    const errors = errorProbabilities(netlist, current, inputErrors);
    return significances.reduce((sum, one, bit) => sum + one * errors[netlist.outputs[bit]], 0);
  };
  const [nodes, threshold] = [editableNodes(input), thresholdOf(input, options)];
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
}

function significancesOf(netlist: Netlist, texts: string[]): number[] {
  const significances = Array.from(netlist.outputs, () => 0);
  for (const word of netlist.words)
    word.bits.forEach((bit, place) => (significances[bit] += Number(abs(bitWeight(word, place)))));
  const given = portValues(netlist, "output", "--significance", texts);
  for (const [bit, value] of given) significances[bit] = value;
  return significances;
}

/** Eq. 5 estimates the mean error distance, unless the user's figures give it another meaning. */
function thresholdOf({ problem }: MethodInput, options: ProbabilisticOptions): number | undefined {
  const isDistance = !options.significance?.length && !options.inputError?.length;
  const med = problem.means.find(({ metric }) => isDistance && metric === "med");
  return options.errorThreshold ?? med?.most;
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
