// What a stable linear recurrence s' = A·s + b·u can reach, by the sum of its impulse response.
import { greatest, type Interval, least } from "../../../datapath/interval";

/** Results are in units of 2^-this, rounded outwards. */
const FRACTION = 64n;
/** The response is summed until a power of A is this small: 2^-FADED. */
const FADED = 10n;
const MOST_STEPS = 3000;

const size = (value: bigint): bigint => (value < 0n ? -value : value);

/** The entries of `matrix`, and of every column that is given, are over 2^shift. */
export class Recurrence {
  /** For each entry, the least and the greatest that it is in any power of A that is summed. */
  readonly powers: Interval[][];
  /** How many powers are summed. Undefined if they do not fade. */
  private readonly steps?: number;
  private readonly responses = new Map<string, Interval[]>();

  constructor(
    private readonly matrix: bigint[][],
    private readonly shift: bigint,
  ) {
    this.powers = matrix.map((row) => row.map(() => ({ low: 0n, high: 0n })));
    let columns = matrix.map((row, j) => row.map((_, i) => BigInt(i === j)));
    for (let step = 0; step < MOST_STEPS; step++) {
      const scale = BigInt(step) * shift;
      const norm = matrix.reduce(
        (most, _, i) =>
          greatest(
            most,
            columns.reduce((sum, column) => sum + size(column[i]), 0n),
          ),
        0n,
      );
      if (norm << FADED <= 1n << scale) {
        this.steps = step;
        return;
      }
      if (norm >> scale > 1n << 24n) return;
      columns.forEach((column, j) =>
        column.forEach((entry, i) => {
          const [{ low, high }, now] = [this.powers[i][j], rounded(entry, scale)];
          this.powers[i][j] = { low: least(low, now.low), high: greatest(high, now.high) };
        }),
      );
      columns = columns.map((column) => this.times(column));
    }
  }

  get isStable(): boolean {
    return this.steps !== undefined;
  }

  /** For each register, the sums of the negative and of the positive terms of its response to a column. */
  response(column: bigint[]): Interval[] {
    const known = this.responses.get(column.join());
    if (known) return known;
    let sums = column.map(() => ({ low: 0n, high: 0n }));
    for (let [step, now] = [0, column]; step < (this.steps ?? 0); step++, now = this.times(now)) {
      const terms = now.map((entry) => rounded(entry, BigInt(step + 1) * this.shift));
      sums = sums.map(({ low, high }, i) => ({
        low: low + least(terms[i].low, 0n),
        high: high + greatest(terms[i].high, 0n),
      }));
    }
    this.responses.set(column.join(), sums);
    return sums;
  }

  /** From what the summed steps can reach, the integers that any number of steps can. */
  withTail(reached: Interval[]): Interval[] {
    const most = reached.reduce((all, { low, high }) => greatest(all, greatest(-low, high)), 0n);
    const tail = most / ((1n << FADED) - 1n) + 1n;
    return reached.map(({ low, high }) => ({
      low: -((tail - low) >> FRACTION),
      high: (high + tail) >> FRACTION,
    }));
  }

  private times(column: bigint[]): bigint[] {
    return this.matrix.map((row) => row.reduce((sum, entry, j) => sum + entry * column[j], 0n));
  }
}

function rounded(numerator: bigint, shift: bigint): Interval {
  const scaled = numerator << FRACTION;
  return { low: scaled >> shift, high: -(-scaled >> shift) };
}
