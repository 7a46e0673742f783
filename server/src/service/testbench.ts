import { testbenchTask } from "../export/testbench";
import { save } from "../formats/save";
import type { Opened } from "../load/open";
import { checkOptions, type Given } from "../runtime/options";
import { type Caller, perform } from "./caller";
import { checkOutputOf } from "./deliver";
import { outputTo } from "./shared-options";

export const TESTBENCH_OPTIONS = outputTo("The .v file that the testbench goes to.");

/** A Verilog testbench that checks a circuit against its reference and budget. */
export async function testbench(
  opened: Opened,
  given: Given<typeof TESTBENCH_OPTIONS>,
  caller: Caller,
): Promise<string> {
  const options = checkOptions(TESTBENCH_OPTIONS, given, caller.spell);
  const { circuit, options: reading } = opened;
  checkOutputOf(opened, options, caller);
  const text = await perform(testbenchTask, { source: circuit.source, options: reading }, caller);
  if (options.output !== undefined) save(options.output, text);
  return text;
}
