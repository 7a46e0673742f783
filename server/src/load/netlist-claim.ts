import { wordLimitIn } from "../formats/budget";
import type { Circuit } from "../formats/circuit";
import { describePlace } from "../formats/diagnostics";
import { type GivenLimits, WORD_LIMITS_NEED_RTL } from "../metrics/limits";
import { InputError } from "../runtime/errors";

/**
 * Fails if a netlist states a claim that its engines would pass over, and so prove less than it says.
 * `given` limits take the place of the stated ones.
 */
export function requireNetlistClaim({ directives }: Circuit, given: GivenLimits = {}): void {
  const [condition] = directives["exact-when"];
  if (condition)
    throw new InputError(
      `${describePlace(condition.place)} 'exact-when' can only be proved where behavioural Verilog is read as a whole design, and this is read as gates.`,
    );
  const place = given.wce === undefined && wordLimitIn(directives.budget);
  if (place) throw new InputError(`${describePlace(place)} ${WORD_LIMITS_NEED_RTL}`);
}
