// Rewrites without a search, and what Icarus makes of a text.
import { forceGate } from "../../server/src/rewrite/force-gate";
import { circuitOf } from "./circuits";
import { run, scratch } from "./tools";

/** The text with one net tied to 0. */
export function tied(text: string, net: string, options = {}): string {
  const circuit = circuitOf(text, options);
  return forceGate(circuit, circuit.netlist.names.indexOf(net), { value: 0 });
}

/** What Icarus says against a text: nothing, if it compiles. */
export function complaintOf(text: string, ...flags: string[]): string {
  const { status, stderr } = run("iverilog", [...flags, "-tnull", scratch({ "m.v": text })("m.v")]);
  return status === 0 ? "" : stderr;
}
