// What a whole design's result says of itself: what its proof assumed, its reference and its budget.
import path from "node:path";
import type { Design, DesignWord } from "../../datapath/design";
import { spellArgument } from "../../formats/directives";
import type { Source } from "../../formats/source";
import { withLastDirectives } from "../../formats/with-directives";
import { CLAIM_NAMES, textsOf } from "../../load/design-pair";
import type { RtlFile } from "../../load/rtl-file";
import type { Destination } from "../deliver";
import { referenceFlagLines } from "../record";

function wordLine({ outputs }: Design, { name, bits, signed, when, modulo }: DesignWord): string {
  const runs: { port: number; from: number; to: number }[] = [];
  for (const [port, bit] of bits) {
    const run = runs.at(-1);
    if (run?.port === port && run.to === bit - 1) run.to = bit;
    else runs.push({ port, from: bit, to: bit });
  }
  const parts = runs.map(({ port, from, to }) => {
    const { name: bus, msb, lsb } = outputs[port];
    const [high, low] = [to, from].map((bit) => (msb >= lsb ? lsb + bit : lsb - bit));
    return high === msb && low === lsb ? bus : `${bus}[${high}:${low}]`;
  });
  const sign = `${signed ? "signed" : "unsigned"}${modulo ? " modulo" : ""}`;
  return `inexact: word ${name} ${sign} = ${parts.join(" ")}${when ? ` when ${when.text}` : ""}`;
}

/** The comments for what flags, and not the file, said of the words and of the inputs. */
export function assumptionLines({ circuit, options }: RtlFile, design: Design): string[] {
  const isReadByToggles = options.oneWord || options.signed;
  return CLAIM_NAMES.flatMap((name) => {
    if (name === "word" && isReadByToggles)
      return design.words.map((word) => wordLine(design, word));
    const directives = circuit.directives[name];
    if (directives.every(({ origin }) => origin === "file")) return [];
    return textsOf(directives).map((text) => `inexact: ${name} ${text.replace(/\s+/g, " ")}`);
  });
}

/** The comments of a result that only hold beside a reference. */
export const BUDGET_NAMES = ["reference", "reference-with", "budget", "trace", "trace-radix"];

/**
 * The new text of the top's file with a result's `directives`. Those of the budget are only stated
 * if there is a `budget`. Paths count from the file's own place.
 */
export function statedText(
  { circuit, options }: RtlFile,
  text: string,
  directives: string[],
  budget: Destination["budget"],
): Source {
  const isOfBudget = (line: string): boolean => BUDGET_NAMES.includes(line.split(" ")[1]);
  const { reference } = budget ?? {};
  const lines = [
    ...directives.filter((line) => budget || !isOfBudget(line)),
    ...(reference ? [`inexact: reference ${spellArgument(reference)}`] : []),
  ];
  // What was said of another reference, or of the trace of an earlier budget, no longer holds.
  const dropped = ["trace", "trace-radix", ...(options.flags?.reference ? ["reference-with"] : [])];
  const stated = { ...circuit.source, text: withLastDirectives(text, lines, budget && dropped) };
  const flags = referenceFlagLines(stated, "verilog", options);
  return { ...stated, text: withLastDirectives(stated.text, flags) };
}

export function isTopFile({ circuit }: RtlFile, file: string): boolean {
  return path.resolve(file) === path.resolve(circuit.source.path);
}
