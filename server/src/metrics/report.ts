// Findings as the JSON and the tables that users see.
import type { FigureName } from "../../../common/choices";
import type { Figure, Report } from "../../../common/figures";
import { numberFromBits } from "../netlist/bit-vectors";
import type { Netlist } from "../netlist/netlist";
import { inputWords } from "../netlist/ports";
import { binaryWord, describeWords, keptOutputs, numberOf } from "../netlist/words";
import { evaluate } from "../netlist/xag";
import { type Finding, type Mean, meanFigure, type Worst } from "./findings";
import type { Comparison } from "./measure/measurement";
import type { AnyMetric } from "./metric";
import { METRIC_NAMES, type MetricName, METRICS } from "./metrics";
import type { Miter } from "./miter";

/** An input in words, such as `a=201 b=77: 15477 expected, 15349 given`. `netlist` names the miter's ports. */
export function exampleOf(
  netlist: Netlist,
  miter: Miter,
  pattern: Uint8Array,
): Pick<Figure, "input" | "example"> {
  const input = inputWords(netlist).map(({ name, bits, signed }) => {
    const value = numberFromBits(bits.map((bit) => pattern[bit]));
    return [name, String(signed ? BigInt.asIntN(bits.length, value) : value)];
  });
  const [exact, given] = [miter.exact, miter.approximate].map((outputs) =>
    evaluate(miter.graph, pattern, outputs),
  );
  const kept = keptOutputs(miter.words, exact.length).map((bit) =>
    binaryWord(netlist.outputNames[bit], [bit], false),
  );
  const parts = [...miter.words, ...kept].flatMap((word, _, all) => {
    const [a, b] = [exact, given].map((values) => numberOf(word, values));
    return a === b ? [] : [`${all.length > 1 ? `${word.name} ` : ""}${a} expected, ${b} given`];
  });
  const shown =
    input
      .slice(0, 40)
      .map((pair) => pair.join("="))
      .join(" ") + (input.length > 40 ? " …" : "");
  return {
    input: Object.fromEntries(input),
    example: `${shown}: ${parts.slice(0, 4).join("; ") || "no error"}`,
  };
}

export function reportOf(
  netlist: Netlist,
  miter: Miter,
  { found, engines }: Comparison,
  metrics: readonly MetricName[] = METRIC_NAMES,
): Report {
  const worstFigure = ({ value, isProved, pattern }: Worst): Figure => ({
    value: String(value),
    status: isProved ? "proved" : "estimated",
    bound: isProved ? undefined : "lower",
    ...(pattern && value > 0n && exampleOf(netlist, miter, pattern)),
  });
  const figureOf = (finding: Mean | Worst | undefined, engine?: string): Figure =>
    finding
      ? { ...("isProved" in finding ? worstFigure(finding) : meanFigure(finding)), engine }
      : { status: "unknown" };
  const report: Report = {
    reading: describeWords(netlist.words, netlist.outputNames),
    notices: miter.notices,
    error: {},
  };
  for (const name of METRIC_NAMES.filter((one) => metrics.includes(one))) {
    const [metric, finding]: [AnyMetric, Finding | undefined] = [METRICS[name], found[name]];
    if (metric.kind === "list")
      Object.assign(report, finding && metric.report?.(finding, netlist.outputNames));
    else
      report.error[name as FigureName] = figureOf(
        finding as Mean | Worst | undefined,
        engines[name],
      );
  }
  return report;
}
