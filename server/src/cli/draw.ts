import { Argument } from "commander";
import type { Drawn } from "../../../common/results";
import * as service from "../service";
import { defineCommand, withoutBudget } from "./command";
import { Exit, printError } from "./output";

export const draw = defineCommand({
  name: "draw",
  description: "draw netlists, or their changes from an exact circuit",
  operands: [new Argument("<file...>", "netlists, or folders of them")],
  options: withoutBudget(service.OPTIONS.draw),
  examples: [
    ["One netlist", "draw adder.v -o adder.svg"],
    ["What has changed", "draw small.blif --against exact.blif -o changes.pdf"],
    ["A whole folder", "draw circuits -o drawings --format gv,pdf --simplify"],
  ],
  async run([inputs]: [string[]], { options, caller, print, isJson }) {
    const result = await service.draw(inputs, options, caller);
    for (const { message } of result.failed) printError(message);
    if (isJson || result.drawn.length > 0) print(result, () => result.drawn.map(describe));
    if (result.failed.length > 0) process.exitCode = Exit.BadInput;
  },
});

function describe({ outputs, changes }: Drawn): string {
  const counts = Object.entries(changes ?? {}).map(([mark, count]) => `${count} ${mark}`);
  return `Wrote ${outputs.join(", ")}${changes ? `: ${counts.join(", ")}` : ""}`;
}
