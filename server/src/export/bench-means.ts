// How a testbench checks limits on means: exactly, or on a sample with a confidence interval.
import { decimalText, toNumber } from "../../../common/fraction";
import type { Limit } from "../metrics/limits";
import type { Quantity } from "../metrics/metric";
import { type LimitedMeanName, METRICS } from "../metrics/metrics";

type Mean = Limit<LimitedMeanName>;

/** Each quantity in the testbench's variables, and the most it can be if no distance is over `far`. */
export const QUANTITIES: Record<Quantity, { value: string; reach: string }> = {
  distance: { value: "distance", reach: "far" },
  square: { value: "distance * distance", reach: "far * far" },
  relative: { value: "distance / (size > 0 ? size : 1)", reach: "far" },
  flips: { value: "hamming", reach: "OUTPUTS" },
  wrong: { value: "(hamming > 0)", reach: "1" },
};

/** Means are added up in floating point. */
const ROUNDING = 1 + 1e-9;
/** ln(2/δ), where δ = 0.001 is the chance that one end of an interval is wrong. */
const LOG_RISK = "7.601";

export function realText(value: number): string {
  return Math.min(value, 1e308).toExponential();
}

/** The variables of the means, and the task that adds the present input to them. */
export function tallyLines(means: Mean[]): string[] {
  if (means.length === 0) return [];
  const sums = means.flatMap(({ metric }) => [
    `one = 1.0 * ${QUANTITIES[METRICS[metric].limit.quantity].value};`,
    `${metric} = ${metric} + share * one;`,
    `${metric}_square = ${metric}_square + share * one * one;`,
    `if (one > ${metric}_peak) ${metric}_peak = one;`,
  ]);
  return [
    "real one, far, spread, low, high;",
    ...means.map(({ metric }) => `real ${metric} = 0, ${metric}_square = 0, ${metric}_peak = 0;`),
    "task tally(input real share);",
    "  begin",
    ...sums.map((line) => `    ${line}`),
    "  end",
    "endtask",
  ];
}

/** For means that were taken on all of the inputs that they are of, which `inputs` names. */
export function exactVerdicts(means: Mean[], inputs: string): string[] {
  return means.flatMap(({ metric, most }) => {
    const limit = decimalText(most, 6);
    return [
      `if (!(${metric} <= ${realText(toNumber(most) * ROUNDING)})) $fatal(1, "FAIL: ${metric} is %f, over ${limit}", ${metric});`,
      `$display("${metric} is %g on ${inputs}, within ${limit}", ${metric});`,
    ];
  });
}

/**
 * For means of a sample, by the empirical Bernstein bound (Maurer and Pontil, 2009). Its upper end
 * allows for errors too rare to have been seen, as large as the variable `far`. A limit inside the
 * interval sets `undecided`. `count` names the number of independent samples.
 */
export function sampledVerdicts(means: Mean[], count = "VECTORS"): string[] {
  const rare = (size: string): string => `7.0 * ${LOG_RISK} * ${size} / (3.0 * (${count} - 1))`;
  return means.flatMap(({ metric, most }) => {
    const limit = decimalText(most, 6);
    // One error refutes a limit of 0, so it is checked as a worst case is.
    if (most.numerator === 0n)
      return [
        `if (${metric} > 0) $fatal(1, "FAIL: ${metric} is %g on the sample, over 0", ${metric});`,
        `$display("${metric} is 0 on the sample");`,
      ];
    const bound = realText(toNumber(most) * ROUNDING);
    const { reach } = QUANTITIES[METRICS[metric].limit.quantity];
    return [
      `spread = ${metric}_square - ${metric} * ${metric};`,
      `spread = spread < 0 ? 0 : $sqrt(2.0 * ${LOG_RISK} * spread / (${count} - 1));`,
      `low = ${metric} - spread - ${rare(`${metric}_peak`)};`,
      `high = ${metric} + spread + ${rare(reach)};`,
      "if (low < 0) low = 0;",
      `if (high > ${reach}) high = ${reach};`,
      `if (low > ${bound}) $fatal(1, "FAIL: ${metric} is %g on the sample, and at least %g, over ${limit}", ${metric}, low);`,
      `$display("${metric} is %g on the sample, and from %g to %g with 99.8%% confidence, against ${limit}", ${metric}, low, high);`,
      `if (!(high <= ${bound})) undecided = 1;`,
    ];
  });
}

/** Ends the run if `undecided` is set, in place of the statement that follows. */
export const UNDECIDED = [
  "if (undecided) begin",
  `  $display("UNDECIDED: the sample cannot tell if a mean keeps its limit. Try more with -DVECTORS=N, or use 'inexact check'.");`,
  "`ifdef __ICARUS__",
  "  $finish_and_return(3);",
  "`else",
  "  $fatal(1);",
  "`endif",
  "end else",
];
