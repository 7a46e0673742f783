// The figures of a run: how often a bound was proved, and how tight it was.
import type { Outcome } from "./check";

export interface Result extends Outcome {
  features: string[];
}

const percent = (part: number, whole: number): string =>
  `${Math.round((100 * part) / (whole || 1))}%`;

function tally(names: (string | undefined)[]): string {
  const kinds = [...new Set(names)].filter((name) => name !== undefined).sort();
  return kinds.map((kind) => `${names.filter((name) => name === kind).length} ${kind}`).join(", ");
}

function rowOf(title: string, results: Result[]): string {
  const benign = results.filter(({ isBenign }) => isBenign);
  const bounded = (some: Result[]): string =>
    percent(some.filter(({ ratios }) => ratios).length, some.length);
  const ratios = results.flatMap((one) => one.ratios ?? []);
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  const within = (most: number): string =>
    percent(ratios.filter((ratio) => ratio <= most).length, ratios.length);
  const cells = [
    results.length,
    bounded(results),
    bounded(benign),
    mean.toFixed(2),
    within(1),
    within(2),
  ];
  return title.padEnd(24) + cells.map((cell) => String(cell).padStart(10)).join("");
}

export function reportOf(results: Result[]): string {
  const features = [...new Set(results.flatMap((one) => one.features))].sort();
  const heads = ["designs", "bounded", "of benign", "over true", "tight", "within 2"];
  return [
    "".padEnd(24) + heads.map((head) => head.padStart(10)).join(""),
    ...features.map((name) =>
      rowOf(
        name,
        results.filter((one) => one.features.includes(name)),
      ),
    ),
    rowOf("all", results),
    `Benign, but not bounded: ${tally(results.map((one) => (one.isBenign ? one.obstacle : undefined)))}`,
    `Claims: ${tally(results.map(({ verdict }) => verdict))}`,
    `Faults: ${tally(results.map(({ fault }) => fault?.split(":")[0])) || "none"}`,
  ].join("\n");
}
