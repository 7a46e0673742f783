// Expressions that never give x: every select is in range, and no divisor is zero.
import type { Random } from "../random";
import { type Callable, highIndex, plus, type Scope, type Signal, span, WIDTHS } from "./scope";

interface Context extends Scope {
  /** A concatenation may hold no number without a size. */
  needsSize?: boolean;
  isConstant?: boolean;
  /** One unsigned operand makes a whole expression unsigned, so signed ones must be asked for. */
  isSigned?: boolean;
}

const BITWISE = ["&", "|", "^", "^", "~^", "^~"];
const TESTS = ["==", "!=", "&&", "||", "===", "!=="];
const REDUCTIONS = ["!", "&", "|", "^", "~&", "~|", "~^"];
const SHIFTS = ["<<", ">>", ">>>", ">>>", "<<<"];
const RELATIONS = ["<", "<=", ">", ">="];

export function sizedNumber(random: Random): string {
  const width = random.between(1, 7);
  const [base, radix] = random.pick([
    ["d", 10],
    ["b", 2],
    ["h", 16],
    ["o", 8],
  ] as const);
  const digits = random.between(0, 2 ** width - 1).toString(radix);
  return `${width}'${random.chance(0.4) ? "s" : ""}${base}${digits}`;
}

export function anyNumber(random: Random): string {
  return random.oneOf([
    [2, (one) => String(one.between(0, 20))],
    [5, sizedNumber],
    [1, (one) => `-${one.between(1, 9)}`],
  ]);
}

/** A bit of a vector, counted from either end. */
export function bitOf(random: Random, { name, range }: Signal): string {
  if (!range) return name;
  const step = random.between(0, range.width.least - 1);
  return `${name}[${random.chance(0.4) ? highIndex(range, step) : range.low + step}]`;
}

function selectOf(random: Random, signal: Signal): string {
  const { name, range } = signal;
  if (!range) return name;
  const count = random.between(1, range.width.least);
  const step = random.between(0, range.width.least - count);
  const low = range.low + step;
  return random.oneOf([
    [6, () => name],
    [2, (one) => bitOf(one, signal)],
    [1, () => name + span(range, low, low + count - 1)],
    [1, () => name + span(range, low, highIndex(range))],
    [0.5, () => `${name}[${low} +: ${count}]`],
    [0.5, () => `${name}[${highIndex(range, step)} -: ${count}]`],
  ]);
}

/** Later signals are likelier, so that what was just computed reaches an output. */
export function recentSignal(random: Random, { signals }: Scope): Signal {
  return random.pick([...signals, ...signals.slice(-3), ...signals.slice(-1)]);
}

function leaf(random: Random, context: Context): string {
  const { signals, constants, needsSize } = context;
  const named = constants.filter(({ range }) => range || !needsSize);
  return random.oneOf([
    [signals.length > 0 && 12, (one) => selectOf(one, recentSignal(one, context))],
    [1, sizedNumber],
    [!needsSize && 0.5, (one) => String(one.between(0, 9))],
    [named.length > 0 && 3, (one) => selectOf(one, one.pick(named))],
  ]);
}

function signedLeaf(random: Random, context: Context): string {
  const signed = [...context.signals, ...context.constants].filter(
    ({ signed, range }) => signed && range,
  );
  return random.oneOf([
    [1, (one) => `$signed(${leaf(one, context)})`],
    [signed.length > 0 && 3, (one) => one.pick(signed).name],
  ]);
}

/** Text that binds as one operand. */
export function operand(random: Random, context: Context, depth: number): string {
  const text = expression(random, context, depth);
  return /^[\w'.]+(\[[^\]]*\])*$/.test(text) ? text : `(${text})`;
}

/** Operators are often left without parentheses, so that their precedence decides. */
export function expression(parent: Random, context: Context, depth: number): string {
  const random = parent.fork();
  if (depth === 0) return context.isSigned ? signedLeaf(random, context) : leaf(random, context);
  if (!context.isSigned && random.chance(0.12))
    return expression(random, { ...context, isSigned: true }, depth);
  const { macros, functions, widths, isConstant } = context;
  const computes = context.isBehavioural || isConstant === true;
  const tight = (one: Random): string => operand(one, context, depth - 1);
  const loose = (one: Random): string =>
    (one.chance(0.6) ? operand : expression)(one, context, depth - 1);
  const sized = (one: Random): string =>
    expression(one, { ...context, needsSize: true }, depth - 1);
  const binary = (operators: string[]) => (one: Random) =>
    `${loose(one)} ${one.pick(operators)} ${loose(one)}`;
  const call = (callables: Callable[]) => (one: Random) => {
    const { name, arity } = one.pick(callables);
    return `${name}(${Array.from({ length: arity }, () => tight(one)).join(", ")})`;
  };
  const count = (one: Random): string => one.pick(["1", "2", "3", ...widths.map((w) => w.text)]);
  return random.oneOf([
    [3, (one) => expression(one, context, depth - 1)],
    [7, binary(BITWISE)],
    [1.5, binary(TESTS)],
    [2, (one) => `~${tight(one)}`],
    [1, (one) => one.pick(REDUCTIONS) + tight(one)],
    [context.isSigned ? 6 : 2.5, (one) => `${loose(one)} ${one.pick(SHIFTS)} ${count(one)}`],
    [2, (one) => `${loose(one)} ? ${loose(one)} : ${loose(one)}`],
    [2.5, (one) => `{${[sized(one), sized(one), ...one.some(1, 0.3, sized)].join(", ")}}`],
    [1, (one) => `{${count(one)}{${sized(one)}}}`],
    [2, (one) => `${one.pick(["$signed", "$signed", "$unsigned"])}(${loose(one)})`],
    [macros.length > 0 && 1.5, call(macros)],
    [functions.length > 0 && 3, call(functions)],
    [computes && 5, binary(["+", "-"])],
    [computes && 2, binary(RELATIONS)],
    [computes && 1, (one) => `${tight(one)} ${one.pick(RELATIONS)} ${sizedNumber(one)}`],
    [computes && 1, (one) => `-${tight(one)}`],
    [computes && 3, (one) => (isConstant ? constantArithmetic : arithmetic)(one, context)],
  ]);
}

/** Only on plain signals, which keeps the circuits small. */
function arithmetic(random: Random, context: Context): string {
  const [a, b] = [recentSignal(random, context), recentSignal(random, context)];
  const { range } = a;
  const moved = (one: Random, low: number): string =>
    plus(`$signed({1'b0, ${bitOf(one, b)}})`, low);
  return random.oneOf([
    [3, () => `(${a.name} * ${b.name})`],
    [1, (one) => `$signed(${a.name} ${one.pick(["/", "%"])} (${b.name} | 2'sb01))`],
    [2, (one) => `(${a.name} ${one.pick(SHIFTS)} ${b.name})`],
    [
      range !== undefined && range.width.least > 1 && 2,
      (one) => `${a.name}[${moved(one, range!.low)}]`,
    ],
    [
      range !== undefined && range.width.least > 2 && 2,
      (one) => `${a.name}[${moved(one, range!.low)} +: 2]`,
    ],
  ]);
}

function constantArithmetic(random: Random, context: Context): string {
  const [a, b] = [operand(random, context, 0), operand(random, context, 0)];
  return random.oneOf([
    [2, () => `(${a} * ${b})`],
    [2, (one) => `(${a} ${one.pick(["/", "%"])} (${b} | 2'sb01))`],
    [1, (one) => `(${a} ** 2'd${one.between(0, 3)})`],
    [!context.needsSize && 1, (one) => `$clog2(${one.between(1, 40)})`],
  ]);
}

/** An expression of numbers and parameters. */
export function constant(random: Random, scope: Scope, depth = 2): string {
  return expression(random, { ...scope, signals: [], functions: [], isConstant: true }, depth);
}

/** A constant expression whose value lies within `WIDTHS`. */
export function widthConstant(random: Random, scope: Scope): string {
  const { least, most } = WIDTHS;
  const widths = scope.widths.filter((width) => width.least === least);
  return random.oneOf([
    [3, (one) => one.pick(["", "", "3'd", "4'sd"]) + one.between(least, most)],
    [widths.length > 0 && 3, (one) => one.pick(widths).text],
    [widths.length > 0 && 2, (one) => `${least + most} - ${one.pick(widths).text}`],
    [1, (one) => `((${constant(one, scope, 1)}) & ${most - least}) + ${least}`],
  ]);
}
