// How two files of RTL are read as a pair. The exact one gives the words and the assumptions.
import { type Design, isClocked } from "../datapath/design";
import {
  DESIGN_NAMES,
  type Directive,
  type DirectiveFlags,
  type DirectiveName,
  FLAG_NAMES,
} from "../formats/directives";
import { isNotedApproximate } from "../formats/with-directives";
import { mismatchOf } from "../metrics/clocked/monitor";
import { InputError, NeedsGates } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { directivesIn } from "./context";
import { designOf, type Reading } from "./forms";
import { requireFit } from "./partner";
import { locateReference, referenceFault, refuseItself } from "./reference";
import { isRtl, type RtlFile, rtlFileOf, type Subject, subjectOf } from "./rtl-file";

const NOT_CLAIMED: DirectiveName[] = [
  ...DESIGN_NAMES,
  "ports",
  "probability",
  "reference",
  "budget",
];

/** The directives that say what a bound means: how outputs are read, and what is assumed. */
export const CLAIM_NAMES = FLAG_NAMES.filter((name) => !NOT_CLAIMED.includes(name));

export function textsOf(directives: Directive[]): string[] {
  return directives.map(({ place }) => place.source.text.slice(place.start, place.end));
}

/** Whether the design says what the engines for gates cannot take into account. */
export function needsWords(
  { circuit }: RtlFile,
  { words, assumptions, exactWhen }: Design,
): boolean {
  return (
    assumptions.length + exactWhen.length + circuit.directives.ignore.length > 0 ||
    words.some(({ when, modulo, headroom }) => when || modulo || headroom !== undefined)
  );
}

/**
 * The exact design, read by what a result recorded of its proof. Flags and the exact file's own
 * comments win over that. `notices` takes what was used.
 */
export function withRecorded(exact: Subject, result: Subject, notices: string[]): Subject {
  const { source } = result.circuit;
  if (!isRtl(exact) || !isRtl(result) || !isNotedApproximate(source.text)) return exact;
  const [stated, own] = [directivesIn(source, "verilog"), exact.circuit];
  const unset = (kind: "parameters" | "defines", directives: Directive[]): string[] =>
    textsOf(directives)
      .map((text) => text.replace(/^"(.*)"$/, "$1"))
      .filter((text) => !own.setup[kind].has(/^[\w$]*/.exec(text)?.[0] ?? ""));
  const entries: [DirectiveName, string[]][] = [
    ...CLAIM_NAMES.map((name): [DirectiveName, string[]] => [
      name,
      own.directives[name].length > 0 ? [] : textsOf(stated[name]),
    ]),
    ["parameter", unset("parameters", stated.parameter)],
    ["define", unset("defines", stated.define)],
  ];
  const taken = entries.filter(([, texts]) => texts.length > 0);
  if (taken.length === 0) return exact;
  const lines = taken.flatMap(([name, texts]) => texts.map((text) => `${name} ${text}`));
  notices.push(`Taken from ${source.path}: ${lines.join("; ")}`);
  const defaults: DirectiveFlags = { ...exact.options.defaults };
  for (const [name, texts] of taken) defaults[name] = [...(defaults[name] ?? []), ...texts];
  return rtlFileOf(
    { source: own.source, encoding: exact.encoding },
    { ...exact.options, defaults },
  );
}

/** The parameters that were set for the top, as phrases beside a bound. */
export function settingsAssumed({ circuit: { setup } }: RtlFile): string[] {
  const settings = [...setup.parameters.values()].map(({ name, value }) => `${name}=${value}`);
  return settings.length > 0 ? [`with ${settings.join(", ")}`] : [];
}

export interface DesignPair {
  exact: Design;
  approximate: Design;
  /** Whether the engines for gates would decide the same claim. */
  mayUseGates: boolean;
  /** Whether those could try every input at once, and so give exact figures. */
  isSmall: boolean;
}

const FEW_INPUTS = 20;

/**
 * Two circuits as designs of words. Undefined where only their gates can be compared. `blame` may
 * reword an error in reading the exact one.
 */
export async function designsOf(
  first: Subject,
  second: Subject,
  job: Job<Reading>,
  blame = (error: unknown): unknown => error,
): Promise<DesignPair | undefined> {
  if (!isRtl(first) || !isRtl(second)) return undefined;
  const loaded = await designOf(first, job).catch((error: unknown) => {
    throw blame(error);
  });
  if (loaded instanceof NeedsGates) return undefined;
  const exact = loaded.design;
  const mayUseGates = !isClocked(exact) && !needsWords(first, exact);
  const other = await designOf(second, job, exact).catch((error: unknown) => {
    // Gates are paired even where their ports have other names.
    if (mayUseGates && error instanceof InputError) return undefined;
    throw error;
  });
  if (!other || other instanceof NeedsGates) return undefined;
  const approximate = other.design;
  if (mayUseGates && mismatchOf(exact, approximate)) return undefined;
  const { cells, inputs } = exact.datapath;
  const isSmall = inputs.reduce((sum, { node }) => sum + cells[node].width, 0) <= FEW_INPUTS;
  return { exact, approximate, mayUseGates: mayUseGates && !isClocked(approximate), isSmall };
}

/**
 * The reference that a file names. The file states the claim, so its words and assumptions hold for
 * the reference too. Throws a `ReadFault` at the directive if the reference is unfit.
 */
export function referenceOf({ circuit, options, passedOver }: RtlFile): Subject | undefined {
  const { reference, directives, source } = circuit;
  if (!reference) return undefined;
  try {
    const [loaded, reading] = locateReference(circuit, reference, options);
    refuseItself(loaded.source, source, options);
    const plain = subjectOf(loaded, reading);
    requireFit(passedOver, plain.passedOver);
    if (!isRtl(plain)) return plain;
    const claim = Object.fromEntries(CLAIM_NAMES.map((name) => [name, textsOf(directives[name])]));
    return rtlFileOf(loaded, { ...reading, flags: { ...reading.flags, ...claim } });
  } catch (error) {
    throw referenceFault(error, reference);
  }
}
