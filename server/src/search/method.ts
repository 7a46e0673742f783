import type { Netlist } from "../netlist/netlist";
import type { Network } from "../netlist/network";
import type { Region } from "../netlist/region";
import type { Job } from "../runtime/job";
import type { TableFor } from "../runtime/options";
import type { Problem } from "./problem";

export interface MethodInput {
  netlist: Netlist;
  /** The nodes of the netlist that may change. */
  region: Region;
  problem: Problem;
  /** The input vectors that the workload was made of, if any. */
  trace?: Uint8Array[];
  /** Earlier results that may keep the budget, to start from. */
  seeds: Netlist[];
  /** A fixed amount of work, in place of the job's deadline. */
  effort?: number;
  seed: number;
  jobs: number;
}

/** Its details and notes take the place of the result's if it wins. */
export interface Candidate extends Pick<MethodResult, "details" | "notes"> {
  network: Network;
  /** How long its proof took, and so about how long the last check will. */
  proofMs: number;
}

export interface MethodResult {
  /** Best first. The first that passes the last check is the result. */
  candidates: Candidate[];
  details?: object;
  notes?: string[];
}

/** A way to shrink a circuit. search/methods.ts lists them. */
export interface Method<Own = object> {
  /** One sentence or two, for the editor and the manual. */
  summary: string;
  /** Those that only it reads. Each becomes a flag, a setting and an option of the API. */
  options: TableFor<Own>;
  /**
   * Stopping the job makes it return what it has. Under an effort the job has no deadline, and the
   * method must end by itself, whatever the machine's speed.
   */
  run(
    input: MethodInput,
    options: Own,
    job: Job<{ area: number }>,
  ): MethodResult | Promise<MethodResult>;
}
