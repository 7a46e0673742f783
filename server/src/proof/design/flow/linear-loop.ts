// A loop such as a recursive filter's, in which an interval for each register grows without end
// though the errors fade. While nothing wraps, its registers follow a linear recurrence.
import type { Node } from "../../../datapath/datapath";
import {
  greatest,
  hull,
  type Interval,
  plus,
  point,
  spanOf,
  times,
  ZERO,
} from "../../../datapath/interval";
import type { Term } from "./arithmetic";
import type { Cycle } from "./cycle";
import { type AtomName, type Form, sumOfForms } from "./form";
import { Recurrence } from "./impulse-response";
import type { State } from "./invariant";
import { casesOf, evaluateCase, heldName, isHold, keyOf, nextOf } from "./linear-steps";
import { covers, exactly, join, nearestTurn, SIDES, type Spread, type Value } from "./value";

const MOST_REGISTERS = 8;
const MOST_GUESSES = 6;

/**
 * A state that holds at every cycle, if the registers all hold, all load or all take one linear
 * step in each. A guess at their ranges gives the recurrence, which must then stay inside the guess.
 */
export function linearInvariant(
  cycle: Cycle,
  nodes: Node[],
  stores: Node[],
  start: State,
): Value[] | undefined {
  const isRegister = (node: Node): boolean => cycle.cells[node].op === "register";
  const cases =
    stores.length <= MOST_REGISTERS && stores.every(isRegister) && casesOf(cycle, nodes);
  if (!cases) return undefined;
  const small = { low: 0n, high: 1n };
  let guess = stores.map((): Value => ({
    exact: small,
    approximate: small,
    error: { low: -1n, high: 1n },
  }));
  for (let round = 0; round < MOST_GUESSES; round++) {
    for (const one of cases) evaluateCase(one, nodes, (node) => guess[stores.indexOf(node)]);
    const steps = cases.map((one) => stores.flatMap((node) => nextOf(one, node) ?? []));
    const isDefined = steps.every((step) => step.length === stores.length);
    const reached = isDefined && reachOf(cycle, stores, start, steps);
    if (!reached) return undefined;
    if (reached.every((value, at) => covers(guess[at], value))) return reached;
    guess = reached.map((value, at) => {
      const wider = { ...value };
      for (const side of SIDES) {
        const room = round === 0 ? 0n : spanOf(value[side]) >> 8n;
        wider[side] = hull(
          guess[at][side],
          plus(value[side], { low: value[side].low < 0n ? -room : 0n, high: room }),
        );
      }
      return wider;
    });
  }
  return undefined;
}

function reachOf(cycle: Cycle, stores: Node[], start: State, steps: Term[][]): Value[] | undefined {
  const names = stores.map(heldName);
  const formsOf = (step: Term[]): Form[] => step.map(({ form }) => form);
  const holds = (step: Term[]): boolean => step.every(({ form }, at) => isHold(form, stores[at]));
  const loads = (step: Term[]): boolean =>
    step.every(({ form }) => !names.some((name) => form.terms.has(name)));
  const loaded = steps
    .filter(loads)
    .reduce<State>(
      (all, step) => all.map((value, at) => join(value, step[at], cycle.readingOf(stores[at]))),
      start,
    );
  const moving = steps.filter((step) => !holds(step) && !loads(step)).map(formsOf);
  if (moving.length === 0 || loaded.every((value) => !value)) return undefined;
  if (new Set(moving.map(keyOf)).size > 1) return undefined;

  const shift = moving[0].reduce((most, form) => greatest(most, form.shift), 0n);
  const unit: Form = { terms: new Map(), constant: 0n, shift };
  const forms = moving[0].map(
    (form) =>
      sumOfForms([
        [form, 1n],
        [unit, 1n],
      ]).form,
  );
  const columnOf = (name: AtomName): bigint[] =>
    forms.map(({ terms }) => terms.get(name)?.factor ?? 0n);
  const matrix = forms.map(({ terms }) => names.map((name) => terms.get(name)?.factor ?? 0n));
  const { recurrences } = cycle.setting;
  const key = `${shift} ${matrix.join(";")}`;
  const recurrence = recurrences.get(key) ?? new Recurrence(matrix, shift);
  recurrences.set(key, recurrence);
  if (!recurrence.isStable) return undefined;

  const atoms = new Map<AtomName, Spread>(
    forms.flatMap(({ terms }) => [...terms].map(([name, { atom }]) => [name, atom] as const)),
  );
  for (const name of names) atoms.delete(name);
  // A register takes its next value modulo its width, so the least constant will do.
  const constants = forms.map(
    ({ constant }, at) =>
      constant - nearestTurn(point(constant), cycle.cells[stores[at]].width + Number(shift)),
  );
  const inputs = [...atoms].map(([name, atom]) => ({ column: columnOf(name), atom }));
  inputs.push({ column: constants, atom: exactly(point(1n)) });
  const [error, exact, approximate] = SIDES.map((side) => {
    let reached = recurrence.powers.map((row) =>
      row.reduce((sum, entry, from) => plus(sum, times(entry, loaded[from]?.[side] ?? ZERO)), ZERO),
    );
    for (const { column, atom } of inputs) {
      const range = hull(atom[side], ZERO);
      const over = ({ low, high }: Interval): Interval =>
        plus(times(point(low), range), times(point(high), range));
      const response = recurrence.response(column);
      reached = reached.map((sum, at) => plus(sum, over(response[at])));
    }
    return recurrence.withTail(reached);
  });
  return stores.map((_, at) => ({
    exact: exact[at],
    approximate: approximate[at],
    error: error[at],
  }));
}
