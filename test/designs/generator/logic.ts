// The stages of a generated design that hold no state.
import type { Random } from "../../differential/random";
import { type Draft, type Term, type Value, wholeOf, widthFor } from "./draft";

/** Makes a signal of the one before it. */
export type Stage = (draft: Draft, random: Random, from: Value) => Value;

/** How often the twin approximates an operator. */
export const [OFTEN, SOMETIMES] = [0.85, 0.3];

export function anyValue({ values }: Draft, random: Random): Value {
  return random.pick(values.filter(({ width }, at) => at === 0 || width <= 5).reverse());
}

export function coefficient(draft: Draft, random: Random, signed: boolean): Term {
  return draft.number(
    random,
    random.pick(signed ? [3, -3, 2, 5, -1, 7, -11] : [3, 2, 5, 7, 13]),
    signed,
  );
}

function hullOf(text: string, terms: Term[]): Term {
  const [lows, highs] = [terms.map(({ low }) => low), terms.map(({ high }) => high)];
  const signed = terms.every((term) => term.signed);
  return { text, signed, low: Math.min(...lows), high: Math.max(...highs) };
}

export function shifted({ text, signed, low, high }: Term, bits: number): Term {
  return {
    text: `(${text} ${signed ? ">>>" : ">>"} ${bits})`,
    signed,
    low: low >> bits,
    high: high >> bits,
  };
}

export const product: Stage = (draft, random, from) => {
  const other = random.chance(0.35)
    ? coefficient(draft, random, from.signed)
    : anyValue(draft, random);
  return draft.wire(random, draft.operation(random, "*", from, other, OFTEN));
};

export const sum: Stage = (draft, random, from) => {
  const op = random.pick(["+", "+", "-"] as const);
  return draft.wire(random, draft.operation(random, op, from, anyValue(draft, random), 0.6));
};

export const sumOfProducts: Stage = (draft, random, from) => {
  const [first, second] = draft
    .alike(random, [from, anyValue(draft, random)])
    .map((one) => draft.operation(random, "*", one, coefficient(draft, random, one.signed), 0.7));
  return draft.wire(
    random,
    draft.operation(random, random.pick(["+", "-"] as const), first, second, 0.1),
  );
};

export const division: Stage = (draft, random, from) => {
  const constant = draft.number(
    random,
    random.pick(from.signed ? [3, 2, -3] : [3, 2, 5]),
    from.signed,
  );
  if (random.chance(0.15))
    return draft.wire(random, { ...from, text: `${from.text} % ${constant.text}` });
  const other = anyValue(draft, random);
  const odd = draft.wire(
    random,
    { ...other, text: `${other.text} | 1` },
    wholeOf({ ...other, name: draft.fresh("w") }),
  );
  const quotient = draft.operation(random, "/", from, random.chance(0.4) ? odd : constant, 0.5);
  return draft.wire(random, hullOf(quotient.text, [quotient, from]));
};

export const shift: Stage = (draft, random, from) => {
  const bits = Math.min(random.between(1, 2), from.width - 1);
  const top = `${from.name}[${from.width - 1}:${bits}]`;
  const doubled = { ...from, text: `${from.text} << 1`, low: 2 * from.low, high: 2 * from.high };
  const term = random.oneOf<Term>([
    [3, () => shifted(from, bits)],
    [2, () => ({ ...shifted(from, bits), text: from.signed ? `$signed(${top})` : top })],
    [1, () => doubled],
    [1, () => hullOf(`${from.text} >>> ${draft.control("mode")}`, [from, shifted(from, 1)])],
    [0.3, () => ({ ...from, text: `${from.text} >>> ${anyValue(draft, random).name}[1:0]` })],
    [0.5, () => hullOf(`${from.text} << ${draft.control("mode")}`, [from, doubled])],
    [1, () => ({ ...from, text: `-${from.text}`, low: -from.high, high: -from.low })],
  ]);
  return draft.wire(random, term);
};

export const rounding: Stage = (draft, random, from) => {
  const { name, text, width, signed } = from;
  const bits = Math.min(random.between(1, 2), width - 1);
  const half = draft.number(random, 2 ** (bits - 1), signed);
  const bit = (at: number): Term => ({ text: `${name}[${at}]`, signed: false, low: 0, high: 1 });
  if (random.chance(0.3))
    return draft.wire(random, draft.operation(random, "+", shifted(from, bits), bit(bits - 1), 0));
  const toEven = `${text} + ${half.text} - 1 + ${draft.alike(random, [from, bit(bits)])[1].text}`;
  const raised = draft.operation(random, "+", from, half, 0.1);
  const rounded = random.chance(0.3) ? { ...raised, text: toEven } : raised;
  return draft.wire(random, shifted(draft.wire(random, rounded), bits));
};

export function saturated(random: Random, from: Value, width: number): Term {
  const { name, signed } = from;
  const { low, high } = wholeOf({ name, width, signed });
  const [upper, sign] = [
    `${name}[${from.width - 1}:${width - Number(signed)}]`,
    `${name}[${from.width - 1}]`,
  ];
  const spellings = signed
    ? [
        `${name} > ${high} ? ${high} : ${name} < ${low} ? ${low} : ${name}`,
        `${name} <= ${low} ? ${low} : ${name} >= ${high} ? ${high} : ${name}`,
        `&${upper} || !(|${upper}) ? ${name} : ${sign} ? ${low} : ${high}`,
      ]
    : [`${name} > ${high} ? ${high} : ${name}`, `|${upper} ? ${high} : ${name}[${width - 1}:0]`];
  return { text: random.pick(spellings), signed, low, high };
}

export const saturation: Stage = (draft, random, from) => {
  const width = Math.max(1, widthFor(from, from.signed) - random.between(1, 2));
  return draft.wire(random, saturated(random, from, Math.min(width, from.width - 1)));
};

/** The absolute value, a rectifier, or the distance of two values. */
export const absolute: Stage = (draft, random, from) => {
  const { name, width, low, high } = from;
  if (!from.signed) {
    const other = anyValue(draft, random);
    const text = `${name} > ${other.text} ? ${name} - ${other.text} : ${other.text} - ${name}`;
    return draft.wire(random, { ...hullOf(text, [from, other]), low: 0 });
  }
  const isNegative = random.pick([`${name} < 0`, `${name}[${width - 1}]`]);
  const text = `${isNegative} ? ${random.pick([`-${name}`, "0", `~${name} + 1`, `${name} >>> 1`])} : ${name}`;
  const range = { low: text.includes(">>>") ? low : 0, high: Math.max(high, -low) };
  return draft.wire(random, { text, signed: random.chance(0.5), ...range });
};

export const extreme: Stage = (draft, random, from) => {
  const [a, b] = draft.alike(random, [from, anyValue(draft, random)]);
  const comparison = draft.steering(
    random,
    `${a.text} ${random.pick([">", "<", ">=", "<="])} ${b.text}`,
  );
  return draft.wire(random, hullOf(`${comparison} ? ${a.text} : ${b.text}`, [a, b]));
};

export function comparisonOf(random: Random, { name, low, high }: Value): string {
  const bound = random.between(low, high);
  return random.pick([`${name} > ${bound}`, `${name} == ${bound}`, `${name}[0]`, `^${name}`]);
}

/** A comparison of a value that may be inexact chooses between two others. */
export const decision: Stage = (draft, random, from) => {
  const [a, b] = draft.alike(random, [anyValue(draft, random), anyValue(draft, random)]);
  return draft.wire(
    random,
    hullOf(`${comparisonOf(random, from)} ? ${a.text} : ${b.text}`, [a, b]),
  );
};

export const bitwise: Stage = (draft, random, from) => {
  const { name, width } = from;
  const other = anyValue(draft, random).name;
  const text = random.pick([
    `~${name}`,
    `${name} & ~1`,
    `${name} | 1`,
    `${name} & (${draft.control("mode")} ? -1 : 0)`,
    `${name} ${random.pick(["&", "|", "^"])} ${other}`,
    `{${name}[${width - 1}:1], ${other}[0]}`,
    `{${name}[0], ${name}[${width - 1}:1]}`,
    `{~${name}[${width - 1}], ${name}[${width - 2}:0]}`,
  ]);
  const whole = wholeOf({
    name: draft.fresh("w"),
    width,
    signed: from.signed !== random.chance(0.2),
  });
  return draft.wire(random, { ...whole, text }, whole);
};

/** In one mode it gives an input, which is exact. */
export const mode: Stage = (draft, random, from) => {
  const [a, b] = draft.alike(random, [draft.values[0], from]);
  const name = draft.control("mode");
  const text = `${draft.steering(random, name)} ? ${a.text} : ${b.text}`;
  return { ...draft.wire(random, hullOf(text, [a, b])), tag: { name, means: "exact" } };
};
