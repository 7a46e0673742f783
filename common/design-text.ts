// A whole design's result in words, for the command line and the editor alike.
import type { Advice, DesignResult, OperatorReport, Reason, WordReport } from "./design-result";
import { table } from "./table";

const MOST_OPERATORS = 20;
const MOST_PLACES = 4;
const LONGEST_TEXT = 40;

/** The flag that says the same as a directive. */
export function flagOf({ directive }: Advice): string {
  const [name, ...rest] = directive.split(" ");
  const argument = rest.join(" ");
  return `--${name} ${/^[\w.=-]+$/.test(argument) ? argument : `'${argument.replaceAll("'", "'\\''")}'`}`;
}

export function adviceText(advice: Advice): string {
  return `${flagOf(advice)}, or the comment '// inexact: ${advice.directive}', would state: ${advice.meaning}`;
}

export function placeOf({ file, line, column }: OperatorReport): string {
  return `${file.split(/[\\/]/).at(-1)}:${line}:${column}`;
}

/** Each reason once, with the operators that it keeps exact. Those of the most area come first. */
export function reasonsOf({
  operators,
}: DesignResult): (Reason & { operators: OperatorReport[] })[] {
  const reasons = new Map<string, Reason & { operators: OperatorReport[] }>();
  for (const operator of operators) {
    const { reason } = operator;
    if (!reason) continue;
    if (!reasons.has(reason.text)) reasons.set(reason.text, { ...reason, operators: [] });
    reasons.get(reason.text)?.operators.push(operator);
  }
  const area = (some: OperatorReport[]): number =>
    some.reduce((sum, one) => sum + one.areaBefore, 0);
  return [...reasons.values()].sort((a, b) => area(b.operators) - area(a.operators));
}

/** Why nothing was saved, by the reason that holds the most area. */
export function whyUnchanged(design: DesignResult): string {
  const reasons = reasonsOf(design);
  const main =
    reasons.find(({ kind }) => kind !== "no-gain" && kind !== "outside-region") ?? reasons[0];
  if (!main)
    return "No arithmetic operator that could be replaced reaches an output word. One that an earlier result replaced stays as it is.";
  return [main.text, ...main.advice.slice(0, 1).map(adviceText)].join(" ");
}

export function assumedLines(assumed: string[]): string[] {
  return assumed.length > 0 ? [`Assumed: ${assumed.join("; ")}`] : [];
}

export function wordLines(words: WordReport[]): string[] {
  const hasLimits = words.some(({ limit }) => limit !== undefined);
  const rows = words.map(({ name, bound, limit }) => [name, bound, hasLimits ? (limit ?? "") : ""]);
  return table([["word", "proved bound", hasLimits ? "limit" : ""], ...rows], [1, 2]);
}

/** The rows that a table of costs has besides those of a netlist. */
export function storageRows({ flipFlops, memoryArea }: DesignResult, unit: string): string[][] {
  const rows = [
    ["flip-flops", flipFlops],
    [`memories, apart (${unit})`, memoryArea],
  ] as const;
  return rows
    .filter(([, { before }]) => before > 0)
    .map(([title, { before, after }]) => [title, String(before), String(after)]);
}

/** A table of the operators, with its heading. */
export function operatorRows(operators: OperatorReport[]): string[][] {
  const rows = operators.map((one) => {
    const text = one.text.replace(/\s+/g, " ");
    const short = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;
    return [
      placeOf(one),
      one.count > 1 ? `${short} (×${one.count})` : short,
      one.areaBefore.toFixed(1),
      one.areaAfter.toFixed(1),
      one.reason ? "exact" : `${Math.round(one.share * 100)}%`,
    ];
  });
  return [["place", "operator", "area before", "after", "share of error"], ...rows];
}

/** The largest operators, in the order of the text. */
export function operatorLines({ operators }: DesignResult): string[] {
  if (operators.length === 0) return [];
  const largest = new Set(
    operators.toSorted((a, b) => b.areaBefore - a.areaBefore).slice(0, MOST_OPERATORS),
  );
  const more = operators.length - largest.size;
  return [
    ...table(operatorRows(operators.filter((one) => largest.has(one))), [2, 3, 4]),
    ...(more > 0 ? [`… and ${more} smaller ones, which --json lists.`] : []),
  ];
}

export function reasonLines(design: DesignResult): string[] {
  return reasonsOf(design).flatMap(({ text, advice, operators }) => {
    const places = [...new Set(operators.map(placeOf))];
    const more = places.length > MOST_PLACES ? ` and ${places.length - MOST_PLACES} more` : "";
    return [
      `Left exact at ${places.slice(0, MOST_PLACES).join(", ")}${more}: ${text}`,
      ...advice.map((one) => `  ${adviceText(one)}`),
    ];
  });
}
