// Builds logic a vector at a time, and notes each step for the text.
import type { Vector } from "../../netlist/bit-vectors";
import { type Literal, Xag } from "../../netlist/xag";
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

  constructor(inputCount: number) {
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
    return { halves, carries: this.chain("ripple", this.define("both", and(x, y)), halves, first) };
  }

  /** x + y + `first`, with the carry out on top. */
  add(name: string, x: Vector, y: Vector, first: Literal): Vector {
    const { halves, carries } = this.carries(x, y, first);
    return [...this.define(name, xor(halves, carries.slice(0, -1))), carries[x.length]];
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
