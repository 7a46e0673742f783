// A bound on the distance between sums of products, which SAT cannot prove. Only the rewriting that
// finds the polynomials is shared with the search, and what it finds is tested here.
import { abs } from "../../../common/fraction";
import type { Term } from "../engines/algebra/polynomial";
import { likelySum, proveSum, type SumShape } from "../engines/algebra/word-sum";
import { totalOf } from "../metrics/findings";
import type { Miter } from "../metrics/miter";
import type { Job } from "../runtime/job";
import type { Claim, Evidence } from "./claim";
import { type Batch, bitAt, sampleOf, valueAt } from "./evaluation";

const TESTED_BATCHES = 2;

type Algebra = Extract<Evidence, { method: "algebra" }>;

/** Undefined where a word that differs is no such sum. */
export function boundByPolynomials(claim: Claim, miter: Miter, job: Job): Algebra | undefined {
  const { graph, exact, approximate } = miter;
  const differing = miter.words.filter(({ bits }) =>
    bits.some((bit) => exact[bit] !== approximate[bit]),
  );
  const shapes = differing.map((word) =>
    [approximate, exact].map((side) => likelySum(graph, side, word)),
  );
  if (shapes.flat().includes(undefined)) return undefined;
  const words: Algebra["words"] = [];
  for (const [index, word] of differing.entries()) {
    const [ours, theirs] = shapes[index] as SumShape[];
    const after = proveSum(graph, ours, job);
    const before = after && proveSum(graph, theirs, job);
    if (!after || !before) return undefined;
    words.push({ word, exact: before, approximate: after });
  }
  for (const batch of sampleOf(claim, TESTED_BATCHES)) {
    for (const sums of words)
      if (!fits(batch, "exact", sums) || !fits(batch, "approximate", sums)) return undefined;
  }
  return { method: "algebra", words, most: words.reduce((sum, one) => sum + largestGap(one), 0n) };
}

/** Whether the netlist's word is its polynomial, but for what the lost carries may add. */
function fits(
  batch: Batch,
  side: "exact" | "approximate",
  sums: Algebra["words"][number],
): boolean {
  const { terms, carries } = sums[side];
  const rests = Array.from({ length: batch.count }, (_, at) => valueAt(batch[side], sums.word, at));
  for (const { variables, coefficient } of terms) {
    const ones = variables.reduce((all, node) => all & batch.inputs[node - 1], -1);
    for (let at = 0; at < batch.count; at++) if (bitAt(ones, at)) rests[at] -= coefficient;
  }
  const [least, most] = extremesOf(carries.map(coefficientOf));
  return rests.every((rest) => least <= rest && rest <= most);
}

/** Equal products cancel. Each other one, and each carry, is taken to be free to be 0 or 1. */
function largestGap({ exact, approximate }: Algebra["words"][number]): bigint {
  const products = new Map<string, bigint>();
  for (const [sign, { terms }] of [
    [1n, approximate],
    [-1n, exact],
  ] as const) {
    for (const { variables, coefficient } of terms) {
      const key = variables.toSorted((a, b) => a - b).join();
      products.set(key, (products.get(key) ?? 0n) + sign * coefficient);
    }
  }
  const constant = products.get("") ?? 0n;
  products.delete("");
  const [least, most] = extremesOf([
    ...products.values(),
    ...approximate.carries.map(coefficientOf),
    ...exact.carries.map((carry) => -coefficientOf(carry)),
  ]);
  const [below, above] = [abs(constant + least), abs(constant + most)];
  return below > above ? below : above;
}

function coefficientOf({ coefficient }: Term): bigint {
  return coefficient;
}

/** The least and the greatest sum of any of these numbers. */
function extremesOf(values: bigint[]): [bigint, bigint] {
  return [
    totalOf(values.filter((value) => value < 0n)),
    totalOf(values.filter((value) => value > 0n)),
  ];
}
