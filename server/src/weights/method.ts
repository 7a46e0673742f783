import type { Netlist } from "../netlist/netlist";
import type { Job } from "../runtime/job";
import type { Intervals, Measure } from "./interval";

export interface WeightMethod {
  /** For the status bar. */
  title: string;
  /** One sentence, for the settings and the manual. */
  summary: string;
  /** Sound bounds for every node, in one `Intervals` for each measure. */
  run(
    netlist: Netlist,
    measures: Measure[],
    options: { subgraphInputs: number },
    job: Job,
  ): Intervals[];
}
