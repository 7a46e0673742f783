import type { Command } from "commander";
import { testbenchTask } from "../export/testbench";
import { resolveNamed } from "../formats/files";
import { save } from "../formats/save";
import { Job } from "../runtime/job";
import { openCircuit } from "./input";
import {
  checkOutput,
  type CommonFlags,
  type OutputFlags,
  readOptions,
  withBudgetFlags,
  withCommonFlags,
  withOutputFlags,
} from "./options";
import { examples, printResult } from "./output";

export function addTestbench(program: Command): void {
  withOutputFlags(withBudgetFlags(withCommonFlags(program.command("testbench"))), "a .v file")
    .description("write a Verilog testbench that checks a circuit against its reference and budget")
    .argument("<file>")
    .addHelpText(
      "after",
      examples([
        "Run it with: iverilog -o bench bench.v && vvp bench",
        "testbench small.blif --reference examples/multiplier6.blif --budget wce=1% -o bench.v",
      ]),
    )
    .action(testbench);
}

async function testbench(file: string, flags: CommonFlags & OutputFlags): Promise<void> {
  const { source, format, reference } = (await openCircuit(file, readOptions(flags))).circuit;
  checkOutput(flags, [file, ...(reference ? [resolveNamed(reference.text, reference)] : [])]);
  save(
    flags.output,
    await testbenchTask.run({ source, options: { ...readOptions(flags), format } }, new Job()),
  );
  printResult(flags.json, { file: flags.output }, () => [`Wrote ${flags.output}`]);
}
