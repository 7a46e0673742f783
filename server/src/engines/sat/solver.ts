import fs from "node:fs";
import { createRequire } from "node:module";
import type { Cadical, CadicalModule } from "cadical-wasm";
import type { Literal, XagData } from "../../netlist/xag";
import { assetPath } from "../../runtime/assets";
import type { Job } from "../../runtime/job";

/** Counted time between two of the solver's looks at its job, which grows with the formula. */
const [POLL_MS, POLL_MS_PER_VARIABLE] = [0.02, 3e-6];

export type SatAnswer = "satisfiable" | "unsatisfiable" | "unknown";

/** The package as `scripts/build-solver.mjs` bundles it, which starts without waiting. */
interface CadicalBundle {
  Cadical: typeof Cadical;
  createModule(options: object): CadicalModule;
}

let started: { Solver: typeof Cadical; module: CadicalModule } | undefined;

/** A new solver. The first of each thread starts CaDiCaL. */
function newSolver(): Cadical {
  if (!started) {
    const bundle = createRequire(__filename)(assetPath("cadical.js")) as CadicalBundle;
    const compiled = new WebAssembly.Module(fs.readFileSync(assetPath("cadical.wasm")));
    const module = bundle.createModule({
      instantiateWasm: (imports: WebAssembly.Imports, receive: (instance: object) => void) =>
        receive(new WebAssembly.Instance(compiled, imports)),
    });
    started = { Solver: bundle.Cadical, module };
  }
  return new started.Solver(started.module, { quiet: true });
}

/** An incremental SAT solver over a graph that may keep growing. Cones are encoded on demand. */
export class CircuitSolver {
  private readonly solver: Cadical;
  private readonly variables = new Map<number, number>([[0, 1]]);

  constructor(
    private readonly graph: XagData,
    job: Job<never>,
  ) {
    this.solver = newSolver();
    this.solver.setTerminate(() => job.spend(POLL_MS + this.variables.size * POLL_MS_PER_VARIABLE));
    this.solver.addClause([-1]);
  }

  /** Whether all of these literals can be true at once. */
  solve(literals: Literal[], conflicts?: number): SatAnswer {
    const assumptions = literals.map((literal) => this.encode(literal));
    return this.solver.solve({ assumptions, conflicts });
  }

  /** From now on, one of these literals must be true. */
  require(clause: Literal[]): void {
    this.solver.addClause(clause.map((literal) => this.encode(literal)));
  }

  /** After an unsatisfiable answer: whether its proof needs this one of the literals. */
  isInCore(literal: Literal): boolean {
    return this.solver.failed(this.known(literal));
  }

  /** After a satisfiable answer: the inputs. Those that do not matter are 0. */
  pattern(): Uint8Array {
    return Uint8Array.from({ length: this.graph.inputCount }, (_, input) => {
      const variable = this.variables.get(input + 1);
      return Number(variable !== undefined && this.solver.value(variable));
    });
  }

  dispose(): void {
    this.solver.dispose();
  }

  private known(literal: Literal): number {
    const variable = this.variables.get(literal >> 1) ?? 0;
    return literal & 1 ? -variable : variable;
  }

  private encode(root: Literal): number {
    const { graph, variables, solver } = this;
    const stack = [root >> 1];
    while (stack.length > 0) {
      const node = stack[stack.length - 1];
      const isInput = node <= graph.inputCount;
      const [a, b] = isInput
        ? [1, 1]
        : [this.known(graph.left[node]), this.known(graph.right[node])];
      if (a === 0 || b === 0) {
        stack.push((a === 0 ? graph.left[node] : graph.right[node]) >> 1);
        continue;
      }
      stack.pop();
      if (variables.has(node)) continue;
      const y = variables.size + 1;
      variables.set(node, y);
      if (isInput) solver.ensureVars(y);
      else if (graph.isXor[node])
        solver.addClauses([
          [-y, a, b],
          [-y, -a, -b],
          [y, -a, b],
          [y, a, -b],
        ]);
      else
        solver.addClauses([
          [-y, a],
          [-y, b],
          [y, -a, -b],
        ]);
    }
    return this.known(root);
  }
}
