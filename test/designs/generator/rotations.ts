// The stage of a generated design that turns a vector of two words, as a CORDIC does.
import { type Term, type Value, wholeOf } from "./draft";
import type { Stage } from "./logic";

/** Its words are about as wide as the vector gets long, so that some just wrap and others just do not. */
export const rotation: Stage = (draft, random) => {
  const { inputs } = draft.module;
  const data = inputs.filter((input) => input.width > 1);
  const width = 9;
  const word = (prefix: string): Value =>
    wholeOf({ name: draft.fresh(prefix), width, signed: true });
  const wire = (text: string): Value => draft.wire(random, { ...word("w"), text }, word("w"));
  const scale = random.between(30, 62);
  let [x, y] = [data[0], data[data.length - 1]].map(({ name }) =>
    wire(`$signed(${name}[1:0]) * ${scale} + ${random.pick([0, 0, scale >> 1])}`),
  );
  const sum = (to: Term, op: "+" | "-", part: Term): string =>
    draft.operation(random, op, to, part, 0.3).text;
  const turned = (to: Value, part: Value, up: string): string =>
    random.oneOf<string>([
      [3, () => `${up} ? ${sum(to, "+", part)} : ${sum(to, "-", part)}`],
      [1, () => sum(to, "+", wire(`${up} ? ${part.name} : -${part.name}`))],
      [
        1.5,
        () => {
          const bit = wholeOf({ name: draft.fresh("w"), width: 1, signed: false });
          const down = draft.wire(random, { ...bit, text: `!(${up})` }, bit);
          const mask = `{${new Array(width).fill(down.name).join(", ")}}`;
          return `${sum(to, "+", wire(`${part.name} ^ ${mask}`))} + ${down.name}`;
        },
      ],
    ]);
  const stored = (text: string): Value => {
    const held = word("r");
    draft.register(random, held, [[draft.usualEnable(random), text]]);
    const register = draft.module.registers[draft.module.registers.length - 1];
    // Unknown words of this width would be too many states, and a long start must be allowed for.
    register.start = random.chance(0.15) ? random.pick(["200", "-170"]) : (register.start ?? "0");
    return held;
  };
  let registers = 0;
  for (let [shift, left] = [random.pick([0, 0, 1]), random.between(3, 4)]; left > 0; left--) {
    const [xs, ys] = [x, y].map(({ name }) => wire(`${name} >>> ${shift}`));
    const bits = [draft.control("mode"), `${data[0].name}[0]`, `${data[0].name}[1]`];
    const steers = random.chance(0.06) ? `${y.name}[${width - 1}]` : random.pick(bits);
    const up = draft.steering(random, steers);
    const next = [
      turned(x, ys, up),
      turned(y, xs, random.chance(0.85) ? `!${up}` : random.pick(bits)),
    ];
    const isStored = registers < 2 && random.chance(registers === 0 ? 0.5 : 0.2);
    registers += Number(isStored);
    [x, y] = next.map((text) => (isStored ? stored(text) : wire(text)));
    shift += random.pick([1, 1, 0]);
  }
  draft.values.push(y);
  return x;
};
