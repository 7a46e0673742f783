// Findings as the JSON and the tables that users see.
import { type FigureName, TITLES } from "../../../common/choices";
import type { Figure, Report } from "../../../common/figures";
import { decimalText, fractionText } from "../../../common/fraction";
import { numberFromBits } from "../netlist/bit-vectors";
import type { Netlist } from "../netlist/netlist";
import { inputWords } from "../netlist/ports";
import { describeWords, keptOutputs } from "../netlist/words";
import { evaluate } from "../netlist/xag";
import type { Comparison } from "./compare";
import { type Mean, type MetricName, METRICS, type Worst } from "./findings";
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
  const kept = keptOutputs(miter.words, exact.length).map((bit) => ({
    name: netlist.outputNames[bit],
    bits: [bit],
    weights: [1n],
  }));
  const parts = [...miter.words, ...kept].flatMap(({ name, bits, weights }, _, all) => {
    const [a, b] = [exact, given].map((values) =>
      bits.reduce((sum, bit, position) => sum + weights[position] * BigInt(values[bit]), 0n),
    );
    return a === b ? [] : [`${all.length > 1 ? `${name} ` : ""}${a} expected, ${b} given`];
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

function meanFigure({ value, interval }: Mean): Figure {
  if (!interval)
    return { value: decimalText(value), fraction: fractionText(value), status: "proved" };
  const text = (end: number): string =>
    end.toLocaleString("en-US", { useGrouping: false, maximumSignificantDigits: 12 });
  return {
    value: decimalText(value, 8),
    interval: [text(interval[0]), text(interval[1])],
    status: "estimated",
  };
}

export function reportOf(
  netlist: Netlist,
  miter: Miter,
  { found, engines }: Comparison,
  metrics: readonly MetricName[] = METRICS,
): Report {
  const worstFigure = ({ value, isProved, pattern }: Worst): Figure => ({
    value: String(value),
    status: isProved ? "proved" : "estimated",
    bound: isProved ? undefined : "lower",
    ...(pattern && value > 0n && exampleOf(netlist, miter, pattern)),
  });
  const names = (Object.keys(TITLES) as FigureName[]).filter((name) => metrics.includes(name));
  const figures = names.map((name): [FigureName, Figure] => {
    const finding = found[name];
    if (!finding) return [name, { status: "unknown" }];
    return [
      name,
      {
        ...("isProved" in finding ? worstFigure(finding) : meanFigure(finding)),
        engine: engines[name],
      },
    ];
  });
  return {
    reading: describeWords(netlist.words, netlist.outputNames),
    notices: miter.notices,
    error: Object.fromEntries(figures),
    bitErrorRates:
      found.bits &&
      Object.fromEntries(
        found.bits.map((rate, bit) => [netlist.outputNames[bit], meanFigure(rate)]),
      ),
    distribution: found.distribution?.map(({ from, to, share }) => ({
      from: String(from),
      to: String(to),
      probability: meanFigure(share),
    })),
  };
}
