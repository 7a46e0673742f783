import type {
  Allocation,
  AllocationRequest,
  Allocations,
  Tradeoff,
} from "../../../../../common/arithmetic/voltages";
import { undominated } from "../../../../../common/pareto";
import { loadSource } from "../../../formats/files";
import { InputError } from "../../../runtime/errors";
import type { Task } from "../../../runtime/workers";
import { checkWidth } from "../targets";
import { binned } from "./binning";
import { readTechnology } from "./gate-table";
import { type ClockedAdder, type Outcome, outcomeOf, ROUNDING } from "./model";
import { delaysAt, leastEnergyDelays, pathsFrom } from "./program";
import { DEFAULT_TECHNOLOGY, rangeOf } from "./technology";

export const DEFAULT_LEVELS = 4;
export const DEFAULT_STEP = 0.1;
/** One supply for all gates can be set this finely, in V. */
const UNIFORM_STEP = 0.01;
const MOST_STEPS = 100;

/** The least error for an energy, or the least energy for an error, beside two baselines. */
export const allocateTask = {
  name: "allocateVoltages",
  run(request: AllocationRequest): Allocations {
    const { width, period, gates, levels = DEFAULT_LEVELS, step = DEFAULT_STEP } = request;
    checkWidth("clocked", width);
    if ((request.energy === undefined) === (request.error === undefined))
      throw new InputError("Give one target: --energy or --error.");
    if ((request.energy ?? 0) > 1) {
      throw new InputError(
        "The energy is a share of that at the highest voltage, such as 0.6 or 60%. The nearest is 1.",
      );
    }
    const technology = gates === undefined ? DEFAULT_TECHNOLOGY : readTechnology(loadSource(gates));
    const adder = { width, period, technology };
    const notices: string[] = [];
    const range = usableRange(adder, notices);
    const finest = Number(((range[1] - range[0]) / MOST_STEPS).toPrecision(6));
    if (step < finest || step === 0)
      throw new InputError(`That step gives too many voltages. The finest is ${finest} V.`);
    const choices = voltagesIn(range, step);

    const everywhere = (voltage: number): Outcome =>
      outcomeOf(adder, new Array(3 * width).fill(voltage));
    const uniform = frontier(voltagesIn(range, UNIFORM_STEP).map(everywhere));
    const bivos = frontier(
      bandings(width, range, levels).map((voltages) => outcomeOf(adder, voltages)),
    );
    // The baselines are allocations too, so the result is never worse than either.
    const optimized = frontier([...programmed(adder, choices, levels), ...uniform, ...bivos]);
    const full = everywhere(range[1]).energy;

    const tradeoff = ({ energy, error }: Outcome): Tradeoff => ({
      energy: Number((energy / full).toPrecision(12)),
      averageError: error.toLocaleString("en-US", {
        useGrouping: false,
        maximumSignificantDigits: 15,
      }),
    });
    const choose = (outcomes: Outcome[]): Allocation => {
      const { energy, error = Infinity } = request;
      const met =
        energy === undefined
          ? outcomes.find((outcome) => outcome.error <= error)
          : outcomes.findLast((outcome) => tradeoff(outcome).energy <= energy);
      const chosen = met ?? outcomes[energy === undefined ? outcomes.length - 1 : 0];
      const femtojoules = Number(chosen.energy.toPrecision(6));
      return {
        ...tradeoff(chosen),
        femtojoules,
        meetsTarget: met !== undefined,
        voltages: chosen.voltages,
      };
    };
    const best = choose(optimized);
    if (!best.meetsTarget) throw impossible(request, best);
    return {
      optimized: best,
      uniform: choose(uniform),
      bivos: choose(bivos),
      curves: {
        optimized: optimized.map(tradeoff),
        uniform: uniform.map(tradeoff),
        bivos: bivos.map(tradeoff),
      },
      notices,
    };
  },
} satisfies Task<AllocationRequest, Allocations>;

function impossible({ energy, error, period }: AllocationRequest, nearest: Allocation): InputError {
  if (energy === undefined) {
    return new InputError(
      `An error of ${error} is too low for ${period} ps. The nearest is ${nearest.averageError}; a longer period allows less.`,
    );
  }
  const least = Math.ceil(nearest.energy * 1e4) / 1e4;
  return new InputError(
    `An energy of ${energy} is too low. The nearest is ${least}, with every gate at ${nearest.voltages[0]} V.`,
  );
}

/** The model holds while one full adder fits in the period, so lower voltages are left out. */
function usableRange(adder: ClockedAdder, notices: string[]): number[] {
  const range = rangeOf(adder.technology);
  const cellDelay = (voltage: number): number => {
    const [xor, , mux] = delaysAt(adder, voltage);
    return xor + Math.max(xor, mux);
  };
  const lowest = voltagesIn(range, UNIFORM_STEP).find(
    (voltage) => cellDelay(voltage) <= adder.period + ROUNDING,
  );
  if (lowest === undefined) {
    const shortest = Math.ceil(cellDelay(range[1]) * 10 - ROUNDING) / 10;
    throw new InputError(
      `One full adder does not fit in ${adder.period} ps. The shortest period is ${shortest} ps.`,
    );
  }
  if (lowest > range[0])
    notices.push(
      `Below ${lowest} V one full adder would not fit in the period, so no supply is lower.`,
    );
  return [lowest, range[1]];
}

/** From the highest voltage down in steps, and the lowest; in rising order. */
function voltagesIn([lowest, highest]: number[], step: number): number[] {
  const count = Math.ceil((highest - lowest) / step - 1e-6);
  const inner = Array.from({ length: count }, (_, steps) =>
    steps === 0 ? highest : Number((highest - steps * step).toFixed(9)),
  );
  return [lowest, ...inner.reverse()];
}

/** The outcomes that no other beats on both energy and error, by rising energy. */
function frontier(outcomes: Outcome[]): Outcome[] {
  return undominated(
    outcomes,
    ({ energy }) => energy,
    ({ error }) => error,
  );
}

/**
 * A carry made at bit i that is late anywhere adds about 2^(i − 1) to the average error, however late
 * it is. So the least error has every carry from some bit up in time, and there is one program for
 * each such bit.
 */
function programmed(adder: ClockedAdder, choices: number[], levels: number): Outcome[] {
  const range = [choices[0], choices[choices.length - 1]];
  const outcomes: Outcome[] = [];
  for (let firstBit = adder.width - 1; firstBit >= 0 && choices.length > 1; firstBit--) {
    const paths = pathsFrom(adder, firstBit, range);
    if (!paths) break;
    const voltages = binned(adder, paths, leastEnergyDelays(adder, paths, range), choices, levels);
    if (voltages) outcomes.push(outcomeOf(adder, voltages));
  }
  return outcomes;
}

/**
 * n-BIVOS: equal bands of bits, each on a higher supply than the one below, of five evenly spaced
 * voltages. So that it has a point at any energy, the lowest bands may also share the lowest supply.
 */
function bandings(width: number, [lowest, highest]: number[], levels: number): number[][] {
  const bands = Math.min(levels, DEFAULT_LEVELS, width);
  const supplies = [0, 1, 2, 3, 4].map((at) =>
    Number((lowest + ((highest - lowest) * at) / 4).toFixed(9)),
  );
  let series = supplies.map((_, supply) => [supply]);
  for (let band = 1; band < bands; band++) {
    series = series.flatMap((below) =>
      [...supplies.keys()]
        .filter((supply) => supply > below[band - 1] || supply + below[band - 1] === 0)
        .map((supply) => [...below, supply]),
    );
  }
  const voltageOf = (supply: number): number =>
    Math.min(Math.max(supplies[supply], lowest), highest);
  return series.map((bandSupplies) =>
    Array.from({ length: 3 * width }, (_, gate) =>
      voltageOf(bandSupplies[Math.floor((Math.floor(gate / 3) * bands) / width)]),
    ),
  );
}
