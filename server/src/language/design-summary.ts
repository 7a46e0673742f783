// A whole design's result as the editor tells it. Its advice names comments, where the command line's names flags.
import type { Approximation } from "../../../common/approximation";
import { costRows, summarise } from "../../../common/approximation-text";
import type { DesignResult } from "../../../common/design-result";
import { operatorRows, placeOf, reasonsOf, wordLines } from "../../../common/design-text";
import { table } from "../../../common/table";

const WIDTH = 76;
const MOST_PLACES = 8;

/** A paragraph in lines that fit a narrow editor. */
function wrapped(text: string, indent = ""): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.at(-1);
    if (last === undefined || last.length + word.length >= WIDTH) lines.push(indent + word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines;
}

/** Every operator, all that was assumed, and every reason. */
export function designSummary(
  result: Approximation,
  design: DesignResult,
  accepted: string[],
): string {
  const { outcome, reading, notes } = result;
  const isSmaller = outcome === "smaller";
  const comment = (directive: string): string => `  // inexact: ${directive}`;
  const reasons = reasonsOf(design).map(({ text, advice, operators }) => {
    const places = [...new Set(operators.map(placeOf))];
    const more = places.length > MOST_PLACES ? ` and ${places.length - MOST_PLACES} more` : "";
    return [
      ...wrapped(`Left exact at ${places.slice(0, MOST_PLACES).join(", ")}${more}:`),
      ...wrapped(text, "  "),
      ...advice.flatMap(({ directive, meaning }) => [
        comment(directive),
        ...wrapped(`would state: ${meaning}`, "      "),
      ]),
    ];
  });
  const isExplained = outcome === "unchanged" && reasons.length > 0;
  const sections = [
    wrapped(isExplained ? "Nothing was saved, for the reasons below." : summarise(result)),
    wrapped(`Outputs: ${reading}`),
    accepted.length > 0 ? ["With the directives that you accepted:", ...accepted.map(comment)] : [],
    isSmaller ? table([["", "before", "after"], ...costRows(result)], [1, 2]) : [],
    isSmaller && design.words.length > 1 ? wordLines(design.words) : [],
    ...reasons,
    design.operators.length > 0 ? table(operatorRows(design.operators), [2, 3, 4]) : [],
    ...notes.map((note) => wrapped(note)),
  ];
  return `${sections.flatMap((lines) => (lines.length > 0 ? lines.join("\n") : [])).join("\n\n")}\n`;
}
