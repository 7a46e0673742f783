// Where a new approximation is at odds with what its file already says of itself.
import type { Approximation } from "../../../common/approximation";
import { TITLES } from "../../../common/choices";
import { figureText } from "../../../common/figures";
import { decimalText, isAbove, parseFraction } from "../../../common/fraction";
import type { Circuit } from "../formats/circuit";
import { type GivenLimits, type Limit, limitsOf } from "../metrics/limits";
import { outputRange } from "../netlist/words";

const limitText = ({ metric, most }: Limit): string => `${metric}=${decimalText(most)}`;

/** The file's own limits that the given ones are looser than. */
function loosened({ budget, netlist }: Circuit, given: GivenLimits): Limit[] {
  const limits = limitsOf(budget, given, outputRange(netlist.words));
  return budget.filter((stated) =>
    limits.some(({ metric, most }) => metric === stated.metric && isAbove(most, stated.most)),
  );
}

/** A sentence, if these limits allow what the file's budget does not. */
export function looserWarning(circuit: Circuit, given: GivenLimits): string | undefined {
  const stated = loosened(circuit, given).map(limitText).join(" ");
  return stated ? `That is looser than the file's budget of ${stated}.` : undefined;
}

/** A sentence for each of the file's limits that a result of these limits is not known to keep. */
export function overBudget(
  circuit: Circuit,
  given: GivenLimits,
  { error }: Approximation,
): string | undefined {
  const sentences = loosened(circuit, given).flatMap((stated) => {
    const figure = error[stated.metric] ?? { status: "unknown" };
    const highest = figure.status === "proved" ? (figure.fraction ?? figure.value) : undefined;
    const value = parseFraction(figure.interval?.[1] ?? highest ?? "");
    if (value && !isAbove(value, stated.most)) return [];
    return `The file states ${limitText(stated)}, and the result's ${TITLES[stated.metric]} is ${figureText(figure)}.`;
  });
  return sentences.join(" ") || undefined;
}
