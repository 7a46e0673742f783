// A lemma from the difference of two polynomials.
import { type Interval, overlap, plus, point } from "../../../datapath/interval";
import { extremesOf, USUAL_EFFORT } from "../../../engines/algebra/extremes";
import { Polynomial } from "../../../engines/algebra/polynomial";
import { GivesWay } from "../../../engines/oracle";
import type { Job } from "../../../runtime/job";
import type { Lemma } from "../lemma";
import { ConePolynomials, type GateRewriter } from "./cone-polynomial";
import type { LoweredCones } from "./cones";

/** Coefficients are kept modulo a power of two. With these bits to spare they come out as they are. */
export const SPARE_BITS = 16;
/** More than a search spends, so that what it found is found again with the variables in any order. */
const EFFORT = 8 * USUAL_EFFORT;
const MOST_DROPPED = 128;

/** `isTight` says that no lemma has a narrower error. */
export function lemmaByPolynomials(
  lowered: LoweredCones,
  rewrite: GateRewriter,
  job: Job,
): { lemma: Lemma; isTight: boolean } | undefined {
  const { cones, naturals, width } = lowered;
  const polynomials = new ConePolynomials(lowered, rewrite, job);
  // Everything is times 2^scale, which keeps the weights of dropped bits whole.
  const scale = Math.max(polynomials.dropped[cones.exact], polynomials.dropped[cones.approximate]);
  if (scale > MOST_DROPPED) return undefined;
  const modulus = width + scale;
  let exact: Polynomial;
  let difference: Polynomial;
  try {
    exact = polynomials.of(
      cones.exact,
      modulus + (naturals.of(cones.exact) ? SPARE_BITS : 0),
      scale,
    );
    difference = polynomials.of(cones.approximate, modulus, scale);
  } catch (error) {
    if (error instanceof GivesWay) return undefined;
    throw error;
  }
  for (const { variables, coefficient } of exact) difference.add(variables, -coefficient);

  const found = extremesOf(difference, EFFORT);
  const middle = (found.low + found.high) >> 1n;
  const shift = BigInt.asIntN(modulus, middle) - middle;
  const approximate = new Polynomial(Math.max(exact.width, modulus) + SPARE_BITS);
  for (const { variables, coefficient } of [...exact, ...difference])
    approximate.add(variables, coefficient);
  const unscaled = ({ low, high }: Interval): Interval => ({
    low: -(-low >> BigInt(scale)),
    high: high >> BigInt(scale),
  });
  const error = unscaled(plus(found, point(shift)));
  const range = unscaled(extremesOf(exact));
  const ranges = {
    exact: range,
    approximate: overlap(plus(range, error), unscaled(plus(extremesOf(approximate), point(shift)))),
  };
  const isNarrow = found.high - found.low < 1n << BigInt(modulus - 1);
  return {
    lemma: { error, ranges },
    isTight: found.isExact && isNarrow && polynomials.unknowns.size === 0,
  };
}
