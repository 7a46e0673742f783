// Simulates top modules inside their parents. Starting Icarus costs more than a small design does,
// so many share one run.
import fs from "node:fs";
import path from "node:path";
import { run } from "../support/tools";
import type { Trace } from "./evaluation";
import { indented } from "./generator/scope";
import type { Trial } from "./trial";

export interface Simulation {
  trial: Trial;
  /** The folder of the design. */
  folder: string;
  /** The parent's file, and those that give the top. */
  files: string[];
}

/** What the parent printed, or why Icarus stopped. */
export type Outcome = Trace | Error;

/** A module that applies the trial's vectors, and prints the outputs after each change. */
export function parentText({ seed, design, parent }: Trial, overrides: string[]): string {
  const { pins, vectors, firstClock, isByPosition } = parent;
  const inputs = pins.filter(({ name }) => name in vectors[0]);
  const outputs = pins.filter(({ direction }) => direction === "output").map(({ name }) => name);
  const size = inputs.reduce((sum, { width }) => sum + width, 0);
  const digits = vectors
    .toReversed()
    .flatMap((vector) =>
      inputs.map(({ name, width }) => vector[name].toString(2).padStart(width, "0")),
    )
    .join("");
  const connections = isByPosition
    ? pins.map(({ name }) => name)
    : pins.map(({ name }) => `.${name}(${name})`).sort();
  const given = overrides.length > 0 ? ` #(${overrides.join(", ")})` : "";
  const sample = `#1 $display("${seed}:${outputs.map(() => "%b").join(" ")}", ${outputs.join(", ")});`;
  const steps = [
    `#1 {${inputs.map(({ name }) => name).join(", ")}} = vectors[i * ${size} +: ${size}];`,
    sample,
    ...(firstClock === undefined ? [] : [`#1 clk = (i + ${firstClock}) % 2;`, sample]),
  ];
  const body = [
    ...pins.map(
      (pin) => `${pin.direction === "input" ? "reg" : "wire"} [${pin.width - 1}:0] ${pin.name};`,
    ),
    `${design.top.name}${given} unit (${connections.join(", ")});`,
    `reg [${digits.length - 1}:0] vectors = ${digits.length}'h${BigInt(`0b${digits}`).toString(16)};`,
    "reg started;",
    "initial #1 started = 1;",
    "integer i;",
    `initial for (i = 0; i < ${vectors.length}; i = i + 1) begin`,
    ...indented(steps),
    "end",
  ];
  return [`module parent_${seed};`, ...indented(body), "endmodule", ""].join("\n");
}

function isSystemVerilog({ trial }: Simulation): boolean {
  return trial.design.dialect.packageName !== undefined;
}

/** The arguments of `iverilog`. Without the second, it widens expressions beyond the standard. */
export function icarusArguments(simulations: Simulation[]): string[] {
  return [
    isSystemVerilog(simulations[0]) ? "-g2012" : "-g2005",
    "-gstrict-expr-width",
    ...simulations.flatMap(({ trial: { seed, design }, folder }) => [
      `-sparent_${seed}`,
      ...design.compiled.defines.map((define) => `-D${define}`),
      ...design.compiled.includes.map((include) => `-I${path.join(folder, include)}`),
    ]),
    ...simulations.flatMap(({ files }) => files),
  ];
}

function runTogether(simulations: Simulation[]): Outcome[] {
  if (simulations.length === 0) return [];
  const program = path.join(simulations[0].folder, "simulation.vvp");
  const compiled = run("iverilog", ["-o", program, ...icarusArguments(simulations)]);
  const { status, stdout, stderr, error } =
    compiled.status === 0 ? run("vvp", ["-n", program]) : compiled;
  fs.rmSync(program, { force: true });
  if (error) throw error;
  if (status !== 0) {
    if (simulations.length === 1) return [new Error(`${stderr}${stdout}`.trim())];
    const half = simulations.length >> 1;
    return [simulations.slice(0, half), simulations.slice(half)].flatMap(runTogether);
  }
  const traces = new Map(simulations.map(({ trial }) => [String(trial.seed), [] as Trace]));
  for (const [, seed, bits] of stdout.matchAll(/^(\d+):(.*?)\r?$/gm)) traces.get(seed)?.push(bits);
  return [...traces.values()];
}

/** The outcome of each simulation. No two may be of one trial, as their modules share names. */
export function simulate<One extends Simulation>(simulations: One[]): Map<One, Outcome> {
  const groups = [true, false].map((kind) =>
    simulations.filter((one) => isSystemVerilog(one) === kind),
  );
  return new Map(
    groups.flatMap((group) =>
      runTogether(group).map((outcome, index) => [group[index], outcome] as const),
    ),
  );
}
