import { abs } from "../../../common/fraction";
import type { Netlist } from "../netlist/netlist";
import type { Job } from "../runtime/job";
import { clamp, type Intervals, max, type Measure, outputIntervals } from "./interval";
import { type Change, type Subgraph, TruthTable } from "./subgraph";

export type Label = [low: bigint, high: bigint];

/** What tells one partition-and-propagate method from another. */
export interface Rules {
  /** A net's effect through one subgraph, from the changes it makes to outputs with these labels. */
  through(changes: Change[], outputs: Intervals, words: number): Label;
  /** A net's effect through two subgraphs that both read it. */
  join(a: Label, b: Label): Label;
}

/**
 * Labels every named net, from the last subgraph to the first. Until its own subgraph is reached,
 * a net holds its effect through the others that read it.
 */
export function propagate(
  netlist: Netlist,
  measure: Measure,
  subgraphs: Subgraph[],
  rules: Rules,
  job: Job,
): Intervals {
  const { low, high } = outputIntervals(netlist, measure);
  const size = (node: number): bigint => max(abs(low[node]), abs(high[node]));
  for (const subgraph of subgraphs.toReversed()) {
    const outputs = subgraph.nodes.filter((node) => low[node] !== 0n || high[node] !== 0n);
    if (outputs.length === 0) continue;
    job.throwIfCancelled();
    outputs.sort((a, b) => Number(size(b) - size(a)));
    const known = {
      low: outputs.map((node) => low[node]),
      high: outputs.map((node) => high[node]),
    };
    const table = new TruthTable(netlist, subgraph, outputs);
    table.members.forEach((node, member) => {
      const isInput = member < subgraph.inputs.length;
      if (!isInput && netlist.names[node] === "") return;
      const changes = table.changesOf(member);
      if (isInput && changes.length === 0) return;
      let label = rules.through(changes, known, table.words);
      if (isInput && size(node) !== 0n) label = rules.join([low[node], high[node]], label);
      low[node] = clamp(label[0], measure.range);
      high[node] = clamp(label[1], measure.range);
    });
  }
  return { low, high };
}
