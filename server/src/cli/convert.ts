import * as service from "../service";
import { defineCommand, openFile, WORD_FLAGS } from "./command";

export const convert = defineCommand({
  name: "convert",
  description: "write a netlist flat, in another format",
  operands: ["<file>"],
  options: { ...service.OPTIONS.convert, ...WORD_FLAGS },
  examples: [
    ["Verilog, behavioural or not, to BLIF", "convert examples/adder16.v -o adder.blif --simplify"],
    ["BLIF to binary AIGER", "convert examples/multiplier6.blif -o multiplier.aig"],
  ],
  async run([file], run) {
    const result = await service.convert(...(await openFile(file, run)), run.caller);
    run.print(result, () => [`Wrote ${result.file}`]);
  },
});
