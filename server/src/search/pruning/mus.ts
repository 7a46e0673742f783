import { Table } from "../../netlist/netlist";
import { listBriefly } from "../../netlist/words";
import type { Job } from "../../runtime/job";
import { wholeNumber } from "../../runtime/option-kinds";
import type { Method, MethodInput, MethodResult } from "../method";
import { PRUNING, WORK } from "../tuning";
import { type CutAnswer, CutMiter } from "./cut-miter";
import type { Edit } from "./edits";
import { weighGates } from "./ranking";
import { SubsetMap } from "./subset-map";
import { Trials } from "./trials";

interface Subset {
  area: number;
  /** How many cut-points it leaves intact, and the nets that it ties to 0. */
  intact: number;
  cut: string[];
  /** Whether the solver showed it to be unsatisfiable and minimal. If not, it still keeps the budget. */
  isMinimal: boolean;
}

export const mus: Method<{ subsets: number }> = {
  summary: "Cuts the circuit at minimal unsatisfiable subsets.",
  options: {
    subsets: wholeNumber({
      least: 1,
      most: 100_000,
      usual: 500,
      help: "How many minimal unsatisfiable subsets to stop at.",
    }),
  },
  run: cutAtSubsets,
};

/**
 * Enumerates minimal sets of cut-points that must stay intact, and takes the cheapest circuit.
 * Alberici, "SAT-based Techniques for Approximate Circuit Design".
 */
function cutAtSubsets(
  input: MethodInput,
  options: { subsets: number },
  job: Job<{ area: number }>,
): MethodResult {
  const trials = new Trials(input, job);
  const enumeration = new Enumeration(input, trials);
  try {
    const isComplete = enumeration.run(options.subsets);
    const subsets = enumeration.subsets.toSorted((a, b) => a.area - b.area);
    return {
      candidates: trials.candidates,
      details: {
        cutPoints: enumeration.gates.map((node) => input.netlist.names[node]),
        isComplete,
        subsets,
      },
      notes: describe(subsets, isComplete),
    };
  } finally {
    enumeration.dispose();
  }
}

function describe(subsets: Subset[], isComplete: boolean): string[] {
  if (subsets.length === 0) return ["No subset was found in the time."];
  const relaxed = subsets.filter(({ isMinimal }) => !isMinimal).length;
  const areas = listBriefly(
    subsets.map(({ area }) => String(area)),
    12,
  );
  return [
    `Subsets found: ${subsets.length}${isComplete ? ", which is all of them" : ""}. Their areas: ${areas}.`,
    ...(relaxed > 0 ? [`Not shown to be minimal unsatisfiable: ${relaxed} of them.`] : []),
  ];
}

/** Takes an unexplored seed, and either rules it out or shrinks it to a minimal subset, as MARCO does. */
class Enumeration {
  /** Lightest first, which is the order that cuts are first tried in. */
  readonly gates: number[];
  readonly subsets: Subset[] = [];
  private readonly miter: CutMiter;
  private readonly map: SubsetMap;
  private readonly isSimulatedAlone = new Set<number>();
  /** Once set, a set of cuts is proved as the one circuit that makes them all. */
  private isRelaxed = false;
  private slowestMs = 0;

  constructor(
    private readonly input: MethodInput,
    private readonly trials: Trials,
  ) {
    const { gates } = weighGates(input, trials.job);
    this.gates = gates.sort((a, b) => Number(a.weight - b.weight)).map(({ node }) => node);
    const { job } = trials;
    this.miter = new CutMiter(input, this.gates, job);
    this.map = new SubsetMap(this.gates.length, job);
  }

  /** Returns whether every subset was found. */
  run(most: number): boolean {
    while (this.trials.spent < 1) {
      const seed = this.map.seed();
      if (typeof seed === "string")
        return (
          seed === "exhausted" && this.subsets.every((one) => one.isMinimal) && !this.isRelaxed
        );
      if (this.subsets.length >= most) break;
      const cuts = seed.length === 0 ? seed : this.attempt(seed);
      if (cuts) this.shrink(new Set(cuts));
    }
    return false;
  }

  dispose(): void {
    this.miter.dispose();
    this.map.dispose();
  }

  /** Cuts each point that can be, which shrinks the set of those that are intact. */
  private shrink(cuts: Set<number>): void {
    const { trials, gates } = this;
    for (const point of this.order()) {
      if (trials.spent >= 1) break;
      if (cuts.has(point) || this.map.forbids(cuts, point)) continue;
      for (const one of this.attempt([...cuts, point]) ?? []) cuts.add(one);
    }
    this.map.addKeeping(cuts);
    const isWorstCase = this.input.problem.means.length === 0;
    const { area } = trials.accept(this.editsOf([...cuts]), this.slowestMs);
    const nodes = [...cuts].map((point) => gates[point]).sort((a, b) => a - b);
    this.subsets.push({
      area,
      intact: gates.length - cuts.size,
      cut: nodes.map((node) => this.input.netlist.names[node]),
      isMinimal: isWorstCase && !this.isRelaxed && trials.spent < 1,
    });
  }

  /** Any order gives a minimal subset. The first is by weight, and later ones stray from it, to differ. */
  private order(): number[] {
    const { gates, subsets, trials } = this;
    const spread = subsets.length === 0 ? 0 : gates.length * trials.random.fraction() ** 2;
    const keys = gates.map((_, point) => point + spread * trials.random.fraction());
    return [...gates.keys()].sort((a, b) => keys[a] - keys[b]);
  }

  /** These cuts, and any more that the proof allows. Undefined if they are ruled out. */
  private attempt(cuts: number[]): number[] | undefined {
    const { trials } = this;
    const ruleOut = (breaking: number[]): undefined => void this.map.addBreaking(breaking);
    // Most gates cannot be cut even alone, and simulation shows that at once.
    for (const point of cuts.filter((one) => !this.isSimulatedAlone.has(one))) {
      this.isSimulatedAlone.add(point);
      if (!trials.passesSimulation(this.editsOf([point]))) return ruleOut([point]);
    }
    if (!this.isRelaxed) {
      const answer = this.ask(cuts);
      if (answer.status === "breaks") return ruleOut(answer.cuts);
      if (answer.status === "keeps" && this.input.problem.means.length === 0) return answer.cuts;
      this.isRelaxed = answer.status === "unknown";
    }
    // No formula states a mean, so it is measured on the circuit with all of the cuts.
    return trials.rule(this.editsOf(cuts)) === "holds" ? cuts : ruleOut(cuts);
  }

  /** Asks in turns, between which it looks at the time. */
  private ask(cuts: number[]): CutAnswer {
    const { trials, miter } = this;
    const started = Date.now();
    for (const conflicts of PRUNING.turns) {
      if (trials.spent >= (this.subsets.length === 0 ? PRUNING.patience : 1)) break;
      const answer = miter.ask(cuts, conflicts);
      trials.clock.work(miter.graph.size * WORK.pruning.question);
      if (answer.status !== "unknown") {
        this.slowestMs = Math.max(this.slowestMs, Date.now() - started);
        return answer;
      }
      trials.clock.wait(conflicts / WORK.musConflictsPerMs);
    }
    return { status: "unknown" };
  }

  private editsOf(cuts: number[]): Edit[] {
    return cuts.map((point) => ({ node: this.gates[point], table: Table.Zero }));
  }
}
