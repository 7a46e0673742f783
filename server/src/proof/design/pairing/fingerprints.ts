// A hint at which nodes of two designs belong together. Nothing is concluded from it.
import { type Cell, type Datapath, isSource, type Node } from "../../../datapath/datapath";

const PRIME = 2 ** 31 - 1;

function hashOf(text: string): number {
  let hash = 1;
  for (let at = 0; at < text.length; at++)
    hash = Math.imul(hash ^ (hash >>> 15) ^ text.charCodeAt(at), 0x9e3779b1);
  return (hash >>> 0) % PRIME;
}

/**
 * A node's fingerprint is the sum of a hash for each time that its expression, written out in full,
 * names an input or a register. A call counts by its arguments. So an expression keeps its
 * fingerprint when any part of it gives way to a function of that part's leaves.
 */
export class Fingerprints {
  private readonly prints: number[] = [];

  /**
   * The datapath may grow. A call counts by its body if `enters` says so, which is asked once for
   * each call, in order. Calls of one function on the same arguments have the same signature.
   */
  constructor(
    private readonly datapath: Datapath,
    private readonly enters: (signature: string, call: Node) => boolean = () => false,
  ) {}

  of(node: Node): number {
    const { prints, datapath } = this;
    while (prints.length <= node) prints.push(this.derive(datapath.cells[prints.length]));
    return prints[node];
  }

  private derive({ op, operands, index }: Cell): number {
    const { prints, datapath } = this;
    const own = operands.map((operand) => prints[operand]);
    if (op === "input") return hashOf(`input ${datapath.inputs[index].name}`);
    if (op === "register") return hashOf(`register ${datapath.registers[index].name}`);
    if (op === "read") return hashOf(`read ${datapath.memories[index].name} ${own[0]}`);
    // The lanes of a bus are told apart.
    if (op === "slice" && index > 0 && isSource(datapath.cells[operands[0]]))
      return hashOf(`slice ${own[0]} ${index}`);
    if (op === "call" && this.enters(own.join(), prints.length)) return own[0];
    return own.slice(Number(op === "call")).reduce((sum, print) => (sum + print) % PRIME, 0);
  }
}
