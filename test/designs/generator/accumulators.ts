// The stages of a generated design that gather values until they are cleared.
import type { Random } from "../../differential/random";
import { type Draft, type Term, type Value, wholeOf } from "./draft";
import { anyValue, comparisonOf, saturated, shifted, SOMETIMES, type Stage } from "./logic";
import { either } from "./module";
import { both, holderFor } from "./state";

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
  const steered = (condition: string): string => {
    if (!random.chance(0.05)) return draft.steering(random, condition);
    draft.features.add("steered sum");
    return `(${both(condition, comparisonOf(random, random.pick([from, total])))})`;
  };
  const [clears, adds] = [ends, enable].map(steered);
  // The twin may change the sum even in the cycles where the exact one holds.
  const held = random.chance(0.3)
    ? either(total.name, `(${total.name} ${random.pick(["| 1", "+ 1"])})`)
    : total.name;
  const gate = (): string => adds || draft.control("mode");
  const gated = (): Term => ({ ...from, text: `(${gate()} ? ${from.text} : 0)` });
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
    [1, () => [["", `${clears} ? ${first} : ${gate()} ? ${added(total).text} : ${held}`]]],
    [
      1,
      () => [
        [both(enable, clears), first],
        [adds, clamped(draft, random, added(total), total)],
      ],
    ],
    [
      0.7,
      () => [
        [clears, first],
        ["", draft.operation(random, "+", total, gated(), SOMETIMES).text],
      ],
    ],
  ]);
  draft.register(random, total, branches);
  if (!random.chance(0.4)) return total;
  if (random.chance(0.6)) return { ...total, tag: { name: ends, means: "valid" } };
  const result = { ...total, name: draft.fresh("r") };
  draft.register(random, result, [[both(enable, ends), total.name]]);
  const name = draft.bit(random, [["", both(enable, ends)]]);
  return { ...result, text: result.name, tag: { name, means: "valid" } };
};

/** Two sums, in a memory or in two registers that pass them round. */
export const severalSums: Stage = (draft, random, whole) => {
  const { module, enable } = draft;
  // Two wide sums would have too many states.
  const from = whole.width > 3 ? draft.wire(random, shifted(whole, whole.width - 3)) : whole;
  const most = random.between(1, 2);
  const total = holderFor(draft, random, from, most + 2);
  const clears = draft.steering(random, endOfSum(draft, random, most));
  // Each word of a memory is cleared in its turn, unless the address is free.
  const turn = (): string => {
    const name = draft.fresh("v");
    const flips = clears === "clear" ? enable : both(enable, clears);
    draft.register(random, { name, width: 1, signed: false }, [[flips, `!${name}`]]);
    return name;
  };
  const first = random.pick(["0", from.text]);
  const added = (to: Term): Term => draft.operation(random, "+", to, from, SOMETIMES);
  const kept = (to: Term): string =>
    random.chance(0.3) ? clamped(draft, random, added(to), total) : added(to).text;
  const nextOf = (old: Value): string =>
    random.oneOf<string>([
      [3, () => `${clears} ? ${first} : ${kept(old)}`],
      [2, () => kept({ ...old, text: `(${clears} ? 0 : ${old.name})` })],
      [1, () => `${clears} ? ${first} : ${draft.control("mode")} ? ${kept(old)} : ${old.name}`],
      [
        0.5,
        () => `${clears} ? ${first} : ${comparisonOf(random, old)} ? ${kept(old)} : ${old.name}`,
      ],
      [
        0.5,
        () => `${clears} ? ${first} : ${comparisonOf(random, from)} ? ${kept(old)} : ${old.name}`,
      ],
    ]);
  const another = (prefix: string): Value => {
    const name = draft.fresh(prefix);
    return { ...total, name, text: name };
  };
  const other = another("r");
  const { width, signed } = total;
  if (random.chance(0.5)) {
    draft.features.add("sums in a memory");
    const name = draft.fresh("m");
    const address = random.oneOf<string>([
      [1, () => `${from.name}[0]`],
      [8, () => draft.control("mode")],
      [8, turn],
    ]);
    const write = { enable: draft.steering(random, enable || "1'b1"), address, data: "" };
    const start = random.chance(0.3) ? undefined : [0, 0];
    module.memories.push({ name, width, signed, size: 2, start, write });
    const read = { ...total, text: `${name}[${random.pick([address, address, `!${address}`])}]` };
    if (random.chance(0.3)) draft.register(random, other, [[enable, read.text]]);
    else draft.wire(random, read, other);
    write.data = draft.wire(random, { ...total, text: nextOf(other) }, total).name;
    const beside = (): Value => draft.wire(random, { ...total, text: `${name}[a[0]]` });
    return random.chance(0.3) ? beside() : random.pick([other, other, total]);
  }
  const wide = { ...total, width: width + 1 };
  const isClampLate = random.chance(0.25);
  const text = isClampLate ? `${clears} ? ${first} : ${added(other).text}` : nextOf(other);
  draft.register(random, isClampLate ? wide : total, [[enable, text]]);
  const passed = random.oneOf<string>([
    [isClampLate && 20, () => saturated(random, wholeOf(wide), width).text],
    [4, () => total.name],
    [1, () => either(total.name, `(${total.name} ${random.pick(["| 1", "+ 1"])})`)],
    [1, () => `${clears} ? 0 : ${added(total).text}`],
  ]);
  draft.register(random, other, [[draft.usualEnable(random), passed]]);
  if (isClampLate || random.chance(0.7)) return other;
  return draft.wire(random, draft.operation(random, "+", total, other, 0.1));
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
