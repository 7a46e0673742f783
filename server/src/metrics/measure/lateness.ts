import type { XagData } from "../../netlist/xag";
import type { Job } from "../../runtime/job";

/** Nodes. Past this, an engine takes seconds before it first looks at the time. */
const HUGE_GRAPH = 100_000;

/** Whether to leave out even the least work, which a smaller graph gets once the time is up. */
export function isLate(graph: XagData, job: Job): boolean {
  return graph.size > HUGE_GRAPH && !job.isCounted && job.stopped;
}
