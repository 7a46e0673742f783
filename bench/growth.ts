// How commands grow on shapes that are large in one way only. Ten times the size should cost at most ten times.
import { CLI, output, scratch } from "../test/support/tools";
import { ratio, tableOf } from "./report";

const PEAK = `process.on("exit", () => console.log(performance.now() / 1000, process.resourceUsage().maxRSS / 1024))`;

/** Seconds and peak megabytes of the faster of two runs of a command, in a folder with these files. */
export function commandCost(files, words) {
  const at = scratch({ ...files, "peak.js": PEAK });
  return [0, 1]
    .map(() => output(process.execPath, ["-r", at("peak.js"), CLI, ...words], { cwd: at() }))
    .map((run) => run.trim().split("\n").at(-1).split(" ").map(Number))
    .sort((a, b) => a[0] - b[0])[0];
}

const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("\n");

const modules = (count) => `module m (input n0, k, output n${count});
${lines(count, (at) => `  step${at} u${at} (n${at}, k, n${at + 1});`)}
endmodule
${lines(count, (at) => `module step${at} (input p, q, output r); assign r = p ^ q; endmodule`)}`;

const bits = (count) =>
  `module m (input [${count}:1] p, q, output [${count}:1] r); assign r = p | q; endmodule`;

const registers = (count) => `.inputs clock r0 k
.outputs r${count}
${lines(count, (at) => `.names r${at} k next${at}\n11 0\n.latch next${at} r${at + 1} re clock 0`)}`;

const readers = (count) => `.inputs n0 k
.outputs n${count}
${lines(count, (at) => `.names n${at} k n${at + 1}\n11 0`)}`;

const CASES = [
  ["modules", 30_000, modules, "check m.v"],
  ["output bits", 200_000, bits, "check m.v"],
  ["output bits", 30_000, bits, "convert m.v -o out.blif"],
  ["output bits", 30_000, bits, "compare m.v m.v --time 2"],
  ["output bits", 30_000, bits, "approximate m.v --wce 1 --time 2 -o out.v"],
  ["registers", 30_000, registers, "convert m.blif -o out.v"],
  ["readers of one net", 15_000, readers, "draw m.blif -o out.svg"],
];

export const growth = {
  needs: [],
  run() {
    const row = tableOf(
      "Shape",
      "Command",
      "Seconds",
      "MB",
      "Time ÷ a tenth's",
      "Memory ÷ a tenth's",
    );
    for (const [shape, count, textOf, command] of CASES) {
      const words = command.split(" ");
      const [small, large] = [count / 10, count].map((size) =>
        commandCost({ [words[1]]: textOf(size) }, words),
      );
      const growths = [0, 1].map((at) => ratio(large[at], small[at]));
      row(
        `${count.toLocaleString("en-US")} ${shape}`,
        words[0],
        large[0].toFixed(1),
        large[1].toFixed(0),
        ...growths,
      );
    }
  },
};
