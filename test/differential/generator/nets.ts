// The ways to drive a net: assignments, gates, instances, `ifdef` and `generate`.
import type { Random } from "../random";
import { bitOf, constant, expression, operand, recentSignal, widthConstant } from "./expressions";
import {
  anySignal,
  declared,
  highIndex,
  indented,
  type Module,
  plus,
  type Scope,
  type Signal,
  span,
} from "./scope";
import { IMPORTED } from "./system-verilog";

/** Lines that drive every bit of `target`. Any name that they declare starts with its name. */
export function driveNet(random: Random, scope: Scope, target: Signal, nesting = 1): string[] {
  const { name, range } = target;
  const canNest = nesting > 0;
  const inner = (one: Random): string[] => driveNet(one.fork(), scope, target, nesting - 1);
  return random.oneOf([
    [6, (one) => [`assign ${name} = ${expression(one, scope, 3)};`]],
    [1, (one) => withOverflow(one, scope, target)],
    [range !== undefined && range.width.least > 1 && 2, (one) => inParts(one, scope, target)],
    [scope.modules.length > 0 && 6, (one) => instance(one, scope, target)],
    [canNest && scope.switches.length > 0 && 3, (one) => conditional(one, scope.switches, inner)],
    [canNest && scope.isBehavioural && 1.5, (one) => generateIf(one, scope, target, inner)],
    [canNest && scope.isBehavioural && !!range && 1.5, (one) => generateFor(one, scope, target)],
    [!range && 4, (one) => [gate(one, scope, name)]],
  ]);
}

/** An `ifdef` whose every branch is made by `branch`. */
export function conditional(
  random: Random,
  switches: string[],
  branch: (random: Random) => string[],
): string[] {
  const arm = (one: Random, word: string): string[] => [
    `\`${word} ${one.pick(switches)}`,
    ...indented(branch(one)),
  ];
  return [
    ...arm(random, random.pick(["ifdef", "ifdef", "ifndef"])),
    ...random.some(2, 0.3, (one) => arm(one, "elsif")).flat(),
    "`else",
    ...indented(branch(random)),
    "`endif",
  ];
}

function withOverflow(random: Random, scope: Scope, { name }: Signal): string[] {
  const rest = anySignal(random.fork(), `${name}_rest`, scope.widths);
  const parts = random.shuffled([name, rest.name]).join(", ");
  return [`wire ${declared(rest)};`, `assign {${parts}} = ${expression(random, scope, 3)};`];
}

function inParts(random: Random, scope: Scope, target: Signal): string[] {
  const { name } = target;
  const range = target.range!;
  const [bit, rest] = random.chance(0.5)
    ? [highIndex(range), span(range, range.low, highIndex(range, 1))]
    : [range.low, span(range, range.low + 1, highIndex(range))];
  return [
    gate(random.fork(), scope, `${name}[${bit}]`),
    `assign ${name}${rest} = ${expression(random, scope, 2)};`,
  ];
}

function gate(random: Random, scope: Scope, output: string): string {
  const input = (one: Random): string => bitOf(one, recentSignal(one, scope));
  const kind = random.pick(["buf", "not", "and", "nand", "or", "nor", "xor", "xnor"]);
  const more = /buf|not/.test(kind) ? [] : [input(random), ...random.some(1, 0.3, input)];
  return `${kind} (${[output, input(random), ...more].join(", ")});`;
}

function generateIf(
  random: Random,
  scope: Scope,
  { name }: Signal,
  branch: (random: Random) => string[],
): string[] {
  return [
    `generate if (${constant(random, scope, 1)}) begin : ${name}_then`,
    ...indented(branch(random)),
    `end else begin : ${name}_else`,
    ...indented(branch(random)),
    "end endgenerate",
  ];
}

function generateFor(random: Random, scope: Scope, { name, range }: Signal): string[] {
  const { width, low } = range!;
  const index = `${name}_i`;
  return [
    `genvar ${index};`,
    `generate for (${index} = 0; ${index} < ${width.text}; ${index} = ${index} + 1) begin : ${name}_each`,
    `  assign ${name}[${plus(index, low)}] = (${expression(random, scope, 2)}) >> ${index};`,
    "end endgenerate",
  ];
}

/** Tools differ on an operator that is narrower than its port, and we refuse it. None arises here. */
function pinValue(random: Random, outer: Scope): string {
  // Icarus 11 takes an imported name anywhere on a pin for a new net.
  const scope = { ...outer, constants: outer.constants.filter((one) => !IMPORTED.includes(one)) };
  return random.oneOf([
    // It also keeps the sign of a vector that a select covers, unless that is in braces.
    [5, (one) => expression(one, scope, 0).replace(/^\w+\[.*\]$/, "{$&}")],
    [1, (one) => `{${expression(one, { ...scope, needsSize: true }, 2)}}`],
    [2, (one) => `${operand(one, scope, 2)} ^ 8'${one.pick(["d", "sd"])}${one.between(0, 127)}`],
  ]);
}

/** Widths on the two sides of a port often differ, as Verilog allows. */
function instance(random: Random, scope: Scope, target: Signal): string[] {
  const module = random.pick(scope.modules);
  const name = `${target.name}_unit`;
  const taken = random.pick(module.ports.filter(({ direction }) => direction === "output"));
  const pins = module.ports.map((port) => {
    const pin = random.fork();
    if (port.isControl) return { name: port.name, value: port.name };
    if (port.direction === "output")
      return { name: port.name, value: port === taken ? target.name : "" };
    return { name: port.name, value: pinValue(pin, scope) };
  });
  const connections = random.chance(0.4) ? pins.map(({ value }) => value) : byName(random, pins);
  const given = overrides(random.fork(), scope, module);
  const statement = (list: string[]): string =>
    `${module.name}${list.length > 0 ? ` #(${list.join(", ")})` : ""} ${name} (${connections.join(", ")});`;
  const leading = given.filter((one, index) => one.name === module.parameters[index].name);
  return random.oneOf([
    [5, (one) => [statement(byName(one, given))]],
    [4, () => [statement(leading.map(({ value }) => value))]],
    [
      1,
      () => [statement([]), ...given.map((one) => `defparam ${name}.${one.name} = ${one.value};`)],
    ],
  ]);
}

export interface Binding {
  name: string;
  value: string;
}

export function byName(random: Random, bindings: Binding[]): string[] {
  return random.shuffled(bindings).map(({ name, value }) => `.${name}(${value})`);
}

function overrides(random: Random, scope: Scope, { parameters }: Module): Binding[] {
  return random.some(parameters.length, 0.7, (one, index) => {
    const { name, isWidth } = parameters[index];
    return { name, value: (isWidth ? widthConstant : constant)(one, scope) };
  });
}
