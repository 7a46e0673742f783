import { decimalText, fractionText, parseFraction } from "../../../common/fraction";
import { blifName } from "../formats/blif/writer";
import type { Circuit } from "../formats/circuit";
import { wholeText } from "../formats/directives";
import { scalarOutputs, wordDirectives } from "../formats/flat-names";
import type { Source } from "../formats/source";
import type { TraceValues } from "../load/traces";
import { type Limit, meansOf, wholePart } from "../metrics/limits";
import { isWorstCase } from "../metrics/metrics";
import { directiveLine } from "./record";

/**
 * The comments that state a result's budget, to follow one that names its reference. What only
 * flags said about the reading is written down too, or a later check would measure another error.
 */
export function budgetComments(
  circuit: Circuit,
  limits: Limit[],
  isReadByFlags: boolean,
  traceFile?: TraceValues,
): string[] {
  const { netlist, directives, source } = circuit;
  const valueOf = ({ metric, most }: Limit): string => {
    if (isWorstCase(metric)) return String(wholePart(most));
    return parseFraction(decimalText(most))?.denominator === most.denominator
      ? decimalText(most)
      : fractionText(most);
  };
  const fromFlags = directives.probability
    .filter(({ place }) => place.source !== source)
    .map((one) => `inexact: probability ${wholeText(one).text}`);
  const reading = isReadByFlags
    ? wordDirectives(
        netlist,
        scalarOutputs(netlist, netlist.outputNames),
        netlist.outputNames.map(blifName),
        "always",
      )
    : [];
  return [
    `inexact: budget ${limits.map((limit) => `${limit.metric}=${valueOf(limit)}`).join(" ")}`,
    ...reading,
    ...fromFlags,
    ...(traceFile && meansOf(limits).length > 0 ? traceLines(source, traceFile) : []),
  ];
}

export function traceLines(source: Source, { trace, traceRadix }: TraceValues): string[] {
  if (trace === undefined) return [];
  const radix = traceRadix === "hex" ? [directiveLine(source, "trace-radix", traceRadix)] : [];
  return [directiveLine(source, "trace", trace), ...radix];
}
