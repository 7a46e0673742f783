#!/usr/bin/env node
import path from "node:path";
import { pathToFileURL } from "node:url";
import { CommanderError } from "commander";
import { version } from "../../../package.json";
import { assetPath } from "../runtime/assets";
import { Cancelled, InputError, WorkerStopped } from "../runtime/errors";
import { approximate } from "./approximate";
import { check } from "./check";
import { compare } from "./compare";
import { convert } from "./convert";
import { draw } from "./draw";
import { generate } from "./generate";
import { identify } from "./identify";
import { image } from "./image";
import { examples, Exit, printError, printFailure } from "./output";
import { SimulatorCommand } from "./simulator-arguments";
import { sweep } from "./sweep";
import { testbench } from "./testbench";
import { verify } from "./verify";
import { voltages } from "./voltages";
import { weights } from "./weights";

const program = new SimulatorCommand("inexact")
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
  approximate,
  sweep,
  compare,
  check,
  weights,
  convert,
  testbench,
  draw,
  generate,
  image,
  voltages,
  identify,
  verify,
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
    printError("Stopped before there was a result. Allow more --time.");
    process.exitCode = Exit.Undecided;
  } else {
    const { message } = error as Error;
    const isExpected = error instanceof InputError || error instanceof WorkerStopped;
    printError(isExpected ? message : `Internal error: ${message}`);
    process.exitCode = Exit.BadInput;
  }
}

// A reader such as `head` may close the pipe early, and a terminal may hang up.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE" && !process.stdout.isTTY) fail(printFailure(error));
});
process.stderr.on("error", () => {});
program.parseAsync().catch(fail);
