import { resultLines } from "../../../common/approximation-text";
import { BUDGET_METRICS } from "../../../common/choices";
import * as service from "../service";
import { defineCommand, openSubject, searching } from "./command";
import { Exit } from "./output";

/** The order that a result lists its limits in. */
const LIMIT_ORDER = [...new Set(["wce", "med", "mse", ...BUDGET_METRICS] as const)];

export const approximate = defineCommand({
  name: "approximate",
  description: "make a smaller circuit whose error is proved to stay within a budget",
  operands: ["<file>"],
  options: { ...service.OPTIONS.approximate, ...service.OPTIONS.read },
  examples: [
    ["a clocked filter, as its own RTL", "approximate examples/filter.v --wce 0.5% -o small.v"],
    [
      "never off by more than 1% of the range",
      "approximate examples/multiplier6.blif --wce 1% -o small.blif",
    ],
    [
      "the least power under two limits",
      "approximate examples/multiplier6.blif --med 8 --wce 60 --objective power -o cool.blif",
    ],
  ],
  async run([file], run) {
    const [subject, options] = openSubject(file, run);
    const { output, effort, seconds = service.OPTIONS.approximate.seconds.usual } = options;
    const limits = Object.fromEntries(LIMIT_ORDER.map((name) => [name, options[name]?.toString()]));
    const { result, written } = await searching(run.caller, effort ?? seconds, (caller) =>
      service.approximateAndWrite(subject, options, caller, { limits }),
    );
    if (result.outcome === "undecided") process.exitCode = Exit.Undecided;
    const changed = result.design?.files.map(({ path }) => ({ path }));
    const design = result.design && { ...result.design, files: changed };
    const inFolder = written.some((one) => one !== output) ? written : undefined;
    run.print({ file: output, ...result, text: undefined, design, written: inFolder }, () => [
      ...resultLines(result),
      ...(written.length > 0 ? ["", `Wrote ${written.join(", ")}`] : []),
    ]);
  },
});
