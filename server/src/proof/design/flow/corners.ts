// One cycle of a loop that is linear but for some factors, each of which may be anywhere in a range.
//
// A node with such a factor is an atom that lies between two forms, at a place which a parameter
// gives. No parameter is met twice along one path, so every form is affine in each of them. The next
// values of all registers are therefore one mix of the corners, where each parameter is at an end.
// The mix may be another for the exact values, the approximate ones and the errors.
import type { Node } from "../../../datapath/datapath";
import { named, type Term } from "./arithmetic";
import type { Cycle } from "./cycle";
import { atomForm, type AtomName, type Form, substituted } from "./form";
import { choiceGain, divisionGain, type Gain, glueGain, productGain, switchedGain } from "./gains";
import { evaluateCase } from "./linear-steps";
import { transfer } from "./transfer";
import { isVague, type Value } from "./value";

const MOST_CORNERS = 64;
/** Putting forms in the place of gains goes as deep as they are many. */
const MOST_GAINS = 100;

interface Placed {
  gain: Gain;
  parameter: string;
  /** The parameters on the paths to it, and its own. */
  met: Set<string>;
  ends?: Form[] | "none";
}

export class Corners {
  /** The words that give the factors which the corners have met in the loop. */
  readonly coefficients = new Set<Node>();
  /** Whether they have met glue. */
  hasGlue = false;
  private readonly placed = new Map<AtomName, Placed>();
  /** The atoms that the loop's coefficients are made of. */
  private readonly shared: Set<AtomName>;

  /**
   * Works out `nodes` in a copy of the cycle. They may include some before the loop, whose products
   * can then share a coefficient with it, as in k·x + (256 − k)·y.
   */
  constructor(
    private readonly cycle: Cycle,
    nodes: Node[],
    private readonly inLoop: Set<Node>,
    held: (store: Node) => Value | undefined,
  ) {
    const { cells, values } = cycle;
    this.shared = new Set(
      [...inLoop]
        .flatMap((node) => (/^(mul|shr|div)$/.test(cells[node].op) ? cells[node].operands : []))
        .flatMap((node) => (inLoop.has(node) ? [] : this.atomsOf(node))),
    );
    for (const node of nodes) {
      evaluateCase(cycle, [node], held);
      const isOpaque = values[node] && !values[node].form && this.placed.size < MOST_GAINS;
      if (isOpaque && cells[node].operands.every((one) => values[one]))
        values[node] = this.linear(node) ?? values[node];
    }
  }

  /** The forms at each corner, or undefined if those are too many. `cuts` makes glue just its range. */
  of(forms: Form[], cuts: boolean): Form[][] | undefined {
    const corners: Form[][] = [];
    const choices = [new Map<string, number>()];
    for (const choice of choices) {
      if (choices.length > MOST_CORNERS) return undefined;
      const known = new Map<AtomName, Form>();
      const formOf = (name: AtomName): Form | undefined => {
        const placed = this.placed.get(name);
        const ends = placed && this.endsOf(name, placed, cuts);
        if (!ends || known.has(name)) return known.get(name);
        if (ends.length > 1 && !choice.has(placed.parameter)) {
          choices.push(new Map(choice).set(placed.parameter, 1));
          choice.set(placed.parameter, 0);
        }
        known.set(name, substituted(ends[choice.get(placed.parameter) ?? 0], formOf));
        return known.get(name);
      };
      corners.push(forms.map((form) => substituted(form, formOf)));
    }
    return corners;
  }

  private endsOf(name: AtomName, placed: Placed, cuts: boolean): Form[] | undefined {
    const { gain } = placed;
    if (cuts && gain.range) {
      const range = gain.range();
      return range && [atomForm(`${name} cut`, range)];
    }
    placed.ends ??= gain.ends() ?? "none";
    if (placed.ends === "none") return undefined;
    if (gain.coefficient !== undefined) this.coefficients.add(gain.coefficient);
    this.hasGlue ||= !!gain.range;
    return placed.ends;
  }

  private atomsOf(node: Node): AtomName[] {
    const value = this.cycle.values[node];
    return value ? [...named(node, value).form.terms.keys()] : [];
  }

  /** A value with a form, for a node that has been given none. */
  private linear(node: Node): Value | undefined {
    const { cycle, inLoop } = this;
    const { op, width, operands } = cycle.cells[node];
    const isInside = inLoop.has(node);
    const isCoefficient = (one: Node): boolean =>
      isInside ? !inLoop.has(one) : this.atomsOf(one).some((name) => this.shared.has(name));
    if (op === "mul" && operands.some(isCoefficient))
      return this.place(node, productGain(cycle, node, operands.findIndex(isCoefficient)));
    if ((op === "shr" || op === "div") && isCoefficient(operands[1]))
      return this.place(node, divisionGain(cycle, node));
    if (!isInside) return undefined;
    if (op === "mul")
      return this.place(node, switchedGain(cycle, node, 0) ?? switchedGain(cycle, node, 1));
    const choice = op === "mux" ? choiceGain(cycle, node) : undefined;
    if (choice) return this.place(node, choice);
    const glue = cycle.setting.schedule.glue.get(node);
    if (!glue) return undefined;
    // A rounding is better left the sum that it is.
    const plain = transfer(node, cycle);
    if (plain?.form && (op === "add" || op === "sub" || !isVague(plain, width))) return plain;
    const moving = glue.leaves.filter((leaf) => inLoop.has(leaf));
    return this.place(node, glueGain(cycle, glue, moving));
  }

  private place(node: Node, gain: Gain | undefined): Term | undefined {
    if (!gain) return undefined;
    const name = `gain ${node}`;
    const met = new Set(
      gain.from.flatMap(({ form }) =>
        [...form.terms.keys()].flatMap((one) => [...(this.placed.get(one)?.met ?? [])]),
      ),
    );
    // A select is always at an end, so it does no harm to meet it again.
    const isNew = this.cycle.cells[node].op === "mux" || !met.has(gain.parameter ?? "");
    const parameter = (isNew ? gain.parameter : undefined) ?? name;
    this.placed.set(name, { gain, parameter, met: met.add(parameter) });
    return { ...gain.value, form: atomForm(name, gain.value) };
  }
}
