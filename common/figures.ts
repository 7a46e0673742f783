// Error figures as users see them, in JSON and in text.
import { type FigureName, TITLES } from "./choices";
import { table } from "./table";

export interface Figure {
  status: "proved" | "estimated" | "unknown";
  /** In decimal. */
  value?: string;
  /** The exact value of a proved mean. */
  fraction?: string;
  /** The 99% interval of an estimated mean. */
  interval?: [string, string];
  /** Set where `value` only bounds a worst case. */
  bound?: "upper" | "lower";
  /** An input that reaches a worst case, by input word; and what the circuits give on it. */
  input?: Record<string, string>;
  example?: string;
  engine?: string;
}

export type ErrorFigures = Partial<Record<FigureName, Figure>>;

export interface Report {
  reading: string;
  notices: string[];
  error: ErrorFigures;
  bitErrorRates?: Record<string, Figure>;
  /** Error distances from `from` to `to`, both included. */
  distribution?: { from: string; to: string; probability: Figure }[];
}

/** To this many digits, unless a double cannot hold it. */
function brief(decimal: string, digits: number): string {
  const short = Number(Number(decimal).toPrecision(digits));
  return Number.isFinite(short) ? String(short) : decimal;
}

function rounded(decimal: string): string {
  return decimal.includes(".") ? brief(decimal, 6) : decimal;
}

/** A figure's value for reading. */
export function figureText({ value, bound, interval }: Figure): string {
  if (value === undefined) return "?";
  if (bound) return `${bound === "upper" ? "at most" : "at least"} ${value}`;
  if (!interval) return rounded(value);
  return `${brief(value, 6)} (${interval.map((end) => brief(end, 4)).join(" to ")})`;
}

export function figureLines(error: ErrorFigures): string[] {
  const rows = Object.entries(error).map(([name, figure]) => [
    name,
    TITLES[name as FigureName],
    figureText(figure),
    figure.status + (figure.engine ? ` (${figure.engine})` : ""),
  ]);
  return [
    ...table(rows, [2]),
    ...(error.wce?.example ? ["", `Worst case: ${error.wce.example}`] : []),
  ];
}

export function reportLines({
  reading,
  notices,
  error,
  bitErrorRates,
  distribution,
}: Report): string[] {
  const bar = ({ value }: Figure): string => "█".repeat(Math.round(Number(value) * 30));
  const section = (title: string, rows: [string, Figure][]): string[] =>
    rows.length === 0
      ? []
      : [
          "",
          `${title} (${rows[0][1].status})`,
          ...table(
            rows.map(([label, figure]) => [label, figureText(figure), bar(figure)]),
            [0],
          ),
        ];
  const wrongBits = Object.entries(bitErrorRates ?? {}).filter(([, rate]) => rate.value !== "0");
  const buckets = (distribution ?? []).map(({ from, to, probability }): [string, Figure] => [
    from === to ? from : `${from} to ${to}`,
    probability,
  ]);
  return [
    `Outputs: ${reading}`,
    ...notices,
    "",
    ...figureLines(error),
    ...section("Error rate of each output that is ever wrong", wrongBits),
    ...section("Distribution of the error distance", buckets),
  ];
}
