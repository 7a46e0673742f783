import * as service from "../service";
import { defineCommand, openSubject } from "./command";

export const testbench = defineCommand({
  name: "testbench",
  description: "write a Verilog testbench that checks a circuit against its reference and budget",
  operands: ["<file>"],
  options: { ...service.OPTIONS.testbench, ...service.OPTIONS.read },
  examples: [
    [
      "Run it with: iverilog -o bench bench.v && vvp bench",
      "testbench small.blif --reference examples/multiplier6.blif --budget wce=1% -o bench.v",
    ],
  ],
  async run([file], run) {
    await service.testbench(...openSubject(file, run), run.caller);
    run.print({ file: run.options.output }, () => [`Wrote ${run.options.output}`]);
  },
});
