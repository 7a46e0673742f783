// The ways to prove that a circuit multiplies, cheapest first. Each is sound whatever guided it.
import {
  type Architecture,
  PPGS,
  type VerificationMethod,
} from "../../../../common/arithmetic/multipliers";
import { findBlocks } from "../../engines/algebra/blocks";
import { Signatures } from "../../engines/algebra/signatures";
import { wordPolynomial } from "../../engines/algebra/word-polynomial";
import { exhaustiveCost, LONGEST_SIMULATION, proveNever } from "../../engines/prove";
import {
  type CircuitPair,
  fraigPair,
  openPositions,
  unsharedGates,
} from "../../engines/sat/fraig-pair";
import { describeArchitecture } from "../../generators/architecture";
import { proveTemplate } from "../../generators/prove";
import { multiplierTemplate, type MultiplierTemplate } from "../../generators/template";
import { add, anyOf, constantVector, resize, subtract } from "../../netlist/bit-vectors";
import { binaryWord, bitWeights } from "../../netlist/words";
import { type Literal, Xag } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import { failureAt, probeRareGates, simulateForBug } from "./bug-search";
import { fitTemplate } from "./fit";
import type { Subject, Trial } from "./subject";

export type Outcome =
  | { verdict: "correct"; method: VerificationMethod; template?: Architecture }
  | { verdict: "wrong"; failure: Trial };

/** A template is fraiged only if the circuit computes this share of its tree's carries. */
const LEAST_OVERLAP = 0.75;
const FRAIG_CONFLICTS = 50;

/** The circuit's inputs in the order of a template's. */
interface Orientation {
  widths: [number, number];
  inputs: Literal[];
}

interface Attempt {
  template: MultiplierTemplate;
  pair: CircuitPair;
  outcome: Outcome;
}

interface Step {
  title: string;
  /** Of the time that is left. */
  share: number;
  attempt: (job: Job) => Outcome | undefined;
}

export class Proof {
  private readonly signatures: Signatures;
  private readonly orientations: Orientation[];
  /** Of the sweeps that left outputs open, the one that merged most. */
  private closest?: Attempt;

  constructor(
    private readonly subject: Subject,
    private readonly seed: number,
    private readonly job: Job<string>,
  ) {
    const { graph, outputs, operands } = subject;
    this.signatures = new Signatures(graph, outputs);
    const [a, b, inputs] = [operands[0].width, operands[1].width, graph.inputs()];
    this.orientations = [
      { widths: [a, b], inputs },
      { widths: [b, a], inputs: [...inputs.slice(a), ...inputs.slice(0, a)] },
    ];
  }

  run(candidates: Architecture[]): Outcome | undefined {
    const { job } = this;
    for (const { title, share, attempt } of this.steps(candidates)) {
      if (job.stopped) break;
      job.report(title);
      const outcome = attempt(job.share(share));
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** The candidates decide no more than which templates are tried. */
  steps(candidates: Architecture[]): Step[] {
    const step = (title: string, share: number, attempt: Step["attempt"]): Step => ({
      title,
      share,
      attempt,
    });
    const [likeliest, ...others] = candidates.map((architecture) =>
      step(`Matching against ${describeArchitecture(architecture)}`, 0.4, (job) =>
        this.byTemplate(architecture, job),
      ),
    );
    return [
      likeliest,
      // A template that fits and yet does not merge points to a fault.
      step("Looking for a rare fault", 0.03, (job) => this.closest && this.byProbing(job)),
      ...others,
      step("Rewriting backward", 0.6, (job) => this.byAlgebra(job)),
      step("Fitting a template", 0.4, (job) => this.byFitting(candidates[0], job)),
      step("Looking for a rare fault", 0.2, (job) => this.byProbing(job)),
      step("Trying every input", 0.9, (job) => this.byMiter(job, "if small")),
      step("Matching by SAT", 0.6, (job) => this.byDeeperFraig(job)),
      step("Solving the miter", 1, (job) => this.byMiter(job, "always")),
    ];
  }

  /** Templates are unsigned. Signs make no difference to a product as narrow as the operands. */
  private get suitsTemplates(): boolean {
    const { operands, product } = this.subject;
    return operands.every(({ signed, width }) => !signed || product.width <= width);
  }

  private byTemplate({ ppg, tree, adder }: Architecture, job: Job): Outcome | undefined {
    if (!this.suitsTemplates) return undefined;
    const architecture = { ppg, tree, adder };
    const fits: (Orientation & { template: MultiplierTemplate; overlap: number })[] = [];
    for (const { widths, inputs } of this.orientations) {
      const template = multiplierTemplate(widths[0], architecture, widths[1]);
      fits.push({ widths, inputs, template, overlap: this.overlapOf(template, inputs) });
      if (fits[0].overlap > 0.95) break;
    }
    const [{ template, inputs, overlap }] = fits.sort((x, y) => y.overlap - x.overlap);
    if (overlap < LEAST_OVERLAP) return undefined;
    return this.fraig(
      template,
      inputs,
      { verdict: "correct", method: "template", template: architecture },
      job,
    );
  }

  private overlapOf({ builder }: MultiplierTemplate, inputs: Literal[]): number {
    const signatureOf = this.signatures.over(builder.graph, inputs);
    const cells = builder.cells.filter(({ column }) => column + 1 < this.subject.outputs.length);
    const found = cells.filter(({ carry }) => this.signatures.find(signatureOf(carry)) >= 0);
    return cells.length === 0 ? 1 : found.length / cells.length;
  }

  private byFitting(likeliest: Architecture, job: Job): Outcome | undefined {
    if (!this.suitsTemplates) return undefined;
    const columns = this.subject.outputs.length;
    for (const ppg of [likeliest.ppg, ...PPGS.filter((other) => other !== likeliest.ppg)]) {
      for (const { widths, inputs } of this.orientations.slice(0, ppg === "simple" ? 1 : 2)) {
        const template = fitTemplate(
          { ppg, widths, inputs, columns },
          this.signatures,
          findBlocks(this.subject.graph, this.subject.outputs),
          job,
        );
        const outcome =
          template && this.fraig(template, inputs, { verdict: "correct", method: "fitted" }, job);
        if (outcome) return outcome;
      }
    }
    return undefined;
  }

  private fraig(
    template: MultiplierTemplate,
    inputs: Literal[],
    outcome: Outcome,
    job: Job,
  ): Outcome | undefined {
    const { graph: own, outputs } = this.subject;
    const graph = new Xag(own.inputCount, own.size + template.builder.graph.size);
    const first = graph.import(own, graph.inputs(), outputs);
    const second = graph.import(
      template.builder.graph,
      inputs,
      resize(template.outputs, outputs.length, false),
    );
    return this.conclude({ template, pair: fraigPair({ graph, first, second }, 0, job), outcome });
  }

  private conclude(attempt: Attempt): Outcome | undefined {
    if (openPositions(attempt.pair).length === 0)
      return proveTemplate(attempt.template, this.job) ? attempt.outcome : undefined;
    if (!this.closest || unsharedGates(attempt.pair) < unsharedGates(this.closest.pair))
      this.closest = attempt;
    return undefined;
  }

  /** For synthesis that changed more than small windows show. */
  private byDeeperFraig(job: Job): Outcome | undefined {
    const { closest } = this;
    return (
      closest && this.conclude({ ...closest, pair: fraigPair(closest.pair, FRAIG_CONFLICTS, job) })
    );
  }

  private byProbing(job: Job): Outcome | undefined {
    const failure =
      probeRareGates(this.subject, this.seed, job) ??
      simulateForBug(this.subject, 256, this.seed + 1, job);
    return failure && { verdict: "wrong", failure };
  }

  private byAlgebra(job: Job): Outcome | undefined {
    const { graph, outputs, operands } = this.subject;
    const difference = wordPolynomial(graph, outputs, job);
    if (!difference) return undefined;
    const [a, b] = operands.map(({ name, width, signed }) =>
      bitWeights(binaryWord(name, new Array(width).fill(0), signed)),
    );
    a.forEach((x, i) => b.forEach((y, j) => difference.add([i + 1, a.length + j + 1], -x * y)));
    if (difference.size === 0) return { verdict: "correct", method: "algebraic" };
    // With only the inputs of a shortest term set, every other term is 0.
    const [shortest] = [...difference].sort((x, y) => x.variables.length - y.variables.length);
    const pattern = new Uint8Array(graph.inputCount);
    for (const variable of shortest.variables) pattern[variable - 1] = 1;
    return this.refutedBy(pattern);
  }

  /** Against the closest fraig so far, or else against the definition of a product. */
  private byMiter(job: Job, when: "if small" | "always"): Outcome | undefined {
    const { closest } = this;
    const isMerged = when === "always" && closest && proveTemplate(closest.template, job);
    const { graph, first, second } = isMerged ? closest.pair : besideDefinition(this.subject);
    const differs = anyOf(
      graph,
      first.map((output, bit) => graph.xor(output, second[bit])),
    );
    if (when === "if small" && exhaustiveCost(graph, [differs]) > LONGEST_SIMULATION)
      return undefined;
    const result = proveNever(graph, differs, job);
    if (result.status === "refuted") return this.refutedBy(result.pattern);
    if (result.status === "unknown") return undefined;
    return { verdict: "correct", method: result.method === "exhaustive" ? "exhaustive" : "sat" };
  }

  private refutedBy(pattern: Uint8Array): Outcome | undefined {
    const failure = failureAt(this.subject, pattern);
    return failure && { verdict: "wrong", failure };
  }
}

/** The circuit, and long multiplication of its operands. */
function besideDefinition({ graph: own, outputs, operands }: Subject): CircuitPair {
  const graph = new Xag(own.inputCount, own.size);
  const inputs = graph.inputs();
  const first = graph.import(own, inputs, outputs);
  const a = resize(inputs.slice(0, operands[0].width), outputs.length, operands[0].signed);
  const b = inputs.slice(operands[0].width);
  let second = constantVector(0n, outputs.length);
  b.forEach((digit, shift) => {
    const row = [...constantVector(0n, shift), ...a.map((bit) => graph.and(bit, digit))].slice(
      0,
      outputs.length,
    );
    second = (operands[1].signed && shift === b.length - 1 ? subtract : add)(graph, second, row);
  });
  return { graph, first, second };
}
