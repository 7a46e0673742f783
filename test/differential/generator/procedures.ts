// `always` blocks and functions. None makes a latch, and none leaves a variable unknown.
import type { Random } from "../random";
import { bitOf, constant, expression, operand, recentSignal, sizedNumber } from "./expressions";
import { anyRange, anySignal, declared, indented, plus, type Scope, type Signal } from "./scope";

export interface Procedure {
  lines: string[];
  /** The start value, where the declaration must give it. */
  start?: string;
}

function statement(
  parent: Random,
  scope: Scope,
  target: Signal,
  operator: "=" | "<=",
  depth: number,
): string[] {
  const inner = (one: Random): string[] =>
    indented(statement(one, scope, target, operator, depth - 1));
  const assign = (one: Random, left: string): string[] => [
    `${left} ${operator} ${expression(one, scope, 2)};`,
  ];
  // Without `begin`, an `else` belongs to the nearest `if`, which is valid either way.
  const choice = (one: Random): string[] => [
    `if (${expression(one, scope, 1)})`,
    ...inner(one),
    ...one.some(1, 0.6, (other) => ["else", ...inner(other)]).flat(),
  ];
  return parent.fork().oneOf([
    [4, (one) => assign(one, target.name)],
    [1, (one) => assign(one, bitOf(one, target))],
    [depth > 0 && 3, choice],
    [depth > 0 && 3, (one) => caseStatement(one, scope, inner)],
    [depth > 0 && 1, (one) => ["begin", ...inner(one), ...inner(one), "end"]],
  ]);
}

/** Labels may overlap and leave gaps. */
function caseStatement(
  random: Random,
  scope: Scope,
  inner: (random: Random) => string[],
): string[] {
  const hasWildcards = random.chance(0.3);
  const label = (one: Random): string =>
    hasWildcards
      ? `3'b${[0, 1, 2].map(() => one.pick(["0", "1", "?"])).join("")}`
      : one.pick(["2'd", "", "3'sd", "-3'sd"]) + one.between(0, 3);
  const item = (one: Random): string[] => [
    `${[label(one), ...one.some(1, 0.3, label)].join(", ")}:`,
    ...inner(one),
  ];
  const items = [
    item(random.fork()),
    ...random.some(2, 0.7, item),
    ...random.some(1, 0.6, (one) => ["default:", ...inner(one)]),
  ];
  // Icarus 11 extends a signed subject wrongly, so this one is made unsigned.
  const subject = `${operand(random, scope, random.between(0, 1))} ^ 1'b0`;
  const head = `${hasWildcards ? "casez" : "case"} (${subject})`;
  return [head, ...indented(items.flat()), "endcase"];
}

/** Assigns the whole variable first, and may then read it. */
function computation(random: Random, scope: Scope, target: Signal): string[] {
  const { name, range } = target;
  const later = { ...scope, signals: [...scope.signals, target] };
  const loop = (one: Random): string[] => [
    `begin : ${name}_loop`,
    "  integer i;",
    `  for (i = 0; i < ${range!.width.text}; i = i + 1)`,
    `    ${name}[${plus("i", range!.low)}] = ${operand(one, later, 1)} >> i;`,
    "end",
  ];
  return [
    `${name} = ${recentSignal(random, scope).name} ^ ${operand(random, scope, 1)};`,
    ...statement(random, later, target, "=", 2),
    ...random.some(range ? 1 : 0, 0.2, loop).flat(),
  ];
}

export function combinational(random: Random, scope: Scope, target: Signal): Procedure {
  const head = random.pick(["always @*", "always @(*)"]);
  // A simulator never runs a block whose signals have had their values from the start.
  const wake = [
    "// synthesis translate_off",
    `if (${scope.parent}.started) ;`,
    "// synthesis translate_on",
  ];
  const body = [...computation(random, scope, target), ...wake];
  return { lines: [`${head} begin`, ...indented(body), "end"] };
}

export function register(random: Random, outer: Scope, target: Signal): Procedure {
  const { name } = target;
  const { isResetLow, startsInReset } = outer.clocking!;
  const scope = { ...outer, signals: [...outer.signals, target] };
  const reset = random.pick(["none", "synchronous", "asynchronous", "asynchronous"]);
  const edges = [
    `${random.pick(["posedge", "posedge", "negedge"])} clk`,
    ...(reset === "asynchronous" ? [`${isResetLow ? "negedge" : "posedge"} rst`] : []),
  ];
  const body: string[] = [];
  const resetValue = constant(random, scope, 1);
  if (reset !== "none")
    body.push(`if (${isResetLow ? "!" : ""}rst) ${name} <= ${resetValue};`, "else");
  body.push(...random.some(1, 0.4, (one) => `if (${bitOf(one, recentSignal(one, outer))})`));
  body.push(...indented(statement(random, scope, target, "<=", 1)));
  const keyword = scope.packageName ? "always_ff" : "always";
  const lines = [`${keyword} @(${random.shuffled(edges).join(" or ")})`, ...indented(body)];
  const start = (one: Random): string =>
    one.chance(0.3) ? constant(one, scope, 1) : sizedNumber(one);
  return random.oneOf<Procedure>([
    [2, (one) => ({ lines, start: start(one) })],
    [!scope.packageName && 1, (one) => ({ lines: [`initial ${name} = ${start(one)};`, ...lines] })],
    [reset === "asynchronous" && startsInReset && 6, () => ({ lines })],
  ]);
}

/** A function of two arguments, which reads no signal of its module. */
export function functionLines(random: Random, outer: Scope, name: string): string[] {
  const result = { name, range: anyRange(random.fork(), outer.widths), signed: random.chance(0.4) };
  const signals = ["m", "n"].map((one) => anySignal(random.fork(), one, outer.widths));
  const inputs = signals.map((one) => `input ${declared(one)}`).join(", ");
  // Icarus 11 miscompiles some reads of a function's own name, so a variable holds the result.
  const variable = { ...result, name: "k" };
  const body = [...computation(random, { ...outer, signals }, variable), `${name} = k;`];
  return [
    `function ${random.chance(0.5) ? "automatic " : ""}${declared(result)}(${inputs});`,
    ...indented([`reg ${declared(variable)};`, "begin", ...indented(body), "end"]),
    "endfunction",
  ];
}
