import type { Simplified } from "../../../common/results";
import { writeBlif } from "../formats/blif/writer";
import { ENDINGS_TEXT, requireOutputFormat } from "../formats/formats";
import { save } from "../formats/save";
import type { Opened } from "../load/open";
import { read, soundCircuit } from "../load/read";
import { withLogicOf } from "../metrics/pairing/with-logic";
import { gateCount } from "../netlist/gates";
import type { Netlist } from "../netlist/netlist";
import { writtenFrom } from "../rewrite/flat-copy";
import { simplifyTask } from "../rewrite/simplify";
import { text, toggle } from "../runtime/option-kinds";
import { checkOptions, type Given } from "../runtime/options";
import { type Caller, perform } from "./caller";
import { checkOutputOf, warnOfLosses } from "./deliver";
import { outputTo } from "./shared-options";

export const CONVERT_OPTIONS = {
  ...outputTo(""),
  output: text({
    isRequired: true,
    help: `A ${ENDINGS_TEXT} file.`,
    flag: { short: "o", argument: "file" },
  }),
  simplify: toggle({ help: "Removes buffers, inverter pairs, constants and dead logic." }),
};

/** Writes a netlist flat, in the format of the output's ending. */
export async function convert(
  opened: Opened,
  given: Given<typeof CONVERT_OPTIONS>,
  caller: Caller,
): Promise<{ file: string; gates: number }> {
  const options = checkOptions(CONVERT_OPTIONS, given, caller.spell);
  const format = requireOutputFormat(options.output);
  const { circuit, rtl } = opened;
  checkOutputOf(opened, options, caller);
  const netlist = options.simplify
    ? await simplifiedFlat(circuit.netlist, caller)
    : circuit.netlist;
  save(options.output, writtenFrom(rtl ?? circuit.source, netlist, format));
  warnOfLosses(opened, options.output, caller);
  return { file: options.output, gates: gateCount(netlist) };
}

/** The circuit's own text without buffers, inverter pairs, constants and dead logic. */
export function simplify({ circuit, options }: Opened, caller: Caller): Promise<Simplified> {
  return perform(simplifyTask, { source: circuit.source, read: options }, caller, {
    stopping: "terminate",
  });
}

/** Simplifying works on text and on the top module alone, so the netlist is first written flat. */
async function simplifiedFlat(netlist: Netlist, caller: Caller): Promise<Netlist> {
  // A model for each box, as BLIF gives all instances of one the same pins.
  const boxes = netlist.boxes.map((box, index) => ({ ...box, model: `inexact_box${index}` }));
  const cut = { ...netlist, boxes };
  const source = { path: "flat.blif", text: writeBlif(cut) };
  const { text } = await perform(simplifyTask, { source }, caller, { stopping: "terminate" });
  const simplified = soundCircuit(read({ ...source, text })).netlist;
  return { ...withLogicOf(cut, simplified), boxes: netlist.boxes };
}
