import * as service from "../service";
import { defineCommand, openFile, WORD_FLAGS } from "./command";
import { Exit, ProgressBar } from "./output";

const EXITS = { correct: Exit.Done, wrong: Exit.CheckFailed, unknown: Exit.Undecided };

export const verify = defineCommand({
  name: "verify",
  description: "prove that a circuit multiplies, or find operands on which it does not",
  operands: ["<file>"],
  options: { ...service.OPTIONS.verify, ...WORD_FLAGS },
  examples: [
    ["Exit 0 if it is correct, 1 if wrong, 3 if unknown", "verify examples/multiplier6.blif"],
    ["In two's complement, for a script", "verify booth16.blif --signed --json"],
  ],
  async run([file], run) {
    const { seconds = service.OPTIONS.verify.seconds.usual } = run.options;
    const [opened, options] = await openFile(file, run, seconds);
    const bar = new ProgressBar(seconds);
    // A bar moves only while this thread is free.
    const caller = {
      ...run.caller,
      mayBlock: !process.stderr.isTTY,
      onProgress: (step: string) => void (bar.text = step),
    };
    const result = await service.verify(opened, options, caller).finally(() => bar.close());
    process.exitCode = EXITS[result.verdict];
    run.print(result, () => service.verificationLines(result));
  },
});
