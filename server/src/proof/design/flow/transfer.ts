// What is known of a cell's result, from what is known of each operand alone.
import type { Cell, Node } from "../../../datapath/datapath";
import {
  hull,
  type Interval,
  least,
  minus,
  overlap,
  point,
  spanOf,
  windowOf,
  ZERO,
} from "../../../datapath/interval";
import type { Lemma } from "../lemma";
import {
  named,
  numberName,
  product,
  quotient,
  shiftedDown,
  shiftedDownBy,
  square,
  sum,
  type Term,
} from "./arithmetic";
import { masked } from "./mask";
import {
  asNumber,
  compact,
  exactly,
  fitted,
  isExact,
  join,
  lost,
  nearestTurn,
  obstacleOf,
  type Reading,
  shifted,
  soleTurn,
  unknown,
  type Value,
  withoutForm,
} from "./value";

export interface Operands {
  cells: Cell[];
  /** Whether every sum stays a sum of what it was made from, however long. */
  keepsForms?: boolean;
  valueOf(node: Node): Value | undefined;
  readingOf(node: Node): Reading;
  lemmaOf(cell: Cell): Lemma | undefined;
}

const BIT: Interval = { low: 0n, high: 1n };

/** For any cell but a register or a read. Undefined where the result is never defined. */
export function transfer(node: Node, known: Operands): Value | undefined {
  const cell = known.cells[node];
  if (cell.op === "mux") return choice(node, known);
  if (cell.operands.some((operand) => !known.valueOf(operand))) return undefined;
  return new Operation(node, cell, known).result();
}

function choice(node: Node, known: Operands): Value | undefined {
  const { operands } = known.cells[node];
  const [select, whenOne, whenZero] = operands.map((operand) => known.valueOf(operand));
  const reading = known.readingOf(node);
  if (!select) return undefined;
  if (isExact(select) && select.exact.low === select.exact.high) {
    const taken = select.exact.low & 1n ? whenOne : whenZero;
    return taken && named(operands[select.exact.low & 1n ? 1 : 2], taken);
  }
  const either = join(whenOne, whenZero, reading);
  if (!either || isExact(select)) return either;
  // The designs may take different branches.
  const obstacle = either.obstacle ?? steering(node, select);
  return { ...either, error: minus(either.approximate, either.exact), obstacle };
}

/** An obstacle further back is the cause, unless it is only that a single bit wraps. */
function steering(node: Node, ...values: Value[]): Value["obstacle"] {
  const earlier = obstacleOf(...values);
  return earlier && earlier.kind !== "steers" ? earlier : { kind: "steers", node };
}

class Operation {
  constructor(
    private readonly node: Node,
    private readonly cell: Cell,
    private readonly known: Operands,
  ) {}

  result(): Value {
    const { cell, node, known } = this;
    const { op, width, signed, operands } = cell;
    switch (op) {
      case "constant":
        return exactly(point(BigInt.asIntN(width, cell.value)));
      case "input":
        return unknown(known.readingOf(node));
      case "add":
      case "sub":
        return sum([
          [this.term(0), 1n],
          [this.term(1), op === "add" ? 1n : -1n],
        ]);
      case "not":
        return sum([[this.term(0), -1n]], -1n);
      case "mul":
        return this.product();
      case "div":
      case "mod":
        return this.division();
      case "and":
      case "or":
      case "xor":
        return this.bitwise();
      case "eq":
      case "less":
      case "parity":
        return this.comparison();
      case "slice":
        if (cell.index === 0) return this.term(0);
        return shiftedDown(this.term(0), BigInt(cell.index), `${operands[0]} below ${cell.index}`);
      case "concat":
        return this.concatenation();
      case "extend":
        return this.number(0, signed);
      case "shl":
      case "shr":
        return this.shift();
      case "call":
        return this.term(0);
      case "site":
        return this.site();
      case "mux":
      case "register":
      case "read":
        throw new Error(`A cell of the kind '${op}' is no function of all its operands.`);
    }
  }

  private value(position: number): Value {
    return this.known.valueOf(this.cell.operands[position]) as Value;
  }

  private term(position: number): Term {
    return named(this.cell.operands[position], this.value(position));
  }

  private number(position: number, signed: boolean): Term {
    const operand = this.cell.operands[position];
    const { width } = this.known.cells[operand];
    const value = asNumber(this.term(position), width, signed, operand);
    // A single bit that differs has not wrapped.
    const obstacle =
      width === 1 && !isExact(value) ? steering(operand, this.value(position)) : value.obstacle;
    return named(numberName(operand, signed), { ...value, obstacle });
  }

  private product(): Value {
    const { width, operands } = this.cell;
    // The least integers give the least error.
    const [a, b] = [0, 1].map((position) => {
      const value = this.term(position);
      const fits = fitted(value, width, this.known.readingOf(this.node).signed) === value;
      const isConstant = value.form.terms.size === 0;
      return fits && !isConstant
        ? value
        : (shifted(value, -nearestTurn(value.exact, width)) as Term);
    });
    for (const [factor, other] of [
      [a, b],
      [b, a],
    ])
      if (isExact(factor) && factor.exact.low === factor.exact.high)
        return sum([[other, factor.exact.low]]);
    const result = operands[0] === operands[1] ? square(a) : product(a, b);
    return compact(result, this.known.readingOf(this.node));
  }

  private division(): Value {
    const { op, width, signed } = this.cell;
    const [a, b] = [this.number(0, signed), this.number(1, signed)];
    const divisors = hull(b.exact, b.approximate);
    const areExact = isExact(a) && isExact(b);
    if (op === "div" && divisors.low > 0n) return quotient(a, b);
    if (op === "div" && divisors.high < 0n) return quotient(sum([[a, -1n]]), sum([[b, -1n]]));
    if (op === "mod" && areExact && divisors.low > 0n) {
      const most = divisors.high - 1n;
      return exactly(overlap(hull(a.exact, ZERO), { low: -most, high: most }));
    }
    if (areExact) return unknown({ width, signed });
    const anything = lost({ width, signed }, steering(this.node, a, b));
    // Both designs divide by 0 at once, and then agree.
    const isSteady = op === "div" && !signed && isExact(b);
    return isSteady ? { ...anything, error: hull(a.error, ZERO), obstacle: a.obstacle } : anything;
  }

  private bitwise(): Value {
    const reading = this.known.readingOf(this.node);
    for (const at of reading.width > 1 ? [0, 1] : []) {
      const chosen = masked(this.cell.op, this.term(at), this.value(1 - at), reading);
      if (chosen) return chosen;
    }
    const [a, b] = [this.number(0, false), this.number(1, false)];
    const range = (side: "exact" | "approximate"): Interval => {
      const [x, y] = [a[side].high, b[side].high];
      const ones = (1n << BigInt((x | y).toString(2).length)) - 1n;
      return { low: 0n, high: this.cell.op === "and" ? least(x, y) : least(ones, x + y) };
    };
    if (isExact(a) && isExact(b)) return exactly(range("exact"));
    const [exact, approximate] = [range("exact"), range("approximate")];
    const obstacle = steering(this.node, this.value(0), this.value(1));
    return { exact, approximate, error: minus(approximate, exact), obstacle };
  }

  private comparison(): Value {
    const { op, signed, operands } = this.cell;
    if (op !== "parity") {
      const [a, b] = [this.number(0, signed), this.number(1, signed)];
      const gap = hull(minus(a.exact, b.exact), minus(a.approximate, b.approximate));
      if (gap.high < 0n) return exactly(point(BigInt(op === "less")));
      if (gap.low >= (op === "less" ? 0n : 1n)) return exactly(ZERO);
    }
    const values = operands.map((_, position) => this.value(position));
    if (values.every(isExact)) return exactly(BIT);
    return lost({ width: 1, signed: false }, steering(this.node, ...values));
  }

  private concatenation(): Value {
    const { operands } = this.cell;
    let offset = 0n;
    const parts = operands.map((operand, position): [Term, bigint] => {
      const weight = 1n << offset;
      offset += BigInt(this.known.cells[operand].width);
      if (position === operands.length - 1) return [this.term(position), weight];
      // A low part that wraps does little harm.
      return [{ ...this.number(position, false), obstacle: this.value(position).obstacle }, weight];
    });
    return sum(parts);
  }

  private shift(): Value {
    const { op, width, signed } = this.cell;
    const amount = this.number(1, false);
    const reading = this.known.readingOf(this.node);
    if (!isExact(amount)) return lost(reading, steering(this.node, this.value(1)));
    const [low, high] = [amount.exact.low, amount.exact.high].map((by) => least(by, BigInt(width)));
    if (op === "shr") return shiftedDownBy(this.number(0, signed), { low, high });
    return compact(product(this.value(0), exactly({ low: 1n << low, high: 1n << high })), reading);
  }

  private site(): Value {
    const lemma = this.known.lemmaOf(this.cell);
    if (!lemma) return this.term(0);
    const { error, ranges, exception } = lemma;
    // The lemma may know a range that intervals miss, as where operands are related.
    const own = this.value(0);
    const wraps = !fitted(own, this.cell.width, false) && !fitted(own, this.cell.width, true);
    if (ranges && isExact(own) && !this.known.keepsForms) {
      const isOutside = !fitted(own, this.cell.width, this.known.readingOf(this.node).signed);
      const excepted = exception && isOutside && this.excepted(exception, error);
      if (excepted) return excepted;
      if (wraps && spanOf(ranges.exact) < spanOf(own.exact)) return { ...ranges, error };
    }
    const added = named(`${this.node} adds`, { exact: ZERO, approximate: error, error });
    const total = sum([
      [this.term(0), 1n],
      [added, 1n],
    ]);
    // As an atom it keeps its range in later sums, and as a sum it keeps what may cancel.
    const isSum = this.known.keepsForms || (this.value(0).form?.terms.size ?? 0) > 1;
    const result = isSum ? total : withoutForm(total);
    const turn =
      ranges && soleTurn(minus(this.value(0).approximate, ranges.exact), this.cell.width);
    if (!ranges || turn === undefined) return result;
    const approximate = overlap(result.approximate, {
      low: ranges.approximate.low + turn,
      high: ranges.approximate.high + turn,
    });
    return approximate.low <= approximate.high ? { ...result, approximate } : result;
  }

  /** Where the exception wraps, it does so in both designs. The operands must be the same in both. */
  private excepted(
    { value, exact, approximate }: NonNullable<Lemma["exception"]>,
    error: Interval,
  ): Value | undefined {
    const reading = this.known.readingOf(this.node);
    const both = join({ exact, approximate, error }, exactly(point(value)), reading) as Value;
    return fitted(both, reading.width, true) ?? fitted(both, reading.width, false);
  }
}

/** A value, with what the user's assumptions say of the exact word. */
export function assumed(
  value: Value,
  ranges: Record<"signed" | "unsigned", Interval>,
  { width, signed }: Reading,
): Value {
  const [usual, other] = signed
    ? [ranges.signed, ranges.unsigned]
    : [ranges.unsigned, ranges.signed];
  const range = spanOf(other) < spanOf(usual) ? other : usual;
  if (spanOf(range) >= spanOf(windowOf(width, signed))) return value;
  const turn = soleTurn(minus(value.exact, range), width);
  if (turn !== undefined)
    return {
      ...value,
      exact: overlap(value.exact, { low: range.low + turn, high: range.high + turn }),
    };
  if (spanOf(range) >= spanOf(value.exact)) return value;
  const { error, obstacle } = value;
  const approximate = { low: range.low + error.low, high: range.high + error.high };
  return { exact: range, approximate, error, obstacle };
}
