import type { Source } from "../formats/source";
import type { ReadOptions } from "../load/read";
import type { TraceValues } from "../load/traces";
import type { GivenLimits } from "../metrics/limits";
import type { Netlist } from "../netlist/netlist";
import type { GateSelection } from "../rewrite/region";
import type { SearchOptions } from "../search/options";

/** What an approximation of a circuit is asked for. */
export interface ApproximateRequest extends SearchOptions {
  /** How the circuit was read, and so how its results are. */
  read?: ReadOptions;
  /** They take the place of the file's own limits on the same figures. */
  limits: GivenLimits;
  /** In place of the one that the file names. Messages call it `name`. */
  reference?: { netlist: Netlist; name: string };
  region?: GateSelection;
  /** Input vectors that the means and the power are measured on. */
  trace?: Uint8Array[];
  /** Where those came from, for a stated budget to name. */
  traceFile?: TraceValues;
  /** Texts of earlier results for this source. The search starts from those that keep the budget. */
  seeds?: string[];
}

/** The same for a worker, which reads the circuit itself. */
export interface SourceRequest extends ApproximateRequest {
  source: Source;
}
