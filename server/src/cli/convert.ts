import type { Command } from "commander";
import { writeBlif } from "../formats/blif/writer";
import { save } from "../formats/save";
import { requireOutputFormat, write } from "../formats/write";
import { read, soundCircuit } from "../load/read";
import { gateCount } from "../netlist/gates";
import type { Netlist } from "../netlist/netlist";
import { simplifyTask } from "../rewrite/simplify";
import { Job } from "../runtime/job";
import { openCircuit } from "./input";
import {
  checkOutput,
  type CommonFlags,
  type OutputFlags,
  readOptions,
  withCommonFlags,
  withOutputFlags,
} from "./options";
import { examples, printResult } from "./output";

export function addConvert(program: Command): void {
  withOutputFlags(withCommonFlags(program.command("convert")), "a .blif, .v, .aig or .aag file")
    .description("write a netlist flat, in another format")
    .argument("<file>")
    .option("--simplify", "remove buffers, inverter pairs, constants and dead logic")
    .addHelpText(
      "after",
      examples(
        [
          "Verilog, behavioural or not, to BLIF",
          "convert examples/adder16.v -o adder.blif --simplify",
        ],
        ["BLIF to binary AIGER", "convert examples/multiplier6.blif -o multiplier.aig"],
      ),
    )
    .action(convert);
}

async function convert(
  file: string,
  flags: CommonFlags & OutputFlags & { simplify?: boolean },
): Promise<void> {
  const format = requireOutputFormat(flags.output);
  checkOutput(flags, [file]);
  let { netlist } = (await openCircuit(file, readOptions(flags))).circuit;
  if (flags.simplify) netlist = await simplified(netlist);
  save(flags.output, write(netlist, format));
  printResult(flags.json, { file: flags.output, gates: gateCount(netlist) }, () => [
    `Wrote ${flags.output}`,
  ]);
}

/** Simplifying works on text and on the top module alone, so the netlist is first written flat. */
async function simplified(netlist: Netlist): Promise<Netlist> {
  const source = { path: "flat.blif", text: writeBlif(netlist) };
  const { text } = await simplifyTask.run({ source }, new Job());
  return withPortsOf(netlist, soundCircuit(read({ ...source, text })).netlist);
}

/** BLIF keeps the order of the ports' bits, but not their vectors. */
function withPortsOf({ name, ports, words }: Netlist, flat: Netlist): Netlist {
  return { ...flat, name, ports, words };
}
