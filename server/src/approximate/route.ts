// Whether a circuit is approximated as a design of words, or as gates.
import { isClocked } from "../datapath/design";
import { readDesignBudget } from "../formats/budget";
import type { Span } from "../formats/source";
import type { LoadedDesign } from "../load/datapath/load";
import { needsWords, referenceOf } from "../load/design-pair";
import { designOf, gatesOf, type Reading } from "../load/forms";
import type { Opened } from "../load/open";
import { placed } from "../load/reference";
import { isRtl, type RtlFile, type Subject } from "../load/rtl-file";
import { type GivenLimits, limitsWords, NO_BUDGET } from "../metrics/limits";
import { LIMIT_NAMES } from "../metrics/metrics";
import { wordLimitsOf } from "../proof/design/limits";
import { regionOfDesign } from "../rewrite/rtl/region";
import { InputError, NeedsGates } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { SEARCH_OPTIONS } from "../search/options";
import { LARGEST_CIRCUIT } from "./approximate";
import type { ApproximationValues } from "./options";

export interface Asked {
  values: ApproximationValues;
  limits: GivenLimits;
  /** The stretches of the text that may change. */
  spans?: Span[];
}

export interface DesignRoute {
  file: RtlFile;
  loaded: LoadedDesign;
  /** Those that the file states, with the given ones in their place. */
  limits: GivenLimits;
  reference?: RtlFile;
  /** Whether the gates of the design could be searched under the same claim. */
  mayUseGates: boolean;
}

export interface GateRoute {
  opened: Opened;
  /** Why RTL gives a netlist, if that was not asked for. */
  note?: string;
}

export type Route = DesignRoute | GateRoute;

const ONE_CYCLE =
  "It is read one cycle at a time, as with --one-cycle, so what its registers take in stays exact.";

/** Reads as much of the circuit as its route needs. */
export async function routeOf(subject: Subject, asked: Asked, job: Job<Reading>): Promise<Route> {
  const { values } = asked;
  const byGates = async (cause?: string): Promise<GateRoute> => {
    const opened = await gatesOf(subject, job, LARGEST_CIRCUIT);
    const hasRegisters = opened.circuit.netlist.boxes.length > 0;
    const note =
      cause && `The result is a netlist, because ${cause}${hasRegisters ? ` ${ONE_CYCLE}` : ""}`;
    return { opened, note };
  };
  if (!isRtl(subject) || values.oneCycle) return byGates();
  const loaded = await designOf(subject, job);
  if (loaded instanceof NeedsGates)
    return byGates(`the design cannot be read as words. ${loaded.message}`);
  const { design } = loaded;
  const [limits, reference] = claimOf(subject, loaded, asked.limits);
  const hasOwnClaim =
    needsWords(subject, design) ||
    design.cycles !== undefined ||
    (limitsWords(limits.wce) && design.words.length > 1);
  const mayUseGates = !isClocked(design) && !hasOwnClaim && !asked.spans;
  const need = needForGates(loaded, limits, reference, values, mayUseGates);
  if (need && (hasOwnClaim || asked.spans))
    throw new InputError(
      `Only the gates of this design could be approximated, because ${need} But selections, assumptions and limits on single words do not hold for gates. Leave out one or the other.`,
    );
  const cause = need ?? (mayUseGates ? preferenceForGates(subject, limits, values) : undefined);
  if (values.flatten && mayUseGates) return byGates();
  if (cause) return byGates(cause);
  if (values.flatten && values.record)
    throw new InputError(
      "This budget can only be checked of the RTL, so a flat netlist cannot state it. Leave out --record.",
    );
  if (limits.wce !== undefined) wordLimitsOf(design, limits.wce);
  return { file: subject, loaded, limits, reference: reference as RtlFile, mayUseGates };
}

function claimOf(
  file: RtlFile,
  { design }: LoadedDesign,
  given: GivenLimits,
): [GivenLimits, Subject | undefined] {
  try {
    const words = design.words.map(({ name }) => name);
    const { limits } = readDesignBudget(file.circuit.directives.budget, words);
    for (const metric of LIMIT_NAMES)
      if (given[metric] !== undefined) limits[metric] = given[metric];
    if (Object.keys(limits).length === 0) throw new InputError(NO_BUDGET);
    return [limits, referenceOf(file)];
  } catch (error) {
    throw placed(error);
  }
}

/** What a design of words cannot give at all. */
function needForGates(
  loaded: LoadedDesign,
  limits: GivenLimits,
  reference: Subject | undefined,
  { region }: ApproximationValues,
  mayUseGates: boolean,
): string | undefined {
  if (limits.maxhd !== undefined) return "a limit on maxhd can only be proved of gates.";
  if (reference && !isRtl(reference)) return "its reference is one.";
  try {
    if (region) regionOfDesign(loaded, { names: region });
  } catch (error) {
    if (!mayUseGates || !(error instanceof InputError)) throw error;
    return "--region names gates.";
  }
  return undefined;
}

/** What only the search on gates heeds. */
function preferenceForGates(
  { circuit }: RtlFile,
  limits: GivenLimits,
  values: ApproximationValues,
): string | undefined {
  const { method, objective, delayMargin } = values;
  const { library, probability } = circuit.directives;
  const mean = Object.keys(limits).find((metric) => metric !== "wce");
  if (mean) return `a limit on ${mean} is best kept, and may be proved, of gates.`;
  if (method !== SEARCH_OPTIONS.method.usual) return `the method ${method} works on gates.`;
  if (objective !== "area") return `the objective ${objective} is measured on gates.`;
  if (delayMargin !== "none" && delayMargin !== SEARCH_OPTIONS.delayMargin.usual)
    return "a margin of delay is measured on gates.";
  if (library.length > 0) return "a cell library prices gates.";
  return probability.length > 0 ? "input probabilities hold for gates." : undefined;
}
