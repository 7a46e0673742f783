// Intervals for the registers of a loop that one more cycle keeps. They are guessed by any means,
// and only `isInvariant` is believed.
import { holds, type Interval, least, spanOf, windowOf } from "../../../datapath/interval";
import { allows, join, lost, type Reading, SIDES, type Value } from "./value";

/** One for each store of a loop. Undefined where it holds nothing that is defined. */
export type State = (Value | undefined)[];

export interface Loop {
  readings: Reading[];
  /** What each store is given in a cycle that starts from a state. */
  step(state: State): State;
  /** Whether the time has run out. */
  isLate(): boolean;
}

/** Rounds before a guess starts to run ahead, and after that. */
const PLAIN_ROUNDS = 3;
const MOST_ROUNDS = 250;
/** Each end is brought back to within 2^-this of how far it ran ahead. */
const HALVINGS = 10;

export function joinStates({ readings }: Loop, a: State, b: State): State {
  return a.map((value, store) => join(value, b[store], readings[store]));
}

export function allowsState({ readings }: Loop, outer: State, inner: State): boolean {
  return outer.every((value, store) => allows(value, inner[store], readings[store]));
}

export function isInvariant(loop: Loop, start: State, state: State): boolean {
  return allowsState(loop, state, start) && allowsState(loop, state, loop.step(state));
}

/** A state that holds at every cycle. */
export function invariantOf(loop: Loop, start: State): State {
  const plainRounds = PLAIN_ROUNDS + start.length;
  let [state, behind] = [start, start];
  for (let round = 0; round < plainRounds + MOST_ROUNDS && !loop.isLate(); round++) {
    const given = loop.step(state);
    if (allowsState(loop, state, given))
      return round > plainRounds ? drawnBack(loop, start, behind, state) : state;
    const next = joinStates(loop, state, given);
    if (round < plainRounds) state = behind = next;
    else
      state = next.map((value, store) =>
        ahead(state[store], value, round - plainRounds, loop.readings[store]),
      );
  }
  return loop.readings.map((reading, store) => lost(reading, state[store]?.obstacle));
}

/** Ends that have moved go further, ever faster, but pause at the ends of the word. */
function ahead(
  before: Value | undefined,
  after: Value | undefined,
  round: number,
  { width, signed }: Reading,
): Value | undefined {
  if (!before || !after) return after;
  const result = { ...after };
  for (const side of SIDES) {
    const { low, high } = after[side];
    const more = (moved: bigint): bigint =>
      moved > 0n ? least(moved << BigInt(round), spanOf(after[side]) / 4n) : 0n;
    const further = {
      low: low - more(before[side].low - low),
      high: high + more(high - before[side].high),
    };
    const windows = side === "error" ? [] : [windowOf(width, signed), windowOf(width, !signed)];
    const window = windows.find((one) => holds(one, after[side])) ?? further;
    result[side] = {
      low: -least(-further.low, -window.low),
      high: least(further.high, window.high),
    };
  }
  return result;
}

/** Moves each kind of end from an invariant back towards an earlier state, as far as it stays one. */
function drawnBack(loop: Loop, start: State, behind: State, invariant: State): State {
  let best = invariant;
  for (const side of ["exact", "error", "approximate"] as const) {
    for (const end of ["low", "high"] as const) {
      const from = best;
      const moved = (share: bigint): State =>
        from.map((value, store) => {
          const target = behind[store]?.[side];
          if (!value || !target || !holds(value[side], target)) return value;
          const gap = target[end] - value[side][end];
          const range: Interval = {
            ...value[side],
            [end]: value[side][end] + (gap * share) / (1n << BigInt(HALVINGS)),
          };
          return { ...value, [side]: range };
        });
      if (from.every((value, store) => value?.[side][end] === behind[store]?.[side][end])) continue;
      for (let [share, bit] = [0n, HALVINGS - 1]; bit >= 0; bit--) {
        const tried = moved(share + (1n << BigInt(bit)));
        if (isInvariant(loop, start, tried)) [best, share] = [tried, share + (1n << BigInt(bit))];
      }
    }
  }
  return best;
}
