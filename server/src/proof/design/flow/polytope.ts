// What s' = A·s + u can reach, if each step may take any mix of some matrices and their inputs.
//
// The bound is a polytope, c·s ≤ h(c) for some directions c. If Aᵀc = Σ w·c′ with no w below 0, then
// c·s' ≤ Σ w·h(c′) + c·u. So the polytope is kept if h(c) is at least that for every c and A, and as
// it is convex, a mix of steps keeps it too. Floating point proposes the directions, the weights and
// the heights h. The equations and the inequalities are then made to hold in integers.
// The directions are those of Guglielmi and Protasov, "Exact Computation of Joint Spectral
// Characteristics of Linear Operators".
import {
  floorDivided,
  greatest,
  type Interval,
  plus,
  scaled,
  ZERO,
} from "../../../datapath/interval";
import { firstIndex } from "../../../runtime/bisect";
import { lightestMix, type Part } from "./gauge";

/** By rows. Its entries are over 2^shift. */
export type Matrix = bigint[][];

/** A step adds its column, over 2^shift, times any number of its range. */
export interface Input {
  column: bigint[];
  range: Interval;
}

export interface Step {
  /** A place among the polytope's matrices. */
  matrix: number;
  inputs: Input[];
}

/** Bits after the point, of directions and of weights. */
const PRECISION = 40;
const MOST_DIRECTIONS = 96;
/** The shares of the state that a step may leave, least first. The least that fits is the tightest. */
const RATES = Array.from({ length: 36 }, (_, at) => 1 - 2 ** (-(at + 1) / 2));
/** A direction this long is taken to grow without end. */
const LONGEST = 2 ** 16;
const MOST_SWEEPS = 20_000;
const MOST_REPAIRS = 8;
/** How far above the least heights those found may be, as a share of the largest. */
const TOLERANCE = 2 ** -14;

interface Closure {
  /** The first ones are the axes. */
  directions: bigint[][];
  /** For each direction c and each matrix A, Aᵀc as nearly a mix of directions. */
  mixes: Part[][][];
  rate: number;
}

/** h(direction) ≥ (Σ weight · h(index) + added) / denominator. */
interface Demand<Amount> {
  direction: number;
  parts: Part<Amount>[];
  added: Amount;
}

const dot = (a: bigint[], b: bigint[]): bigint =>
  a.reduce((sum, entry, at) => sum + entry * b[at], 0n);

function imageOf(matrix: Matrix, direction: bigint[]): bigint[] {
  return direction.map((_, j) => matrix.reduce((sum, row, i) => sum + row[j] * direction[i], 0n));
}

export class Polytope {
  /** The same mixes, exact and over `denominator`. */
  private readonly mixes: Part<bigint>[][][];
  private readonly denominator: bigint;

  private constructor(
    matrices: Matrix[],
    private readonly shift: bigint,
    private readonly units: bigint[],
    private readonly closure: Closure,
  ) {
    const { directions, mixes } = closure;
    const [longest, bits] = [units.reduce(greatest), BigInt(PRECISION)];
    this.denominator = longest << (bits + shift);
    this.mixes = mixes.map((ofDirection, at) =>
      ofDirection.map((mix, matrix) => {
        const missing = imageOf(matrices[matrix], directions[at]).map((entry) => entry << bits);
        const parts = mix.map(({ index, weight }) => {
          const whole = BigInt(Math.max(Math.round(weight * 2 ** PRECISION), 0)) << shift;
          directions[index >> 1].forEach(
            (entry, i) => (missing[i] -= (index & 1 ? -whole : whole) * entry),
          );
          return { index, weight: whole * longest };
        });
        // The axes make up for what rounding has left.
        const rest = missing.map((entry, i) => ({
          index: 2 * i + Number(entry < 0n),
          weight: greatest(entry, -entry) * (longest / units[i]),
        }));
        return [...parts, ...rest].filter(({ weight }) => weight > 0n);
      }),
    );
  }

  /** Undefined unless products of the matrices are seen to fade. `widths` say how large each coordinate is. */
  static of(matrices: Matrix[], shift: bigint, widths: number[]): Polytope | undefined {
    const widest = Math.max(...widths);
    const units = widths.map((width) => 1n << BigInt(PRECISION + Math.min(widest - width, 64)));
    const closures: (Closure | undefined)[] = [];
    const closes = (at: number): boolean =>
      !!(closures[at] ??= closureOf(matrices, shift, units, RATES[at]));
    if (!closes(RATES.length - 1)) return undefined;
    const closure = closures[firstIndex(RATES.length - 1, closes)];
    return closure && new Polytope(matrices, shift, units, closure);
  }

  /** How many directions it has. */
  get size(): number {
    return this.closure.directions.length;
  }

  /** The integers that each coordinate can be after any number of steps, from anywhere in a box. */
  reach(start: Interval[], steps: Step[]): Interval[] | undefined {
    const { closure, mixes, denominator, shift, units } = this;
    const demands = closure.directions.flatMap((direction, at) =>
      steps.flatMap(({ matrix, inputs }) => {
        const { low, high } = inputs.reduce(
          (sum, { column, range }) => plus(sum, scaled(range, dot(direction, column))),
          ZERO,
        );
        return [high, -low].map((added, sign): Demand<bigint> => ({
          direction: 2 * at + sign,
          parts: mixes[at][matrix].map(({ index, weight }) => ({ index: index ^ sign, weight })),
          added: added * (denominator >> shift),
        }));
      }),
    );
    // Later directions come from earlier ones, whose heights follow from theirs.
    demands.reverse();
    const floors = closure.directions.flatMap((direction) => {
      const { low, high } = start.reduce(
        (sum, one, i) => plus(sum, scaled(one, direction[i])),
        ZERO,
      );
      return [high, -low];
    });
    const heights = this.proposed(demands, floors)?.map((one, at) => greatest(one, floors[at]));
    for (let round = 0; heights && round < MOST_REPAIRS; round++) {
      let isKept = true;
      for (const { direction, parts, added } of demands) {
        const needed = parts.reduce((sum, one) => sum + one.weight * heights[one.index], added);
        if (needed <= heights[direction] * denominator) continue;
        heights[direction] = -floorDivided(-needed, denominator);
        isKept = false;
      }
      if (isKept)
        return units.map((unit, i) => ({
          low: -floorDivided(heights[2 * i + 1], unit),
          high: floorDivided(heights[2 * i], unit),
        }));
    }
    return undefined;
  }

  /** Heights a little above the least that meet the demands. */
  private proposed(exact: Demand<bigint>[], floors: bigint[]): bigint[] | undefined {
    const over = (amount: bigint): number => Number(amount) / Number(this.denominator);
    const demands = exact.map(({ direction, parts, added }) => {
      const own = parts.reduce(
        (sum, { index, weight }) => sum + (index === direction ? weight : 0n),
        0n,
      );
      const others = parts
        .filter(({ index }) => index !== direction)
        .map(({ index, weight }) => ({ index, weight: over(weight) }));
      return { direction, others, added: over(added), left: over(this.denominator - own) };
    });
    const heights = floors.map(Number);
    for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
      let change = 0;
      for (const { direction, others, added, left } of demands) {
        let needed = added;
        for (const { index, weight } of others) needed += weight * heights[index];
        if (left <= 0 || needed / left <= heights[direction]) continue;
        change = Math.max(change, needed / left - heights[direction]);
        heights[direction] = needed / left;
      }
      const largest = Math.max(...heights.map(Math.abs));
      if (!Number.isFinite(largest)) return undefined;
      const room = (4 * change + largest * 2 ** -44) / (1 - this.closure.rate);
      if (room <= TOLERANCE * largest) return heights.map((one) => BigInt(Math.ceil(one + room)));
    }
    return undefined;
  }
}

/** Directions whose images all lie within `rate` of their hull. */
function closureOf(
  matrices: Matrix[],
  shift: bigint,
  units: bigint[],
  rate: number,
): Closure | undefined {
  const directions = units.map((unit, i) => units.map((_, j) => (i === j ? unit : 0n)));
  const roughly = (direction: bigint[]): number[] =>
    direction.map((entry, i) => Number(entry) / Number(units[i]));
  const vectors = directions.map(roughly);
  const mixes: Part[][][] = [];
  // Where each coordinate holds or is loaded, nothing fades, and nothing need.
  const idles = matrices.map((matrix) =>
    matrix.every((row, i) =>
      row.every((entry, j) => entry === 0n || (i === j && entry === 1n << shift)),
    ),
  );
  for (const direction of directions) {
    const images = matrices.map((matrix) => imageOf(matrix, direction).map((one) => one >> shift));
    const isShort = images.flatMap(roughly).every((entry) => Math.abs(entry) <= LONGEST);
    if (!isShort || directions.length > MOST_DIRECTIONS) return undefined;
    const ofDirection = images.map((image, at): Part[] => {
      const same = idles[at] ? directions.findIndex((one) => one.join() === image.join()) : -1;
      if (same >= 0) return [{ index: 2 * same, weight: 1 }];
      const mix = lightestMix(vectors, roughly(image));
      if (mix.reduce((sum, { weight }) => sum + weight, 0) <= rate) return mix;
      const longer = idles[at] ? image : image.map((one) => BigInt(Math.round(Number(one) / rate)));
      vectors.push(roughly(longer));
      return [{ index: 2 * (directions.push(longer) - 1), weight: idles[at] ? 1 : rate }];
    });
    mixes.push(ofDirection);
  }
  return { directions, mixes, rate };
}
