// Values of a joint datapath on a few random inputs and states. They only guide the pairing.
import { abs } from "../../../../../common/fraction";
import { coneOfNodes, type Datapath, isSource, type Node } from "../../../datapath/datapath";
import { compute } from "../../../datapath/evaluate";
import { greatest, least } from "../../../datapath/interval";
import { Random } from "../../../engines/random";

const PATTERNS = 24;

/** An error is small if it is at most this part of what the exact value spans. */
export const SMALL_PART = 4n;

/** Only what is asked for is simulated. Nodes are compared in the low bits that both have. */
export class Samples {
  private readonly values = new Map<Node, bigint[]>();

  constructor(private readonly datapath: Datapath) {}

  /** The largest difference, the short way round. */
  distance(exact: Node, approximate: Node): bigint {
    const width = this.widthOf(exact, approximate);
    const others = this.of(approximate);
    return this.of(exact)
      .map((value, at) => abs(BigInt.asIntN(width, others[at] - value)))
      .reduce(greatest);
  }

  seemClose(exact: Node, approximate: Node): boolean {
    const width = this.widthOf(exact, approximate);
    const spans = [BigInt.asUintN, BigInt.asIntN].map((read) => {
      const numbers = this.of(exact).map((value) => read(width, value));
      return numbers.reduce(greatest) - numbers.reduce(least);
    });
    return this.distance(exact, approximate) * SMALL_PART <= spans.reduce(least);
  }

  private widthOf(a: Node, b: Node): number {
    return Math.min(this.datapath.cells[a].width, this.datapath.cells[b].width);
  }

  private of(root: Node): bigint[] {
    const { values, datapath } = this;
    for (const node of coneOfNodes(datapath, [root], (one) => values.has(one))) {
      if (values.has(node)) continue;
      const cell = datapath.cells[node];
      const valueAt = (pattern: number): bigint => {
        const valueOf = (operand: Node): bigint => (values.get(operand) as bigint[])[pattern];
        if (!isSource(cell)) return compute(datapath.cells, cell, valueOf);
        const place = cell.op === "read" ? Number(valueOf(cell.operands[0])) + cell.index : node;
        return draw(cell.width, new Random(place * PATTERNS + pattern));
      };
      values.set(
        node,
        Array.from({ length: PATTERNS }, (_, pattern) => valueAt(pattern)),
      );
    }
    return values.get(root) as bigint[];
  }
}

export function draw(width: number, random: Random): bigint {
  let value = 0n;
  for (let bits = 0; bits < width; bits += 32) value = (value << 32n) | BigInt(random.word() >>> 0);
  return BigInt.asUintN(width, value);
}
