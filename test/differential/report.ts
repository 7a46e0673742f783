// What a run tells of its verdicts.
import path from "node:path";
import { simulationOf, type Verdict } from "./differential";
import { icarusArguments } from "./icarus";

/** What a run counts, each with its test. */
export const KINDS: Record<string, (verdict: Verdict) => unknown> = {
  designs: () => true,
  structural: ({ isBehavioural }) => isBehavioural === false,
  behavioural: ({ isBehavioural }) => isBehavioural,
  "with registers": ({ versions }) => versions[0]?.netlists.read.boxes.length,
  "in SystemVerilog": ({ trial }) => trial.design.dialect.packageName,
  "through BLIF": ({ versions }) => versions.some(({ name }) => name === "through BLIF"),
  approximated: ({ versions }) => versions.some(({ name }) => name === "approximated"),
  refused: ({ finding }) => finding?.isRefusal,
  disagreements: ({ finding }) => finding && !finding.isRefusal,
};

/** A finding in words, with how the design was read and simulated. */
export function describeVerdict(verdict: Verdict): string {
  const { trial, folder, finding, versions } = verdict;
  const flags = Object.entries(trial.design.options).flatMap(([name, values]) =>
    values.map((value) => `--${name} "${value}"`),
  );
  return [
    `Seed ${trial.seed}: ${finding?.isRefusal ? "refused in" : "disagrees in"} ${finding?.check}`,
    ...(finding?.detail ?? "").split("\n").slice(0, 6),
    `Read as: ${[trial.design.main, ...flags].join(" ")}`,
    ...versions
      .slice(0, 1)
      .map(
        (source) =>
          `Simulated by: iverilog ${icarusArguments([simulationOf(verdict, source)]).join(" ")}`,
      ),
  ]
    .join("\n  ")
    .replaceAll(folder + path.sep, "");
}
