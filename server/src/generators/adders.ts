import type { Adder } from "../../../common/arithmetic/multipliers";
import { FALSE, type Literal, TRUE } from "../netlist/xag";
import type { Naming, Row } from "./builder";

/** Bits in a block of the carry-lookahead and carry-skip adders. */
const BLOCK = 4;

/** Whether the bits from `low` up to some position generate a carry, and whether they pass one on. */
interface Group {
  low: number;
  generate: Literal;
  propagate: Literal;
}

/** The sum of two rows of one length, and then the carry out. */
export function addRows(builder: Naming, adder: Adder, x: Row, y: Row): Literal[] {
  const { graph } = builder;
  const halves = x.map((bit, i) => builder.named(`x${i}`, graph.xor(bit, y[i])));
  const bits = x.map((bit, i) => ({
    low: i,
    generate: builder.named(`g${i}`, graph.and(bit, y[i])),
    // With the XOR here, a serial prefix adder would be the ripple adder gate for gate.
    propagate: adder === "serial" ? builder.named(`t${i}`, graph.or(bit, y[i])) : halves[i],
  }));
  const carries = [FALSE, ...carriesOut(builder, adder, bits)];
  return [...halves.map((half, i) => graph.xor(half, carries[i])), carries[x.length]];
}

function carriesOut(builder: Naming, adder: Adder, bits: Group[]): Literal[] {
  if (adder === "lookahead" || adder === "skip") {
    const block = adder === "skip" ? skipBlock : lookaheadBlock;
    const carries: Literal[] = [];
    for (let low = 0; low < bits.length; low += BLOCK)
      carries.push(...block(builder, bits.slice(low, low + BLOCK), carries.at(-1) ?? FALSE));
    return carries.map((carry, i) => builder.named(`c${i + 1}`, carry));
  }
  const { graph } = builder;
  const groups = [...bits];
  prefixNetwork(adder, bits.length, (high, below) => {
    const [upper, { low, generate, propagate }] = [groups[high], groups[below]];
    const generates = graph.or(upper.generate, graph.and(upper.propagate, generate));
    groups[high] = {
      low,
      generate: builder.named(low === 0 ? `c${high + 1}` : `g${high}_${low}`, generates),
      propagate: builder.named(`p${high}_${low}`, graph.and(upper.propagate, propagate)),
    };
  });
  return groups.map((group) => group.generate);
}

/** Every carry of the block as a sum of products of its bits and the carry in. */
function lookaheadBlock({ graph }: Naming, bits: Group[], carryIn: Literal): Literal[] {
  return bits.map((_, top) => {
    let [generate, propagate] = [FALSE, TRUE];
    for (let i = top; i >= 0; i--) {
      generate = graph.or(generate, graph.and(propagate, bits[i].generate));
      propagate = graph.and(propagate, bits[i].propagate);
    }
    return graph.or(generate, graph.and(propagate, carryIn));
  });
}

/** The carry ripples through the block, or past it where every bit propagates. */
function skipBlock({ graph }: Naming, bits: Group[], carryIn: Literal): Literal[] {
  let carry = carryIn;
  const carries = bits.map(
    ({ generate, propagate }) => (carry = graph.or(generate, graph.and(propagate, carry))),
  );
  const skips = bits.reduce((all, bit) => graph.and(all, bit.propagate), TRUE);
  return [...carries.slice(0, -1), graph.mux(skips, carryIn, carry)];
}

/** Calls `join(high, below)` for each prefix cell: the group at `high` takes in the one at `below`. */
function prefixNetwork(
  adder: Exclude<Adder, "lookahead" | "skip">,
  width: number,
  join: (high: number, below: number) => void,
): void {
  if (width < 2) return;
  if (adder === "ripple" || adder === "serial") {
    for (let i = 1; i < width; i++) join(i, i - 1);
  } else if (adder === "kogge-stone") {
    for (let span = 1; span < width; span *= 2)
      for (let i = width - 1; i >= span; i--) join(i, i - span);
  } else if (adder === "sklansky") {
    for (let span = 1; span < width; span *= 2)
      for (let i = span; i < width; i++) if (i & span) join(i, (i & -span) - 1);
  } else {
    // Join pairs, run a network over the odd positions, then fill in the even ones.
    const inner = INNER_NETWORK[adder];
    for (let i = 1; i < width; i += 2) join(i, i - 1);
    prefixNetwork(inner, width >> 1, (high, below) => join(2 * high + 1, 2 * below + 1));
    for (let i = 2; i < width; i += 2) join(i, i - 1);
  }
}

const INNER_NETWORK = {
  "brent-kung": "brent-kung",
  "ladner-fischer": "sklansky",
  "han-carlson": "kogge-stone",
} as const;
