import { CircuitSolver } from "../../engines/sat/solver";
import { Xag } from "../../netlist/xag";
import type { Job } from "../../runtime/job";

/** The sets of cuts whose answer is not yet known, as a formula with a variable for each cut-point. */
export class SubsetMap {
  private readonly variables: Xag;
  private readonly solver: CircuitSolver;
  /** For each cut-point, the breaking sets that it is in. */
  private readonly breaking: number[][][];
  private readonly subsets: Set<number>[] = [];

  constructor(
    private readonly pointCount: number,
    job: Job,
  ) {
    this.variables = new Xag(pointCount);
    this.solver = new CircuitSolver(this.variables, job);
    this.breaking = Array.from({ length: pointCount }, () => []);
  }

  /** Rules out every set that holds all of these cuts. */
  addBreaking(cuts: number[]): void {
    for (const point of cuts) this.breaking[point].push(cuts);
    this.solver.require(cuts.map((point) => this.variables.input(point) ^ 1));
  }

  /** Rules out every part of these cuts. */
  addKeeping(cuts: Set<number>): void {
    const intact = [...this.breaking.keys()].filter((point) => !cuts.has(point));
    this.subsets.push(new Set(intact));
    this.solver.require(intact.map((point) => this.variables.input(point)));
  }

  /** Whether adding this point to the cuts is known to break the budget. */
  forbids(cuts: Set<number>, point: number): boolean {
    return this.breaking[point].some((set) => set.every((one) => one === point || cuts.has(one)));
  }

  /** An unexplored set of cuts, no part of which is unexplored. */
  seed(): number[] | "exhausted" | "unknown" {
    const answer = this.solver.solve([]);
    if (answer !== "satisfiable") return answer === "unknown" ? answer : "exhausted";
    const pattern = this.solver.pattern();
    const cuts = Array.from({ length: this.pointCount }, (_, point) => point).filter(
      (point) => pattern[point],
    );
    // To be new, a seed must cut into every subset that was found.
    const hits = this.subsets.map((intact) => cuts.filter((point) => intact.has(point)).length);
    return cuts.filter((point) => {
      const hit = [...hits.keys()].filter((index) => this.subsets[index].has(point));
      if (hit.some((index) => hits[index] === 1)) return true;
      for (const index of hit) hits[index]--;
      return false;
    });
  }

  dispose(): void {
    this.solver.dispose();
  }
}
