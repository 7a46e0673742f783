import { CircuitSolver } from "../../engines/sat/solver";
import { firstGate } from "../../netlist/netlist";
import { hashing, tableLiteral } from "../../netlist/to-xag";
import { evaluate, type Literal, Xag } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import type { MethodInput } from "../method";
import { breach } from "../problem";

/** `cuts` is the part of the cuts that breaks the budget, or all that the proof shows not to. */
export type CutAnswer = { status: "breaks" | "keeps"; cuts: number[] } | { status: "unknown" };

/**
 * A miter that asserts a broken budget, with one more input for each cut-point, which forces its
 * gate to 0. Those of the intact cut-points are assumed off and the others are free, so an
 * unsatisfiable answer holds for every part of the cuts as well.
 */
export class CutMiter {
  readonly graph: Xag;
  private readonly broken: Literal;
  private readonly solver: CircuitSolver;
  /** The position of the first cut-point among the graph's inputs. */
  private readonly first: number;

  /** Cut-point i is at the output of `gates[i]`. */
  constructor(
    { netlist, problem }: MethodInput,
    private readonly gates: number[],
    job: Job,
  ) {
    this.first = netlist.inputCount;
    const graph = (this.graph = new Xag(this.first + gates.length, netlist.size * 4));
    const inputs = graph.inputs().slice(0, this.first);
    const exact = graph.import(problem.reference.graph, inputs, problem.reference.outputs);
    const cutOf = new Map(gates.map((node, point) => [node, this.cut(point)]));
    const literals = new Int32Array(netlist.size);
    literals.set(inputs, 1);
    for (let node = firstGate(netlist); node < netlist.size; node++) {
      const [a, b] = [literals[netlist.fanin0[node]], literals[netlist.fanin1[node]]];
      const value = tableLiteral(netlist.table[node], a, b, hashing(graph));
      literals[node] = graph.and(value, (cutOf.get(node) ?? 0) ^ 1);
    }
    const approximate = Array.from(netlist.outputs, (node) => literals[node]);
    this.broken = breach(graph, problem, { exact, approximate }, problem.bound);
    this.solver = new CircuitSolver(graph, job);
  }

  /** Whether any part of these cuts, on any input, breaks a limit on the worst case. */
  ask(cuts: number[], conflicts: number): CutAnswer {
    const isCut = new Set(cuts);
    const points = [...this.gates.keys()];
    const intact = points.filter((point) => !isCut.has(point)).map((point) => this.cut(point) ^ 1);
    const answer = this.solver.solve([...intact, this.broken], conflicts);
    if (answer === "unknown") return { status: "unknown" };
    if (answer === "satisfiable") return { status: "breaks", cuts: this.culprits(cuts) };
    const isNeeded = (point: number): boolean =>
      !isCut.has(point) && this.solver.isInCore(this.cut(point) ^ 1);
    return { status: "keeps", cuts: points.filter((point) => !isNeeded(point)) };
  }

  dispose(): void {
    this.solver.dispose();
  }

  private cut(point: number): Literal {
    return this.graph.input(this.first + point);
  }

  /** The cuts that the solver's input needs in order to break the budget. */
  private culprits(cuts: number[]): number[] {
    const pattern = this.solver.pattern();
    return cuts.filter((point) => {
      if (!pattern[this.first + point]) return false;
      pattern[this.first + point] = 0;
      if (evaluate(this.graph, pattern, [this.broken])[0]) return false;
      pattern[this.first + point] = 1;
      return true;
    });
  }
}
