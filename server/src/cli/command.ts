// What every command of the command line has in common.
import { Argument, type Command } from "commander";
import type { ApproximateProgress } from "../../../common/approximation";
import { toggle } from "../runtime/option-kinds";
import { type Given, omit, type OptionTable, pick } from "../runtime/options";
import * as service from "../service";
import { addFlags, flagName } from "./flags";
import { examples, printError, printResult, ProgressBar, showStatus } from "./output";
import { catchInterrupt } from "./signals";

/** For a command that has no use for a reference or a budget. */
export function withoutBudget<Table extends typeof service.OPTIONS.read>(
  table: Table,
): Omit<Table, "reference" | "budget"> {
  const { reference, budget } = table;
  return omit({ reference, budget }, table);
}

/** The flags that say how a file's ports are read. */
export const WORD_FLAGS = withoutBudget(service.OPTIONS.read);

const JSON_FLAG = { json: toggle({ help: "Prints one JSON object." }) };

/** One run of a command. */
export interface Run<Table> {
  options: Given<Table>;
  caller: service.Caller<unknown>;
  /** Prints the result as JSON if that is asked for, or else as the lines that `describe` makes. */
  print(result: object, describe: () => string[]): void;
  isJson: boolean;
}

interface Definition<Table, Operands> {
  name: string;
  description: string;
  /** As in the usage, such as `<file>`. */
  operands: (string | Argument)[];
  options: Table;
  examples: [purpose: string, line: string][];
  run(operands: Operands, run: Run<Table>): void | Promise<void>;
}

/** Returns the function that adds the command to the program. */
export function defineCommand<Table extends OptionTable, Operands extends unknown[] = string[]>(
  definition: Definition<Table, Operands>,
): (program: Command) => void {
  return (program) => {
    const command = program.command(definition.name).description(definition.description);
    for (const operand of definition.operands)
      command.addArgument(typeof operand === "string" ? new Argument(operand) : operand);
    const [format, given] = [addFlags(command, JSON_FLAG), addFlags(command, definition.options)];
    const caller = {
      started: performance.timeOrigin,
      mayBlock: true,
      wantsWaveforms: true,
      spell: (name: string) => flagName(name, definition.options[name]),
      onWarning: printError,
      onReading: ({ stage }: { stage: string }) => showStatus(stage),
    };
    command.addHelpText("after", examples(...definition.examples)).action(() => {
      const isJson = format().json ?? false;
      return definition.run(command.processedArgs as Operands, {
        options: given(),
        caller,
        isJson,
        print: (result, describe) => printResult(isJson, result, describe),
      });
    });
  };
}

/**
 * Opens a file by the flags that say how, within the command's `--time`. The other options are for
 * the command itself.
 */
export async function openFile<Options extends object>(
  file: string,
  run: { options: Options; caller: service.Caller },
  seconds = (run.options as { seconds?: number }).seconds,
): Promise<[service.Opened, Omit<Options, keyof typeof service.OPTIONS.read>]> {
  const [subject, options] = openSubject(file, run);
  const opened = await service.openGates(subject, run.caller, seconds);
  showStatus("");
  return [opened, options];
}

/** The same for a command that may not need the gates of behavioural Verilog. */
export function openSubject<Options extends object>(
  file: string,
  { options, caller }: { options: Options; caller: service.Caller },
): [service.Subject, Omit<Options, keyof typeof service.OPTIONS.read>] {
  const subject = service.openSubject(file, pick(service.OPTIONS.read, options), caller);
  return [subject, omit(service.OPTIONS.read, options)];
}

/** Runs a search under a progress bar. Ctrl-C ends it with what it has. */
export function searching<Result>(
  caller: service.Caller,
  seconds: number,
  search: (caller: service.Caller<ApproximateProgress>) => Promise<Result>,
): Promise<Result> {
  const bar = new ProgressBar(seconds);
  const onProgress = ({ stage, areaBefore, area, areaUnit }: ApproximateProgress): void => {
    bar.text = `${stage}: ${areaBefore} → ${area} ${areaUnit}`;
  };
  const onReading = ({ stage }: { stage: string }): void => void (bar.text = stage);
  return search({ ...caller, onProgress, onReading, isCancelled: catchInterrupt() }).finally(() =>
    bar.close(),
  );
}
