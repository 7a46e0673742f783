#!/usr/bin/env node
import path from "node:path";
import { pathToFileURL } from "node:url";
import { Command, CommanderError } from "commander";
import { version } from "../../../package.json";
import { assetPath } from "../runtime/assets";
import { Cancelled, InputError, WorkerStopped } from "../runtime/errors";
import { addApproximate } from "./approximate";
import { addCheck } from "./check";
import { addCompare } from "./compare";
import { addConvert } from "./convert";
import { addDraw } from "./draw";
import { addGenerate } from "./generate";
import { addIdentify } from "./identify";
import { addImage } from "./image";
import { Exit } from "./options";
import { examples, printable, printFailure } from "./output";
import { addSweep } from "./sweep";
import { addTestbench } from "./testbench";
import { addVerify } from "./verify";
import { addVoltages } from "./voltages";
import { addWeights } from "./weights";

const program = new Command("inexact")
  .description("Approximate circuits with a proved error.")
  .version(version)
  .showHelpAfterError("Add --help for usage.")
  .addHelpText(
    "after",
    `
Examples:
  inexact approximate multiplier.blif --wce 1% -o small.blif
  inexact compare multiplier.blif small.blif
  inexact approximate --help

Exit: 0 done, 1 a check failed, 2 bad input or usage, 3 undecided in the time given.`,
  )
  .addHelpText(
    "after",
    () => `Circuits to try are in ${path.join(assetPath("cli.js"), "../../examples")}`,
  )
  .exitOverride();

const COMMANDS = [
  addApproximate,
  addSweep,
  addCompare,
  addCheck,
  addWeights,
  addConvert,
  addTestbench,
  addDraw,
  addGenerate,
  addImage,
  addVoltages,
  addIdentify,
  addVerify,
];
for (const add of COMMANDS) add(program);

program
  .command("lsp")
  .description("run the language server")
  .requiredOption("--stdio", "talk over standard input and output")
  .option("--clientProcessId <pid>", "exit when this process does")
  .addHelpText("after", examples(["Give your editor this command", "lsp --stdio"]))
  .action(async () => void (await import(pathToFileURL(assetPath("server.js")).href)));

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? Exit.Done : Exit.BadInput;
  } else if (error instanceof Cancelled) {
    console.error("Stopped before there was a result. Allow more --time.");
    process.exitCode = Exit.Undecided;
  } else {
    const { message } = error as Error;
    const isExpected = error instanceof InputError || error instanceof WorkerStopped;
    console.error(printable(isExpected ? message : `Internal error: ${message}`));
    process.exitCode = Exit.BadInput;
  }
}

// A reader such as `head` may close the pipe early.
process.stdout.on(
  "error",
  (error: NodeJS.ErrnoException) => error.code !== "EPIPE" && fail(printFailure(error)),
);
program.parseAsync().catch(fail);
