// For one part of a sum, the sets of bits that may stand for it, and what each of them loses.
import { type Interval, plus } from "../../datapath/interval";
import { boundByElimination } from "../../engines/algebra/elimination";
import { extremesOf } from "../../engines/algebra/extremes";
import { Polynomial, productOf, type Term } from "../../engines/algebra/polynomial";
import { bitLength } from "../../netlist/bit-vectors";
import { type Literal, supportOf, TRUE, type Xag } from "../../netlist/xag";
import { AREAS, type HeapBit } from "./heap";
import { Listing } from "./listing";
import { arrayOf, type LayoutName, LAYOUTS } from "./partial-products";
import { type Factors, isSquare, rangeOfProduct } from "./sum";

export interface Choice {
  /** Absent for weighted bits. */
  layout?: LayoutName;
  /** Which of its layout's cuts it is. */
  cut: number;
  /** The part minus the sum of the bits. */
  lost: Interval;
  /** The same where every input is 0, and on average. */
  lostAtZero: bigint;
  meanLost: bigint;
  /** How many bits each column has, and the lowest that has any. */
  heights: number[];
  floor: number;
  /** The weights of its negative bits, and of its positive ones. */
  span: Interval;
  /** Of the logic that makes the bits. */
  area: number;
  /** The same with a full adder for each bit. */
  cost: number;
  /** Of the sum of the bits. It is tighter than `span`, and slow. */
  range(): Interval;
  /** The positions, among the part's inputs, that the bits read. */
  support(): number[];
}

export interface Table {
  /** Of the exact part. */
  range: Interval;
  choices: Choice[];
}

/** In a larger product, bits that go after the first of their column count by their weights. */
const MOST_BITS_FOR_CLOSE_BOUNDS = 64;
/** The last check looks through a wider window, so it proves what is believed here. */
const WINDOW = 7;
const RANGE_EFFORT = 2 ** 18;
/** Coefficients never wrap here. */
const WIDEST = 4096;

export function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

const weightOf = ({ column, isNegative }: HeapBit): bigint =>
  (isNegative ? -1n : 1n) << BigInt(column);

function spanOf(weights: bigint[]): Interval {
  let [low, high] = [0n, 0n];
  for (const weight of weights) {
    if (weight < 0n) low += weight;
    else high += weight;
  }
  return { low, high };
}

function figuresOf(
  bits: HeapBit[],
  room: number,
): Pick<Choice, "heights" | "floor" | "span" | "area" | "cost"> {
  const heights: number[] = [];
  let [floor, area, cost] = [Infinity, 0, 0];
  for (const bit of bits) {
    if (bit.column >= room) continue;
    while (heights.length <= bit.column) heights.push(0);
    heights[bit.column]++;
    floor = Math.min(floor, bit.column);
    area += bit.area;
    cost += bit.area + (bit.column === room - 1 ? AREAS.xor : AREAS.fullAdder);
  }
  return { heights, floor, span: spanOf(bits.map(weightOf)), area, cost };
}

/** The factors' bits are literals of `inputCount` inputs, or constants. */
export function choicesForProduct(inputCount: number, factors: Factors, room: number): Table {
  const listing = new Listing(inputCount);
  const termsOf = expander(listing.graph);
  const add = (sum: Polynomial, literal: Literal, weight: bigint): void => {
    for (const term of termsOf(literal)) sum.add(term.variables, term.coefficient * weight);
  };
  const polynomialOf = (bits: HeapBit[]): Polynomial => {
    const sum = new Polynomial(WIDEST);
    for (const bit of bits) add(sum, bit.literal, weightOf(bit));
    return sum;
  };
  const exact = arrayOf(listing, factors);
  const choices = layoutsFor(factors).flatMap((layout) => {
    const lost = polynomialOf(exact);
    // Cuts that follow each other differ in a few bits.
    let held = new Set<HeapBit>();
    let last: Choice | undefined;
    return LAYOUTS[layout](listing, factors, room).map((make, cut): Choice => {
      const bits = make();
      const next = new Set(bits);
      const gone = [...held].filter((bit) => !next.has(bit));
      const come = bits.filter((bit) => !held.has(bit));
      for (const bit of gone) add(lost, bit.literal, weightOf(bit));
      for (const bit of come) add(lost, bit.literal, -weightOf(bit));
      held = next;
      const figures = figuresOf(bits, room);
      const isQuick =
        exact.length > MOST_BITS_FOR_CLOSE_BOUNDS &&
        come.length === 0 &&
        last?.floor === figures.floor;
      const read = bits.filter(({ column }) => column < room).map(({ literal }) => literal);
      return (last = {
        layout,
        cut,
        lost:
          last && isQuick
            ? plus(last.lost, spanOf(gone.map(weightOf)))
            : boundByElimination(lost, WINDOW),
        lostAtZero: lost.find([])?.coefficient ?? 0n,
        meanLost: meanOf(lost),
        ...figures,
        range: once(() => extremesOf(polynomialOf(bits), RANGE_EFFORT)),
        support: once(() => supportOf(listing.graph, read)),
      });
    });
  });
  return { range: rangeOfProduct(factors), choices };
}

/** Booth's digits pay for their logic from this many bits on. */
const NARROWEST_BOOTH = 5;

function layoutsFor(factors: Factors): LayoutName[] {
  const { left: a, right: b, other } = factors;
  const [left, right] = [a, b].map(({ bits }) => bits.filter((bit) => bit > TRUE).length);
  const layouts: LayoutName[] = ["plain"];
  if (other) return layouts;
  if (isSquare(factors)) return [...layouts, "promoted"];
  if (!a.signed && !b.signed) layouts.push("promoted");
  if (Math.min(left, right) < NARROWEST_BOOTH) return layouts;
  return [
    ...layouts,
    "booth",
    ...(left === right && a.signed === b.signed ? [] : ["swappedBooth" as const]),
  ];
}

function meanOf(terms: Iterable<Term>): bigint {
  const scale = 32n;
  let sum = 0n;
  for (const { variables, coefficient } of terms)
    sum += (coefficient << scale) >> BigInt(variables.length);
  return sum >> scale;
}

/** Gives the polynomial of a literal that is only a few gates from the inputs. */
function expander(graph: Xag): (literal: Literal) => Term[] {
  const known = new Map<Literal, Term[]>([[0, []]]);
  const termsOf = (literal: Literal): Term[] => {
    let terms = known.get(literal);
    if (terms) return terms;
    const sum = new Polynomial(WIDEST);
    const add = (parts: Term[], factor: bigint): void => {
      for (const { variables, coefficient } of parts) sum.add(variables, coefficient * factor);
    };
    const node = literal >> 1;
    if (literal & 1) {
      sum.add([], 1n);
      add(termsOf(literal ^ 1), -1n);
    } else if (node <= graph.inputCount) sum.add([node], 1n);
    else {
      const [x, y] = [graph.left[node], graph.right[node]].map(termsOf);
      const factor = graph.isXor[node] ? -2n : 1n;
      for (const p of x)
        for (const q of y)
          sum.add(productOf(p.variables, q.variables), p.coefficient * q.coefficient * factor);
      if (graph.isXor[node]) add([...x, ...y], 1n);
    }
    known.set(literal, (terms = [...sum]));
    return terms;
  };
  return termsOf;
}

/** Each weight as the fewest powers of two, of either sign. The lightest bit is first. */
export function digitsOf(weights: [Literal, bigint][]): HeapBit[] {
  const rowEnd = Math.max(
    ...weights.map(([, weight]) => bitLength(weight < 0n ? -weight : weight)),
  );
  const bits: HeapBit[] = [];
  for (const [literal, weight] of weights) {
    for (let rest = weight, column = 0; rest !== 0n; rest >>= 1n, column++) {
      if ((rest & 1n) === 0n) continue;
      // 2 + 1 needs no inverter, unlike 4 − 1.
      const digit = rest === 3n ? 1n : rest === -3n ? -1n : 2n - (rest & 3n);
      const isNegative = digit < 0n;
      bits.push({ literal, column, isNegative, rowEnd, area: isNegative ? AREAS.inverter / 2 : 0 });
      rest -= digit;
    }
  }
  return bits.sort((a, b) => a.column - b.column);
}

/** Choice number n leaves out the n lightest digits. Position i has the literal of input i. */
export function choicesForWeights(weights: bigint[], room: number): Table {
  const bits = digitsOf(weights.map((weight, at) => [2 * at + 2, weight]));
  const rests = weights.map(() => 0n);
  const choices: Choice[] = [];
  for (let cut = 0; cut <= bits.length; cut++) {
    const [kept, lost] = [bits.slice(cut), spanOf(rests)];
    const range = spanOf(weights.map((weight, at) => weight - rests[at]));
    choices.push({
      cut,
      lost,
      lostAtZero: 0n,
      meanLost: (lost.low + lost.high) >> 1n,
      ...figuresOf(kept, room),
      range: () => range,
      support: once(() => kept.map(({ literal }) => (literal >> 1) - 1)),
    });
    if (cut < bits.length) rests[(bits[cut].literal >> 1) - 1] += weightOf(bits[cut]);
  }
  return { range: spanOf(weights), choices };
}
