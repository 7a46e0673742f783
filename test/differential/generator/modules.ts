// One module: its parameters and ports in either style, and a driver for each of its signals.
import type { Random } from "../random";
import { anyNumber, constant, expression } from "./expressions";
import { type Binding, driveNet } from "./nets";
import { combinational, functionLines, type Procedure, register } from "./procedures";
import {
  anyRange,
  anySignal,
  declared,
  type Dialect,
  indented,
  type Module,
  type Parameter,
  type Port,
  type Scope,
  type Signal,
  WIDTHS,
} from "./scope";
import { IMPORTED, typedVariable } from "./system-verilog";

export interface ParameterValues extends Parameter {
  /** What follows the keyword `parameter`. */
  declaration: string;
  /** What the user sets it to, in a top module. */
  setting?: string;
  /** Its value there, if that can be written without its module. */
  literal?: string;
  /** Another value that it could have. */
  other: string;
}

export interface MadeModule extends Module {
  parameters: ParameterValues[];
}

export function settingsOf({ parameters }: MadeModule): Binding[] {
  return parameters.flatMap(({ name, setting }) => (setting ? [{ name, value: setting }] : []));
}

function widthParameter(random: Random, scope: Scope, name: string): ParameterValues {
  const { least, most } = WIDTHS;
  const type = random.pick(["", "", "integer ", "[3:0] "]);
  const usual = random.between(least, most);
  const [set] = random.some(1, 0.4, (one) => one.between(least, most));
  const value = set ?? usual;
  scope.widths.push({ text: name, least, value, isSigned: type === "integer " });
  scope.constants.push({ name, signed: false });
  return {
    name,
    isWidth: true,
    declaration: `${type}${name} = ${usual}`,
    setting: set?.toString(),
    literal: String(value),
    other: String(value === most ? least : value + 1),
  };
}

/** Without a range or `integer`, a parameter takes the width of its value. */
function constantDeclaration(random: Random, scope: Scope, name: string, value: string): string {
  const range = random.chance(0.6) ? anyRange(random.fork(), scope.widths) : undefined;
  const signal = { name, range, signed: random.chance(range ? 0.4 : 0.2) };
  scope.constants.push(signal);
  const isInteger = !range && random.chance(0.25);
  return `${isInteger ? `integer ${name}` : declared(signal)} = ${value}`;
}

function valueParameter(random: Random, scope: Scope, name: string): ParameterValues {
  const isComputed = random.chance(0.4);
  const usual = isComputed ? constant(random, scope) : anyNumber(random.fork());
  const [setting] = random.some(1, 0.4, anyNumber);
  return {
    name,
    isWidth: false,
    declaration: constantDeclaration(random.fork(), scope, name, usual),
    setting,
    literal: setting ?? (isComputed ? undefined : usual),
    other: anyNumber(random.fork()),
  };
}

interface Driven extends Procedure {
  keyword: string;
}

/** Drives a signal from those before it, so that no loop can arise, and adds it to the scope. */
function drive(random: Random, scope: Scope, target: Signal): Driven {
  const [net, variable] = scope.packageName ? ["wire", "logic"] : ["wire", "reg"];
  const typed = (one: Random): string[] => {
    const { lines, parts } = typedVariable(one, scope, `${target.name}_typed`);
    const signals = [...scope.signals.slice(-1), ...parts.map((name) => ({ name, signed: false }))];
    const value = `${one.pick(parts)} ^ (${expression(one, { ...scope, signals }, 2)})`;
    return [...lines, `assign ${target.name} = ${value};`];
  };
  const driven = random.oneOf<Driven>([
    [5, (one) => ({ keyword: net, lines: driveNet(one, scope, target) })],
    [
      scope.isBehavioural && 2,
      (one) => ({ keyword: variable, ...combinational(one, scope, target) }),
    ],
    [!!scope.clocking && 5, (one) => ({ keyword: variable, ...register(one, scope, target) })],
    [!!scope.packageName && 5, (one) => ({ keyword: net, lines: typed(one) })],
  ]);
  scope.signals.push(target);
  return driven;
}

function declarationOf(signal: Signal, { keyword, start }: Driven): string {
  return `${keyword} ${declared(signal)}${start ? ` = ${start}` : ""}`;
}

function wireLines(random: Random, scope: Scope, name: string): string[] {
  const signal = anySignal(random.fork(), name, scope.widths);
  const driven = drive(random, scope, signal);
  const [, value] = new RegExp(`^assign ${name} = (.*);$`).exec(driven.lines.join("\n")) ?? [];
  if (value && random.chance(0.5))
    return [`${declarationOf(signal, { ...driven, start: value })};`];
  return [`${declarationOf(signal, driven)};`, ...driven.lines];
}

/** The first output is a vector, so that every scalar output is one that must stay exact. */
export function anyModule(
  random: Random,
  name: string,
  dialect: Dialect,
  modules: Module[],
): MadeModule {
  const { packageName, clocking, isBehavioural } = dialect;
  const scope: Scope = {
    ...dialect,
    widths: [...dialect.widths],
    signals: [],
    constants: packageName ? [...IMPORTED] : [],
    functions: [],
    modules,
  };
  const parameters = random.some(4, 0.45, (one, index) =>
    (index % 2 === 0 ? widthParameter : valueParameter)(one, scope, "WKNM"[index]),
  );
  const signal = (one: Random, port: string): Signal => anySignal(one, port, scope.widths);
  const inputs = [
    signal(random.fork(), "a"),
    ...random.some(2, 0.7, (one, index) => signal(one, "bc"[index])),
  ];
  const outputs = [
    { name: "p", range: anyRange(random.fork(), scope.widths, 2), signed: random.chance(0.4) },
    ...random.some(2, 0.5, (one, index) => signal(one, "qr"[index])),
  ];
  scope.signals.push(...inputs);
  const body = [
    ...random.some(1, 0.3, (one) => [
      `localparam ${constantDeclaration(one.fork(), scope, "L", constant(one, scope))};`,
    ]),
    ...random.some(isBehavioural ? 1 : 0, 0.3, (one) => {
      const lines = functionLines(one, scope, "f");
      scope.functions.push({ name: "f", arity: 2 });
      return lines;
    }),
    ...random.some(3, isBehavioural ? 0.35 : 0.55, (one, index) =>
      wireLines(one, scope, "tuv"[index]),
    ),
  ].flat();
  const controls = (clocking ? ["clk", "rst"] : []).map((port) => ({
    name: port,
    signed: false,
    isControl: true,
  }));
  const ports = random.shuffled<Port & { declaration: string }>([
    ...[...controls, ...inputs].map((port) => ({
      ...port,
      direction: "input" as const,
      declaration: `input ${declared(port)}`,
    })),
    ...outputs.map((port) => {
      const driven = drive(random.fork(), scope, port);
      body.push(...driven.lines);
      const declaration = `output ${declarationOf(port, driven).replace(/^wire /, "")}`;
      return { ...port, direction: "output" as const, declaration };
    }),
  ]);
  const imports = packageName ? [`import ${packageName}::*;`] : [];
  const listed = parameters.map(({ declaration }) => `parameter ${declaration}`);
  const head = random.chance(0.3)
    ? [
        `module ${name} (${ports.map((port) => port.name).join(", ")});`,
        ...indented([
          ...imports,
          ...[...listed, ...ports.map((port) => port.declaration)].map((line) => `${line};`),
        ]),
      ]
    : [
        [
          "module",
          name,
          ...imports,
          ...(listed.length > 0 ? [`#(${listed.join(", ")})`] : []),
          "(",
        ].join(" "),
        ports.map(({ declaration }) => `  ${declaration}`).join(",\n"),
        ");",
      ];
  return {
    name,
    parameters,
    ports,
    text: [...head, ...indented(body), "endmodule", ""].join("\n"),
  };
}
