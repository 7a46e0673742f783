// What the editor works out for an open document, in a worker of its own that the next edit cancels.
import { budgetTask } from "../approximate/check-files";
import type { BudgetStatus } from "../approximate/stated-budget";
import type { Roles } from "../arithmetic/recognition/roles";
import { rolesTask } from "../arithmetic/recognition/tasks";
import type { Opened } from "../load/open";
import type { Subject } from "../load/rtl-file";
import type { TaskWorker } from "../runtime/workers";
import { type Analysis, type AnalysisRequest, analysisTask } from "../weights/analysis";
import { type Caller, jobOf } from "./caller";

/** Recognition cannot be cancelled, so it must be brief. */
const MOST_NODES_FOR_ROLES = 250_000;

/** The weights, the cost and the probabilities. They arrive as progress, cheapest first. */
export function analyse(
  { circuit }: Opened,
  { metric, subgraphInputs }: Omit<AnalysisRequest, "netlist">,
  worker: TaskWorker,
  caller: Caller<Analysis>,
): Promise<void> {
  return worker.run(
    analysisTask,
    { netlist: circuit.netlist, metric, subgraphInputs },
    jobOf(caller),
  );
}

/** The adders and stages that the gates belong to. Undefined for a huge circuit. */
export async function findRoles(
  { circuit: { netlist } }: Opened,
  worker: TaskWorker,
  caller: Caller,
): Promise<Roles | undefined> {
  return netlist.size <= MOST_NODES_FOR_ROLES
    ? worker.run(rolesTask, netlist, jobOf(caller))
    : undefined;
}

/** The state of the budget that the circuit states. Undefined if it names no reference. */
export function budgetStatus(
  { circuit, options }: Subject,
  seconds: number | undefined,
  worker: TaskWorker,
  caller: Caller,
): Promise<BudgetStatus | undefined> {
  return worker.run(budgetTask, { source: circuit.source, options }, jobOf(caller, seconds));
}
