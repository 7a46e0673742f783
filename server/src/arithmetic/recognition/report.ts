// Identifications and verdicts in words.
import type {
  Identification,
  LikelyArchitecture,
  Verification,
  VerificationMethod,
} from "../../../../common/arithmetic/multipliers";
import { describeArchitecture } from "../../generators/architecture";

const METHODS: Record<Exclude<VerificationMethod, "template">, string> = {
  fitted: "equivalent to a proved template with its own tree",
  algebraic: "by algebraic backward rewriting",
  exhaustive: "by simulating every pair of operands",
  sat: "by SAT",
};

export function identificationLines(found: Identification): string[] {
  const { isMultiplier, reason, reading, candidates, adders, notices } = found;
  if (!isMultiplier) return [`This is no multiplier. ${reason}`];
  return [
    `Read as ${reading}.`,
    `Found ${adders?.full} full and ${adders?.half} half adders.`,
    "",
    ...candidateLines(candidates),
    "",
    "These are the nearest templates, and prove nothing. 'inexact verify' does.",
    ...notices,
  ];
}

export function candidateLines(candidates: LikelyArchitecture[]): string[] {
  const rows = [
    ["Generator", "Tree", "Final adder", "Confidence"],
    ...candidates.map(({ ppg, tree, adder, confidence }) => [
      ppg,
      tree,
      adder,
      `${(confidence * 100).toFixed(1)}%`,
    ]),
  ];
  return rows.map((cells) =>
    cells
      .map((cell) => cell.padEnd(16))
      .join("")
      .trimEnd(),
  );
}

/** The verdict, then the claim that it is about, then any notices. */
export function verificationLines(result: Verification): string[] {
  return [verdictLine(result), `Read as ${result.reading}.`, ...result.notices];
}

function verdictLine({ verdict, method, template, counterexample }: Verification): string {
  if (verdict === "wrong") return `Wrong at ${counterexample?.text}.`;
  if (!method) return "Unknown: neither a proof nor a fault was found in the time given.";
  const how =
    method === "template"
      ? `equivalent to the proved template ${template && describeArchitecture(template)}`
      : METHODS[method];
  return `Correct on all operands: ${how}.`;
}
