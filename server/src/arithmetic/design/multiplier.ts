// Nojehdeh and Altun, "Systematic synthesis of approximate adders and multipliers with accurate
// error calculations": a Wallace multiplier whose low adders are ORs.
import type { Costs } from "../../../../common/arithmetic/design";
import { fraction, type Fraction, isAbove } from "../../../../common/fraction";
import { reduceInStages } from "../../generators/trees";
import { CELLS, FULL_ADDER_INPUTS } from "./adders/cells";
import { type Cell, defineCell, type Gate } from "./gates";
import type { Hierarchy, Instance } from "./hierarchy";
import type { Probabilities } from "./probabilities";

const PAIR = ["a", "b"];
const FULL = { ...CELLS.exact, name: "full" };
const HALF = defineCell("half", "An exact half adder", PAIR, "sum = xor a b; cout = and a b");
const APHA = defineCell("apha", "APHA: an OR in place of a half adder", PAIR, "sum = or a b");
const APFA = defineCell(
  "apfa",
  "APFA: an OR in place of a full adder",
  FULL_ADDER_INPUTS,
  "t = or a b; sum = or t cin",
);

/** A bit in some column of the tree. */
interface Dot {
  net: string;
  /** How likely it is to be 1. Known for a partial product, and for an OR of those of one column. */
  chance?: Fraction;
}

/** One of the numbers that the tree adds. It has gaps where a carry has gone. */
type Row = (Dot | undefined)[];

/** Where an adder stands: three rows of one stage, or the two of the final ripple adder. */
interface Band {
  label: string;
  rows: Row[];
  sums: Row;
  carries: Row;
}

export interface Multiplier {
  hierarchy: Hierarchy;
  med: Fraction;
  wce: bigint;
  /** How many there are of each cell, by name. */
  counts: Record<string, number>;
}

/**
 * Makes adders approximate, column by column and then stage by stage, while the mean error distance
 * stays within `target`. An OR only ever loses value, so the mean is the sum of what each loses; its
 * inputs share no operand bit, so that loss has a closed form.
 */
export function systematicMultiplier(
  name: string,
  target: Fraction,
  { a, b }: Probabilities,
): Multiplier {
  const width = a.length;
  const parts: (Gate | Instance)[] = [];
  const counts = { and: width * width, full: 0, half: 0, apfa: 0, apha: 0 } as Costs;
  let [med, wce] = [fraction(0n, 1n), 0n];

  const products = b.map((chanceOfB, j) => {
    const row: Row = [];
    a.forEach((chanceOfA, i) => {
      row[i + j] = { net: `a${i}b${j}`, chance: times(chanceOfA, chanceOfB) };
      parts.push({ kind: "and", output: `a${i}b${j}`, inputs: [`a[${i}]`, `b[${j}]`] });
    });
    return row;
  });

  const place = (cell: Cell, where: string, dots: Dot[]): string[] => {
    const outputs = cell.outputs.map((pin) => `${pin[0]}${where}`);
    parts.push({ name: `add${where}`, cell, nets: [...dots.map(({ net }) => net), ...outputs] });
    counts[cell.name]++;
    return outputs;
  };

  const add = ({ label, rows, sums, carries }: Band, column: number): void => {
    const dots = rows.flatMap((row) => row[column] ?? []);
    sums[column] = dots[0];
    if (dots.length < 2) return;
    const where = `${column}_${label}`;
    const chances = dots.flatMap(({ chance }) => chance ?? []);
    if (chances.length === dots.length) {
      const chance = chances.reduce(either);
      const lost = plus(chances.reduce(plus), negated(chance));
      const total = plus(med, times(lost, fraction(1n << BigInt(column), 1n)));
      if (!isAbove(total, target)) {
        // With every operand bit 1, each OR loses all it can.
        [med, wce] = [total, wce + (BigInt(dots.length - 1) << BigInt(column))];
        sums[column] = { net: place(dots.length === 3 ? APFA : APHA, where, dots)[0], chance };
        return;
      }
    }
    if (column === 2 * width - 1) {
      // The product fits its outputs, so at most one of these is ever 1, and an OR is exact.
      sums[column] = { net: place(dots.length === 3 ? APFA : APHA, where, dots)[0] };
      return;
    }
    const [sum, carry] = place(dots.length === 3 ? FULL : HALF, where, dots);
    [sums[column], carries[column + 1]] = [{ net: sum }, { net: carry }];
  };

  const bands = wallaceBands(products);
  for (let column = 0; column < 2 * width; column++) {
    for (const band of bands) add(band, column);
    const net = bands[bands.length - 1].sums[column]?.net;
    const output = `product[${column}]`;
    parts.push(
      net ? { kind: "wire", output, inputs: [net] } : { kind: "zero", output, inputs: [] },
    );
  }
  const hierarchy = { name, width, output: { name: "product", width: 2 * width }, parts };
  return { hierarchy, med, wce, counts };
}

/** Each stage turns every three rows into two. The last band reads its own carries. */
function wallaceBands(products: Row[]): Band[] {
  const bands: Band[] = [];
  const addends = reduceInStages(products, 3, (rows, stage, group) => {
    const band: Band = { label: `${stage}_${group}`, rows, sums: [], carries: [] };
    bands.push(band);
    return [band.sums, band.carries];
  });
  const carries: Row = [];
  return [...bands, { label: "final", rows: [...addends, carries], sums: [], carries }];
}

function times(x: Fraction, y: Fraction): Fraction {
  return fraction(x.numerator * y.numerator, x.denominator * y.denominator);
}

function plus(x: Fraction, y: Fraction): Fraction {
  const numerator = x.numerator * y.denominator + y.numerator * x.denominator;
  return fraction(numerator, x.denominator * y.denominator);
}

function negated({ numerator, denominator }: Fraction): Fraction {
  return { numerator: -numerator, denominator };
}

/** The chance of either of two independent events. */
function either(x: Fraction, y: Fraction): Fraction {
  return plus(plus(x, y), negated(times(x, y)));
}
