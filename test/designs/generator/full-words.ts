// Small pipelines whose exact word reaches its ends: interpolations, and products of two fractions.
// Many have a slip that lets the twin wrap after all.
import { DatapathBuilder } from "../../../server/src/datapath/builder";
import type { Node } from "../../../server/src/datapath/datapath";
import type { Design, Port } from "../../../server/src/datapath/design";
import { Random } from "../../differential/random";

export const KINDS = ["interpolation", "ordered", "fractions"] as const;
export type Kind = (typeof KINDS)[number];

/** The same seed makes the same choices for both versions. */
export function fullWordDesign(kind: Kind, seed: number, isTwin: boolean): Design {
  const draft = new Draft(Random.of(seed), isTwin);
  return draft.finish(...draft[kind]());
}

const SLIP = 0.06;

class Draft {
  private readonly builder = new DatapathBuilder();
  private readonly inputs: Port[] = [];
  private stages = 0;

  constructor(
    private readonly random: Random,
    private readonly isTwin: boolean,
  ) {}

  /** a + ((b − a)·t >> k), or the like. */
  interpolation(): [word: Node, signed: boolean] {
    const { builder, random } = this;
    const [width, shift] = [random.between(2, 3), random.between(1, 2)];
    const [signed, isBackward] = [random.chance(0.3), random.chance(0.3)];
    const wide = width + shift + random.between(0, 2);
    let [a, t] = [this.input("a", width), this.input("t", shift + Number(random.chance(SLIP)))];
    if (random.chance(0.15))
      a = builder.slice(this.input("bus", width + 1), random.between(0, 1), width);
    if (random.chance(0.15)) a = this.replaced(a, [a], () => this.cleared(a, 1), this.plus(a, 0n));
    const fades = random.chance(0.25);
    const b = fades ? builder.constant(0n, width) : this.input("b", width);
    // With a weight that is never small, the exact word has room that one with no step lacks.
    const isHeavy = fades && shift > 1 && random.chance(0.7);
    if (isHeavy) t = builder.concat([builder.slice(t, 0, 1), builder.constant(1n, 1)]);
    const ends = (isBackward !== random.chance(SLIP) ? [a, b] : [b, a]).map((end) =>
      builder.resize(end, width + 1, signed !== random.chance(SLIP)),
    );
    let distance = builder.binary("sub", ends[0], ends[1]);
    [a, distance, t] = this.stage([a, distance, t]);
    let step = this.product(distance, t, wide, false, (x, y) => this.roughStep(x, y, distance));
    [a, step] = this.stage([a, step]);
    const rounding = isHeavy ? 2 ** shift : random.between(1, 2 ** shift);
    if (isHeavy || random.chance(0.3)) step = this.plus(step, BigInt(rounding));
    const op = isBackward ? "sub" : "add";
    if (random.chance(0.7)) {
      const divisor = builder.constant(BigInt(2 ** shift - random.between(0, 1)), wide);
      const part = random.chance(0.25)
        ? builder.slice(
            builder.add("div", wide, [step, divisor], { signed: !random.chance(SLIP) }),
            0,
            wide - shift,
          )
        : builder.slice(step, shift, wide - shift);
      const sum = builder.binary(op, builder.resize(a, wide - shift, signed), part);
      return [builder.slice(sum, 0, width), signed];
    }
    const scaled = builder.concat([builder.constant(0n, shift), a]);
    const [sum] = this.stage([builder.binary(op, builder.resize(scaled, wide, signed), step)]);
    return [builder.slice(sum, shift, width), signed];
  }

  /** b > a ? a + ((b − a)·t >> k) : a − ((a − b)·t >> k). */
  ordered(): [word: Node, signed: boolean] {
    const { builder, random } = this;
    const [width, shift, signed] = [random.between(2, 3), random.between(1, 2), random.chance(0.3)];
    let [a, t] = [this.input("a", width), this.input("t", shift)];
    const b = this.input("b", width);
    const isBelow = (): Node => {
      const [x, y] = random.chance(SLIP) ? [b, a] : [a, b];
      const ends = [x, y].map((one) =>
        builder.resize(one, width + 1, signed !== random.chance(SLIP)),
      );
      const isSigned = signed !== random.chance(SLIP);
      return random.pick([
        builder.add("less", 1, [x, y], { signed: isSigned }),
        builder.not(builder.add("less", 1, [y, x], { signed: isSigned })),
        builder.add("less", 1, ends, { signed: isSigned }),
        builder.slice(builder.binary("sub", ends[0], ends[1]), width, 1),
      ]);
    };
    let isUp = isBelow();
    let distance = builder.mux(isUp, builder.binary("sub", b, a), builder.binary("sub", a, b));
    if (random.chance(0.2)) isUp = isBelow();
    [a, distance, t, isUp] = this.stage([a, distance, t, isUp]);
    const size = builder.resize(distance, width + 1, false);
    let step = this.product(size, t, width + shift, false, (x, y) => this.roughStep(x, y, size));
    [a, step, isUp] = this.stage([a, step, isUp]);
    const part = builder.slice(step, shift, width);
    const [up, down] = (["add", "sub"] as const).map((op) => builder.binary(op, a, part));
    if (random.chance(0.7)) return [builder.mux(isUp, up, down), signed];
    const back = builder.binary("sub", builder.constant(0n, width), part);
    return [builder.binary("add", a, builder.mux(isUp, part, back)), signed];
  }

  /** The product of two signed words without its top bit. */
  fractions(): [word: Node, signed: boolean] {
    const { builder, random } = this;
    const [left, right] = [random.between(2, 4), random.between(2, 3)];
    const needed = left + right - 1 - Number(random.chance(SLIP));
    const wide = needed + random.between(0, 2);
    let a = this.input("a", left);
    const b = this.input("b", right);
    // With an inexact operand, only one design may meet the exception.
    if (random.chance(0.15)) a = this.replaced(a, [a], () => this.cleared(a, 1), this.plus(a, 0n));
    let product = this.product(a, b, wide, true, (x, y) => {
      const rough = builder.binary("mul", this.cleared(x, 1), y);
      const usual = this.plus(rough, BigInt(random.between(-2, 1)));
      const literals = [a, b].flatMap((word) =>
        Array.from({ length: builder.widthOf(word) }, (_, at) => {
          const bit = builder.slice(word, at, 1);
          return at === builder.widthOf(word) - 1 ? bit : builder.not(bit);
        }),
      );
      const guard = literals
        .slice(Number(random.chance(SLIP)))
        .reduce((all, literal) => builder.binary("and", all, literal));
      const value = (1n << BigInt(left + right - 2)) - BigInt(random.chance(SLIP));
      const isSigned = random.chance(0.7);
      const least = builder.constant(-(1n << BigInt(left + right - 2)), wide);
      // The rough product passes the top for other operands too, unless they are held back.
      const isOver = builder.add("less", 1, [this.plus(builder.not(least), 0n), usual], {
        signed: true,
      });
      const held = isSigned
        ? builder.mux(isOver, this.plus(builder.not(least), -1n), usual)
        : usual;
      return builder.mux(guard, builder.constant(value, wide), held);
    });
    [product] = this.stage([product]);
    if (random.chance(0.3)) product = this.plus(product, 1n);
    const from = random.between(0, 2);
    return [builder.slice(product, from, Math.max(needed - from, 1)), true];
  }

  finish(node: Node, signed: boolean): Design {
    const { builder, inputs } = this;
    const width = builder.widthOf(node);
    const bits = Array.from({ length: width }, (_, bit): [number, number] => [0, bit]);
    return {
      name: "top",
      datapath: builder.datapath,
      inputs,
      outputs: [{ name: "y", node, signed, msb: width - 1, lsb: 0 }],
      words: [{ name: "y", bits, node, signed, modulo: false }],
      pins: [],
      assumptions: [],
      exactWhen: [],
      signals: new Map(),
    };
  }

  /** Mostly one that errs towards 0. */
  private roughStep(x: Node, y: Node, distance: Node): Node {
    const { builder, random } = this;
    const bits = random.between(1, 2);
    const times = (size: Node): Node => builder.binary("mul", this.cleared(size, bits), y);
    const way = random.pick(["inward", "inward", "inward", "inward", "inverted", "down", "up"]);
    if (way === "down" || way === "up") return this.plus(times(x), way === "up" ? 1n : 0n);
    const negated = this.plus(builder.not(times(builder.not(x))), way === "inward" ? 1n : 0n);
    const sign = builder.slice(distance, builder.widthOf(distance) - 1, 1);
    return builder.mux(sign, negated, times(x));
  }

  private product(
    a: Node,
    b: Node,
    width: number,
    isSigned: boolean,
    rough: (x: Node, y: Node) => Node,
  ): Node {
    const { builder } = this;
    const [x, y] = [builder.resize(a, width, true), builder.resize(b, width, isSigned)];
    return this.replaced(x, [a, b], () => rough(x, y), builder.binary("mul", x, y));
  }

  private replaced(like: Node, operands: Node[], rough: () => Node, exact: Node): Node {
    const body = rough();
    return this.isTwin
      ? this.builder.add("call", this.builder.widthOf(like), [body, ...operands])
      : exact;
  }

  /** Registers for some words, or none. They mostly share their enable, reset and start. */
  private stage(words: Node[]): Node[] {
    const { builder, random } = this;
    if (random.chance(0.45)) return words;
    const name = `stage${this.stages++}`;
    const enable = random.chance(0.4) ? this.input(random.pick(["en", "other"]), 1) : undefined;
    const reset = random.chance(0.25) ? this.input("rst", 1) : undefined;
    const hasStart = random.chance(0.7);
    return words.map((word, at) => {
      if (random.chance(SLIP / 2)) return word;
      const width = builder.widthOf(word);
      const first = (): bigint =>
        random.chance(SLIP) ? BigInt(random.between(0, 2 ** width - 1)) : 0n;
      const start = hasStart !== random.chance(SLIP) ? first() : undefined;
      const register = builder.register(`${name}_${at}`, width, start);
      register.next = word;
      if (enable !== undefined && !random.chance(SLIP))
        register.next = builder.mux(enable, word, register.node);
      if (reset !== undefined && !random.chance(SLIP))
        register.next = builder.mux(reset, builder.constant(first(), width), register.next);
      return register.node;
    });
  }

  private input(name: string, width: number): Node {
    const known = this.inputs.find((port) => port.name === name);
    if (known) return known.node;
    const node = this.builder.input(name, width);
    this.inputs.push({ name, node, signed: false, msb: width - 1, lsb: 0 });
    return node;
  }

  private plus(word: Node, value: bigint): Node {
    const { builder } = this;
    return builder.binary("add", word, builder.constant(value, builder.widthOf(word)));
  }

  private cleared(word: Node, bits: number): Node {
    const { builder } = this;
    const rest = builder.slice(word, bits, builder.widthOf(word) - bits);
    return builder.concat([builder.constant(0n, bits), rest]);
  }
}
