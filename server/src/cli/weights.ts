import { type Command, Option } from "commander";
import { table } from "../../../common/table";
import { Job } from "../runtime/job";
import type { Metric } from "../weights/interval";
import { weightReport } from "../weights/report";
import { SUBGRAPH_INPUTS, WEIGHT_METHODS, type WeightMethod } from "../weights/weights";
import { openCircuit } from "./input";
import {
  type CommonFlags,
  integerIn,
  type JobFlags,
  readOptions,
  timedJob,
  withCommonFlags,
  withJobFlags,
} from "./options";
import { examples, printResult } from "./output";

interface Flags extends CommonFlags, JobFlags {
  method?: WeightMethod;
  metric: Metric;
  subgraphInputs: number;
}

export function addWeights(program: Command): void {
  const { least, most, usual } = SUBGRAPH_INPUTS;
  withJobFlags(withCommonFlags(program.command("weights")), 600)
    .description("bound how far each net can move the result")
    .argument("<file>")
    .addOption(
      new Option("--method <name>", "default: the tightest affordable").choices(WEIGHT_METHODS),
    )
    .addOption(
      new Option("--metric <name>", "what a flip is measured by")
        .choices(["arithmetic", "hamming"])
        .default("arithmetic"),
    )
    .option(
      "--subgraph-inputs <n>",
      "largest subgraph of pp-int and pp-mon",
      integerIn(least, most),
      usual,
    )
    .addHelpText(
      "after",
      examples(
        ["By the tightest method that is affordable", "weights examples/multiplier6.blif"],
        [
          "How many output bits each net can change",
          "weights examples/adder16.v --method pp-int --metric hamming",
        ],
      ),
    )
    .action(weights);
}

async function weights(file: string, flags: Flags): Promise<void> {
  const { netlist } = (await openCircuit(file, readOptions(flags))).circuit;
  const timed = timedJob(flags);
  const job = new Job(() => timed.stopped);
  const { nets, ...report } = weightReport(netlist, flags, job);
  printResult(flags.json, { ...report, nets: Object.fromEntries(nets) }, () => [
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
}
