// A template whose compressor tree is wired like the circuit's own, for trees outside the catalogue.
import type { Ppg } from "../../../../common/arithmetic/multipliers";
import type { Blocks } from "../../engines/algebra/blocks";
import {
  carryOf,
  type Signature,
  type Signatures,
  sumOf,
  WORDS,
} from "../../engines/algebra/signatures";
import { Builder, columnsOf, twoRows } from "../../generators/builder";
import { partialProducts } from "../../generators/partial-products";
import { finalSum, type MultiplierTemplate } from "../../generators/template";
import type { Literal } from "../../netlist/xag";
import type { Job } from "../../runtime/job";

interface Bit {
  signature: Signature;
  /** Set once the bit is built. */
  literal: Literal;
  isSpent: boolean;
}

interface Cell {
  column: number;
  inputs: Bit[];
  sum: Bit;
  carry: Bit;
}

/** A fit is given up once this share of its cells, and more than a few, had to be guessed. */
const MOST_GUESSES = { share: 0.1, count: 24 };

export interface FitRequest {
  ppg: Ppg;
  widths: [number, number];
  /** The circuit's inputs, in the order of the template's. */
  inputs: Literal[];
  columns: number;
}

/**
 * Adds up the partial products column by column, always choosing bits whose carry the circuit
 * computes too. Any choice gives a correct multiplier; good ones give one that sweeps.
 */
export function fitTemplate(
  { ppg, widths, inputs, columns }: FitRequest,
  circuit: Signatures,
  blocks: Blocks,
  job: Job,
): MultiplierTemplate | undefined {
  const builder = new Builder(inputs.length);
  const own = builder.graph.inputs();
  const products = partialProducts(builder, ppg, own.slice(0, widths[0]), own.slice(widths[0])).map(
    (row) => row.slice(0, columns),
  );
  const signatureOf = circuit.over(builder.graph, inputs);
  const heap = columnsOf(products).map((bits) =>
    bits.map((literal) => ({ signature: signatureOf(literal), literal, isSpent: false })),
  );
  const planner = new Planner(heap, circuit, blocks);
  for (let column = 0; column < heap.length; column++) {
    planner.reduce(column);
    const { guesses, cells } = planner;
    if (job.stopped || guesses > MOST_GUESSES.count + cells.length * MOST_GUESSES.share)
      return undefined;
  }
  for (const cell of planner.withoutFinalAdder()) {
    const built = builder.add(
      cell.column,
      cell.inputs.map((bit) => bit.literal),
    );
    [cell.sum.literal, cell.carry.literal] = [built.sum, built.carry];
  }
  const addends = twoRows(heap.map((bits) => unspent(bits).map((bit) => bit.literal)));
  const outputs = finalSum(builder, "ripple", addends);
  return {
    name: "fitted",
    builder,
    widths,
    outputName: "product",
    outputs,
    products,
    addends,
    adder: "ripple",
  };
}

function unspent(bits: Bit[]): Bit[] {
  return bits.filter((bit) => !bit.isSpent);
}

class Planner {
  readonly cells: Cell[] = [];
  guesses = 0;
  private readonly scratch = new Int32Array(WORDS);

  constructor(
    private readonly heap: Bit[][],
    private readonly circuit: Signatures,
    private readonly blocks: Blocks,
  ) {}

  /** Leaves at most two bits in a column. */
  reduce(column: number): void {
    const bits = this.heap[column];
    // No three of the bits seen so far make a full adder.
    let seen: Bit[] = [];
    for (let next = 0; ;) {
      for (; next < bits.length; next++) {
        if (bits[next].isSpent) continue;
        const partners = this.partnersOf(bits[next].signature, seen, column);
        if (partners) this.add(column, [...partners, bits[next]]);
        seen = unspent([...seen, bits[next]]);
      }
      const pair = this.halfAdder(seen, column);
      if (!pair && seen.length <= 2) return;
      if (!pair) this.guesses++;
      this.add(column, pair ?? seen.slice(0, 3));
      seen = unspent(seen);
    }
  }

  /** The generate and propagate gates of a final adder look like half adders that nothing follows. */
  withoutFinalAdder(): Cell[] {
    return this.cells.filter(({ column, inputs, sum, carry }) => {
      const isLast = !sum.isSpent && !carry.isSpent && unspent(this.heap[column]).length === 1;
      if (inputs.length === 3 || !isLast) return true;
      sum.isSpent = carry.isSpent = true;
      for (const input of inputs) input.isSpent = false;
      return false;
    });
  }

  /** Two bits that make a full adder with this one. Synthesis dissolves sums sooner than carries. */
  private partnersOf(z: Signature, bits: Bit[], column: number): Bit[] | undefined {
    const { circuit } = this;
    let withoutSum: Bit[] | undefined;
    for (let i = 1; i < bits.length; i++) {
      for (let j = 0; j < i; j++) {
        const x = bits[j].signature;
        const y = bits[i].signature;
        const carry = circuit.find(carryOf(x, y, z, this.scratch));
        if (carry < 0 && column + 1 < this.heap.length) continue;
        if (circuit.find(sumOf(x, y, z)) > 1) return [bits[j], bits[i]];
        if (carry > 1 && this.blocks.isMajorityRoot[carry >> 1]) withoutSum ??= [bits[j], bits[i]];
      }
    }
    return withoutSum;
  }

  /** The first half of a full adder that still waits for its third bit looks like one too. */
  private halfAdder(bits: Bit[], column: number): Bit[] | undefined {
    const { circuit, blocks } = this;
    let best: Bit[] | undefined;
    let bestScore = -1;
    for (let i = 1; i < bits.length; i++) {
      for (let j = 0; j < i; j++) {
        const [x, y] = [bits[j].signature, bits[i].signature];
        const carry = circuit.find(carryOf(x, y, undefined, this.scratch));
        if (carry < 0 && column + 1 < this.heap.length) continue;
        const signature = sumOf(x, y);
        const sum = circuit.find(signature);
        const others = bits.filter((_, k) => k !== i && k !== j);
        if (sum < 0 && carry <= 1) continue;
        const leadsOn = this.partnersOf(signature, others, column) !== undefined;
        if (sum < 0 && !leadsOn) continue;
        const standsAlone = blocks.adders[blocks.adderOf[sum >> 1]]?.inputs.length !== 3;
        const score = 2 * Number(leadsOn) + Number(standsAlone);
        if (score > bestScore) [best, bestScore] = [[bits[j], bits[i]], score];
      }
    }
    return best;
  }

  private add(column: number, inputs: Bit[]): void {
    const [x, y, z] = inputs.map((bit) => bit.signature);
    const [sum, carry] = [sumOf(x, y, z), carryOf(x, y, z)].map((signature) => ({
      signature,
      literal: 0,
      isSpent: false,
    }));
    for (const input of inputs) input.isSpent = true;
    this.heap[column].push(sum);
    this.heap[column + 1]?.push(carry);
    this.cells.push({ column, inputs, sum, carry });
  }
}
