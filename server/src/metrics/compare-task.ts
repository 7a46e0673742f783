import type { Report } from "../../../common/figures";
import type { Netlist } from "../netlist/netlist";
import { checkWidths, describeWords, haveSameWeights } from "../netlist/words";
import type { Job } from "../runtime/job";
import type { Task } from "../runtime/workers";
import { compare } from "./compare";
import type { CompareOptions } from "./measure/measurement";
import { buildMiter } from "./miter";
import { reportOf } from "./report";

export interface CompareRequest extends CompareOptions {
  exact: Netlist;
  approximate: Netlist;
  /** Whether the approximate circuit gives the words and probabilities, in place of the exact one. */
  isReadAsApproximate?: boolean;
}

/** The report on two circuits. */
export const compareTask = {
  name: "compare",
  async run(
    { exact, approximate, isReadAsApproximate, ...options }: CompareRequest,
    job: Job,
  ): Promise<Report> {
    const [named, other] = isReadAsApproximate ? [approximate, exact] : [exact, approximate];
    checkWidths(named.words);
    const miter = buildMiter(named, approximate, exact);
    const report = reportOf(named, miter, await compare(miter, options, job), options.metrics);
    const isReadAlike =
      named.words.length === other.words.length &&
      named.words.every((word, index) => haveSameWeights(word, other.words[index]));
    if (!isReadAlike) {
      const which = isReadAsApproximate ? "exact" : "approximate";
      report.notices.push(
        `By itself, the ${which} circuit would be read as ${describeWords(other.words, other.outputNames)}.`,
      );
    }
    if (options.trace)
      report.notices.push(`Measured on the trace's ${options.trace.length} input vectors only.`);
    else if (named.probabilities)
      report.notices.push("Means are under the given input probabilities.");
    return report;
  },
} satisfies Task<CompareRequest, Report>;
