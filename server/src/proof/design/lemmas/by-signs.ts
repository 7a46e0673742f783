// A lemma for a replacement of a product that only errs towards 0, from one for each choice of the
// factors' signs.
import { DatapathBuilder } from "../../../datapath/builder";
import type { Node } from "../../../datapath/datapath";
import { hull, minus, scaled, times } from "../../../datapath/interval";
import { FALSE } from "../../../netlist/xag";
import { shifted, SIDES, soleTurn, type Spread } from "../flow/value";
import type { Lemma } from "../lemma";
import { cofactorOf } from "./cofactor";
import { type Cones, LoweredCones } from "./cones";
import { Naturals } from "./naturals";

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
  const { cones, naturals, graph } = lowered;
  const factors = factorsOf(cones);
  if (factors.length === 0 || !seemsInward(cones, factors, samples)) return undefined;
  const tops = factors.map((factor) => (lowered.bitsOf(factor).at(-1) ?? FALSE) >> 1);
  const signs = [...new Set(tops)]
    .filter((top) => top > 0 && top <= graph.inputCount)
    .map((top) => cones.datapath.inputs[top - 1].node);
  const cases: Spread[] = [];
  for (let choice = 0; choice < 2 ** signs.length; choice++) {
    const values = new Map(signs.map((sign, at) => [sign, BigInt((choice >> at) & 1)]));
    const found = caseOf(lowered, factors, values, prove);
    if (!found) return undefined;
    cases.push(found);
  }
  const [error, exact, approximate] = SIDES.map((side) =>
    cases.map((one) => one[side]).reduce(hull),
  );
  const inward = factors.map((factor) => naturals.readingOf(factor, true));
  return { error, ranges: { exact, approximate }, inward };
}

/** Where the product is negative both sides are negated, so that each method reads them unsigned. */
function caseOf(
  lowered: LoweredCones,
  factors: Node[],
  values: Map<Node, bigint>,
  prove: (part: LoweredCones) => Lemma | undefined,
): Spread | undefined {
  const cofactor = cofactorOf(lowered.cones, values);
  const naturals = new Naturals(cofactor.datapath.cells);
  const product = factors
    .map((one) => naturals.readingOf(cofactor.copies[one], true))
    .reduce(times);
  const sign = product.low < 0n ? -1n : 1n;
  const isWhole = sign > 0n && values.size === 0;
  const part = isWhole ? lowered : new LoweredCones(sign < 0n ? negated(cofactor) : cofactor);
  const { error, ranges } = prove(part) ?? {};
  // The lemma's integer and the product differ by whole turns, and only this many is possible.
  const turn = ranges && soleTurn(minus(scaled(product, sign), ranges.exact), lowered.width);
  if (!error || !ranges || turn === undefined) return undefined;
  const { exact, approximate } = shifted({ ...ranges, error }, turn);
  if (error.high > 0n || approximate.low < 0n) return undefined;
  return {
    exact: scaled(exact, sign),
    approximate: scaled(approximate, sign),
    error: scaled(error, sign),
  };
}

function negated({ datapath, exact, approximate }: Cones): Cones {
  const builder = new DatapathBuilder(datapath);
  const of = (node: Node): Node =>
    builder.binary("sub", builder.constant(0n, builder.widthOf(node)), node);
  return { datapath, exact: of(exact), approximate: of(approximate) };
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
