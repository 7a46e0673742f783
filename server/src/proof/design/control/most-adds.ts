// How often an accumulator can add before it is loaded again.
import type { Accumulator } from "../../../datapath/accumulator";
import type { Edge } from "../../../engines/bdd/bdd";
import { FALSE } from "../../../netlist/xag";
import type { Abstraction } from "./abstraction";

/** A count of 2 to this power is as good as no limit. */
const MOST_DOUBLINGS = 33;

/**
 * The most adds with no load between them, or undefined if there is no end to them. The relation of
 * one add is squared until no run is that long, so the time grows with the bits of the counter.
 */
export function mostAddsIn(
  { space, setOf }: Abstraction,
  accumulator: Accumulator,
  afterLoad: boolean,
): number | undefined {
  const { bdd } = space;
  const [adds, loads] = [accumulator.adds, accumulator.loads].map(setOf) as Edge[];
  let states = space.reachable();
  if (afterLoad) states = space.reachable(space.image(states, space.step(loads)));

  const adding = space.step(bdd.and(states, adds));
  const holding = space.step(bdd.and(states, space.or(adds, loads) ^ 1));
  const resuming = space.chain(space.repeated(holding), adding);
  const powers = [space.or(adding, resuming)];
  for (let after = states; ;) {
    const power = powers[powers.length - 1];
    const further = space.image(states, power);
    if (further === FALSE) break;
    // Each of these sets lies in the one before it, so if two are equal none is ever empty.
    if (further === after || powers.length > MOST_DOUBLINGS) return undefined;
    after = further;
    powers.push(space.chain(power, power));
  }

  let count = 0;
  for (let exponent = powers.length - 1; exponent >= 0; exponent--) {
    const further = space.image(states, powers[exponent]);
    if (further === FALSE) continue;
    states = further;
    count += 2 ** exponent;
  }
  return count;
}
