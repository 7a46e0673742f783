import type { ApproximateRequest } from "../approximate/request";
import type { Circuit } from "../formats/circuit";
import type { Network } from "../netlist/network";
import type { Region } from "../netlist/region";
import type { Job } from "../runtime/job";
import type { Problem } from "./problem";

export interface MethodInput {
  circuit: Circuit;
  /** The nodes of the circuit's netlist that may change. */
  region: Region;
  problem: Problem;
  request: ApproximateRequest;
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

/**
 * A way to shrink a circuit. Stopping its job makes it return what it has. Under `effort` the job
 * has no deadline, and the method must end by itself, whatever the machine's speed.
 */
export type Method = (
  input: MethodInput,
  job: Job<{ area: number }>,
) => MethodResult | Promise<MethodResult>;
