// Error figures as users see them, in JSON and in text.
import { type FigureName, TITLES } from "./choices";
import type { WordReport } from "./design-result";
import { assumedLines, wordLines } from "./design-text";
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

/** Decimal numbers by name. */
type Values = Record<string, string>;

/** Inputs that break a claim at their last cycle. */
export interface InputSequence {
  message: string;
  /** Of the registers that have no start value. Those that start at 0 are left out. */
  start: Values;
  /** The inputs are without the clocks. Only a whole design has the others, by word. */
  cycles: { inputs: Values; exact?: Values; approximate?: Values; error?: Values }[];
}

export interface Report {
  reading: string;
  notices: string[];
  error: ErrorFigures;
  bitErrorRates?: Record<string, Figure>;
  /** Error distances from `from` to `to`, both included. */
  distribution?: { from: string; to: string; probability: Figure }[];
  /** On the limit on the worst case, if one was given. */
  verdict?: "holds" | "broken" | "undecided";
  /** Why no better bound was proved. */
  reason?: string;
  counterexample?: InputSequence;
  /** The file that has its waveforms. */
  vcd?: string;
  /** Present if the two were compared as designs of words. */
  design?: { words: WordReport[]; assumed: string[]; largestFound?: Figure };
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

const MOST_CYCLES = 32;
const MOST_STARTS = 12;

/** A table of the inputs, cycle by cycle. Of a long run it has the end. */
export function sequenceLines({ start, cycles }: InputSequence, vcd?: string): string[] {
  const [{ inputs, error = {} }] = cycles;
  const names = [...Object.keys(inputs), ...Object.keys(error).map((word) => `error of ${word}`)];
  const skipped = Math.max(0, cycles.length - MOST_CYCLES);
  const rows = cycles.map((one, cycle) => [
    String(cycle),
    ...Object.values(one.inputs),
    ...Object.values(one.error ?? {}),
  ]);
  const starts = Object.entries(start);
  const shown = starts.slice(0, MOST_STARTS).map((pair) => pair.join("="));
  const more = starts.length > shown.length ? " …" : "";
  return [
    ...(shown.length > 0 ? [`Registers that do not start at 0: ${shown.join(" ")}${more}`] : []),
    ...(skipped > 0 ? [`The first ${skipped} cycles are left out here; --json has them.`] : []),
    ...table([["cycle", ...names], ...rows.slice(skipped)], [...rows[0].keys()]),
    ...(vcd ? [`Wrote ${vcd}`] : []),
  ];
}

function verdictLines({ verdict, reason, counterexample, vcd }: Report): string[] {
  if (counterexample) {
    const head = verdict ? "The limit is broken." : "No bound holds.";
    return ["", `${head} ${counterexample.message}`, ...sequenceLines(counterexample, vcd)];
  }
  if (verdict === "holds") return ["", "The limit is proved to hold."];
  return reason ? ["", verdict ? `The limit is undecided. ${reason}` : reason] : [];
}

export function reportLines(report: Report): string[] {
  const { reading, notices, error, bitErrorRates, distribution, design } = report;
  const found = error.wce?.bound === "upper" ? design?.largestFound : undefined;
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
    ...assumedLines(design?.assumed ?? []),
    "",
    ...figureLines(error),
    ...(found
      ? ["", `Largest error found: ${found.value}.${found.example ? ` ${found.example}` : ""}`]
      : []),
    ...(design && design.words.length > 1 ? ["", ...wordLines(design.words)] : []),
    ...section("Error rate of each output that is ever wrong", wrongBits),
    ...section("Distribution of the error distance", buckets),
    ...verdictLines(report),
  ];
}
