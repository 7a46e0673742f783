import type { Opened } from "../load/open";
import { statedTrace, TRACE_OPTIONS, traceOf } from "../load/traces";
import { JOB_OPTIONS } from "../runtime/job-options";
import { texts, toggle } from "../runtime/option-kinds";
import { pick, type Values } from "../runtime/options";
import { SEARCH_OPTIONS } from "../search/options";
import type { SourceRequest } from "./request";

export const ONE_CYCLE_OPTIONS = {
  oneCycle: toggle({
    help: "Reads behavioural Verilog as gates, one cycle at a time: what registers take in stays exact, and what they give is free.",
  }),
};

/** What one approximation and each point of a sweep are asked alike. */
export const APPROXIMATION_OPTIONS = {
  record: toggle({
    help: "States the reference and the budget in the result, for `check` to guard.",
  }),
  flatten: toggle({ help: "Gives a flat netlist in place of the design's own RTL." }),
  ...ONE_CYCLE_OPTIONS,
  region: texts({
    help: "Only these may change: signals, nets, buses or instances, with `*` for any text.",
    flag: { argument: "nets" },
  }),
  ...SEARCH_OPTIONS,
  ...TRACE_OPTIONS,
};

export type ApproximationValues = Values<typeof APPROXIMATION_OPTIONS> &
  Partial<Values<typeof JOB_OPTIONS>>;

/** The request for a circuit, but for its limits. */
export function requestFor(
  { circuit, options }: Opened,
  values: ApproximationValues,
): Omit<SourceRequest, "limits"> {
  const { trace, traceRadix } = values.trace === undefined ? statedTrace(circuit) : values;
  return {
    ...pick({ ...SEARCH_OPTIONS, ...JOB_OPTIONS }, values),
    source: circuit.source,
    read: options,
    region: values.region && { names: values.region },
    trace: traceOf({ trace, traceRadix }, circuit.netlist, options.access),
    traceFile: { trace, traceRadix },
  };
}
