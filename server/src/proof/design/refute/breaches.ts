// The ways in which one cycle can break a claim, as logic and in words.
import { allOf } from "../../../datapath/conditions";
import type { Node } from "../../../datapath/datapath";
import { isAbove, type Monitor, type WatchedWord } from "../../../metrics/clocked/monitor";
import { quote } from "../../../runtime/errors";
import type { DesignClaim } from "../claim";

export interface Breach {
  node: Node;
  /** The end of a sentence, given the cycle's values. */
  describe(values: bigint[]): string;
}

export function describeWord(
  { word, exact, approximate, distance }: WatchedWord,
  values: bigint[],
): string {
  const [expected, given] = [exact, approximate].map((node) =>
    word.signed ? BigInt.asIntN(word.bits.length, values[node]) : values[node],
  );
  return `${quote(word.name)} is ${given} where ${expected} is exact, an error of ${values[distance]}`;
}

export function breachesOf(
  { builder, pins, words, distance, exactWhen }: Monitor,
  { exact, limits: { total, each } }: DesignClaim,
): Breach[] {
  const ofPins = pins.map(({ pin, differs, ...pair }): Breach => ({
    node: differs,
    describe: (values) =>
      `${quote(pin.name)} must stay exact, but is ${values[pair.approximate]} where ${values[pair.exact]} is exact.`,
  }));
  const ofWords = words.map((word, at): Breach => {
    const limit = each[at] ?? total ?? 0n;
    return {
      node: isAbove(builder, word.distance, limit),
      describe: (values) => `${describeWord(word, values)}. The limit is ${limit}.`,
    };
  });
  const ofSum = (total === undefined ? [] : [total]).map((limit): Breach => ({
    node: isAbove(builder, distance, limit),
    describe: (values) =>
      `the errors of the words add up to ${values[distance]}. The limit is ${limit}.`,
  }));
  const ofModes = exactWhen.flatMap((holds, at) =>
    words.map((word): Breach => ({
      node: allOf(builder, [holds, isAbove(builder, word.distance, 0n)]),
      describe: (values) =>
        `${describeWord(word, values)}. It must be exact when ${quote(exact.exactWhen[at].text)} holds.`,
    })),
  );
  return [...ofPins, ...ofWords, ...ofSum, ...ofModes];
}
