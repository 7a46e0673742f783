// The stages of a generated design whose loops forget or undo an error, or nearly do.
import { type Term, type Value, wholeOf, widthFor } from "./draft";
import { shifted, SOMETIMES, type Stage } from "./logic";
import type { Reg } from "./module";
import { holderFor } from "./state";

export const forgettingLoop: Stage = (draft, random, from) => {
  const bits = random.between(1, 2);
  const spelling = random.pick(["leak", "approach", "halve", "scale"]);
  const y = holderFor(draft, random, from, { leak: 1.5 * 2 ** bits, halve: 3 }[spelling] ?? 1.5);
  const operate = (op: "+" | "-" | "*", a: Term, b: Term, probability = SOMETIMES): Term =>
    draft.operation(random, op, a, b, probability);
  const wired = (term: Term): Value => draft.wire(random, term);
  let next: Term;
  if (spelling === "leak") next = operate("+", operate("-", y, shifted(y, bits), 0.1), from);
  else if (spelling === "halve")
    next = operate(from.signed ? random.pick(["+", "-"] as const) : "+", from, shifted(y, 1));
  else if (spelling === "approach")
    next = operate("+", y, shifted(wired(operate("-", from, y)), bits), 0.1);
  else {
    const scaled = operate("*", y, draft.number(random, 3, y.signed), 0.6);
    next = shifted(wired(operate("+", scaled, from)), 2);
  }
  draft.register(random, y, [[draft.steering(random, draft.enable), next.text]]);
  return y;
};

/** How far each register is shifted down before it is fed back, with its sign. Most are stable. */
const FEEDBACKS = [
  "+1 -2",
  "+0 -1",
  "+2 -1",
  "+1 -1",
  "-1 -1",
  "-0 -1",
  "+0 -0",
  "+1 +2",
  "+0 -1 +3",
];

/** A recursive filter with two or three poles. */
export const poles: Stage = (draft, random, from) => {
  const size = Math.max(from.high, -from.low);
  const y = holderFor(draft, random, { ...from, signed: true, low: -size, high: size }, 4);
  const feedbacks = random.pick(FEEDBACKS).split(" ");
  const taps = feedbacks.map((_, at) => {
    const name = at === 0 ? y.name : draft.fresh("r");
    return { ...y, name, text: name };
  });
  const sumOf = (first: Term, term: (tap: Value, bits: number) => Term): Term =>
    feedbacks.reduce(
      (sum, [sign, bits], at) =>
        draft.operation(random, sign as "+", sum, term(taps[at], Number(bits)), 0.05),
      first,
    );
  const times = (term: Term, factor: number): Term =>
    draft.operation(random, "*", term, draft.number(random, factor, true), 0.1);
  const next = random.chance(0.5)
    ? sumOf(from, shifted)
    : shifted(
        draft.wire(
          random,
          sumOf(times(from, 8), (tap, bits) => times(tap, 8 >> bits)),
        ),
        3,
      );
  taps.forEach((tap, at) =>
    draft.register(random, tap, [
      [draft.usualEnable(random), at === 0 ? next.text : taps[at - 1].name],
    ]),
  );
  return random.pick(taps);
};

/** An accumulator that takes off what it added, once that has passed through a delay line. */
export const movingSum: Stage = (draft, random, from) => {
  const length = random.between(1, 3);
  let last = from;
  for (let stage = 0; stage < length; stage++) {
    const held = holderFor(draft, random, from);
    draft.register(random, held, [[draft.usualEnable(random), last.text]]);
    last = held;
  }
  const total = holderFor(draft, random, from, length);
  const next = random.chance(0.5)
    ? draft.operation(random, "-", draft.operation(random, "+", total, from, 0.04), last, 0.04)
    : draft.operation(
        random,
        "+",
        total,
        draft.wire(random, draft.operation(random, "-", from, last, 0.04)),
        0,
      );
  const clears: Reg["branches"] = random.chance(0.1) ? [[draft.control("clear"), "0"]] : [];
  draft.register(random, total, [...clears, [draft.usualEnable(random), next.text]]);
  return total;
};

/** An integrator that wraps on purpose, and a comb that undoes it. */
export const integratorAndComb: Stage = (draft, random, from) => {
  const like = (prefix: string): Value =>
    wholeOf({ name: draft.fresh(prefix), width: widthFor(from, from.signed), signed: from.signed });
  const [total, older, comb] = [like("r"), like("r"), like("w")];
  draft.register(random, total, [
    [draft.enable, draft.operation(random, "+", total, from, 0.15).text],
  ]);
  draft.register(random, older, [[draft.usualEnable(random), total.name]]);
  return draft.wire(random, { ...comb, text: `${total.name} - ${older.name}` }, comb);
};
