// The stages of a generated design that hold state without a loop: pipelines and memories.
import type { Random } from "../../differential/random";
import { type Draft, type Term, type Value, wholeOf } from "./draft";
import { anyValue, coefficient, comparisonOf, OFTEN, type Stage } from "./logic";

export const both = (a: string, b: string): string => (a && b ? `${a} && ${b}` : a || b);

/** A register that may start at 0, for up to `times` of these values. */
export function holderFor(
  draft: Draft,
  random: Random,
  { signed, low, high }: Term,
  times = 1,
): Value {
  const range = {
    low: Math.min(Math.floor(low * times), 0),
    high: Math.max(Math.ceil(high * times), 1),
  };
  return draft.signalFor(random, "r", { signed, ...range });
}

/** Its tag goes with it, and now and then stalls differently. */
export const pipeline: Stage = (draft, random, from) => {
  const { enable } = draft;
  const held = holderFor(draft, random, from);
  const isSteered = random.chance(0.03);
  const condition = isSteered ? comparisonOf(random, from) : draft.steering(random, enable);
  draft.register(random, held, [[condition, from.text]]);
  if (!from.tag) return held;
  const name = draft.bit(random, [[draft.usualEnable(random), from.tag.name]]);
  return { ...held, tag: { ...from.tag, name } };
};

/** A short filter over a delay line, or the same in its transposed form. */
export const delayLine: Stage = (draft, random, from) => {
  const weighted = (tap: Term): Term =>
    draft.operation(random, "*", tap, coefficient(draft, random, from.signed), 0.6);
  const isTransposed = random.chance(0.3);
  let [tap, total] = [from, draft.wire(random, weighted(from))];
  for (let left = from.width > 3 ? 1 : random.between(1, 2); left > 0; left--) {
    if (isTransposed) total = pipeline(draft, random, total);
    else tap = pipeline(draft, random, tap);
    const term = random.chance(0.5) ? tap : weighted(tap);
    total = draft.wire(
      random,
      draft.operation(random, random.pick(["+", "-"] as const), total, term, 0.1),
    );
  }
  return total;
};

export const memory: Stage = (draft, random, from) => {
  const { name, ...held } = holderFor(draft, random, from);
  const { width, signed } = held;
  const isSteered = random.chance(0.08);
  const address = isSteered ? `${from.name}[0]` : draft.control("mode");
  const enable = draft.steering(random, draft.enable || "1'b1");
  const write = { enable, address, data: from.text };
  const start = random.chance(0.3) ? undefined : [0, 1];
  draft.module.memories.push({ name, width, signed, size: 2, start, write });
  const read = random.pick([`!${address}`, "a[0]", address]);
  return draft.wire(random, { ...held, text: `${name}[${read}]` });
};

/** A product with a coefficient from a table. */
export const table: Stage = (draft, random, from) => {
  const { signed } = from;
  const start = Array.from({ length: 4 }, () => random.between(signed ? -3 : 0, 3));
  const name = draft.fresh("t");
  draft.module.memories.push({ name, width: 4, signed, size: 4, start });
  const address = `${(random.chance(0.1) ? from : draft.values[0]).name}[1:0]`;
  const read = {
    text: `${name}[${address}]`,
    signed,
    low: Math.min(...start),
    high: Math.max(...start),
  };
  return draft.wire(random, draft.operation(random, "*", from, draft.wire(random, read), OFTEN));
};

/** A clamp, an absolute value or a maximum, whose comparison is made a cycle before its choice. */
export const registeredChoice: Stage = (draft, random, from) => {
  const { name, low, high } = from;
  const [held, other] = [holderFor(draft, random, from), anyValue(draft, random)];
  const bound = random.between(Math.ceil((low + high) / 2), high);
  const [comparison, chosen] = random.oneOf<string[]>([
    [3, () => [`${name} > ${bound}`, random.chance(0.1) ? "0" : String(bound)]],
    [from.signed && 2, (one) => [`${name} < 0`, one.pick(["0", `-${held.name}`])]],
    [1, (one) => [`${name} < ${other.name}`, pipeline(draft, one, other).name]],
  ]);
  const flag = draft.bit(random, [[draft.usualEnable(random), comparison]]);
  draft.register(random, held, [[draft.usualEnable(random), name]]);
  const range = { low: Math.min(low, other.low), high: Math.max(high, -low, other.high) };
  return draft.wire(random, { ...held, ...range, text: `${flag} ? ${chosen} : ${held.name}` });
};

/** An operator with too many operand bits to try them all. They repeat, so the states stay few. */
export const wideOperator: Stage = (draft, random, from) => {
  const [a, b] = [from, draft.values[0]].map(({ name, width }) => {
    const copies = Math.max(1, Math.floor(random.between(9, 13) / width));
    const wide = wholeOf({ name: draft.fresh("r"), width: copies * width, signed: draft.isSigned });
    draft.register(random, wide, [["", `{${new Array(copies).fill(name).join(", ")}}`]]);
    Object.assign(draft.module.registers.at(-1) as object, { start: "0" });
    return wide;
  });
  const op = random.pick(["*", "*", "+", "-", "/"] as const);
  const right = op === "/" ? draft.number(random, random.pick([3, 10]), a.signed) : b;
  return draft.wire(random, draft.operation(random, op, a, right, 1));
};

/** `a·w + b·(MAX − w)`, in a word that only holds it because the two products cannot both be large. */
export const blend: Stage = (draft, random, from) => {
  const { name, width } = random.pick(draft.module.inputs.filter((input) => input.width > 1));
  const weightOf = (text: string): Value => {
    const whole = wholeOf({ name: draft.fresh("w"), width, signed: false });
    return draft.wire(random, { ...whole, text }, whole);
  };
  const most = 2 ** width - 1;
  const rest = random.pick([`${most} - ${name}`, `~${name}`, `${most} - ${name}`, `${name} + 1`]);
  const stages = random.between(0, 2);
  const parts = [name, rest].map((weight, at) => {
    const blended = at === 0 ? from : anyValue(draft, random);
    let part = draft.wire(random, draft.operation(random, "*", blended, weightOf(weight), 0.7));
    for (let left = stages - Number(random.chance(0.05)); left > 0; left--) {
      const held = holderFor(draft, random, part);
      draft.register(random, held, [[draft.usualEnable(random), part.text]]);
      part = held;
    }
    return part;
  });
  const { text, signed } = draft.operation(random, "+", parts[0], parts[1], 0.1);
  const [low, high] = [
    Math.min(parts[0].low, parts[1].low),
    Math.max(parts[0].high, parts[1].high),
  ];
  return draft.wire(random, { text, signed, low, high });
};
