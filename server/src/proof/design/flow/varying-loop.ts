// A loop that forgets, though it is not one linear recurrence: it has a clamp or a rectifier, a
// coefficient that is only known at run time, or several modes. Each of its steps is a mix of some
// linear ones, for as long as its registers stay inside a guess.
import { coneOfNodes, type Node } from "../../../datapath/datapath";
import {
  hull,
  type Interval,
  overlap,
  plus,
  point,
  spanOf,
  windowOf,
  ZERO,
} from "../../../datapath/interval";
import type { Obstacle } from "../claim";
import type { Term } from "./arithmetic";
import { Corners } from "./corners";
import { Cycle } from "./cycle";
import { boundsOfForm, type Form } from "./form";
import type { State } from "./invariant";
import { casesOf, nextOf } from "./linear-steps";
import { MixedSteps } from "./mixed-steps";
import {
  covers,
  exactly,
  fitted,
  isVague,
  nearestTurn,
  obstacleOf,
  type Reading,
  shifted,
  SIDES,
  type Spread,
  tightened,
  type Value,
} from "./value";

const MOST_REGISTERS = 8;
const MOST_NODES = 400;
/** The first guesses replace each other, and the rest only grow. */
const [FREE_GUESSES, MOST_GUESSES] = [3, 7];
/** Counted time for one node in one case. */
const NODE_MS = 0.01;

export type Verdict =
  | { kind: "holds"; state: Value[] }
  /** The errors fade, but this register may leave its word, or a step makes too large a one. */
  | { kind: "fades"; obstacle?: Obstacle; coefficients: Node[] }
  /** They were not seen to fade for every value of these words, or at every slope of the loop's glue. */
  | { kind: "lasts"; obstacle?: Obstacle; coefficients: Node[]; hasGlue: boolean };

/** One cycle from inside a guess. */
interface Survey {
  steps: MixedSteps;
  /** The same for the values alone, with each clamp as its range. */
  cut?: MixedSteps;
  next: Spread[];
  obstacle?: Obstacle;
  coefficients: Node[];
  hasGlue: boolean;
}

/**
 * A state that holds at every cycle, or while a lone register has added at most `count` times.
 * Undefined if the loop is of another kind. A register that is undefined at the start counts as 0:
 * what is defined does not depend on it, so the rest can be filled in from the same linear steps.
 */
export function varyingInvariant(
  cycle: Cycle,
  nodes: Node[],
  stores: Node[],
  start: State,
  count?: number,
): Verdict | undefined {
  const isRegister = (node: Node): boolean => cycle.cells[node].op === "register";
  if (stores.length > MOST_REGISTERS || !stores.every(isRegister) || nodes.length > MOST_NODES)
    return undefined;
  const readings = stores.map((node) => readingIn(cycle, nodes, node));
  const surveyOf = surveyorOf(cycle, nodes, stores, readings);
  const windows = readings.map(({ width, signed }) => windowOf(width, signed));
  const first = start.map((value) => value ?? exactly(ZERO));
  const small = { low: 0n, high: 1n };
  let guess = stores.map((): Spread => ({ ...exactly(small), error: { low: -1n, high: 1n } }));
  let overflowing = -1;
  let lost: Verdict | undefined;
  for (let round = 0; round < MOST_GUESSES; round++) {
    const survey = surveyOf(guess);
    if (!survey) return undefined;
    const { next, obstacle, coefficients, hasGlue } = survey;
    const reached = reachOf(survey, first, count);
    if (!reached) return { kind: "lasts", obstacle, coefficients, hasGlue };
    if (reached.some((value, at) => isVague(value, readings[at].width))) {
      // A guess that was too wide may be the cause. What follows from a vague one says nothing.
      lost ??= { kind: "fades", obstacle, coefficients };
      if (round >= FREE_GUESSES - 1) return lost;
    }
    // By induction the registers are inside both the guess and what the steps reach. The next values
    // from the guess are whole numbers, which can be what keeps them inside their words.
    const state = reached.map((value, at) =>
      tightened({ ...sideBySide(overlap, value, sideBySide(hull, next[at], first[at])), obstacle }),
    );
    if (state.every((value, at) => covers(guess[at], value))) return { kind: "holds", state };
    overflowing = state.findIndex(
      (value, at) => !covers({ ...exactly(windows[at]), error: value.error }, value),
    );
    const wider = reached.map((value, at) => {
      const room = widened(tightened(value), windows[at]);
      return round < FREE_GUESSES ? room : sideBySide(hull, guess[at], room);
    });
    if (wider.every((value, at) => covers(value, guess[at]) && covers(guess[at], value))) break;
    guess = wider;
  }
  if (overflowing < 0) return lost;
  return {
    kind: "fades",
    obstacle: { kind: "wraps", node: stores[overflowing] },
    coefficients: [],
  };
}

/** As the loop itself reads a register, which matters more than how an output does. */
function readingIn(cycle: Cycle, nodes: Node[], register: Node): Reading {
  const reader = nodes
    .map((node) => cycle.cells[node])
    .find(({ op, operands }) => /^(extend|shr|less|div)$/.test(op) && operands.includes(register));
  const usual = cycle.readingOf(register);
  return { ...usual, signed: (reader ?? usual).signed };
}

function sideBySide(both: (a: Interval, b: Interval) => Interval, a: Spread, b: Spread): Spread {
  const [error, exact, approximate] = SIDES.map((side) => both(a[side], b[side]));
  return { exact, approximate, error };
}

/** With some room, but inside the word. */
function widened(value: Spread, window: Interval): Spread {
  const [error, exact, approximate] = SIDES.map((side) => {
    const room = spanOf(value[side]) >> 8n;
    const range = plus(value[side], { low: value[side].low < 0n ? -room : 0n, high: room });
    return side === "error" ? range : overlap(hull(range, ZERO), window);
  });
  return { exact, approximate, error };
}

function reachOf({ steps, cut }: Survey, start: Spread[], count?: number): Spread[] | undefined {
  const sides: Interval[][] = [];
  for (const side of SIDES) {
    const box = start.map((value) => value[side]);
    const reached = steps.reach(side, box, count);
    if (!reached) return undefined;
    const other = side === "error" ? undefined : cut?.reach(side, box, count);
    sides.push(reached.map((range, at) => overlap(range, other?.[at] ?? range)));
  }
  const [error, exact, approximate] = sides;
  return start.map((_, at) => ({
    exact: exact[at],
    approximate: approximate[at],
    error: error[at],
  }));
}

function surveyorOf(
  cycle: Cycle,
  own: Node[],
  stores: Node[],
  readings: Reading[],
): (guess: Spread[]) => Survey | undefined {
  const { setting, values } = cycle;
  const { datapath, schedule, job } = setting;
  const inLoop = new Set(own);
  let seen = 0;
  const isLeaf = (node: Node): boolean =>
    !inLoop.has(node) && (schedule.isControl(node) || cycle.isStore(node));
  const cone = coneOfNodes(datapath, own, (node) => ++seen > MOST_NODES || isLeaf(node));
  const nodes = seen > MOST_NODES ? own : cone.filter((node) => !isLeaf(node));
  const whole = new Cycle(setting, undefined, [...values]);
  [whole.lemmas, whole.keepsForms] = [cycle.lemmas, true];
  const cases = casesOf(cycle, nodes) ?? casesOf(cycle, own) ?? [whole];

  return (guess) => {
    if (job.spend(NODE_MS * nodes.length * cases.length)) return undefined;
    const [mixed, cut]: Form[][][] = [[], []];
    const [nexts, written]: Value[][][] = [[], []];
    const coefficients = new Set<Node>();
    let hasGlue = false;
    for (const one of cases) {
      const corners = new Corners(one, nodes, inLoop, (node) => guess[stores.indexOf(node)]);
      const next = stores.flatMap((node, at) => writtenTo(one, node, readings[at]) ?? []);
      const forms = next.map(({ form }) => form);
      const found = next.length === stores.length ? corners.of(forms, false) : undefined;
      if (!found) return undefined;
      mixed.push(...found);
      written.push(next);
      cut.push(...((corners.hasGlue && corners.of(forms, true)) || found));
      hasGlue ||= corners.hasGlue;
      for (const node of corners.coefficients) coefficients.add(node);
      const atCorners = hullOfAll(found.map((corner) => corner.map(boundsOfForm)));
      nexts.push(next.map((value, at) => sideBySide(overlap, value, atCorners[at])));
    }
    return {
      steps: new MixedSteps(cycle, stores, mixed),
      cut: hasGlue ? new MixedSteps(cycle, stores, cut) : undefined,
      next: hullOfAll(nexts),
      obstacle: obstacleOf(...written.flat()),
      coefficients: [...coefficients],
      hasGlue,
    };
  };
}

function hullOfAll(states: Spread[][]): Spread[] {
  return states.reduce((all, one) => all.map((value, at) => sideBySide(hull, value, one[at])));
}

/** A register takes its next value modulo its width, so these are the integers nearest to its word. */
function writtenTo(cycle: Cycle, register: Node, { width, signed }: Reading): Term | undefined {
  const next = nextOf(cycle, register);
  if (!next) return undefined;
  const fit = fitted(next, width, signed);
  if (fit?.form) return fit as Term;
  const { constant, shift } = next.form;
  return shifted(next, -nearestTurn(point(constant >> shift), width)) as Term;
}
