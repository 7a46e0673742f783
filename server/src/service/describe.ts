// How a circuit is read and, if a budget is given, what that allows or what is wrong with it.
import type { Description } from "../../../common/approximation";
import { TITLES } from "../../../common/choices";
import { decimalText } from "../../../common/fraction";
import type { Design } from "../datapath/design";
import { readDesignBudget } from "../formats/budget";
import { isNotedApproximate } from "../formats/with-directives";
import { describeReading } from "../load/datapath/load";
import { designOf } from "../load/forms";
import type { Opened } from "../load/open";
import { placed } from "../load/reference";
import { isRtl, type RtlFile, type Subject } from "../load/rtl-file";
import {
  budgetText,
  type GivenLimits,
  type Limit,
  limitsOf,
  netlistLimits,
  splitLimits,
  wholePart,
} from "../metrics/limits";
import { describeWords, outputRange } from "../netlist/words";
import { wordLimitsOf, wordRanges } from "../proof/design/limits";
import { NeedsGates } from "../runtime/errors";
import type { Caller } from "./caller";
import { openGates, readingJob } from "./open";

export function isApproximate(subject: Subject): boolean {
  const { text } = (!isRtl(subject) && subject.rtl) || subject.circuit.source;
  return isNotedApproximate(text);
}

function meaningOf({ metric, most }: Limit, range: bigint): string {
  return metric === "wce"
    ? `be off by up to ${wholePart(most)}, of a range of ${range}`
    : `have its ${TITLES[metric]} at up to ${decimalText(most)}`;
}

function described(
  subject: Subject,
  facts: Pick<Description, "reading" | "range" | "words"> & { stated: string },
  budget: string | undefined,
  meanings: (budget: string) => string[],
): Description {
  const description = {
    ...facts,
    isApproximate: isApproximate(subject) || undefined,
    reference: subject.circuit.reference?.text,
    stated: facts.stated.replace(/^wce=(\S+)$/, "$1") || undefined,
  };
  if (budget === undefined) return description;
  try {
    const allowed = meanings(budget).join(", and ") || "not err at all, since no output is a word";
    return { ...description, meaning: `The result may ${allowed}.` };
  } catch (error) {
    return { ...description, fault: (error as Error).message };
  }
}

/** Of a circuit's gates. */
export function describeBudget(opened: Opened, budget: string | undefined): Description {
  const { circuit } = opened;
  const { words, outputNames } = circuit.netlist;
  const range = outputRange(words);
  const stated = circuit.budget.map(({ metric, most }) => `${metric}=${decimalText(most)}`);
  const reading = describeWords(words, outputNames);
  return described(
    opened,
    { reading, range: String(range), stated: stated.join(" ") },
    budget,
    (text) =>
      limitsOf(circuit.budget, netlistLimits(splitLimits(text), words), range).map((limit) =>
        meaningOf(limit, range),
      ),
  );
}

/** Of any circuit. Behavioural Verilog is read as words, once. */
export async function describeSubject(
  subject: Subject,
  budget: string | undefined,
  caller: Caller,
): Promise<Description> {
  const loaded = isRtl(subject) ? await designOf(subject, readingJob(caller)) : undefined;
  if (isRtl(subject) && loaded && !(loaded instanceof NeedsGates))
    return describeDesign(subject, loaded.design, budget);
  return describeBudget(await openGates(subject, caller), budget);
}

function describeDesign(file: RtlFile, design: Design, budget: string | undefined): Description {
  const ranges = wordRanges(design);
  const range = ranges.reduce((sum, one) => sum + one, 0n);
  const names = design.words.map(({ name }) => name);
  let stated: GivenLimits;
  try {
    stated = readDesignBudget(file.circuit.directives.budget, names).limits;
  } catch (error) {
    throw placed(error);
  }
  const words = design.words.map(({ name, doubt }, word) => ({
    name,
    range: String(ranges[word]),
    doubt,
  }));
  const reading = describeReading(design);
  const facts = { reading, range: String(range), words, stated: budgetText(stated) };
  return described(file, facts, budget, (text) => {
    const { wce, ...others } = { ...stated, ...splitLimits(text, names) };
    const limits = Object.keys(others).length > 0 ? limitsOf([], others, range) : [];
    const rest = limits.map((limit) => meaningOf(limit, range));
    if (wce === undefined) return rest;
    const { total, each } = wordLimitsOf(design, wce);
    const own = each.flatMap((limit, word) =>
      limit === undefined
        ? []
        : `${names[word]} off by up to ${limit}, of a range of ${ranges[word]}`,
    );
    return [
      ...(total === undefined ? [] : [`be off by up to ${total}, of a range of ${range}`]),
      ...(own.length > 0 ? [`have ${own.join(", and ")}`] : []),
      ...rest,
    ];
  });
}
