// A random small clocked datapath, with its approximate twin and its directives.
import type { Random } from "../../differential/random";
import { accumulator, peak, severalSums } from "./accumulators";
import { Draft, type Value } from "./draft";
import * as logic from "./logic";
import * as loops from "./loops";
import type { Lane, Module } from "./module";
import { rotation } from "./rotations";
import { addSlip } from "./slips";
import * as state from "./state";
import * as varying from "./varying-loops";

type Stages = Record<string, [weight: number, stage: logic.Stage]>;

/** Where the first error is made. */
const SOURCES: Stages = {
  product: [5, logic.product],
  sum: [3, logic.sum],
  "sum of products": [1.5, logic.sumOfProducts],
  division: [0.7, logic.division],
  "delay line": [1.5, state.delayLine],
  blend: [1.2, state.blend],
  rotation: [0.8, rotation],
  table: [0.6, state.table],
};

const LOGIC: Stages = {
  product: [1.5, logic.product],
  sum: [2, logic.sum],
  division: [1, logic.division],
  shift: [2, logic.shift],
  rounding: [2, logic.rounding],
  saturation: [2, logic.saturation],
  absolute: [2, logic.absolute],
  "min or max": [2, logic.extreme],
  decision: [0.6, logic.decision],
  bitwise: [1, logic.bitwise],
  mode: [3, logic.mode],
};

const STATE: Stages = {
  pipeline: [4, state.pipeline],
  "delay line": [0.7, state.delayLine],
  memory: [1.5, state.memory],
  "forgetting loop": [2.5, loops.forgettingLoop],
  poles: [2.5, loops.poles],
  "clamped poles": [2, varying.clampedPoles],
  "varying rate": [2, varying.varyingRate],
  "moving sum": [2, loops.movingSum],
  "registered choice": [2, state.registeredChoice],
  "integrator and comb": [0.6, loops.integratorAndComb],
  accumulator: [6, accumulator],
  "several sums": [4, severalSums],
  peak: [1, peak],
};

/** A value wider than this is scaled down, or the states would be too many. */
const WIDEST = 7;

function addStage(draft: Draft, random: Random, stages: Stages): void {
  let from = draft.values[draft.values.length - 1];
  const { tag } = from;
  if (from.width > WIDEST)
    from = { ...draft.wire(random, logic.shifted(from, from.width - 5)), tag };
  const value = random.oneOf<Value>(
    Object.entries(stages).map(([name, [weight, stage]]) => [
      weight,
      (branch) => {
        draft.features.add(name);
        return stage(draft, branch, from);
      },
    ]),
  );
  draft.values.push(stages === LOGIC ? { ...value, tag: value.tag ?? tag } : value);
}

/** Inputs that are always 1 meet any two of them. */
function assumption({ module }: Draft, random: Random): string {
  const data = module.inputs.filter(({ width }) => width > 1);
  const [a, b] = [random.pick(data), random.pick(data)];
  const control = random.pick(module.inputs.toReversed()).name;
  return random.pick([
    `${a.name} <= ${random.between(1, 3)}`,
    `${a.name} > 0`,
    `${a.name} >= ${b.name}`,
    `${a.name} + ${b.name} < 4 && ${a.name} != -2`,
    `${a.name}[${a.width - 1}] == 0`,
    `${a.name} <= $past(${a.name}) + 1`,
    `${control} || $past(${control})`,
    `${control} == $past(${control})`,
    `${control}`,
  ]);
}

function laneOf(draft: Draft, random: Random, value: Value, port: string, from: number): Lane {
  const { module, features } = draft;
  const { width, signed, tag } = value;
  const lane: Lane = { name: draft.fresh("word"), port, from, width, signed, modulo: false };
  if (random.chance(features.has("wrapping") || features.has("integrator and comb") ? 0.6 : 0.1))
    lane.modulo = true;
  else if (width > 3 && random.chance(0.12)) lane.headroom = random.between(1, 3);
  if (tag?.means === "exact" && random.chance(0.6)) module.exactWhen.push(tag.name);
  else if (tag && random.chance(0.8)) {
    const name = draft.fresh("valid");
    module.outputs.push({ name, width: 1, signed: false, value: tag.name });
    lane.when = random.chance(0.2) ? `!${name}` : name;
  } else if (random.chance(0.04)) module.exactWhen.push(random.pick(["a == 0", "$past(a[0])"]));
  return lane;
}

function addOutputs(draft: Draft, random: Random): void {
  const { module, values, features } = draft;
  const shown = [
    values[values.length - 1],
    ...random.some(1, 0.25, (one) => one.pick(values.slice(-3))),
  ];
  const isPacked = shown.length > 1 && !features.has("wide operator") && random.chance(0.6);
  let from = 0;
  shown.forEach((value, at) => {
    const { name, width, signed } = value;
    module.lanes.push(laneOf(draft, random.fork(), value, isPacked ? "y" : `y${at}`, from));
    if (isPacked) from += width;
    else module.outputs.push({ name: `y${at}`, width, signed, value: name });
  });
  if (isPacked) {
    features.add("packed lanes");
    const value = `{${shown[1].name}, ${shown[0].name}}`;
    module.outputs.push({ name: "y", width: from, signed: false, value });
  }
  if (!random.chance(0.15)) return;
  features.add("kept flag");
  const flag = logic.comparisonOf(random, random.pick(values));
  const value = random.chance(0.5) ? draft.bit(random, [[draft.enable, flag]]) : flag;
  module.outputs.push({ name: "flag", width: 1, signed: false, value });
}

export interface Generated {
  /** Both versions in one. */
  module: Module;
  features: string[];
}

export function generate(random: Random): Generated {
  const draft = new Draft(random.fork());
  const { module, features } = draft;
  const maybe = (probability: number, stages: Stages): void =>
    void random.some(1, probability, (branch) => addStage(draft, branch, stages));
  maybe(0.12, { pipeline: STATE.pipeline });
  addStage(draft, random.fork(), SOURCES);
  maybe(0.5, LOGIC);
  addStage(draft, random.fork(), STATE);
  maybe(0.45, LOGIC);
  maybe(0.12, STATE);
  maybe(0.1, LOGIC);
  maybe(0.03, { "wide operator": [1, state.wideOperator] });
  addOutputs(draft, random.fork());
  module.assumptions.push(...random.some(2, 0.14, (branch) => assumption(draft, branch)));
  const slips = random.some(1, 0.12, (branch) => addSlip(module, branch));

  const { lanes, assumptions, exactWhen } = module;
  const marks = {
    assume: assumptions.length > 0,
    $past: [...assumptions, ...exactWhen].some((text) => text.includes("$past")),
    "exact-when": exactWhen.length > 0,
    when: lanes.some(({ when }) => when),
    modulo: lanes.some(({ modulo }) => modulo),
    headroom: lanes.some(({ headroom }) => headroom),
    signed: draft.isSigned,
    slip: slips.length > 0,
  };
  for (const [name, isUsed] of Object.entries(marks)) if (isUsed) features.add(name);
  return { module, features: [...features] };
}
