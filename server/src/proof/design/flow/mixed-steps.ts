// What a loop's registers can reach, if each step is a mix of some linear ones.
import type { Node } from "../../../datapath/datapath";
import {
  greatest,
  holds,
  hull,
  type Interval,
  plus,
  point,
  scaled,
  ZERO,
} from "../../../datapath/interval";
import type { Cycle } from "./cycle";
import type { AtomName, Form } from "./form";
import { heldName } from "./linear-steps";
import { type Input, type Matrix, Polytope, type Step } from "./polytope";
import { exactly, type SIDES, type Spread } from "./value";

const MOST_MATRICES = 40;
/** Counted time for finding a polytope, by its matrices, and for one direction in one step. */
const [MATRIX_MS, DIRECTION_MS] = [1, 0.01];

interface Linear {
  matrix: number;
  inputs: { column: bigint[]; atom: Spread }[];
}

export class MixedSteps {
  private readonly shift: bigint;
  private readonly matrices: Matrix[];
  private readonly steps: Linear[];

  /** A corner has the next value of each store. */
  constructor(
    private readonly cycle: Cycle,
    private readonly stores: Node[],
    corners: Form[][],
  ) {
    const names = stores.map(heldName);
    const shift = (this.shift = corners
      .flat()
      .reduce((most, one) => greatest(most, one.shift), 0n));
    const columnOf = (forms: Form[], name: AtomName): bigint[] =>
      forms.map((form) => (form.terms.get(name)?.factor ?? 0n) << (shift - form.shift));
    const matrixOf = (forms: Form[]): Matrix => {
      const columns = names.map((name) => columnOf(forms, name));
      return forms.map((_, row) => columns.map((column) => column[row]));
    };
    const all = corners.map(matrixOf);
    const byKey = new Map(all.map((matrix) => [matrix.join(), matrix]));
    // The polytope must not depend on the order in which a design happens to give them.
    const keys = [...byKey.keys()].sort();
    this.matrices = keys.map((key) => byKey.get(key) as Matrix);
    this.steps = corners.map((forms, at) => {
      const atoms = new Map<AtomName, Spread>(
        forms.flatMap(({ terms }) => [...terms].map(([name, { atom }]) => [name, atom] as const)),
      );
      for (const name of names) atoms.delete(name);
      const constants = forms.map((form) => form.constant << (shift - form.shift));
      const inputs = [...atoms].map(([name, atom]) => ({ column: columnOf(forms, name), atom }));
      inputs.push({ column: constants, atom: exactly(point(1n)) });
      return { matrix: keys.indexOf(all[at].join()), inputs };
    });
  }

  /** After any number of steps from a box, or after at most `count` of a lone register. */
  reach(side: (typeof SIDES)[number], start: Interval[], count?: number): Interval[] | undefined {
    const steps = this.steps.map(({ matrix, inputs }) => ({
      matrix,
      inputs: inputs.map(({ column, atom }): Input => ({ column, range: atom[side] })),
    }));
    if (count !== undefined) return this.followed(start[0], steps, count);
    const polytope = this.polytope();
    this.cycle.setting.job.spend(DIRECTION_MS * (polytope?.size ?? 0) * steps.length);
    return polytope?.reach(start, steps);
  }

  private followed(start: Interval, steps: Step[], count: number): Interval[] | undefined {
    const { matrices, shift } = this;
    const lines = steps.map(({ matrix, inputs }) => ({
      factor: matrices[matrix][0][0],
      added: inputs.reduce((sum, { column, range }) => plus(sum, scaled(range, column[0])), ZERO),
    }));
    if (lines.some(({ factor }) => greatest(factor, -factor) > 1n << shift)) return undefined;
    let [range, done] = [start, 0];
    for (; done < count; done++) {
      const { low, high } = lines
        .map(({ factor, added }) => plus(scaled(range, factor), added))
        .reduce(hull);
      const next = { low: -(-low >> shift), high: high >> shift };
      if (holds(range, next)) break;
      range = hull(range, next);
    }
    this.cycle.setting.job.spend((DIRECTION_MS / 20) * done * lines.length);
    return [range];
  }

  private polytope(): Polytope | undefined {
    const { cycle, stores, matrices, shift } = this;
    const { polytopes, job } = cycle.setting;
    const widths = stores.map((node) => cycle.cells[node].width);
    const key = `${shift} ${widths.join()} ${matrices.join()}`;
    if (!polytopes.has(key) && matrices.length <= MOST_MATRICES) {
      job.spend(MATRIX_MS * matrices.length * (stores.length - 1));
      polytopes.set(key, Polytope.of(matrices, shift, widths));
    }
    return polytopes.get(key);
  }
}
