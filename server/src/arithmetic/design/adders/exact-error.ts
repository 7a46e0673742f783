import { abs, fraction, type Fraction } from "../../../../../common/fraction";
import { type CellTable, valueIn } from "../gates";
import type { Probabilities } from "../probabilities";
import { EXACT, NEXT, rowOf, SIGN, START, STATES } from "./states";

export interface AdderError {
  wce: bigint;
  er: Fraction;
  med: Fraction;
  mse: Fraction;
}

/** The inputs that lead to a state: sums over them, by weight, of 1, the error and its square. */
interface Group {
  count: bigint;
  sum: bigint;
  squares: bigint;
  least: bigint;
  most: bigint;
}

/** The exact error of a ripple adder with these cells, lowest first, in one pass over its bits. */
export function adderError(tables: CellTable[], probabilities: Probabilities): AdderError {
  let groups = new Array<Group | undefined>(STATES);
  groups[START] = { count: 1n, sum: 0n, squares: 0n, least: 0n, most: 0n };
  let total = 1n;
  tables.forEach((table, bit) => {
    const [a, b] = [probabilities.a[bit], probabilities.b[bit]];
    const weights = [0, 1, 2, 3].map((operands) => odds(a, operands & 1) * odds(b, operands >> 1));
    const next = new Array<Group | undefined>(STATES);
    groups.forEach((group, state) => {
      if (!group) return;
      for (let operands = 0; operands < 4; operands++) {
        const row = rowOf(state, operands);
        const value = valueIn(table, row);
        const to = NEXT[state * 16 + operands * 4 + value];
        next[to] = merged(next[to], shifted(group, value - EXACT[row], bit), weights[operands]);
      }
    });
    groups = next;
    total *= a.denominator * b.denominator;
  });
  let [wce, wrong, distance, squares] = [0n, 0n, 0n, 0n];
  groups.forEach((group, state) => {
    if (!group || SIGN[state] === 0) return;
    const worst = SIGN[state] > 0 ? group.most : -group.least;
    if (worst > wce) wce = worst;
    wrong += group.count;
    distance += abs(group.sum);
    squares += group.squares;
  });
  return {
    wce,
    er: fraction(wrong, total),
    med: fraction(distance, total),
    mse: fraction(squares, total),
  };
}

function odds({ numerator, denominator }: Fraction, value: number): bigint {
  return value ? numerator : denominator - numerator;
}

/** The group once a cell at `bit` has added its own error. */
function shifted(group: Group, cellError: number, bit: number): Group {
  if (cellError === 0) return group;
  const added = BigInt(cellError) << BigInt(bit);
  const sum = group.sum + added * group.count;
  return {
    count: group.count,
    sum,
    squares: group.squares + added * (group.sum + sum),
    least: group.least + added,
    most: group.most + added,
  };
}

function merged(into: Group | undefined, group: Group, weight: bigint): Group {
  const target = into ?? { count: 0n, sum: 0n, squares: 0n, least: group.least, most: group.most };
  const isUnit = weight === 1n;
  target.count += isUnit ? group.count : group.count * weight;
  target.sum += isUnit ? group.sum : group.sum * weight;
  target.squares += isUnit ? group.squares : group.squares * weight;
  if (group.least < target.least) target.least = group.least;
  if (group.most > target.most) target.most = group.most;
  return target;
}
