// A select that the two designs may disagree on, and that makes no jump, as between the attack and the
// release of an envelope. It tests the sign of some word w, and what it changes is about λ·w. Where the
// designs disagree, 0 lies between their two w, so the error is a mix of those of the two branches.
import { coneOfNodes, type Node } from "../../../datapath/datapath";
import { greatest, holds, least, reach, spanOf, windowOf } from "../../../datapath/interval";
import { named, numberName, outwardShift, sum, type Term } from "./arithmetic";
import type { Cycle } from "./cycle";
import { atomForm, boundsOfForm, type Form, substituted, sumOfForms } from "./form";
import { fitted, SIDES, type Spread } from "./value";

/** Bits after the point of λ. */
const RATIO_BITS = 32n;
/** What a few roundings make. */
const MOST_JUMP = 4n;
const MOST_NODES = 24;

/** A word that is below 0 just where a select has this value. */
function testedBy({ cells, values }: Cycle, given: Node, value = true): Term | undefined {
  let [select, isBelow] = [given, value];
  while (cells[select].op === "not") [select, isBelow] = [cells[select].operands[0], !isBelow];
  const { op, operands, signed, index } = cells[select];
  const isSign = op === "slice" && index === cells[operands[0]].width - 1;
  if (op !== "less" && !isSign) return undefined;
  const numbers = operands.flatMap((node) => {
    const known = values[node];
    const fit = known && fitted(named(node, known), cells[node].width, signed || isSign);
    return fit?.form ? (fit as Term) : [];
  });
  if (numbers.length < operands.length) return undefined;
  const gap = sum(numbers.map((number, at) => [number, at === 0 ? 1n : -1n]));
  return isBelow ? gap : sum([[gap, -1n]], -1n);
}

/** The same sum, with `replacement` in the place of as much of `tested` as it has. */
function rewritten(form: Form, tested: Form, replacement?: Form): Form {
  // Any ratio is sound. That of the widest atom leaves least.
  let [widest, ratio] = [0n, 0n];
  for (const [name, { factor, atom }] of tested.terms) {
    const span = spanOf(atom.exact) * greatest(factor, -factor);
    if (span <= widest) continue;
    const own = form.terms.get(name)?.factor ?? 0n;
    [widest, ratio] = [span, (own << (RATIO_BITS + tested.shift)) / (factor << form.shift)];
  }
  const share = (one: Form): Form => ({ ...one, shift: one.shift + RATIO_BITS });
  const parts: [Form, bigint][] = [
    [form, 1n],
    [share(tested), -ratio],
  ];
  return sumOfForms(replacement ? [...parts, [share(replacement), ratio]] : parts).form;
}

/** What is left of a form without some multiple of the word that a select tests, if that is little. */
export function jumpOf(cycle: Cycle, select: Node, form: Form): Spread | undefined {
  const tested = testedBy(cycle, select);
  if (!tested) return undefined;
  const rest = rewritten(form, tested.form);
  // It need not be an integer, so it is rounded outwards.
  const whole = boundsOfForm({ ...rest, shift: 0n });
  const [error, exact, approximate] = SIDES.map((side) => outwardShift(whole[side], rest.shift));
  return reach(exact) <= MOST_JUMP ? { exact, approximate, error } : undefined;
}

/**
 * Integers that equal a branch in each design that takes it. They leave out a wrap that only happens
 * when it is not taken, as that of x − y where x > y selects it.
 */
export function whenTaken(
  cycle: Cycle,
  select: Node,
  value: boolean,
  branch: Node,
  term: Term,
): Term {
  const { cells, values, setting } = cycle;
  const tested = testedBy(cycle, select, value);
  if (!tested) return term;
  const [exact, approximate] = [tested.exact, tested.approximate].map(({ low }) => ({
    low: least(low, -1n),
    high: -1n,
  }));
  const below = atomForm(`${select} tests`, { ...tested, exact, approximate });
  const unwrapped = new Map<string | number, Form>();
  let seen = 0;
  for (const node of coneOfNodes(setting.datapath, [branch], () => ++seen > MOST_NODES))
    for (const signed of [false, true]) {
      const [name, known] = [numberName(node, signed), values[node]];
      if (!known?.form || !term.form.terms.has(name)) continue;
      const taken = boundsOfForm(rewritten(known.form, tested.form, below));
      const window = windowOf(cells[node].width, signed);
      if (holds(window, taken.exact) && holds(window, taken.approximate))
        unwrapped.set(name, known.form);
    }
  if (unwrapped.size === 0) return term;
  const form = substituted(term.form, (name) => unwrapped.get(name));
  return { ...boundsOfForm(form), form };
}
