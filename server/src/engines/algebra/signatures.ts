import { coneOf, type Literal, type XagData } from "../../netlist/xag";
import { Random } from "../random";
import { simulateWord, wordOf } from "../simulation/word-simulation";

/** A signal's values on a fixed set of patterns. */
export type Signature = Int32Array;

/** How likely an input is to be 1, word by word. Carries into the top columns need dense operands. */
const DENSITIES = [0.5, 0.5, 0.5, 0.625, 0.75, 0.75, 0.875, 0.9375];
export const WORDS = DENSITIES.length;

/**
 * Finds the gate of a circuit that seems to compute a given function, however it is built. This
 * only guides the search for a proof, and is no part of one.
 */
export class Signatures {
  /** For each word, one value for each input. */
  readonly inputs: Int32Array[];
  private readonly values: Int32Array[];
  private readonly nodes = new Map<number, number>();

  constructor(graph: XagData, outputs: Literal[]) {
    const random = new Random(1);
    this.inputs = DENSITIES.map((density) => {
      const words = new Int32Array(graph.inputCount);
      random.fill(words, density);
      return words;
    });
    this.values = this.inputs.map((words) => simulateWord(graph, words));
    const live = coneOf(graph, outputs).fill(1, 0, 1);
    const signature = new Int32Array(WORDS);
    for (let node = graph.size - 1; node >= 0; node--) {
      if (!live[node]) continue;
      for (let word = 0; word < WORDS; word++) signature[word] = this.values[word][node];
      this.nodes.set(keyOf(signature), node);
    }
  }

  of(literal: Literal): Signature {
    return signatureIn(this.values, literal);
  }

  seemExclusive(a: Literal, b: Literal): boolean {
    return this.values.every((values) => (wordOf(values, a) & wordOf(values, b)) === 0);
  }

  /** The first literal of the circuit with this signature, or −1. */
  find(signature: Signature): Literal {
    const node = this.nodes.get(keyOf(signature));
    if (node === undefined) return -1;
    const literal = node * 2 + ((signature[0] ^ this.values[0][node]) & 1);
    return signature.every((word, i) => word === wordOf(this.values[i], literal)) ? literal : -1;
  }

  /** The signatures of another graph's literals. Its inputs are these nodes of the circuit. */
  over(other: XagData, inputs: Literal[]): (literal: Literal) => Signature {
    const values = this.values.map((own) =>
      simulateWord(
        other,
        inputs.map((input) => wordOf(own, input)),
      ),
    );
    return (literal) => signatureIn(values, literal);
  }
}

function signatureIn(values: Int32Array[], literal: Literal): Signature {
  const signature = new Int32Array(WORDS);
  for (let word = 0; word < WORDS; word++) signature[word] = wordOf(values[word], literal);
  return signature;
}

/** The same for a signal and its inverse. */
function keyOf(signature: Signature): number {
  const phase = -(signature[0] & 1);
  let hash = 0;
  for (let word = 0; word < WORDS; word++)
    hash = Math.imul(hash ^ (hash >>> 15) ^ signature[word] ^ phase, 0x9e3779b1);
  return hash >> 1;
}

export const ZERO: Signature = new Int32Array(WORDS);

export function sumOf(x: Signature, y: Signature, z = ZERO): Signature {
  return x.map((word, i) => word ^ y[i] ^ z[i]);
}

export function carryOf(
  x: Signature,
  y: Signature,
  z = ZERO,
  carry: Signature = new Int32Array(WORDS),
): Signature {
  for (let i = 0; i < WORDS; i++) carry[i] = (x[i] & y[i]) | ((x[i] ^ y[i]) & z[i]);
  return carry;
}
