import type { Hover, Position } from "vscode-languageserver-types";
import { abs } from "../../../common/fraction";
import { STAGES } from "../arithmetic/recognition/roles";
import { offsetAt } from "../formats/source";
import { hasErrors } from "../load/read";
import { gateFunction } from "../netlist/gate-function";
import { gateLevels, reachOf } from "../netlist/gates";
import { isGate, type Netlist } from "../netlist/netlist";
import { bitWeight, describeWords, listBriefly } from "../netlist/words";
import { type Intervals, type Measure, weightOf } from "../weights/interval";
import { directiveHover } from "./directives";
import { bestWeights, type Document, rangeOf, siteAt } from "./document";
import { code, percentage, shortNumber } from "./markdown";

export function hover(document: Document, position: Position): Hover | undefined {
  const { circuit, source } = document;
  const site = circuit && siteAt(circuit, offsetAt(source, position));
  if (!circuit || !site) return directiveHover(document, position);
  const intervals = bestWeights(document)?.intervals ?? [];
  const node = site.nodes.reduce((best, other) =>
    weightOf(intervals, other) > weightOf(intervals, best) ? other : best,
  );
  const count = new Set(site.nodes).size;
  const note =
    count > 1 ? [`This stands for ${count} nets. Shown is the one that weighs most.`] : [];
  const value = [...describeNode(document, circuit.netlist, node), ...note].join("\n\n");
  return {
    contents: { kind: "markdown", value },
    range: site.end > site.start ? rangeOf(source, site) : undefined,
  };
}

/** Paragraphs of Markdown about one net. */
export function describeNode(document: Document, netlist: Netlist, node: number): string[] {
  const { name, formula } = isGate(netlist, node) ? gateFunction(netlist, node) : { name: "input" };
  const facts = [
    ...effectFacts(document, node),
    ...roleFacts(document, netlist, node),
    ...structureFacts(document, netlist, node),
  ];
  return [
    `${code(netlist.names[node])} · **${name}**${formula ? ` · ${code(formula)}` : ""}`,
    weightSentence(document, node),
    facts.map((fact) => `- ${fact}`).join("\n"),
    `Outputs are read as ${code(describeWords(netlist.words, netlist.outputNames))}`,
  ];
}

function weightSentence(document: Document, node: number): string {
  const weights = bestWeights(document);
  if (!weights) {
    if (document.failure) return `*There are no weights.* ${code(document.failure)}`;
    return hasErrors(document)
      ? "*Weights return when the file's errors are fixed.*"
      : "*Computing weights…*";
  }
  const weight = weightOf(weights.intervals, node);
  const range = weights.measures.reduce((sum, measure) => sum + measure.range, 0n);
  const share = range === 0n ? 0 : Number((weight * 10n ** 30n) / range) / 1e30;
  const effect = weights.measures.some((measure) => !measure.word)
    ? `at most ${shortNumber(weight)} output bits change`
    : `the result is off by at most ${shortNumber(weight)} (${percentage(share)} of its range)`;
  const kept = document.analysis.feedsKeptOutput?.[node]
    ? " It also feeds an output that must stay exact."
    : "";
  return `**Weight ${shortNumber(weight)}.** If this net is tied to 0 or 1, ${effect}.${kept}`;
}

function effectFacts({ analysis }: Document, node: number): string[] {
  const { bound, exact, sampled } = analysis;
  if (!bound) return [];
  const show = (intervals: Intervals[]): string =>
    bound.measures
      .map((measure, index) =>
        intervalText(measure, intervals[index], node, bound.measures.length > 1),
      )
      .join("; ");
  const method = bound.method === "sum" ? "Sum bound" : "PP-Int interval";
  const facts = [
    `**${method}** ${show(bound.intervals)}: when the net goes from 0 to 1, the change in the result is proved to lie here`,
  ];
  if (exact)
    facts.push(
      `**Exact interval** ${show(exact.intervals)}: the changes that really occur, over every input`,
    );
  else if (sampled) {
    const largest = shortNumber(sampled.weights[node], "down");
    facts.push(
      `**Largest effect seen** ${largest}, on ${shortNumber(BigInt(sampled.patterns))} simulated inputs: the true weight is at least this`,
    );
  }
  return facts;
}

function intervalText(
  measure: Measure,
  { low, high }: Intervals,
  node: number,
  named: boolean,
): string {
  const [from, to] = measure.word ? [low[node], high[node]] : [0n, high[node]];
  return `${named ? `${code(measure.name)} ` : ""}\\[${shortNumber(from, "down")}, ${shortNumber(to)}\\]`;
}

function roleFacts({ roles }: Document, netlist: Netlist, node: number): string[] {
  if (!roles) return [];
  const stage = STAGES[roles.stageOf?.[node] ?? -1];
  const facts = stage ? [`**Stage** ${stage}: the part of the multiplier it is recognised in`] : [];
  const adder = roles.adders[roles.adderOf[node]];
  if (!adder) return facts;
  const nameOf = (net: number): string =>
    netlist.names[net] ? code(netlist.names[net]) : "an unnamed net";
  const part =
    node === adder.sum ? "the sum" : node === adder.carry ? "the carry" : "an inner gate";
  return [
    ...facts,
    `**${adder.inputs.length === 3 ? "Full" : "Half"} adder**, ${part}: adds ${adder.inputs.map(nameOf).join(", ")} ` +
      `into sum ${nameOf(adder.sum)} and carry ${nameOf(adder.carry)}, some perhaps inverted`,
  ];
}

const levelCache = new WeakMap<Netlist, Int32Array>();

function levelsOf(netlist: Netlist): Int32Array {
  if (!levelCache.has(netlist)) levelCache.set(netlist, gateLevels(netlist));
  return levelCache.get(netlist) as Int32Array;
}

function structureFacts({ analysis }: Document, netlist: Netlist, node: number): string[] {
  const { fanout, outputs } = reachOf(netlist, node);
  const reached = new Set(outputs);
  const significance = netlist.words
    .flatMap((word) =>
      word.bits.flatMap((bit, position) => (reached.has(bit) ? [bitWeight(word, position)] : [])),
    )
    .reduce((sum, weight) => sum + abs(weight), 0n);
  const names = listBriefly(outputs.map((output) => code(netlist.outputNames[output])));
  const facts = [
    `**Significance** ${shortNumber(significance)}: the place values of all the outputs it reaches, added up`,
  ];
  const { probabilities } = analysis;
  if (probabilities) {
    const share = `${probabilities.isExact ? "" : "about "}${percentage(probabilities.ofOne[node])}`;
    facts.push(
      `**Signal probability** ${share}: how often the net is 1, ${netlist.probabilities ? "at the given input probabilities" : "if all inputs are equally likely"}`,
    );
  }
  facts.push(
    `**Fan-out** ${fanout} (gates that read it) · **Depth** ${levelsOf(netlist)[node]} (gates on the longest path from an input)`,
  );
  const cell = netlist.cells?.find(({ nodes }) => nodes.includes(node));
  if (cell) {
    const { area, delay, energy } = cell.figures;
    const toggle = energy > 0 ? `, ${(energy * 1000).toPrecision(3)} fJ a toggle` : "";
    facts.push(
      `**Cell** ${code(cell.name)}: area ${area}, delay ${delay.toPrecision(3)} ns${toggle}`,
    );
  }
  facts.push(`**Reaches** ${outputs.length > 0 ? names : "no output"}`);
  return facts;
}
