// What a whole design's result says of itself: what its proof assumed, its reference and its budget.
import path from "node:path";
import { type Design, type DesignWord, isClocked } from "../../datapath/design";
import { spellArgument } from "../../formats/directives";
import type { Source } from "../../formats/source";
import { withLastDirectives } from "../../formats/with-directives";
import { runsIn } from "../../load/datapath/reading";
import { CLAIM_NAMES, textsOf } from "../../load/design-pair";
import type { RtlFile } from "../../load/rtl-file";
import type { Destination } from "../deliver";
import { referenceFlagLines } from "../record";

/** `hasClauses` adds what a `word` directive, and no other, may have said of the word. */
function wordLine({ outputs }: Design, word: DesignWord, hasClauses: boolean): string {
  const { name, bits, signed, when, modulo } = word;
  const parts = runsIn(outputs, bits).map((run) => run.name);
  const clauses = hasClauses ? [modulo && " modulo", when && ` when ${when.text}`] : [];
  const head = `${name.replace(/[\s=,]/g, "_")} ${signed ? "signed" : "unsigned"}`;
  return `inexact: word ${head} = ${parts.join(" ")}${clauses.filter(Boolean).join("")}`;
}

function isReadByFlags({ options }: RtlFile): boolean {
  return Boolean(options.oneWord || options.signed || options.flags?.word);
}

/**
 * The comments for what flags, and not the file, said of the words and of the inputs. Words that were
 * inferred are among them too, since the logic of a result may no longer show them.
 */
export function assumptionLines(file: RtlFile, design: Design): string[] {
  const { circuit, options } = file;
  const isDeclared = circuit.directives.word.length > 0;
  const isSpeltOut = options.oneWord || options.signed || (isClocked(design) && !isDeclared);
  return CLAIM_NAMES.flatMap((name) => {
    if (name === "word" && isSpeltOut)
      return design.words.map((word) => wordLine(design, word, isDeclared));
    const directives = circuit.directives[name];
    if (directives.every(({ origin }) => origin === "file")) return [];
    return textsOf(directives).map((text) => `inexact: ${name} ${text.replace(/\s+/g, " ")}`);
  });
}

/** The comments of a result that only hold beside a reference. */
export const BUDGET_NAMES = ["reference", "reference-with", "budget", "trace", "trace-radix"];

/**
 * The new text of the top's file with a result's `directives`. Those of the budget, and inferred
 * words, are only stated if there is a `budget`. Paths count from the file's own place.
 */
export function statedText(
  file: RtlFile,
  text: string,
  directives: string[],
  budget: Destination["budget"],
): Source {
  const { circuit, options } = file;
  const names = [...BUDGET_NAMES, ...(isReadByFlags(file) ? [] : ["word"])];
  const isOfBudget = (line: string): boolean => names.includes(line.split(" ")[1]);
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
