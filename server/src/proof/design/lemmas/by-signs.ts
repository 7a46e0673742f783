// A lemma for a replacement of a product that only errs towards 0, from one for each choice of the
// factors' signs.
import type { Node } from "../../../datapath/datapath";
import { hull, type Interval, minus, plus, point, times } from "../../../datapath/interval";
import { FALSE } from "../../../netlist/xag";
import { soleTurn } from "../flow/value";
import type { Lemma } from "../lemma";
import { cofactorOf } from "./cofactor";
import { type Cones, LoweredCones } from "./cones";

/** The operands of the product whose low bits the exact side is. */
export function factorsOf({ datapath: { cells }, exact }: Omit<Cones, "approximate">): Node[] {
  const isLow = cells[exact].op === "slice" && cells[exact].index === 0;
  const { op, operands } = cells[isLow ? cells[exact].operands[0] : exact];
  return op === "mul" ? operands : [];
}

/**
 * `samples` are the values of all nodes on some inputs. Undefined unless the replacement is proved to
 * lie between 0 and the product. Where no factor has a sign, the cones themselves go to `prove`.
 */
export function lemmaBySigns(
  lowered: LoweredCones,
  samples: bigint[][],
  prove: (part: LoweredCones) => Lemma | undefined,
): Lemma | undefined {
  const { cones, naturals, graph, width } = lowered;
  const factors = factorsOf(cones);
  if (factors.length === 0 || !seemsInward(cones, factors, samples)) return undefined;
  const tops = factors.map((factor) => (lowered.bitsOf(factor).at(-1) ?? FALSE) >> 1);
  const signs = [...new Set(tops)]
    .filter((top) => top > 0 && top <= graph.inputCount)
    .map((top) => cones.datapath.inputs[top - 1].node);
  const cases: Required<Pick<Lemma, "error" | "ranges">>[] = [];
  for (let choice = 0; choice < 2 ** signs.length; choice++) {
    const values = new Map(signs.map((sign, at) => [sign, BigInt((choice >> at) & 1)]));
    const cofactor = signs.length > 0 ? cofactorOf(cones, values) : undefined;
    const part = cofactor ? new LoweredCones(cofactor) : lowered;
    const [a, b] = factors.map((one) =>
      part.naturals.readingOf(cofactor?.copies[one] ?? one, true),
    );
    const { error, ranges } = prove(part) ?? {};
    // The lemma's integer and the product differ by whole turns, and only this many is possible.
    const turn = ranges && soleTurn(minus(times(a, b), ranges.exact), width);
    if (!error || !ranges || turn === undefined) return undefined;
    const [exact, approximate] = [ranges.exact, ranges.approximate].map((range) =>
      plus(range, point(turn)),
    );
    const isBelow = error.high <= 0n && approximate.low >= 0n;
    const isAbove = error.low >= 0n && approximate.high <= 0n;
    if (!isBelow && !isAbove) return undefined;
    cases.push({ error, ranges: { exact, approximate } });
  }
  const all = (of: (one: (typeof cases)[0]) => Interval): Interval => cases.map(of).reduce(hull);
  return {
    error: all(({ error }) => error),
    ranges: {
      exact: all(({ ranges }) => ranges.exact),
      approximate: all(({ ranges }) => ranges.approximate),
    },
    inward: factors.map((factor) => naturals.readingOf(factor, true)),
  };
}

function seemsInward(cones: Cones, factors: Node[], samples: bigint[][]): boolean {
  const { cells } = cones.datapath;
  const { width } = cells[cones.exact];
  return samples.every((values) => {
    const [a, b] = factors.map((factor) => BigInt.asIntN(cells[factor].width, values[factor]));
    const size = a * b < 0n ? -a * b : a * b;
    const result = values[cones.approximate];
    return BigInt.asUintN(width, a * b < 0n ? -result : result) <= size;
  });
}
