import { describePlace } from "../formats/diagnostics";
import { type Findings, gatesOf, type Reading } from "../load/forms";
import { decodeNetlist, type Loaded, loadNetlist, type Opened } from "../load/open";
import { READ_OPTIONS, readOptionsFrom } from "../load/options";
import { partnerOptions, requireFit } from "../load/partner";
import type { ReadOptions } from "../load/read";
import { isRtl, type Subject, subjectOf } from "../load/rtl-file";
import type { Job } from "../runtime/job";
import { checkOptions, type Given } from "../runtime/options";
import { type Caller, jobOf } from "./caller";

const MOST_WARNINGS = 10;

/** Opens a circuit of any format, without Yosys. `text` stands in for the file's own. */
export function openSubject(
  file: string,
  given: Given<typeof READ_OPTIONS>,
  caller: Caller,
  text?: string,
): Subject {
  const options = readOptionsFrom(checkOptions(READ_OPTIONS, given, caller.spell));
  const loaded = text === undefined ? loadNetlist(file) : decodeNetlist(file, Buffer.from(text));
  return openWith(loaded, options, caller);
}

/** Opens a circuit of any format as gates, through Yosys if it is behavioural. */
export async function open(
  file: string,
  given: Given<typeof READ_OPTIONS>,
  caller: Caller,
  { text, seconds }: { text?: string; seconds?: number } = {},
): Promise<Opened> {
  return openGates(openSubject(file, given, caller, text), caller, seconds);
}

export function openGates(subject: Subject, caller: Caller, seconds?: number): Promise<Opened> {
  return gatesOf(subject, readingJob(caller, seconds));
}

/**
 * What says what a design is holds for both files. The words are the exact circuit's, and options
 * that name its ports need not fit the other.
 */
export function openPair(
  exact: string,
  approximate: string,
  given: Given<typeof READ_OPTIONS>,
  caller: Caller,
): [Subject, Subject] {
  const options = readOptionsFrom(checkOptions(READ_OPTIONS, given, caller.spell));
  const first = openWith(loadNetlist(exact), { ...options, partner: {} }, caller);
  const second = openWith(loadNetlist(approximate), partnerOptions(first.circuit, options), caller);
  requireFit(first.passedOver, second.passedOver);
  return [first, second];
}

function openWith(loaded: Loaded, options: ReadOptions, caller: Caller): Subject {
  const subject = subjectOf(loaded, options);
  if (!isRtl(subject)) warnOf(subject, caller);
  return subject;
}

/** A job that tells the caller what Yosys does and finds. Both forms of a design may find the same. */
export function readingJob(caller: Caller, seconds?: number): Job<Reading> {
  const told = new Set<string>();
  const onWarning = (message: string): void => {
    if (!told.has(message)) caller.onWarning?.(message);
    told.add(message);
  };
  return jobOf(caller, seconds).reporting((news: Reading) =>
    "stage" in news ? caller.onReading?.(news) : warnOf(news, { onWarning }),
  );
}

/** Tells of the warnings that bear on a circuit's meaning. */
export function warnOf({ warnings, passedOver, circuit }: Findings, caller: Caller): void {
  const told = warnings.filter(({ code }) => code !== "unused-gate" && code !== "dangling-net");
  for (const warning of told.slice(0, MOST_WARNINGS))
    caller.onWarning?.(`${describePlace(warning)} ${warning.severity}: ${warning.message}`);
  for (const message of passedOver.values())
    caller.onWarning?.(`${circuit.source.path} warning: ${message} It is read without that flag.`);
}
