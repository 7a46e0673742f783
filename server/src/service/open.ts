import type { CircuitFacts } from "../../../common/results";
import { describePlace } from "../formats/diagnostics";
import { decodeNetlist, type Loaded, loadNetlist, type Opened, openLoaded } from "../load/open";
import { READ_OPTIONS, readOptionsFrom } from "../load/options";
import { partnerOptions, requireFit } from "../load/partner";
import type { ReadOptions } from "../load/read";
import { gateCount } from "../netlist/gates";
import { inputNames } from "../netlist/netlist";
import { describeWords } from "../netlist/words";
import { checkOptions, type Given } from "../runtime/options";
import { type Caller, jobOf } from "./caller";

const MOST_WARNINGS = 10;

/**
 * Opens a circuit of any format, through Yosys if it is behavioural. `text` stands in for the
 * file's own.
 */
export async function open(
  file: string,
  given: Given<typeof READ_OPTIONS>,
  caller: Caller,
  { text, seconds, mostGates }: { text?: string; seconds?: number; mostGates?: number } = {},
): Promise<Opened> {
  const options = readOptionsFrom(checkOptions(READ_OPTIONS, given, caller.spell));
  const loaded = text === undefined ? loadNetlist(file) : decodeNetlist(file, Buffer.from(text));
  return openWith(loaded, { ...options, mostGates }, caller, seconds);
}

/**
 * What says what a design is holds for both files. The words are the exact circuit's, and options
 * that name its ports need not fit the other.
 */
export async function openPair(
  exact: string,
  approximate: string,
  given: Given<typeof READ_OPTIONS>,
  caller: Caller,
  { seconds }: { seconds?: number } = {},
): Promise<[Opened, Opened]> {
  const options = readOptionsFrom(checkOptions(READ_OPTIONS, given, caller.spell));
  const first = await openWith(loadNetlist(exact), { ...options, partner: {} }, caller, seconds);
  const reading = partnerOptions(first.circuit, options);
  const second = await openWith(loadNetlist(approximate), reading, caller, seconds);
  requireFit(first.passedOver, second.passedOver);
  return [first, second];
}

async function openWith(
  loaded: Loaded,
  options: ReadOptions,
  caller: Caller,
  seconds: number | undefined,
): Promise<Opened> {
  const onStage = (stage: string): void => caller.onReading?.({ stage });
  const opened = await openLoaded(loaded, options, jobOf(caller, seconds), onStage);
  warnOf(opened, caller);
  return opened;
}

/** Tells of the warnings that bear on a circuit's meaning. */
export function warnOf({ warnings, passedOver, circuit }: Opened, caller: Caller): void {
  const told = warnings.filter(({ code }) => code !== "unused-gate" && code !== "dangling-net");
  for (const warning of told.slice(0, MOST_WARNINGS))
    caller.onWarning?.(`${describePlace(warning)} ${warning.severity}: ${warning.message}`);
  for (const message of passedOver.values())
    caller.onWarning?.(`${circuit.source.path} warning: ${message} It is read without that flag.`);
}

/** What a caller may know of an opened circuit. */
export function factsOf({ circuit: { netlist, format, source }, warnings }: Opened): CircuitFacts {
  return {
    name: netlist.name,
    format,
    text: source.text,
    inputs: inputNames(netlist),
    outputs: [...netlist.outputNames],
    gates: gateCount(netlist),
    reading: describeWords(netlist.words, netlist.outputNames),
    warnings: warnings.map((warning) => `${describePlace(warning)} ${warning.message}`),
  };
}
