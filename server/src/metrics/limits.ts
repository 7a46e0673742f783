import { BUDGET_METRICS, type BudgetMetric } from "../../../common/choices";
import { fraction, type Fraction, parseFraction } from "../../../common/fraction";
import { InputError, quote } from "../runtime/errors";

/** Limits as the user has typed them. */
export type GivenLimits = Partial<Record<BudgetMetric, string>>;

/** A limit's value. A percentage of `wce` or `med` is of the output range. */
export function parseLimit(metric: BudgetMetric, text: string, range: bigint): Fraction {
  const value = parseFraction(text);
  const what = metric === "wce" ? "a worst-case error" : `a limit for ${metric}`;
  if (!value)
    throw new InputError(
      `${quote(text)} is not ${what}. Give a number such as 100, or a percentage such as 0.5%.`,
    );
  const isShare = text.includes("%");
  if (isShare && !["wce", "med", "er", "mred"].includes(metric))
    throw new InputError(`${metric} cannot be a percentage.`);
  if ((isShare || metric === "er") && metric !== "mred" && value.numerator > value.denominator) {
    throw new InputError(
      `${quote(text)} is more than ${metric === "er" ? "1, which is every input" : "the whole output range"}.`,
    );
  }
  return isShare && (metric === "wce" || metric === "med")
    ? fraction(value.numerator * range, value.denominator)
    : value;
}

/** Splits `wce=100 er=0.3`. A lone value is a worst-case error. */
export function splitLimits(text: string): GivenLimits {
  if (!text.includes("=")) return { wce: text };
  const limits: GivenLimits = {};
  const parts = text
    .trim()
    .replace(/\s*=\s*/g, "=")
    .replace(/\s+%/g, "%")
    .split(/[,;]?\s+|[,;](?=[a-z])/i);
  for (const part of parts) {
    const [name, ...value] = part.split("=");
    const metric = BUDGET_METRICS.find((known) => known === name.toLowerCase());
    if (!metric) throw new InputError(`${quote(name)} is not one of ${BUDGET_METRICS.join(", ")}.`);
    if (metric in limits) throw new InputError(`${metric} already has a limit.`);
    limits[metric] = value.join("=");
  }
  return limits;
}

/** A worst-case error from `100`, `1e6`, `0x40` or `0.5%` of the range; rounded down, so never looser. */
export function parseBound(text: string, range: bigint): bigint {
  const { numerator, denominator } = parseLimit("wce", text, range);
  return numerator / denominator;
}
