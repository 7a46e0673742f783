// A node's natural as a polynomial in the input bits. Sums and products are expanded as words, and
// only what is given as gates is rewritten as gates.
import { coneOfNodes, type Node } from "../../../datapath/datapath";
import { shiftInto } from "../../../datapath/interval";
import { trimmed } from "../../../datapath/lower";
import { extremesOf } from "../../../engines/algebra/extremes";
import { localTables, tableTerms } from "../../../engines/algebra/local-function";
import { Polynomial, productOf, type Term } from "../../../engines/algebra/polynomial";
import { GivesWay } from "../../../engines/oracle";
import type { Literal, XagData } from "../../../netlist/xag";
import type { Job } from "../../../runtime/job";
import type { LoweredCones } from "./cones";
import { MOST_EXCESS } from "./naturals";

/** Proves the unsigned number that some bits spell to be a polynomial, modulo 2^bits.length. */
export type GateRewriter = (graph: XagData, bits: Literal[], job: Job) => Polynomial | undefined;

const MOST_TERMS = 400_000;
/** Products within products, and words within words. */
const MOST_DEPTH = 8;
/** A bit of this few inputs, such as one of a Booth row, is expanded by its truth table. */
const MOST_LOCAL_INPUTS = 5;
/** Counted time for each term that is added. */
const TERM_MS = 5e-4;

const WIRING = new Set(["slice", "extend", "concat", "not"]);
/** Rewriting would spend long on these, and find no polynomial of a useful size. */
const IRREGULAR = new Set(["less", "div", "mod"]);

/** Its methods throw `GivesWay` where they have no answer. */
export class ConePolynomials {
  /** Whether a node is a sum or a product, or wired from one. */
  private readonly isArithmetic: boolean[] = [];
  /** For each node, the most low bits that slices have dropped from a sum on the way to it. */
  readonly dropped: number[] = [];
  /** Variables past the inputs. Each is a dropped bit, of which nothing is known. */
  readonly unknowns = new Map<string, number>();
  private readonly supports: (number[] | undefined)[] = [[]];

  constructor(
    private readonly lowered: LoweredCones,
    private readonly rewrite: GateRewriter,
    private readonly job: Job,
  ) {
    for (const { op, operands, index } of lowered.cones.datapath.cells) {
      const isWired = WIRING.has(op) && operands.some((one) => this.isArithmetic[one]);
      const isArithmetic = isWired || op === "add" || op === "sub" || op === "mul";
      const before = operands.reduce((most, one) => Math.max(most, this.dropped[one]), 0);
      this.isArithmetic.push(isArithmetic);
      this.dropped.push(isArithmetic ? before + (op === "slice" ? index : 0) : 0);
    }
  }

  /**
   * The exact side times 2^scale, modulo 2^(width + scale) at least. Where it can be, the modulus is
   * so large that the coefficients are those of the natural itself.
   */
  ofExact(scale = 0): Polynomial {
    const { naturals, cones, width } = this.lowered;
    try {
      if (naturals.of(cones.exact))
        return this.of(cones.exact, 2 * (width + MOST_EXCESS) + scale, scale);
    } catch (error) {
      if (!(error instanceof GivesWay)) throw error;
    }
    return this.of(cones.exact, width + scale, scale);
  }

  /** The root's natural times 2^scale, modulo 2^width. */
  of(root: Node, width: number, scale = 0, depth = 0): Polynomial {
    if (depth > MOST_DEPTH) throw new GivesWay();
    const { naturals, cones } = this.lowered;
    const { cells } = cones.datapath;
    const sum = new Polynomial(width);
    // The answer is always `sum` plus each node's natural times its weight.
    const weights = new Map([[root, 1n << BigInt(scale)]]);
    const weigh = (node: Node, weight: bigint): void =>
      void weights.set(node, BigInt.asIntN(width, (weights.get(node) ?? 0n) + weight));
    const addReading = (node: Node, weight: bigint, signed: boolean): void => {
      const own = cells[node].width;
      if (!this.isArithmetic[node]) return this.addBits(sum, node, weight, signed);
      const shift = bitsNeeded(sum, weight) <= own ? 0n : naturals.shiftOf(node, signed);
      if (shift !== undefined) {
        sum.add([], weight * shift);
        return weigh(node, weight);
      }
      const whole = this.dropped[node] === 0 && asReading(this.of(node, own, 0, depth + 1), signed);
      if (whole) this.addTerms(sum, whole, weight);
      else this.addBits(sum, node, weight, signed);
    };

    const cone = coneOfNodes(cones.datapath, [root], (node) => !this.isArithmetic[node]);
    for (const node of cone.reverse()) {
      const weight = weights.get(node) ?? 0n;
      if (bitsNeeded(sum, weight) === 0) continue;
      const { op, operands, signed, index } = cells[node];
      const [a, b] = operands;
      if (!this.isArithmetic[node] || (op === "slice" && weight % (1n << BigInt(index)) !== 0n)) {
        this.addNaturalOfBits(sum, node, weight);
      } else if (op === "add" || op === "sub") {
        weigh(a, weight);
        weigh(b, op === "add" ? weight : -weight);
      } else if (op === "mul") {
        const constant = operands.findIndex((operand) => cells[operand].op === "constant");
        if (constant < 0) this.addProduct(sum, operands, weight, depth);
        else {
          const { value, width: own } = cells[operands[constant]];
          weigh(operands[1 - constant], weight * BigInt.asIntN(own, value));
        }
      } else if (op === "not") {
        sum.add([], -weight);
        weigh(a, -weight);
      } else if (op === "slice") {
        const unit = weight >> BigInt(index);
        weigh(a, unit);
        for (let bit = 0; bit < index; bit++) sum.add([this.unknown(a, bit)], -unit << BigInt(bit));
      } else if (op === "extend") {
        addReading(a, weight, signed);
      } else {
        let place = weight;
        for (const part of operands.slice(0, -1)) {
          addReading(part, place, false);
          place <<= BigInt(cells[part].width);
        }
        weigh(operands[operands.length - 1], place);
      }
    }
    return sum;
  }

  private unknown(node: Node, bit: number): number {
    const { unknowns } = this;
    const key = `${node} ${bit}`;
    if (!unknowns.has(key)) unknowns.set(key, this.lowered.graph.inputCount + 1 + unknowns.size);
    return unknowns.get(key) as number;
  }

  private addTerms(sum: Polynomial, terms: Iterable<Term>, weight: bigint): void {
    let count = 0;
    for (const { variables, coefficient } of terms) {
      sum.add(variables, coefficient * weight);
      count++;
    }
    if (this.job.spend(count * TERM_MS) || sum.size > MOST_TERMS) throw new GivesWay();
  }

  private addProduct(sum: Polynomial, factors: Node[], weight: bigint, depth: number): void {
    const width = bitsNeeded(sum, weight);
    const [left, right] = factors.map((factor) => [...this.of(factor, width, 0, depth + 1)]);
    if (left.length * right.length > MOST_TERMS) throw new GivesWay();
    for (const { variables, coefficient } of left) {
      const row = right.map((term) => ({
        variables: productOf(variables, term.variables),
        coefficient: term.coefficient,
      }));
      this.addTerms(sum, row, weight * coefficient);
    }
  }

  private addNaturalOfBits(sum: Polynomial, node: Node, weight: bigint): void {
    const { naturals, cones } = this.lowered;
    if (bitsNeeded(sum, weight) <= cones.datapath.cells[node].width)
      return this.addBits(sum, node, weight, false);
    for (const signed of [false, true]) {
      const shift = naturals.shiftOf(node, signed);
      if (shift === undefined) continue;
      sum.add([], -weight * shift);
      return this.addBits(sum, node, weight, signed);
    }
    throw new GivesWay();
  }

  /** Adds the node as it is read, times a weight. */
  private addBits(sum: Polynomial, node: Node, weight: bigint, isSigned: boolean): void {
    const needed = bitsNeeded(sum, weight);
    const all = this.lowered.bitsOf(node).slice(0, needed);
    if (all.length === 0) return;
    // Where the top bit's weight is half the modulus, its sign makes no difference.
    const { bits, signed } = trimmed(isSigned || all.length === needed ? all : [...all, 0]);
    const locals = bits.map((bit) => this.localTermsOf(bit));
    if (locals.every((terms) => terms !== undefined)) {
      locals.forEach((terms, at) => {
        const sign = signed && at === bits.length - 1 ? -1n : 1n;
        this.addTerms(sum, terms, (sign * weight) << BigInt(at));
      });
      return;
    }
    const { datapath } = this.lowered.cones;
    if (coneOfNodes(datapath, [node]).some((one) => IRREGULAR.has(datapath.cells[one].op)))
      throw new GivesWay();
    const modular = this.rewrite(this.lowered.graph, bits, this.job);
    const terms = modular && (bits.length === needed ? modular : asReading(modular, signed));
    if (!terms) throw new GivesWay();
    this.addTerms(sum, terms, weight);
  }

  private localTermsOf(bit: Literal): Term[] | undefined {
    const { supports } = this;
    const { graph } = this.lowered;
    for (let node = supports.length; node <= bit >> 1; node++) {
      const [a, b] = [supports[graph.left[node] >> 1], supports[graph.right[node] >> 1]];
      const support = node <= graph.inputCount ? [node] : a && b && productOf(a, b);
      supports.push(support && support.length <= MOST_LOCAL_INPUTS ? support : undefined);
    }
    const support = supports[bit >> 1];
    const tables = support && localTables(graph, support, [bit]);
    return support && tables && tableTerms(tables[0], support);
  }
}

/** How many low bits of a number matter, once it is multiplied by this weight. */
function bitsNeeded({ width }: Polynomial, weight: bigint): number {
  const rest = BigInt.asUintN(width, weight);
  return rest === 0n ? 0 : width + 1 - (rest & -rest).toString(2).length;
}

/** A word's polynomial as one that equals the word's reading outright, if it provably never wraps. */
function asReading(modular: Polynomial, signed: boolean): Term[] | undefined {
  const half = 1n << BigInt(modular.width - 1);
  const terms = [...modular].map((term) =>
    !signed && term.coefficient === -half ? { ...term, coefficient: half } : term,
  );
  const shift = shiftInto(extremesOf(terms), modular.width, signed);
  return shift === undefined ? undefined : [...terms, { variables: [], coefficient: shift }];
}
