// The options of each function: its command's, and those that only a program can give.
import { text } from "../runtime/option-kinds";
import {
  checkOptions,
  type Given,
  omit,
  type Option,
  type OptionTable,
  pick,
  refuseUnknown,
} from "../runtime/options";
import * as service from "../service";
import type { Signal } from "./types";

function ofType<Value>(kind: "object" | "function", type: string, help: string): Option<Value> {
  const accept = (input: Value): Value | undefined =>
    input !== null && typeof input === kind ? input : undefined;
  return { help, wanted: `of type ${kind}`, accept, type, schema: { type: kind } };
}

const signal = ofType<Signal>("object", "Signal", "An `AbortSignal`, which stops the work.");

function onProgress(type: string): Option<(progress: never) => void> {
  return ofType("function", `(progress: ${type}) => void`, "Is called as the work goes on.");
}

/** By function. scripts/generate makes option-types.ts from these and the commands' own. */
export const OWN_OPTIONS = {
  read: {
    text: text({
      help: "Is read in place of the file. The path still gives the format, and where named files lie.",
    }),
    signal,
  },
  weights: { signal },
  approximate: { signal, onProgress: onProgress("Progress") },
  sweep: { signal, onProgress: onProgress("SweepStep") },
  compare: { signal },
  check: { signal },
  write: {},
  convert: { signal },
  testbench: { signal },
  draw: { signal },
  generate: { signal, onProgress: onProgress("Progress") },
  searchAdders: { signal },
  image: { signal },
  voltages: { signal },
  identify: { signal },
  verify: { signal },
} satisfies Record<service.CommandName, OptionTable>;

/**
 * Splits what a function was given into its command's options and what the service needs to know of
 * its caller.
 */
export function split<Command extends service.CommandName>(
  command: Command,
  given: service.OptionsOf<Command> & Given<(typeof OWN_OPTIONS)[Command]>,
): [service.OptionsOf<Command>, service.Caller<unknown>] {
  const own: OptionTable = OWN_OPTIONS[command];
  // Callers in plain JavaScript have no compiler.
  refuseUnknown({ ...service.OPTIONS[command], ...own }, given);
  const values = checkOptions(own, pick(own, given)) as {
    signal?: Signal;
    onProgress?(progress: unknown): void;
  };
  const caller = {
    isCancelled: () => values.signal?.aborted ?? false,
    onProgress: values.onProgress,
  };
  return [omit(own, given) as service.OptionsOf<Command>, caller];
}
