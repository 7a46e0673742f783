// The stages of a generated design that hold state: pipelines, memories, loops and accumulators.
import type { Random } from "../../differential/random";
import { type Draft, type Term, type Value, wholeOf, widthFor } from "./draft";
import {
  anyValue,
  coefficient,
  comparisonOf,
  OFTEN,
  saturated,
  shifted,
  SOMETIMES,
  type Stage,
} from "./logic";

const both = (a: string, b: string): string => (a && b ? `${a} && ${b}` : a || b);

/** A register that may start at 0, for up to `times` of these values. */
function holderFor(draft: Draft, random: Random, { signed, low, high }: Term, times = 1): Value {
  const range = { low: Math.min(low * times, 0), high: Math.max(high * times, 1) };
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
  const name = draft.bit(random, [[random.chance(0.1) ? "" : enable, from.tag.name]]);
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

export const forgettingLoop: Stage = (draft, random, from) => {
  const bits = random.between(1, 2);
  const spelling = random.pick(["leak", "approach", "halve", "scale"]);
  const y = holderFor(draft, random, from, { leak: 2 ** bits, halve: 2 }[spelling] ?? 1);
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

/** A filter with two poles, which is mostly stable. */
export const twoPoles: Stage = (draft, random, from) => {
  const wide = { signed: true, low: -Math.max(from.high, -from.low), high: from.high };
  const y = holderFor(draft, random, { ...from, ...wide }, 2);
  const older = { ...y, ...wholeOf({ ...y, name: draft.fresh("r") }) };
  const [first, second] = random.pick([
    [1, 2],
    [0, 1],
    [2, 1],
    [1, 1],
    [0, 0],
  ]);
  const fed = draft.operation(random, "+", from, shifted(y, first), SOMETIMES);
  const next = draft.operation(random, "-", fed, shifted(older, second), 0.1);
  draft.register(random, y, [[draft.enable, next.text]]);
  draft.register(random, older, [[draft.enable, y.name]]);
  return y;
};

/** An integrator that wraps on purpose, and a comb that undoes it. */
export const integratorAndComb: Stage = (draft, random, from) => {
  const like = (prefix: string): Value =>
    wholeOf({ name: draft.fresh(prefix), width: widthFor(from, from.signed), signed: from.signed });
  const [total, older, comb] = [like("r"), like("r"), like("w")];
  draft.register(random, total, [
    [draft.enable, draft.operation(random, "+", total, from, 0.15).text],
  ]);
  draft.register(random, older, [[draft.enable, total.name]]);
  return draft.wire(random, { ...comb, text: `${total.name} - ${older.name}` }, comb);
};

/** What ends a sum after at most `most` adds: a promise, a counter, an assumption, or nothing. */
function endOfSum(draft: Draft, random: Random, most: number): string {
  const { module, enable, features } = draft;
  const by = random.pick([
    "cycles",
    "cycles",
    "cycles",
    "counter",
    "counter",
    "counter",
    "assumption",
    "nothing",
  ]);
  features.add(`sum ended by ${by}`);
  if (by === "cycles") module.cycles = most;
  if (by === "cycles" || by === "nothing") return draft.control("clear");
  const name = draft.fresh("n");
  const ends =
    by === "counter" ? `${name} ${random.pick(["==", ">="])} ${most}` : draft.control("clear");
  if (by === "assumption") module.assumptions.push(`${name} < ${most} || clear`);
  const counted = `${draft.steering(random, ends)} ? 0 : ${name} + 1`;
  draft.register(random, { name, width: 2, signed: false }, [[enable, counted]]);
  return `(${ends})`;
}

export const accumulator: Stage = (draft, random, from) => {
  const most = random.between(1, 3);
  const total = holderFor(draft, random, from, most + 1);
  const { enable } = draft;
  const ends = endOfSum(draft, random, most);
  const added = (to: Term): Term => draft.operation(random, "+", to, from, SOMETIMES);
  const first = random.pick(["0", from.text]);
  const [clears, adds] = [ends, enable].map((one) => draft.steering(random, one));
  const branches = random.oneOf<[string, string][]>([
    [
      3,
      () => [
        [both(enable, clears), first],
        [adds, added(total).text],
      ],
    ],
    [
      1,
      () => [
        [clears, first],
        [adds, added(total).text],
      ],
    ],
    [1, () => [[adds, added({ ...total, text: `(${clears} ? 0 : ${total.name})` }).text]]],
    [
      1,
      () => [
        ["", `${clears} ? ${first} : ${adds || "mode"} ? ${added(total).text} : ${total.name}`],
      ],
    ],
    [
      1,
      () => [
        [both(enable, clears), first],
        [adds, clamped(draft, random, added(total), total)],
      ],
    ],
  ]);
  if (branches[0][1].includes("mode")) draft.control("mode");
  draft.register(random, total, branches);
  if (!random.chance(0.4)) return total;
  if (random.chance(0.6)) return { ...total, tag: { name: ends, means: "valid" } };
  const result = { ...total, name: draft.fresh("r") };
  draft.register(random, result, [[both(enable, ends), total.name]]);
  const name = draft.bit(random, [["", both(enable, ends)]]);
  return { ...result, text: result.name, tag: { name, means: "valid" } };
};

function clamped(draft: Draft, random: Random, term: Term, { width, signed }: Value): string {
  draft.features.add("saturating sum");
  const wide = draft.wire(
    random,
    term,
    wholeOf({ name: draft.fresh("w"), width: width + 1, signed }),
  );
  return saturated(random, wide, width).text;
}

/** The greatest value so far, or the value that came with it. */
export const peak: Stage = (draft, random, from) => {
  const most = holderFor(draft, random, from);
  const rises = both(draft.enable, `${from.name} ${random.pick([">", ">=", "<"])} ${most.name}`);
  const clears: [string, string][] = random.chance(0.5)
    ? [[draft.control("clear"), from.text]]
    : [];
  draft.register(random, most, [...clears, [rises, from.text]]);
  if (!random.chance(0.15)) return most;
  const other = anyValue(draft, random);
  const beside = holderFor(draft, random, other);
  draft.register(random, beside, [[rises, other.text]]);
  return beside;
};
