// The stages of a generated design whose loops have a clamp, or a coefficient that varies.
import type { Random } from "../../differential/random";
import { type Draft, type Term, type Value, wholeOf } from "./draft";
import { saturated, shifted, type Stage } from "./logic";

/** In eighths. Intervals grow for most, and not all fade with a clamp. */
const FEEDBACKS = [
  [8, -2],
  [8, -3],
  [7, -3],
  [9, -3],
  [6, -4],
  [-8, -3],
  [-7, -2],
  [4, -6],
  [10, -4],
  [12, -6],
  [7, 0, -2],
];

function signalOf(draft: Draft, prefix: string, width: number, signed = true): Value {
  return wholeOf({ name: draft.fresh(prefix), width, signed });
}

/** Logic that moves no further than its argument does, or now and then does. */
function limited(draft: Draft, random: Random, from: Value, width: number): string {
  const [{ name }, top] = [from, 2 ** (width - 1) - 1];
  const clamp = saturated(random, from, width).text;
  return random.oneOf<string>([
    [6, () => clamp],
    [1, () => `${name} < 0 ? 0 : ${name}`],
    [1, () => `${name} < 0 ? -${name} : ${name}`],
    [1, () => `${name} < 2 ? 2 : ${name} > ${top} ? ${top} : ${name}`],
    [
      1,
      () =>
        `${name} > ${top} ? ${top} : ${name} < -${top} ? -${top} : ${draft.control("mode")} ? 1 : ${name}`,
    ],
    [0.5, () => `${name} > 1 ? ${name} - 1 : ${name} < -1 ? ${name} + 1 : 0`],
    [0.5, () => `${name} > ${top} ? 0 : ${name} < -${top} ? -${top} : ${name}`],
  ]);
}

/** The sum of two words, which tests their signs for overflow. */
function guardedSum(draft: Draft, random: Random, terms: Term[], width: number): string {
  const [a, b] = terms.map((term) => draft.wire(random, term, signalOf(draft, "w", width)).name);
  const op = random.pick(["+", "-"]);
  const sum = signalOf(draft, "w", width);
  draft.wire(random, { ...sum, text: `${a} ${op} ${b}` }, sum);
  const [x, y, s] = [a, b, sum.name].map((name) => `${name}[${width - 1}]`);
  const ends = `${x} ? ${sum.low} : ${sum.high}`;
  return `${x} ${op === "+" ? "==" : "!="} ${y} && ${s} != ${x} ? (${ends}) : ${sum.name}`;
}

/** A recursive filter with a clamp or the like inside its loop, in its direct or its transposed form. */
export const clampedPoles: Stage = (draft, random, from) => {
  const width = random.between(4, 5);
  const feedbacks = random.pick(FEEDBACKS);
  const wide = (term: Term): Value => draft.wire(random, term, signalOf(draft, "w", 12));
  const add = (a: Term, b: Term): Term => draft.operation(random, "+", a, b, 0.08);
  const times = (term: Term, factor: number): Term =>
    draft.operation(random, "*", term, draft.number(random, factor, true), 0.1);
  const entering = times(from, from.width > 4 ? 2 : random.pick([4, 8, 12]));
  const result = (sum: Term): Value => {
    const rounded = random.chance(0.3) ? add(sum, draft.number(random, 4, true)) : sum;
    const text = limited(draft, random, wide(shifted(wide(rounded), 3)), width);
    const value = signalOf(draft, "w", width + random.pick([0, 2, 2]));
    return draft.wire(random, { ...value, text }, value);
  };
  const register = (signal: Value, next: Term): void =>
    draft.register(random, signal, [[draft.usualEnable(random), next.text]]);
  if (random.chance(0.25)) {
    const sums = feedbacks.map(() => signalOf(draft, "r", 11));
    const y = result(add(entering, sums[0]));
    sums.forEach((sum, at) => {
      const fed = times(y, feedbacks[at]);
      register(sum, at + 1 < sums.length ? add(fed, sums[at + 1]) : fed);
    });
    return y;
  }
  const taps = feedbacks.map(() => signalOf(draft, "r", width + 2));
  const [first, ...rest] = taps.map((tap, at) => times(tap, feedbacks[at]));
  const parts = [add(entering, first), rest.reduce(add)];
  const next = random.chance(0.15)
    ? {
        ...taps[0],
        text: guardedSum(
          draft,
          random,
          parts.map((part) => shifted(wide(part), 3)),
          width + 2,
        ),
      }
    : result(parts.reduce(add));
  taps.forEach((tap, at) => register(tap, at === 0 ? next : taps[at - 1]));
  return random.pick(taps);
};

/** A loop that forgets at a rate which an input sets. At some rates it may forget nothing. */
export const varyingRate: Stage = (draft, random, from) => {
  const operate = (op: "+" | "-" | "*" | "/", a: Term, b: Term, probability = 0.15): Term =>
    draft.operation(random, op, a, b, probability);
  const wide = (term: Term): Value => draft.wire(random, term, signalOf(draft, "w", 14));
  const number = (value: number): Term => draft.number(random, value, true);
  const bits = random.pick([draft.control("mode"), "a[1:0]", "a[0]"]);
  const least = random.pick([0, 1, 1, 2, 3]);
  const k = signalOf(draft, "w", 4, false);
  draft.wire(random, { ...k, text: `${bits} * ${random.pick([1, 1, 2])} + ${least}` }, k);
  const up = random.between(0, Math.max(6 - from.width, 0));
  const x = wide(operate("*", from, number(2 ** up), 0));
  const signed = from.signed || random.chance(0.5);
  const y = signalOf(draft, "r", from.width + up + random.pick([0, 1, 1, 2]), signed);
  const gap = (): Value => wide(operate("-", x, y));
  const by = (term: Value): Term => ({ ...term, text: `(${term.text} >>> ${k.name})` });
  const part = (): Term => shifted(wide(operate("*", gap(), k, 0.5)), 3);
  const stage = (term: Term): Value => {
    const held = signalOf(draft, "r", y.width + 1);
    draft.register(random, held, [[draft.usualEnable(random), term.text]]);
    return held;
  };
  const blend = (): Term => {
    const rest = wide(operate("-", number(8), k, 0));
    return shifted(wide(operate("+", operate("*", x, k), operate("*", y, rest))), 3);
  };
  const choice = (d: Value, select: string): Term =>
    wide({ ...d, text: `${select} ? ${shifted(d, 1).text} : ${shifted(d, 3).text}` });
  const envelope = (): Term => {
    const [rise, fall] = [operate("-", x, y), operate("-", y, x)].map((term) =>
      draft.wire(random, term, signalOf(draft, "w", y.width + random.pick([0, 1]), false)),
    );
    const [up, down] = [operate("+", y, shifted(rise, 1)), operate("-", y, shifted(fall, 2))];
    const test = `${x.name} ${random.pick([">", ">=", "+ 1 >", "- 2 >"])} ${y.name}`;
    return { ...y, text: `${test} ? ${up.text} : ${down.text}` };
  };
  const switched = (): Term => {
    const d = gap();
    const select = random.pick([`${d.name}[13]`, `${x.name} > ${y.name}`, `${d.name} >= 2`]);
    const rate = signalOf(draft, "w", 4, false);
    draft.wire(random, { ...rate, text: `${select} ? ${k.name} : 6` }, rate);
    return operate("+", y, shifted(wide(operate("*", d, rate, 0.3)), 3));
  };
  const next = random.oneOf<Term>([
    [4, () => operate("+", y, part())],
    [1, () => operate("+", y, stage(part()))],
    [2, blend],
    [2, () => operate("+", y, by(gap()))],
    [2, () => operate("+", operate("-", y, by(y)), random.pick([from, by(x)]))],
    [1, () => operate("+", y, choice(gap(), draft.control("mode")))],
    [
      2,
      () =>
        operate("+", y, ((d) => choice(d, `${d.name} > ${random.pick([0, 0, -1, 3, 6])}`))(gap())),
    ],
    [2, switched],
    [2, envelope],
    [1.5, () => operate("+", y, operate("/", gap(), random.pick([number(3), k])))],
    [1, () => operate("+", y, shifted(wide(operate("*", wide(part()), k)), 1))],
  ]);
  const clamped = random.chance(0.15) && y.signed ? saturated(random, wide(next), y.width) : next;
  draft.register(random, y, [[draft.steering(random, draft.enable), clamped.text]]);
  if (least === 0 && random.chance(0.6)) draft.module.cycles = random.between(1, 4);
  return y;
};
