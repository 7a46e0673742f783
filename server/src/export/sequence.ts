// A run of two designs, as a table and as a waveform.
import type { Node } from "../datapath/datapath";
import { isClocked } from "../datapath/design";
import { verilogName } from "../formats/verilog/header";
import { monitorOf } from "../metrics/clocked/monitor";
import { replay } from "../metrics/clocked/replay";
import { NOTHING_OMITTED } from "../metrics/clocked/undefined";
import type { Counterexample, DesignClaim } from "../proof/design/claim";

type Designs = Pick<DesignClaim, "exact" | "approximate">;

/** Decimal numbers by name. */
type Values = Record<string, string>;

export interface SequenceTable {
  /** Of the registers and memory words that have no start value. Those that start at 0 are left out. */
  start: Values;
  /** `inputs` leaves out the clocks. The outputs are by word, and by port where a port is in no word. */
  cycles: { inputs: Values; exact: Values; approximate: Values; error: Values }[];
}

interface Signal {
  name: string;
  node: Node;
  width: number;
  signed: boolean;
}

type Scope = keyof SequenceTable["cycles"][number];

/** What there is to show, and each cycle's values. An error is 0 while its word's `when` is false. */
function signalsOf(
  { exact, approximate }: Designs,
  run: Counterexample,
): { scopes: Record<Scope, Signal[]>; cycles: Iterable<bigint[]> } {
  const { builder, datapath, outputs, words } = monitorOf(exact, approximate, NOTHING_OMITTED);
  const signal = (name: string, node: Node, signed: boolean): Signal => ({
    name,
    node,
    width: builder.widthOf(node),
    signed,
  });
  const ports = new Map(exact.inputs.map((port) => [port.name, port]));
  const inputs = datapath.inputs
    .filter(({ name }) => !ports.get(name)?.role?.endsWith("clock"))
    .map(({ name, node }) => signal(name, node, ports.get(name)?.signed ?? false));
  const inWords = exact.outputs.map(() => 0);
  for (const { bits } of exact.words) for (const [port] of bits) inWords[port]++;
  const side = (which: "exact" | "approximate"): Signal[] => [
    ...words.map((one) => signal(one.word.name, one[which], one.word.signed)),
    ...exact.outputs
      .map(({ name, signed }, port) => signal(name, outputs[port][which], signed))
      .filter(({ width }, port) => inWords[port] < width),
  ];
  const error = words.map((one) => signal(one.word.name, one.error, true));
  return {
    scopes: { inputs, exact: side("exact"), approximate: side("approximate"), error },
    cycles: replay(datapath, run),
  };
}

export function sequenceTableOf(designs: Designs, run: Counterexample): SequenceTable {
  const { scopes, cycles } = signalsOf(designs, run);
  const start = [...run.start].filter(([, value]) => value !== 0n);
  return {
    start: Object.fromEntries(start.map(([name, value]) => [name, String(value)])),
    cycles: Array.from(cycles, (values) => {
      const shown = (scope: Scope): Values =>
        Object.fromEntries(
          scopes[scope].map(({ name, node, width, signed }) => [
            name,
            String(signed ? BigInt.asIntN(width, values[node]) : values[node]),
          ]),
        );
      return {
        inputs: shown("inputs"),
        exact: shown("exact"),
        approximate: shown("approximate"),
        error: shown("error"),
      };
    }),
  };
}

/** In nanoseconds. */
const PERIOD = 10;

/** In the printable characters of ASCII. */
function codeOf(number: number): string {
  const code = String.fromCharCode(33 + (number % 94));
  return number < 94 ? code : code + codeOf(Math.floor(number / 94) - 1);
}

/** A Value Change Dump. Each cycle's inputs come at its start, and the clock's edge ends it. */
export function vcdOf(designs: Designs, run: Counterexample): string {
  const { exact } = designs;
  const { scopes, cycles } = signalsOf(designs, run);
  const signals = Object.values(scopes).flat();
  const codes = new Map(signals.map((signal, at) => [signal, codeOf(at)]));
  const spell = (name: string): string => verilogName(name).replace(/^\$/, "_");
  const declare = (signal: Signal): string =>
    `$var wire ${signal.width} ${codes.get(signal)} ${spell(signal.name)} $end`;

  // Where there are several clocks, the inputs that say which one ticks are what counts.
  const ticks = exact.datapath.inputs.some(({ kind }) => kind === "tick");
  const ports = ticks ? [] : exact.inputs.filter(({ role }) => role?.endsWith("clock"));
  const clocks = (
    ports.length > 0 || !isClocked(exact) ? ports : [{ name: "cycle", role: "" }]
  ).map(({ name, role }, at) => ({
    name,
    code: codeOf(signals.length + at),
    falls: role === "falling-clock",
  }));
  const clockAt = (level: boolean): string[] =>
    clocks.map(({ code, falls }) => `${Number(level !== falls)}${code}`);
  const starts = [...run.start].filter(([, value]) => value !== 0n);
  const comments = [run.message, ...starts.map(([name, value]) => `${name} starts at ${value}.`)];
  const lines = [
    ...comments.map((comment) => `$comment ${comment.replaceAll("$end", "$ end")} $end`),
    "$timescale 1ns $end",
    `$scope module ${spell(exact.name)} $end`,
    ...clocks.map(({ name, code }) => `$var wire 1 ${code} ${spell(name)} $end`),
    ...scopes.inputs.map(declare),
    ...(["exact", "approximate", "error"] as const).flatMap((scope) => [
      `$scope module ${scope} $end`,
      ...scopes[scope].map(declare),
      "$upscope $end",
    ]),
    "$upscope $end",
    "$enddefinitions $end",
  ];
  let [time, before]: [number, bigint[]] = [0, []];
  for (const values of cycles) {
    lines.push(`#${time}`, ...clockAt(true));
    for (const signal of signals) {
      const [value, code] = [values[signal.node], codes.get(signal)];
      if (value !== before[signal.node])
        lines.push(signal.width === 1 ? `${value}${code}` : `b${value.toString(2)} ${code}`);
    }
    if (clocks.length > 0) lines.push(`#${time + PERIOD / 2}`, ...clockAt(false));
    [time, before] = [time + PERIOD, values];
  }
  return [...lines, `#${time}`, ""].join("\n");
}
