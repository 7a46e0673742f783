import * as service from "../service";
import { defineCommand, openFile, WORD_FLAGS } from "./command";

export const identify = defineCommand({
  name: "identify",
  description: "recognise a multiplier's generator, tree and final adder",
  operands: ["<file>"],
  options: WORD_FLAGS,
  examples: [
    ["The three likeliest architectures", "identify examples/multiplier6.blif"],
    ["The same, for a script", "identify examples/multiplier6.blif --json"],
  ],
  async run([file], run) {
    const [opened] = await openFile(file, run);
    const found = await service.identify(opened, run.caller);
    run.print(found, () => service.identificationLines(found));
  },
});
