import type { Opened } from "../load/open";
import { statedTrace, TRACE_OPTIONS, traceOf } from "../load/traces";
import { JOB_OPTIONS } from "../runtime/job-options";
import { texts, toggle } from "../runtime/option-kinds";
import { pick, type Values } from "../runtime/options";
import { SEARCH_OPTIONS } from "../search/options";
import type { SourceRequest } from "./request";

/** What one approximation and each point of a sweep are asked alike. */
export const APPROXIMATION_OPTIONS = {
  record: toggle({
    help: "States the reference and the budget in the result, for `check` to guard.",
  }),
  region: texts({
    help: "Only these gates may change: nets, buses or instances, with `*` for any text.",
    flag: { argument: "nets" },
  }),
  ...SEARCH_OPTIONS,
  ...TRACE_OPTIONS,
};

/** The request for a circuit, but for its limits. */
export function requestFor(
  { circuit, options }: Opened,
  values: Values<typeof APPROXIMATION_OPTIONS>,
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
