// A sound multiplier looks wrong if its ports are read wrongly. This says how they might be meant.
import { simulateWord, wordOf } from "../../engines/simulation/word-simulation";
import type { Netlist } from "../../netlist/netlist";
import { listBriefly } from "../../netlist/words";
import { Job } from "../../runtime/job";
import { simulateForBug, variedWords } from "./bug-search";
import { resemblance, type Subject, trialsOf, UNLIKE_A_PRODUCT, withSigns } from "./subject";

const WORDS = 8;

/** For a circuit that is wrong as it is read: advice to the user, if there is any. */
export function explainFailure(netlist: Netlist, subject: Subject): string[] {
  const passes = (reading: Subject): boolean => !simulateForBug(reading, WORDS, 1, new Job());
  const { signed } = subject.product;
  const otherSigns = withSigns(subject, !signed);
  if (passes(otherSigns)) {
    const advice = signed ? "Do not declare it signed" : "Declare it signed, or give --signed";
    return [`It seems to multiply ${signed ? "unsigned" : "signed"} numbers. ${advice}.`];
  }
  const order = outputOrder(subject);
  if (order && passes({ ...subject, outputs: order.map((place) => subject.outputs[place]) })) {
    const [word] = netlist.words;
    const names = order.map((place) => netlist.outputNames[word.bits[place]]);
    const moved = names.filter((_, place) => order[place] !== place);
    const spec = `${word.name}${word.signed ? " signed" : ""} = ${names.join(" ")}`;
    if (moved.length > 0)
      return [
        `It seems to multiply, but with the outputs ${listBriefly(moved)} in another order. ` +
          `If that is meant, give --word or an 'inexact: word' comment with: ${spec}`,
      ];
  }
  const isMultiplier = Math.max(resemblance(subject), resemblance(otherSigns)) > 0;
  return isMultiplier ? [] : [`It is no multiplier. ${UNLIKE_A_PRODUCT}`];
}

/** For each bit of the product, the output that follows it in simulation, if all have one. */
function outputOrder(subject: Subject): number[] | undefined {
  const { graph, outputs } = subject;
  const [given, wanted] = [outputs.map(() => ""), outputs.map(() => "")];
  for (const inputs of variedWords(graph.inputCount, WORDS, 1)) {
    const values = simulateWord(graph, inputs);
    const trials = trialsOf(subject, inputs);
    outputs.forEach((output, bit) => {
      const bits = trials.map(({ expected }) => Number((expected >> BigInt(bit)) & 1n));
      given[bit] += ` ${wordOf(values, output)}`;
      wanted[bit] += ` ${bits.reduce((word, one, lane) => word | (one << lane), 0)}`;
    });
  }
  const order = wanted.map((values, bit) => (given[bit] === values ? bit : given.indexOf(values)));
  return !order.includes(-1) && new Set(order).size === order.length ? order : undefined;
}
