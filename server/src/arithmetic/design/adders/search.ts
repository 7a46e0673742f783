import { BASELINES } from "../../../../../common/arithmetic/design";
import type { Job } from "../../../runtime/job";
import { type CellTable, tableOf } from "../gates";
import type { SearchLimits } from "../targets";
import { bestCells, scoreOf } from "./best-cells";
import { baselineCells, CELLS } from "./cells";
import { Front, type Point } from "./front";
import {
  chainLength,
  functionOdds,
  type Hardware,
  hardwareOf,
  hasConstantCarry,
  simplified,
  withCarryIn,
} from "./ripple";
import { type OperandOdds, prefixOf, roughError, type RoughError, rowErrors } from "./states";

export interface Candidate extends RoughError, Hardware {
  tables: CellTable[];
  /** How many of its bits have been tried with other cells. */
  tried: number;
}

const EXACT_CELL = tableOf(CELLS.exact);
const FRONT_SIZE = 100;
/** Bits tried, times what a try costs: the width, and as much as this many bits for all cells. */
const [WORK, SCAN_WORK] = [160_000, 32];
/** Mapping a whole adder can save this much over mapping its cells one by one. */
const MAPPING_GAIN = 1.2;

/**
 * Searches adders with any cell at each bit, and returns all that are worth measuring exactly.
 * Each step takes one bit of one of the best adders so far, and tries the best of all cells there.
 */
export function searchAdders(
  odds: OperandOdds,
  limits: SearchLimits,
  job: Job,
  starts: CellTable[][] = [],
): Candidate[] {
  const width = odds.length;
  const gateOdds = functionOdds(odds);
  const fronts = frontsFor(limits);
  const consider = (cells: CellTable[], { med, er }: RoughError): void => {
    const tables = simplified(cells);
    if (chainLength(tables) > limits.chain) return;
    const { area, power } = hardwareOf(tables, gateOdds);
    const candidate = { tables, med, er, area, power, tried: 0 };
    for (const front of fronts) front.offer(candidate);
  };
  const members = (): Candidate[] => [...new Set(fronts.flatMap((front) => front.items))];

  /** Each price, of the error rate in mean error, leads to other cells. */
  const tryCells = (tables: CellTable[], bit: number, prices: number[]): void => {
    const { med, er } = rowErrors(tables, odds, bit);
    const hasCarryIn = bit > 0 && !hasConstantCarry(tables[bit - 1]);
    const cells = prices.flatMap((price) =>
      bestCells(
        med.map((term, index) => term + price * er[index]),
        hasCarryIn,
      ),
    );
    for (const table of new Set(cells))
      consider(tables.with(bit, table), { med: scoreOf(med, table), er: scoreOf(er, table) });
  };

  const improve = (adder: Candidate): void => {
    const { tables, med } = adder;
    const bit = bitsByPromise(adder)[adder.tried++];
    tryCells(tables, bit, limits.er < 1 ? [0, 4 * med, 1e6 * (med + 2 ** bit)] : [0]);
    // A carry is only worth making if the cell above reads it.
    if (bit + 1 < width && hasConstantCarry(tables[bit]))
      tryCells(tables.with(bit + 1, EXACT_CELL), bit, [0]);
  };

  for (const seed of [...seeds(width, limits.chain), ...starts])
    consider(seed, roughError(prefixOf(seed, odds)));
  for (let steps = WORK / (width + SCAN_WORK); steps > 0 && !job.stopped;) {
    const open = members().filter(({ tried }) => tried < width);
    if (open.length === 0) break;
    const fewest = Math.min(...open.map(({ tried }) => tried));
    for (const adder of open.filter(({ tried }) => tried === fewest)) {
      if (steps-- > 0 && !job.stopped) improve(adder);
    }
  }
  return members();
}

/** Bits whose weight is near the adder's error come first. */
function bitsByPromise({ tables, med }: Candidate): number[] {
  const centre = Math.log2(med + 1);
  return [...tables.keys()].sort((a, b) => Math.abs(a - centre) - Math.abs(b - centre));
}

/** How many times its limits an adder's error is. */
export function excess({ med, er }: RoughError, limits: RoughError): number {
  const times = (value: number, limit: number): number => value / Math.max(limit, 1e-12);
  return Math.max(times(med, limits.med), times(er, limits.er));
}

/** The front that is asked for, and others whose members lead to it. */
function frontsFor(limits: SearchLimits): Front<Candidate>[] {
  const isAccurate = (adder: Candidate, slack = 1 + 1e-9): boolean =>
    excess(adder, limits) <= slack;
  const isCheap = ({ area, power }: Candidate, gain = 1): boolean =>
    area <= limits.area * gain && power <= limits.power;
  const places: ((adder: Candidate) => Point | false)[] = [
    (adder) =>
      isAccurate(adder) &&
      isCheap(adder, MAPPING_GAIN) && { cost: Math.sqrt(powerArea(adder)), error: adder.med },
    (adder) => isAccurate(adder) && { cost: adder.area, error: adder.med },
    (adder) =>
      !isAccurate(adder) &&
      isAccurate(adder, 2) && { cost: adder.area, error: excess(adder, limits) },
    (adder) =>
      isCheap(adder) && !isAccurate(adder) && { cost: adder.area, error: excess(adder, limits) },
    (adder) =>
      limits.er < 1 && adder.med <= 2 * limits.med && { cost: adder.area, error: adder.er },
    (adder) =>
      limits.power < Infinity && isAccurate(adder) && { cost: adder.power, error: adder.med },
  ];
  return places.map(
    (place) => new Front(FRONT_SIZE, (adder: Candidate) => place(adder) || undefined),
  );
}

/** The power-area product. Area alone ranks adders whose inputs never change. */
export function powerArea({ area, power }: Hardware): number {
  return area * (power + 1e-6);
}

/** The classic adders with every number of approximate bits, cut into blocks under a chain limit. */
function* seeds(width: number, chain: number): Generator<CellTable[]> {
  const blockStart = withCarryIn(EXACT_CELL, 0);
  for (const baseline of BASELINES) {
    const [inner, last] = baselineCells(baseline, 2, 2).map(tableOf);
    for (let bits = 0; bits <= width; bits++) {
      const tables = Array.from({ length: width }, (_, bit) =>
        bit >= bits ? EXACT_CELL : bit === bits - 1 ? last : inner,
      );
      yield tables;
      if (chain >= width) continue;
      yield tables.map((table, bit) =>
        bit >= bits && (width - bit) % chain === 0 ? blockStart : table,
      );
    }
  }
}
