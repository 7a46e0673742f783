// What a clocked testbench tests: a copy of the approximate design, or the user's own module.
import { faninOf } from "../../datapath/datapath";
import type { Design } from "../../datapath/design";
import { overrideList } from "../../formats/verilog/header";
import { spellIdentifier } from "../../formats/verilog/keywords";
import type { Parameter } from "../../netlist/netlist";
import type { DesignClaim } from "../../proof/design/claim";
import { busOf, widthsOf } from "./checker";
import { block, DatapathText, indented } from "./datapath-text";

/** The approximate design as a module from the exact one's `x` to its `given`. */
export function copyOf(
  name: string,
  { exact, approximate }: DesignClaim,
): { lines: string[]; size: number } {
  const x = busOf("x", widthsOf(exact, exact.datapath.inputs));
  const given = busOf("given", widthsOf(exact, exact.outputs));
  const slices = new Map(exact.datapath.inputs.map((input, at) => [input.name, x.slices[at]]));
  const nodes = new Map(approximate.outputs.map((port) => [port.name, port.node]));
  const outputs = exact.outputs.map((port) => nodes.get(port.name) as number);
  const inputs = approximate.datapath.inputs.map((input) => slices.get(input.name) as string);
  const text = new DatapathText(approximate.datapath, outputs, inputs);
  const lines = [
    `module ${name} (input settle, input clock, input [${x.width - 1}:0] x, output reg [${given.width - 1}:0] given);`,
    ...indented([
      "localparam UNKNOWN = 1'b0;",
      ...text.declarations(),
      ...block("always @(posedge settle)", [
        ...text.evaluation(),
        ...outputs.map((node, at) => `${given.slices[at]} = ${text.name(node)};`),
      ]),
      ...block("always @(posedge clock)", text.advance()),
    ]),
    "endmodule",
  ];
  return { lines, size: text.size };
}

/** What drives each clock port. Undefined if the design has state that those alone do not clock. */
function clocksOf(design: Design, slices: string[]): Map<string, string> | undefined {
  const { datapath, inputs, outputs, pins } = design;
  const writes = datapath.memories.flatMap((memory) => memory.writes.map(({ enable }) => enable));
  if (pins.some(({ kind, node }) => kind === "enable" && !writes.includes(node))) return undefined;
  const names = datapath.inputs.map(({ name }) => name);
  const ticks = datapath.inputs.filter(({ kind }) => kind === "tick").length;
  const clocks = new Map<string, string>();
  for (const { name, role } of inputs.filter((port) => port.role?.endsWith("clock"))) {
    const tick = names.indexOf(`${role === "clock" ? "posedge" : "negedge"} ${name}`);
    if (ticks > 0 && tick < 0) return undefined;
    const pulse = ticks > 0 ? `(clock & ${slices[tick]})` : "clock";
    clocks.set(name, role === "clock" ? pulse : `!${pulse}`);
  }
  // The registers of `$past` need no clock of the design's.
  const needed = faninOf(
    datapath,
    outputs.map(({ node }) => node),
  );
  const hasState = writes.length > 0 || datapath.registers.some(({ node }) => needed[node]);
  return clocks.size >= Math.max(ticks, Number(hasState)) ? clocks : undefined;
}

/** With its ports by name. */
export function ownInstance(design: Design, parameters: Parameter[]): string[] {
  const { inputs } = design.datapath;
  const x = busOf("held", widthsOf(design, inputs));
  const given = busOf("given", widthsOf(design, design.outputs));
  const clocks = clocksOf(design, x.slices);
  if (!clocks || inputs.some(({ kind }) => kind === "box"))
    return [
      'initial $fatal(1, "FAIL: -DDUT cannot drive latches, black boxes, inner clocks or both edges of a clock. Check the copy.");',
    ];
  const connect = (name: string, value: string): string => `.${spellIdentifier(name)}(${value})`;
  const ports = [
    ...inputs.flatMap(({ name, kind }, at) =>
      kind === "port" ? connect(name, clocks.get(name) ?? x.slices[at]) : [],
    ),
    ...design.outputs.map(({ name }, at) => connect(name, given.slices[at])),
  ];
  return [`\`DUT${overrideList(parameters)} dut (${ports.join(", ")});`];
}
