// Where a new approximation is at odds with what its file already says of itself.
import type { Approximation } from "../../../common/approximation";
import { TITLES } from "../../../common/choices";
import { figureText } from "../../../common/figures";
import { decimalText, isAbove, parseFraction } from "../../../common/fraction";
import type { Design } from "../datapath/design";
import { readDesignBudget } from "../formats/budget";
import type { Circuit } from "../formats/circuit";
import type { Stating } from "../load/partner";
import { placed } from "../load/reference";
import { budgetText, type GivenLimits, type Limit, limitsOf } from "../metrics/limits";
import { outputRange } from "../netlist/words";
import type { WordLimits } from "../proof/design/claim";
import { totalLimit, wordLimitsOf, wordRanges } from "../proof/design/limits";

/** The budget that a file states. */
export interface StatedLimits {
  /** A sentence, if these limits allow what the file's budget does not. */
  looserWarning(given: GivenLimits): string | undefined;
  /** A sentence for each of the file's limits that a result of these limits is not known to keep. */
  overBudget(given: GivenLimits, result: Approximation): string | undefined;
}

/** One limit of a file. */
interface Stated {
  metric: Limit["metric"];
  text: string;
  isLoosenedBy(given: GivenLimits): boolean;
  isKeptBy(result: Approximation): boolean;
}

export function netlistLimits({ budget, netlist }: Circuit): StatedLimits {
  return statedLimits(budget.map((limit) => plainLimit(limit, outputRange(netlist.words))));
}

export function designLimits({ directives }: Stating, design: Design): StatedLimits {
  const range = wordRanges(design).reduce((sum, one) => sum + one, 0n);
  const names = design.words.map(({ name }) => name);
  try {
    const { wce, ...others } = readDesignBudget(directives.budget, names).limits;
    const means = Object.keys(others).length > 0 ? limitsOf([], others, range) : [];
    return statedLimits([
      ...(wce === undefined ? [] : [limitOnWords(wce, design)]),
      ...means.map((limit) => plainLimit(limit, range)),
    ]);
  } catch (error) {
    throw placed(error);
  }
}

function statedLimits(all: Stated[]): StatedLimits {
  const loosened = (given: GivenLimits): Stated[] => all.filter((one) => one.isLoosenedBy(given));
  return {
    looserWarning(given) {
      const texts = loosened(given).map(({ text }) => text);
      if (texts.length === 0) return undefined;
      return `That is looser than the file's budget of ${texts.join(" ")}.`;
    },
    overBudget(given, result) {
      const sentences = loosened(given)
        .filter((one) => !one.isKeptBy(result))
        .map(({ metric, text }) => {
          const figure = figureText(result.error[metric] ?? { status: "unknown" });
          return `The file states ${text}, and the result's ${TITLES[metric]} is ${figure}.`;
        });
      return sentences.join(" ") || undefined;
    },
  };
}

function plainLimit({ metric, most }: Limit, range: bigint): Stated {
  return {
    metric,
    text: `${metric}=${decimalText(most)}`,
    isLoosenedBy: (given) =>
      given[metric] !== undefined &&
      isAbove(limitsOf([], { [metric]: given[metric] }, range)[0].most, most),
    isKeptBy({ error }) {
      const figure = error[metric] ?? { status: "unknown" };
      const highest = figure.status === "proved" ? (figure.fraction ?? figure.value) : undefined;
      const value = parseFraction(figure.interval?.[1] ?? highest ?? "");
      return value !== undefined && !isAbove(value, most);
    },
  };
}

function limitOnWords(wce: string, design: Design): Stated {
  const stated = wordLimitsOf(design, wce);
  const mostOf = ({ total, each }: WordLimits, word: number): bigint => each[word] ?? total ?? 0n;
  const implies = (limits: WordLimits): boolean =>
    totalLimit(limits) <= totalLimit(stated) &&
    design.words.every((_, word) => mostOf(limits, word) <= mostOf(stated, word));
  return {
    metric: "wce",
    text: budgetText({ wce }),
    isLoosenedBy: (given) => given.wce !== undefined && !implies(wordLimitsOf(design, given.wce)),
    isKeptBy: ({ bound, design: result }) =>
      implies({
        total: BigInt(bound),
        each: design.words.map((_, word) => BigInt(result?.words[word].bound ?? bound)),
      }),
  };
}
