import { costRows, summarise } from "../../../common/approximation-text";
import { BUDGET_METRICS } from "../../../common/choices";
import { figureLines } from "../../../common/figures";
import { table } from "../../../common/table";
import * as service from "../service";
import { defineCommand, openFile, searching } from "./command";
import { Exit } from "./output";

/** The order that a result lists its limits in. */
const LIMIT_ORDER = [...new Set(["wce", "med", "mse", ...BUDGET_METRICS] as const)];

export const approximate = defineCommand({
  name: "approximate",
  description: "make a smaller circuit whose error is proved to stay within a budget",
  operands: ["<file>"],
  options: { ...service.OPTIONS.approximate, ...service.OPTIONS.read },
  examples: [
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
    const [opened, options] = await openFile(
      file,
      run,
      run.options.seconds,
      service.LARGEST_CIRCUIT,
    );
    const { output, effort, seconds = service.OPTIONS.approximate.seconds.usual } = options;
    const limits = Object.fromEntries(LIMIT_ORDER.map((name) => [name, options[name]?.toString()]));
    const result = await searching(run.caller, effort ?? seconds, (caller) =>
      service.approximate(opened, options, caller, { limits }),
    );
    if (result.outcome === "undecided") process.exitCode = Exit.Undecided;
    const known = Object.entries(result.error).filter(([, figure]) => figure.status !== "unknown");
    run.print({ file: output, ...result, text: undefined }, () => [
      summarise(result),
      `Outputs: ${result.reading}`,
      "",
      ...table([["", "before", "after"], ...costRows(result)], [1, 2]),
      "",
      ...figureLines(Object.fromEntries(known)),
      ...(result.notes.length > 0 ? ["", ...result.notes] : []),
      ...(result.outcome === "undecided" ? [] : ["", `Wrote ${output}`]),
    ]);
  },
});
