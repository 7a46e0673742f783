// Builds logic a vector at a time, and notes each step for the text.
import type { Vector } from "../../netlist/bit-vectors";
import { FALSE, type Literal, TRUE, Xag } from "../../netlist/xag";
import type { Formula, Step } from "../operator";

export const and = (...of: Formula[]): Formula => ({ op: "&", of });
export const or = (...of: Formula[]): Formula => ({ op: "|", of });
export const xor = (...of: Formula[]): Formula => ({ op: "^", of });
export const not = (vector: Vector): Vector => vector.map((bit) => bit ^ 1);
export const repeated = (bit: Literal, length: number): Vector => new Array(length).fill(bit);

const GATES = { "&": "and", "|": "or", "^": "xor" } as const;

export class Listing {
  readonly graph: Xag;
  readonly steps: Step[] = [];
  private pending?: string;

  /** `isFast` gives the shallowest chains and trees, and not the smallest. */
  constructor(
    inputCount: number,
    readonly isFast = false,
  ) {
    this.graph = new Xag(inputCount);
  }

  /** A comment for the steps that follow. */
  note(text: string): void {
    this.pending = text;
  }

  define(name: string, formula: Formula): Vector {
    return this.push({ name, formula, outputs: this.valueOf(formula) });
  }

  /** `first`, and after each value the next: generate[i] | propagate[i] & value. */
  chain(name: string, generate: Vector, propagate: Vector, first: Literal): Vector {
    if (this.isFast) return this.prefixes(name, [first, ...generate], [FALSE, ...propagate]);
    const { graph } = this;
    const outputs = [first];
    generate.forEach((bit, at) =>
      outputs.push(graph.or(bit, graph.and(propagate[at], outputs[at]))),
    );
    return this.push({ name, first, generate, propagate, outputs });
  }

  /** The carry into each place of x + y + `first`, and then out of the last, with x ^ y. */
  carries(x: Vector, y: Vector, first: Literal): { halves: Vector; carries: Vector } {
    const halves = this.define("differ", xor(x, y));
    // Beside a 1 the other bit makes a carry, so there is no need to ask whether one passes.
    const passes = halves.map((bit, at) => (x[at] === TRUE || y[at] === TRUE ? TRUE : bit));
    return {
      halves,
      carries: this.chain("carries", this.define("both", and(x, y)), passes, first),
    };
  }

  /** x + y + `first`, with the carry out on top. */
  add(name: string, x: Vector, y: Vector, first: Literal): Vector {
    const { halves, carries } = this.carries(x, y, first);
    return [...this.define(name, xor(halves, carries.slice(0, -1))), carries[x.length]];
  }

  /** x + y or x − y in their own width, as one step. Both are made of inputs. */
  plainSum(name: string, op: "+" | "-", left: Vector, right: Vector): Vector {
    const given = this.steps.length;
    const [y, carry] = op === "-" ? [not(right), TRUE] : [right, FALSE];
    const outputs = this.add(name, left, y, carry).slice(0, -1);
    this.steps.length = given;
    return this.push({ name, op, left, right, outputs });
  }

  /** Brent and Kung, "A Regular Layout for Parallel Adders". */
  private prefixes(name: string, makes: Vector, passes: Vector): Vector {
    const join = (first: number, span: number): void => {
      const places: number[] = [];
      for (let at = first; at < makes.length; at += 2 * span) places.push(at);
      const at = (bits: Vector, back = 0): Vector => places.map((place) => bits[place - back]);
      const made = this.define(name, or(at(makes), and(at(passes), at(makes, span))));
      const passed = this.define("passes", and(at(passes), at(passes, span)));
      places.forEach(
        (place, index) => ([makes[place], passes[place]] = [made[index], passed[index]]),
      );
    };
    let span = 1;
    for (; span < makes.length; span *= 2) join(2 * span - 1, span);
    for (; span >= 1; span /= 2) join(3 * span - 1, span);
    return makes;
  }

  private push(step: Step): Vector {
    this.steps.push({ ...step, note: this.pending });
    this.pending = undefined;
    return step.outputs;
  }

  private valueOf(formula: Formula): Vector {
    if (Array.isArray(formula)) return formula;
    const gate = GATES[formula.op];
    return formula.of
      .map((part) => this.valueOf(part))
      .reduce((a, b) => a.map((bit, at) => this.graph[gate](bit, b[at])));
  }
}
