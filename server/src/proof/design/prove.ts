// Decides a claim about two whole designs, from the two alone.
import { type Design, isClocked } from "../../datapath/design";
import { reach } from "../../datapath/interval";
import { sumLoopsOf } from "../../datapath/sum-loops";
import type { Job } from "../../runtime/job";
import {
  type Bounds,
  type DesignClaim,
  type DesignProof,
  keepsLimits,
  type Obstacle,
  type Provisos,
} from "./claim";
import { checkAssumptions } from "./control/control";
import type { Lemma } from "./lemma";
import { pairDesigns } from "./pairing/pair";
import { Propagation } from "./propagation";
import { refuteDesign } from "./refute";

/** A proof's own mistakes are looked for by simulation, for this long. */
const CROSS_CHECK_MS = 150;
const MOST_NAMES = 4;

type Bounding = { bounds: Bounds; lemmas: Lemma[]; design: Design } | { reason: string };

/**
 * The best bounds that can be proved. They hold from the first cycle on if that is enough for
 * `suffice`, or else if waiting for registers to be loaded gains nothing.
 */
export function boundDesign(
  exact: Design,
  approximate: Design,
  job: Job,
  suffice: (bounds: Bounds) => boolean = () => false,
): Bounding {
  checkAssumptions(exact, job);
  const paired = pairDesigns(exact, approximate, job);
  if ("reason" in paired) return paired;
  const { design } = paired;
  const propagation = new Propagation(design, job);
  const lemmas = paired.lemmas.filter((lemma) => lemma !== undefined);
  const always = propagation.run(paired.lemmas, { settles: false });
  if (suffice(always) || !isClocked(design)) return { bounds: always, lemmas, design };
  const settled = propagation.run(paired.lemmas, { settles: true });
  const gains = settled.words.some(
    ({ error }, word) => reach(error) < reach(always.words[word].error),
  );
  return { bounds: gains ? settled : always, lemmas, design };
}

export function proveDesign(claim: DesignClaim, job: Job): DesignProof {
  const { exact, approximate, limits } = claim;
  const suffice = (bounds: Bounds): boolean => keepsLimits(bounds, limits);
  const found = boundDesign(exact, approximate, job.share(0.85), suffice);
  const bounds = "bounds" in found ? found.bounds : undefined;
  const holds = "bounds" in found && suffice(found.bounds);
  const searching = holds ? job.counted().within(CROSS_CHECK_MS) : job;
  const counterexample = refuteDesign(claim, holds ? bounds?.provisos : undefined, searching);
  if (counterexample) return { claim, verdict: "broken", counterexample };
  if ("reason" in found) return { claim, verdict: "undecided", reason: found.reason };
  if (holds) return { claim, verdict: "holds", bounds: found.bounds, lemmas: found.lemmas };
  return { claim, verdict: "undecided", bounds, reason: shortfall(found.design, found.bounds) };
}

function shortfall(design: Design, { words, breach }: Bounds): string {
  const obstacle = breach ?? words.find((word) => word.obstacle)?.obstacle;
  const bounds = words.map(({ error }, word) => `${reach(error)} for ${design.words[word].name}`);
  const best = `The best bound that could be proved is ${bounds.join(", ")}, and no input sequence was found that breaks the limit.`;
  if (!obstacle) return best;
  return breach ? obstacleText(design, obstacle) : `${obstacleText(design, obstacle)} ${best}`;
}

export function obstacleText({ words, signals }: Design, obstacle: Obstacle): string {
  const named =
    "node" in obstacle ? [...signals].find(([, node]) => node === obstacle.node)?.[0] : undefined;
  const subject = named ? `'${named}'` : "a value";
  switch (obstacle.kind) {
    case "pin":
      return `'${obstacle.pin.name}' must stay exact, and it depends on logic that is not.`;
    case "exact-when":
      return `The words could not be proved exact when ${obstacle.text}.`;
    case "steers":
      return `An inexact value steers the logic of ${subject}.`;
    case "wraps": {
      if (obstacle.word === undefined)
        return `A small error may make ${subject} wrap; --assume can state the ranges that rule it out.`;
      const { name } = words[obstacle.word];
      return `A small error may make '${name}' wrap; --modulo or --headroom states what that means.`;
    }
    case "loop":
      return `No bound was found for the error in the loop through '${obstacle.register}'.`;
    case "accumulates":
      if (obstacle.coefficients)
        return `'${obstacle.register}' forgets too little of its error for some values of '${obstacle.coefficients.join("', '")}'; --assume can rule those out.`;
      return `'${obstacle.register}' accumulates error${obstacle.isCountable ? "; --cycles N states how often it adds" : " in a loop that could not be shown to forget it"}.`;
    case "ran-out":
      return `The proof reached its limit of time or size at ${subject}.`;
  }
}

/** Many registers are named without their instances and indices. */
function list(names: string[]): string {
  if (names.length <= MOST_NAMES) return names.join(", ");
  const kinds = [...new Set(names.map((name) => name.replace(/^.*\.|\[.*$/gs, "")))];
  const rest = kinds.length > MOST_NAMES ? " and others" : "";
  return `${names.length} registers (${kinds.slice(0, MOST_NAMES).join(", ")}${rest})`;
}

/** All that a bound rests on, each as a phrase. */
export function assumedOf(design: Design, { unsettled, limited }: Provisos): string[] {
  const hasReset = design.inputs.some(({ role }) => role?.endsWith("reset"));
  const start = `${hasReset ? "after reset" : "after reset or start-up"}: once the unknown start of ${list(unsettled)} has been overwritten`;
  const inLoops =
    limited.length > 0 ? sumLoopsOf(design.datapath).flatMap(({ names }) => names) : [];
  const adders = inLoops.some((name) => limited.includes(name))
    ? `each sum in ${list(limited)} adds`
    : `${list(limited)} ${limited.length > 1 ? "add" : "adds"}`;
  const adding = `${adders} at most ${design.cycles} times after being cleared or loaded`;
  return [
    ...(unsettled.length > 0 ? [start] : []),
    ...(limited.length > 0 ? [adding] : []),
    ...design.assumptions.map(({ text }) => `assuming ${text}`),
    ...design.words.flatMap(({ name, when, modulo, headroom }) => [
      ...(when ? [`${name} only counts when ${when.text}`] : []),
      ...(modulo ? [`the error of ${name} is taken modulo its range`] : []),
      ...(headroom === undefined
        ? []
        : [`the exact ${name} stays ${headroom} from the ends of its range`]),
    ]),
  ];
}
