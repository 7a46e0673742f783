import type { Approximation } from "./approximation";
import { TITLES } from "./choices";
import {
  assumedLines,
  operatorLines,
  reasonLines,
  reasonsOf,
  storageRows,
  whyUnchanged,
  wordLines,
} from "./design-text";
import { figureLines, figureText } from "./figures";
import { table } from "./table";

const PROOFS: Record<Approximation["proof"], string> = {
  exhaustive: "proved by simulating every input",
  sat: "proved by SAT",
  algebra: "proved by algebra",
  composition: "proved from each operator's error",
  structure: "proved from the structure alone",
};

export const ADDS_UP =
  "This file is approximate already and names no reference, so the errors add up.";

/** A cost before and after, with the change in percent. */
export function costChange(before: number, after: number, unit: string): string {
  const change = before > 0 ? Math.round((after / before - 1) * 100) : 0;
  const shown = (value: number): string =>
    before >= 10 ? value.toFixed(1) : String(Number(value.toPrecision(3)));
  return `${shown(before)} → ${shown(after)} ${unit} (${change > 0 ? "+" : "−"}${Math.abs(change)}%)`;
}

/** The rows of a table of costs: a title, the figure before, and the figure after. */
export function costRows({
  before,
  after,
  units,
  design,
}: Omit<Approximation, "text">): string[][] {
  const titles = { ...units, gates: "", depth: "" };
  // A whole design is never mapped to cells, so it has neither a delay nor a power.
  const names = [
    "gates",
    "depth",
    "area",
    ...(design ? [] : (["delay", "power"] as const)),
  ] as const;
  const rows = names.map((name) => [
    titles[name] ? `${name} (${titles[name]})` : name,
    String(before[name]),
    String(after[name]),
  ]);
  return [...rows, ...(design ? storageRows(design, units.area) : [])];
}

/** What the search set out to lower, before and after. */
function gain({ objective, before, after, units }: Omit<Approximation, "text">): string {
  const names = objective === "product" ? (["area", "power", "delay"] as const) : [objective];
  return names
    .map((name) => `${name} ${costChange(before[name], after[name], units[name])}`)
    .join(", ");
}

/** A few words, for the title of a diff. */
export function headline(result: Omit<Approximation, "text">): string {
  const { objective, before, after, units, limited, error } = result;
  const cost = objective === "product" ? "area" : objective;
  const name = limited.includes("wce") ? "wce" : limited[0];
  const figure = error[name] ?? { status: "unknown" };
  const claim = name === "wce" ? `error ≤ ${figure.value}` : `${name} ${figureText(figure)}`;
  return `${costChange(before[cost], after[cost], units[cost])}, ${claim} ${figure.status}`;
}

/** The result in a sentence or two. */
export function summarise(result: Omit<Approximation, "text">): string {
  const { outcome, bound, error, proof, limited, reference, design } = result;
  const obstacle = result.obstacle ?? (design && whyUnchanged(design));
  if (outcome === "unchanged" && obstacle) return `Nothing was saved. ${obstacle}`;
  if (outcome === "unchanged")
    return "Nothing can be removed under this budget, as far as the search could find and prove.";
  if (outcome === "undecided" && result.obstacle) return result.obstacle;
  if (outcome === "undecided")
    // The notes of a whole design give the cause, which need not be the time.
    return `A smaller circuit was found, but it did not pass its last check${design ? "" : " in the time"}, so it was not kept.`;
  const claims = limited.map((name) => {
    const figure = error[name] ?? { status: "unknown" };
    if (name !== "wce") return `${TITLES[name]} ${figureText(figure)}, ${figure.status}`;
    if (design) return `${TITLES.wce} at most ${figure.value ?? bound}, ${PROOFS[proof]}`;
    return `${TITLES.wce} ${figure.bound ? `at most ${bound}` : `${figure.value} of ${bound} allowed`}, ${PROOFS[proof]}`;
  });
  const sentence = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());
  const assumed = assumedLines(design?.assumed ?? []).map((line) => ` ${line}.`);
  return `${sentence(gain(result))}. ${sentence(claims.join("; "))}${reference ? `, against ${reference}` : ""}.${assumed.join("")}`;
}

/** The same for the editor, which has no flags to advise, with the first note. */
export function briefSummary(result: Omit<Approximation, "text">): string {
  const reasons = result.design && result.outcome === "unchanged" ? reasonsOf(result.design) : [];
  const main = reasons.find(({ kind }) => kind !== "no-gain" && kind !== "outside-region");
  const text = main ? `Nothing was saved. ${main.text}` : summarise(result);
  return [text, ...result.notes.slice(0, 1)].join(" ");
}

/** All that a result has to tell. */
export function resultLines(result: Omit<Approximation, "text">): string[] {
  const { design, error, notes, outcome } = result;
  const known = Object.entries(error).filter(([, figure]) => figure.status !== "unknown");
  const isExact = design && outcome !== "smaller" && !result.reference;
  const isExplained = outcome === "unchanged" && design?.operators.some(({ reason }) => reason);
  const sections = [
    [
      isExplained ? "Nothing was saved, for the reasons below." : summarise(result),
      `Outputs: ${result.reading}`,
    ],
    table([["", "before", "after"], ...costRows(result)], [1, 2]),
    design && !isExact && design.words.length > 1 ? wordLines(design.words) : [],
    isExact ? [] : figureLines(Object.fromEntries(known)),
    design ? operatorLines(design) : [],
    design ? reasonLines(design) : [],
    notes,
  ];
  return sections.flatMap((lines, index) =>
    index > 0 && lines.length > 0 ? ["", ...lines] : lines,
  );
}
