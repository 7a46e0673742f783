import { table } from "../../../common/table";
import * as service from "../service";
import { defineCommand, openFile, WORD_FLAGS } from "./command";

export const weights = defineCommand({
  name: "weights",
  description: "bound how far each net can move the result",
  operands: ["<file>"],
  options: { ...service.OPTIONS.weights, ...WORD_FLAGS },
  examples: [
    ["By the tightest method that is affordable", "weights examples/multiplier6.blif"],
    [
      "How many output bits each net can change",
      "weights examples/adder16.v --method pp-int --metric hamming",
    ],
  ],
  async run([file], run) {
    const { nets, ...report } = await service.weights(...(await openFile(file, run)), run.caller);
    run.print({ ...report, nets: Object.fromEntries(nets) }, () => [
      `Outputs: ${report.reading}`,
      `Method: ${report.method}, ${report.metric} distance`,
      "",
      ...table(
        [
          ["net", "weight", "low", "high", ""],
          ...nets.map(([name, net]) => [
            name,
            net.weight,
            net.low,
            net.high,
            net.feedsKeptOutput ? "feeds a kept output" : "",
          ]),
        ],
        [1, 2, 3],
      ),
    ]);
  },
});
