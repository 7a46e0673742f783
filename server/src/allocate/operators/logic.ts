// Small expressions with comparisons and choices, on operands without their low bits.
import { type Cell, coneOfNodes, type Node, type Op } from "../../datapath/datapath";
import { lowerCell } from "../../datapath/lower";
import { Random } from "../../engines/random";
import { simulateWord, wordOf } from "../../engines/simulation/word-simulation";
import { resize, type Vector } from "../../netlist/bit-vectors";
import { FALSE, type Literal, TRUE } from "../../netlist/xag";
import { measured } from "./cones";
import type { Circuit } from "./listed-curve";
import { and, Listing, not, or, repeated, xor } from "./listing";
import { type Integer, type Local, lowerLocal } from "./local";
import { needsNoGate } from "./needs-no-gate";

/** The site's value for operands without their `lost` low bits. `isRough` negates without adding 1. */
type Build = (listing: Listing, lost: number, isRough: boolean) => Vector;

export interface Logic {
  kind: string;
  build: Build;
}

const LIMITS = {
  inputs: 72,
  operators: 10,
  /** Gate evaluations, past which a BDD is quicker than trying every input. */
  simulation: 2 ** 28,
  /** Circuits that keep more bits than this come in wider steps. */
  fineBits: 12,
};

const OPERATORS = new Set<Op>(["add", "sub", "and", "or", "xor", "less", "eq", "mux"]);

export function logicOf(local: Local): Logic | undefined {
  const { datapath, root } = local;
  const { cells } = datapath;
  const operators = coneOfNodes(datapath, [root])
    .map((node) => cells[node])
    .filter((cell) => cell.op !== "input" && !needsNoGate(cell, cells));
  const inputs = new Set(local.bits.flat().filter((bit) => bit > TRUE)).size;
  const isSmall = inputs <= LIMITS.inputs && operators.length <= LIMITS.operators;
  if (cells[root].width < 2 || !isSmall || !operators.every(({ op }) => OPERATORS.has(op)))
    return undefined;
  const chooses = operators.some(({ op }) => op === "mux");
  const build: Build = (listing, lost, isRough) => listCells(listing, local, lost, isRough);
  return (chooses && magnitudeOf(local)) || { kind: chooses ? "choice" : "value", build };
}

export function circuitsForLogic(local: Local, { build }: Logic, isFast: boolean): Circuit[] {
  const circuits: Circuit[] = [];
  const widest = Math.max(...local.bits.map(({ length }) => length));
  const seen = new Set<string>();
  for (let lost = 0; lost < widest; lost += widest - lost > LIMITS.fineBits + 3 ? 4 : 1) {
    for (const isRough of [false, true]) {
      const listing = new Listing(local.inputCount, isFast);
      const all = build(listing, lost, isRough);
      // A rough negation leaves copies of the sign in the low bits.
      const outputs = all.map((bit, at) => (at < lost && isRough ? FALSE : bit));
      const key = `${listing.graph.size} ${outputs.join()}`;
      if (seen.has(key)) continue;
      seen.add(key);
      const lemma = measured(local, listing.graph, outputs, LIMITS.simulation);
      if (!lemma) return circuits;
      circuits.push({ listing, outputs, lemma });
    }
  }
  return circuits;
}

function listCells(listing: Listing, local: Local, lost: number, isRough: boolean): Vector {
  const { datapath, leafOf, root } = local;
  const vectors = new Map<Node, Vector>();
  for (const node of coneOfNodes(datapath, [root])) {
    const cell = datapath.cells[node];
    const leaf = leafOf.get(node);
    const operands = cell.operands.map((operand) => vectors.get(operand) as Vector);
    // The top bit stays, since it may be a sign or a condition.
    const cut = (bits: Vector): Vector =>
      bits.map((bit, at) => (at < Math.min(lost, bits.length - 1) && bit > TRUE ? FALSE : bit));
    vectors.set(
      node,
      leaf === undefined ? listCell(listing, cell, operands, isRough) : cut(local.bits[leaf]),
    );
  }
  return [...(vectors.get(root) as Vector)];
}

function listCell(listing: Listing, cell: Cell, operands: Vector[], isRough: boolean): Vector {
  const [a, b, c] = operands;
  switch (cell.op) {
    case "add":
      return listing.add("sum", a, b, FALSE).slice(0, -1);
    case "sub":
      if (isRough && a.every((bit) => bit === FALSE)) return not(b);
      return listing.add("difference", a, not(b), TRUE).slice(0, -1);
    case "and":
    case "or":
    case "xor":
      return listing.define("bits", { and, or, xor }[cell.op](a, b));
    case "less": {
      const [x, y] = [a, b].map((bits) => inOrder({ bits, signed: cell.signed }));
      return not(listing.carries(x, not(y), TRUE).carries.slice(-1));
    }
    case "eq": {
      const differ = listing.define("differ", xor(a, b));
      return not(listing.chain("any", differ, repeated(TRUE, a.length), FALSE).slice(-1));
    }
    case "mux": {
      const select = repeated(a[0], b.length);
      return listing.define("chosen", or(and(select, b), and(not(select), c)));
    }
    default:
      return lowerCell(listing.graph, cell, operands);
  }
}

/** Unsigned bits that compare and differ as the integers do. */
function inOrder({ bits, signed }: Integer): Vector {
  return signed ? bits.with(-1, bits[bits.length - 1] ^ 1) : bits;
}

/** Finds |a − b| and |a| by their values, however they are written. */
function magnitudeOf(local: Local): Logic | undefined {
  const { width } = local.datapath.cells[local.root];
  const numbers = [...new Set(local.bits)]
    .map((bits) => ({ bits, signed: local.operands[local.bits.indexOf(bits)].signed }))
    .filter(({ bits }) => bits.some((bit) => bit > TRUE));
  if (numbers.length === 0 || numbers.length > 2) return undefined;
  const signed = numbers.some((one) => one.signed);
  const size = Math.max(...numbers.map((one) => one.bits.length + Number(signed && !one.signed)));
  const [a, b] = numbers.map((one) => resize(one.bits, size, one.signed));
  const build: Build = (listing, lost, isRough) => {
    const [x, y] = [a, b].map((bits) => bits && inOrder({ bits, signed }).slice(lost));
    const bits = y ? gapOf(listing, x, y, isRough) : sizeOf(listing, a.slice(lost), isRough);
    return resize([...repeated(FALSE, lost), ...bits], width, false);
  };
  const listing = new Listing(local.inputCount);
  const [ours, exact] = [build(listing, 0, false), lowerLocal(listing.graph, local)];
  return seemEqual(listing, ours, exact)
    ? { kind: b ? "distance" : "magnitude", build }
    : undefined;
}

/** x + ¬y is x − y − 1, whose inverse is y − x. */
function gapOf(listing: Listing, x: Vector, y: Vector, isRough: boolean): Vector {
  listing.note("The difference, inverted if it is negative.");
  const { halves, carries } = listing.carries(x, not(y), FALSE);
  const isAbove = carries[x.length];
  const into = isRough ? carries : listing.carries(x, not(y), isAbove).carries;
  return listing.define("gap", xor(halves, into.slice(0, -1), repeated(isAbove ^ 1, x.length)));
}

export function sizeOf(listing: Listing, bits: Vector, isRough: boolean): Vector {
  const signs = repeated(bits[bits.length - 1], bits.length);
  if (isRough) return listing.define("size", xor(bits, signs));
  listing.note("Negating inverts the bits above the lowest 1.");
  const isAboveOne = listing.chain("any", bits, repeated(TRUE, bits.length), FALSE).slice(0, -1);
  return listing.define("size", xor(bits, and(signs, isAboveOne)));
}

/** Only a guess. Each circuit's error is measured against the site itself. */
function seemEqual({ graph }: Listing, ours: Literal[], theirs: Literal[]): boolean {
  const random = new Random(1);
  return [0.5, 0.5, 0.1, 0.9].every((density) => {
    const inputs = new Int32Array(graph.inputCount);
    random.fill(inputs, density);
    const values = simulateWord(graph, inputs);
    return ours.every((bit, at) => wordOf(values, bit) === wordOf(values, theirs[at]));
  });
}
