// A lemma from the difference of two polynomials.
import { type Interval, overlap, plus, point } from "../../../datapath/interval";
import { boundByElimination } from "../../../engines/algebra/elimination";
import { type Extremes, extremesOf } from "../../../engines/algebra/extremes";
import { Polynomial } from "../../../engines/algebra/polynomial";
import { GivesWay } from "../../../engines/oracle";
import type { Job } from "../../../runtime/job";
import type { Lemma } from "../lemma";
import { ConePolynomials, type GateRewriter } from "./cone-polynomial";
import type { LoweredCones } from "./cones";

/** More than the search takes, so that what it found is found again with the variables in any order. */
const WINDOW = 12;
const MOST_DROPPED = 128;

function boundOf(polynomial: Polynomial): Extremes {
  const found = extremesOf(polynomial);
  if (found.isExact) return found;
  return { ...overlap(found, boundByElimination(polynomial, WINDOW)), isExact: false };
}

/** `isTight` says that both ends of the error are reached. */
export function lemmaByPolynomials(
  lowered: LoweredCones,
  rewrite: GateRewriter,
  job: Job,
): { lemma: Lemma; isTight: boolean } | undefined {
  const { cones, width } = lowered;
  const polynomials = new ConePolynomials(lowered, rewrite, job);
  // Everything is times 2^scale, which keeps the weights of dropped bits whole.
  const scale = Math.max(polynomials.dropped[cones.exact], polynomials.dropped[cones.approximate]);
  if (scale > MOST_DROPPED) return undefined;
  const modulus = width + scale;
  let exact: Polynomial;
  let difference: Polynomial;
  try {
    exact = polynomials.ofExact(scale);
    difference = polynomials.of(cones.approximate, modulus, scale);
  } catch (error) {
    if (error instanceof GivesWay) return undefined;
    throw error;
  }
  for (const { variables, coefficient } of exact) difference.add(variables, -coefficient);

  const found = boundOf(difference);
  const middle = (found.low + found.high) >> 1n;
  const shift = BigInt.asIntN(modulus, middle) - middle;
  const approximate = new Polynomial(exact.width + 1);
  for (const { variables, coefficient } of [...exact, ...difference])
    approximate.add(variables, coefficient);
  const unscaled = ({ low, high }: Interval): Interval => ({
    low: -(-low >> BigInt(scale)),
    high: high >> BigInt(scale),
  });
  const error = unscaled(plus(found, point(shift)));
  const range = unscaled(boundOf(exact));
  const ranges = {
    exact: range,
    approximate: overlap(plus(range, error), unscaled(plus(boundOf(approximate), point(shift)))),
  };
  const isNarrow = found.high - found.low < 1n << BigInt(modulus);
  return {
    lemma: { error, ranges },
    isTight: found.isExact && isNarrow && polynomials.unknowns.size === 0,
  };
}
