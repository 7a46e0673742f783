// A module while it is being generated: its signals, their rough ranges, and the twin's mutations.
import type { Random } from "../../differential/random";
import { either, type Func, type Module, type Reg, type Signal } from "./module";

/** An expression. Its range only guides the choice of widths, so it may be wrong. */
export interface Term {
  text: string;
  signed: boolean;
  low: number;
  high: number;
}

/** A signal. `tag` names a bit that travels beside it, such as that it is valid or of the exact mode. */
export interface Value extends Term, Signal {
  tag?: { name: string; means: "valid" | "exact" };
}

export function widthFor({ low, high }: Pick<Term, "low" | "high">, signed: boolean): number {
  const bits = (value: number): number => 32 - Math.clz32(Math.max(value, 0));
  return Math.max(2, signed ? Math.max(bits(high), bits(-low - 1)) + 1 : bits(high));
}

export function wholeOf(signal: Signal): Value {
  const low = signal.signed ? -(2 ** (signal.width - 1)) : 0;
  return { ...signal, text: signal.name, low, high: low + 2 ** signal.width - 1 };
}

const INPUT_WIDTHS = [[2, 2], [3], [3, 2], [2, 2], [3, 3], [4], [3, 2], [4, 2], [2, 2, 2], [2]];

type Operator = "+" | "-" | "*" | "/";

const RANGES: Record<Operator, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => Math.trunc(a / (b || 1)),
};

/** A cheaper or a wrong `a op b`. */
function mutated(random: Random, op: Operator, a: string, b: string): string {
  const cut = (text: string, bits = 1): string => `((${text} >>> ${bits}) << ${bits})`;
  const exact = `(${a} ${op} ${b})`;
  return random.oneOf<string>([
    [4, () => `(${cut(a)} ${op} ${b})`],
    [4, (one) => cut(exact, one.pick([1, 1, 2]))],
    [2, () => `(${exact} | 2'sd1)`],
    [1, () => `((${a} | 2'sd1) ${op} ${b})`],
    [op !== "/" && 1.5, () => `(${cut(a)} ${op} ${cut(b)})`],
    [op === "+" && 2, () => `((${cut(a)} + ${cut(b)}) | ((${a} | ${b}) & 2'sd1))`],
    [1, (one) => `(${exact} ${one.pick(["+", "-"])} 2'sd1)`],
    [0.2, () => `(${exact} ^ (${a} & 3'sd3))`],
  ]);
}

export class Draft {
  readonly module: Module = {
    ...{ inputs: [], outputs: [], wires: [], registers: [], memories: [], functions: [] },
    ...{ lanes: [], assumptions: [], exactWhen: [] },
  };
  /** The data inputs, and then what each stage gave. */
  readonly values: Value[] = [];
  /** What the design has, for the figures of a run. */
  readonly features = new Set<string>();
  readonly isSigned: boolean;
  private readonly reset?: Omit<NonNullable<Reg["reset"]>, "value">;
  private readonly hasStarts: boolean;
  private readonly stalls: boolean;
  /** Their width is that of the next signal, in whose value they are called. */
  private unsized: Func[] = [];
  private count = 0;

  constructor(random: Random) {
    this.isSigned = random.chance(0.5);
    this.hasStarts = !random.chance(0.35);
    this.stalls = random.chance(0.4);
    if (random.chance(this.hasStarts ? 0.3 : 0.7))
      this.reset = { name: random.pick(["rst", "rst_n"]), isAsynchronous: random.chance(0.4) };
    for (const [at, width] of random.pick(INPUT_WIDTHS).entries()) {
      const input = { name: "abc"[at], width, signed: this.isSigned !== random.chance(0.1) };
      this.module.inputs.push(input);
      this.values.push(wholeOf(input));
    }
  }

  fresh(prefix: string): string {
    return `${prefix}${this.count++}`;
  }

  /** An input of one bit. */
  control(name: string): string {
    const { inputs } = this.module;
    if (!inputs.some((one) => one.name === name)) inputs.push({ name, width: 1, signed: false });
    return name;
  }

  /** The design's enable. It is empty if the design never stalls. */
  get enable(): string {
    if (this.stalls) this.features.add("enable");
    return this.stalls ? this.control("en") : "";
  }

  /** For a register that should move with others, and now and then does not. */
  usualEnable(random: Random): string {
    return !random.chance(0.06) ? this.enable : random.chance(0.5) ? this.control("mode") : "";
  }

  /** A condition, which the twin now and then gets wrong. */
  steering(random: Random, condition: string): string {
    if (!condition || !random.chance(0.025)) return condition;
    this.features.add("harmed control");
    const wrong = [`!(${condition})`, `(${condition}) && a != 1`, `(${condition}) || a == 1`];
    return either(condition, `(${random.pick(wrong)})`);
  }

  number(random: Random, value: number, signed: boolean): Term {
    const range = { low: value, high: value };
    const size = Math.abs(value);
    const sized = `${widthFor({ low: 0, high: size }, signed)}'${signed ? "s" : ""}d${size}`;
    const digits = random.chance(0.5) ? sized : String(size);
    return { text: value < 0 ? `(-${digits})` : digits, signed, ...range };
  }

  /** With one sign, as a careful author gives them. */
  alike(random: Random, terms: Term[]): Term[] {
    if (terms.every(({ signed }) => !signed) || random.chance(0.05)) return terms;
    return terms.map((term) => {
      if (term.signed) return term;
      const { text, signed } = /^[a-z]\w*(\[\d+\])?$/.test(term.text)
        ? term
        : this.wire(random, term);
      return { ...term, signed: true, text: signed ? text : `$signed({1'b0, ${text}})` };
    });
  }

  /** `left op right`, which the twin approximates with this probability. */
  operation(random: Random, op: Operator, left: Term, right: Term, probability: number): Term {
    const [a, b] = this.alike(random, [left, right]);
    const ends = [a.low, a.high].flatMap((x) => [b.low, b.high].map((y) => RANGES[op](x, y)));
    const exact = `(${a.text} ${op} ${b.text})`;
    const signed = a.signed && b.signed;
    const term = { text: exact, signed, low: Math.min(...ends), high: Math.max(...ends) };
    if (random.chance(1 - probability)) return term;
    if (!random.chance(0.6))
      return { ...term, text: either(exact, mutated(random, op, a.text, b.text)) };
    const inputs = [a, b].map((one, at) => {
      const width =
        /^\w+$/.test(one.text) && "width" in one ? Number(one.width) : widthFor(one, signed) + 1;
      return { name: "xz"[at], width, signed };
    });
    const [name, body] = [this.fresh("f"), mutated(random, op, "x", "z")];
    const called: Func = { name, width: widthFor(term, signed), signed, inputs, body };
    this.module.functions.push(called);
    this.unsized.push(called);
    return { ...term, text: either(exact, `${name}(${a.text}, ${b.text})`) };
  }

  /** A signal for these values. It mostly holds them all, and sometimes wraps. */
  signalFor(random: Random, prefix: string, term: Omit<Term, "text">): Value {
    const signed = term.signed || term.low < 0;
    const spare = random.pick([0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, -1]);
    const width = Math.max(2, widthFor(term, signed) + spare);
    const whole = wholeOf({ name: this.fresh(prefix), width, signed });
    if (spare >= 0) return { ...whole, low: term.low, high: term.high };
    this.features.add("wrapping");
    return whole;
  }

  wire(random: Random, term: Term, value = this.signalFor(random, "w", term)): Value {
    const { name, width, signed } = this.sized(value);
    this.module.wires.push({ name, width, signed, value: term.text });
    return value;
  }

  /** With the design's usual start and reset, and now and then without. */
  register(random: Random, signal: Signal, branches: Reg["branches"]): void {
    const { name, width, signed } = this.sized(signal);
    const first = (): string => (random.chance(0.12) ? random.pick(["1", "1", "-1"]) : "0");
    const register: Reg = { name, width, signed, branches };
    if (this.hasStarts === random.chance(0.05)) this.features.add("unknown start");
    else register.start = random.chance(0.01) ? either("0", "1") : first();
    if (this.reset && !random.chance(0.15)) {
      this.control(this.reset.name);
      this.features.add(this.reset.isAsynchronous ? "asynchronous reset" : "reset");
      register.reset = { ...this.reset, value: first() };
    }
    this.module.registers.push(register);
  }

  bit(random: Random, branches: Reg["branches"]): string {
    const name = this.fresh("v");
    this.register(random, { name, width: 1, signed: false }, branches);
    return name;
  }

  private sized(signal: Signal): Signal {
    for (const called of this.unsized) called.width = Math.max(called.width, signal.width);
    this.unsized = [];
    return signal;
  }
}
