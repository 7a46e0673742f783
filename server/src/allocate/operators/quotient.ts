// Quotients by a divider's array without its last rows and its lightest cells.
import { coneOfNodes, isWiring, type Node } from "../../datapath/datapath";
import { bitLength, numberFromBits, resize, type Vector } from "../../netlist/bit-vectors";
import { FALSE, TRUE, Xag } from "../../netlist/xag";
import { lemmaByCorners } from "../../proof/design/lemmas/by-corners";
import { LoweredCones } from "../../proof/design/lemmas/cones";
import { Job } from "../../runtime/job";
import { conesOf, measured } from "./cones";
import type { Circuit } from "./listed-curve";
import { and, Listing, not, or, repeated, xor } from "./listing";
import { type Local, lowerLocal, numberOf } from "./local";
import { sizeOf } from "./logic";

export interface Quotient {
  dividend: Vector;
  divisor: Vector;
  signed: boolean;
  /** Of the result. */
  width: number;
}

/** Gate evaluations for measuring one circuit: some 10 ms. */
const MEASURING_COST = 2 ** 32;
/** The last check tries every value of the bits that a circuit reads. */
const MOST_READ = 24;
/** How many of the divisor's top bits the last row has. */
const LAST_ROWS = [1, 2, 3, 4];

/** A signed quotient is measured on every input, so it has few, and only its coarser circuits. */
const SIGNED = { inputs: 24, rows: 9, cost: 2 ** 37 };

export function quotientOf(local: Local): Quotient | undefined {
  const { datapath } = local;
  const { cells } = datapath;
  let node = local.root;
  while (cells[node].op === "slice" && cells[node].index === 0) [node] = cells[node].operands;
  const { op, signed, operands } = cells[node];
  const isWired = coneOfNodes(datapath, operands).every(
    (one) => cells[one].op === "input" || isWiring(cells[one]),
  );
  if (op !== "div" || !isWired) return undefined;
  const [dividend, divisor] = operands.map((root: Node) => {
    const bits = lowerLocal(new Xag(local.inputCount), { ...local, root });
    const number = numberOf(bits, signed);
    if (signed) return number.signed ? number.bits : [...number.bits, FALSE];
    return bits[bits.length - 1] === FALSE ? number.bits : bits;
  });
  return { dividend, divisor, signed, width: cells[local.root].width };
}

export function circuitsForQuotient(local: Local, quotient: Quotient, isFast: boolean): Circuit[] {
  if (quotient.signed) return signedCircuits(local, quotient, isFast);
  const { dividend, divisor, width } = quotient;
  const [least, most] = [endOf(divisor, FALSE), endOf(dividend, TRUE)];
  const largest = least === 0n ? most : most / least;
  const rows = bitLength(largest);
  const circuits: Circuit[] = [];
  for (let lost = 0; lost < Math.min(rows, width); lost++) {
    const build = (floor: number): Pick<Circuit, "listing" | "outputs"> => {
      const listing = new Listing(local.inputCount, isFast);
      return {
        listing,
        outputs: resize(divide(listing, quotient, rows, lost, floor), width, false),
      };
    };
    if (countOf(dividend.slice(lost)) + countOf(divisor) <= MOST_READ) {
      const fits = least > 0n && rows <= width;
      const high = fits ? largest : (1n << BigInt(width)) - 1n;
      const ranges = {
        exact: { low: 0n, high },
        approximate: { low: 0n, high: (high >> BigInt(lost)) << BigInt(lost) },
      };
      const error = { low: 1n - (1n << BigInt(lost)), high: 0n };
      circuits.push({ ...build(lost), lemma: { error, ranges } });
    }
    // Only a divisor that is never small can do without its low bits.
    for (const kept of least > 0n && rows <= width ? LAST_ROWS : []) {
      const floor = lost + bitLength(least) - kept;
      if (floor <= lost) continue;
      const circuit = build(floor);
      const cones = conesOf(local, circuit.listing.graph, circuit.outputs);
      const lemma = lemmaByCorners(new LoweredCones(cones), MEASURING_COST, new Job());
      if (lemma) circuits.push({ ...circuit, lemma });
    }
  }
  return circuits;
}

/** The quotient of the magnitudes, inverted where it should be negated. */
function signedCircuits(local: Local, quotient: Quotient, isFast: boolean): Circuit[] {
  const { dividend, divisor, width } = quotient;
  if (countOf([...dividend, ...divisor]) > SIGNED.inputs) return [];
  const isPositive = divisor[divisor.length - 1] === FALSE;
  const least = isPositive ? endOf(divisor, FALSE) : 0n;
  const rows = bitLength((1n << BigInt(dividend.length - 1)) / (least || 1n));
  const circuits: Circuit[] = [];
  for (let lost = Math.max(0, rows - SIGNED.rows); lost < Math.min(rows, width); lost++) {
    const listing = new Listing(local.inputCount, isFast);
    const sizes = {
      ...quotient,
      dividend: sizeOf(listing, dividend, true),
      divisor: sizeOf(listing, divisor, false),
    };
    const size = divide(listing, sizes, rows, lost, lost).slice(lost, width);
    listing.note("The sign.");
    const [sign] = listing.define("negative", xor(dividend.slice(-1), divisor.slice(-1)));
    const outputs = [
      ...repeated(FALSE, lost),
      ...listing.define("quotient", xor(size, repeated(sign, size.length))),
    ];
    const lemma = measured(local, listing.graph, outputs, SIGNED.cost);
    if (!lemma) break;
    circuits.push({ listing, outputs, lemma });
  }
  return circuits;
}

const countOf = (bits: Vector): number => bits.filter((bit) => bit > TRUE).length;

/** The number with each bit that is not constant set to `fill`. */
function endOf(bits: Vector, fill: number): bigint {
  return numberFromBits(bits.map((bit) => (bit > TRUE ? fill : bit)));
}

/**
 * Restoring division, without the `lost` lowest bits of the quotient and the columns under `floor`.
 * A row that loses bits of the divisor rounds it up, so that the remainder never outgrows it.
 */
function divide(
  listing: Listing,
  { dividend, divisor, width }: Quotient,
  rows: number,
  lost: number,
  floor: number,
): Vector {
  const { length } = divisor;
  const reversed = divisor.toReversed();
  listing.note("Whether the divisor has a 1 among its top bits.");
  const hasOne = listing.chain("has_one", reversed, repeated(TRUE, length), FALSE).toReversed();
  const quotient = repeated(hasOne[0] ^ 1, Math.max(rows, width)).fill(FALSE, 0, lost);
  const rest = [...dividend];
  listing.note("Each row takes the divisor off the remainder, if it fits.");
  for (let row = rows - 1; row >= lost; row--) {
    const from = Math.max(row, floor);
    const to = Math.min(rest.length, row + length + 1);
    const part = rest.slice(from, to);
    const taken = resize(divisor.slice(from - row), part.length, false);
    const difference = listing.add("less", part, not(taken), from > row ? FALSE : TRUE);
    const isSmall = (hasOne[to - row] ?? FALSE) ^ 1;
    [quotient[row]] = listing.define("fits", and(difference.splice(-1), [isSmall]));
    const fits = repeated(quotient[row], part.length);
    const next = listing.define("rest", or(and(fits, difference), and(not(fits), part)));
    rest.splice(from, Infinity, ...next.slice(0, Math.max(0, row + length - from)));
  }
  return quotient;
}
