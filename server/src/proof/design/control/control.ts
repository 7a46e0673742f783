// Facts about the exact design's control, for the propagation of errors.
import { type Accumulator, accumulatorOf } from "../../../datapath/accumulator";
import { DatapathBuilder } from "../../../datapath/builder";
import { faninOf, type Node, type Register } from "../../../datapath/datapath";
import type { Design } from "../../../datapath/design";
import { type SumLoop, sumLoopsOf } from "../../../datapath/sum-loops";
import type { Job } from "../../../runtime/job";
import { Abstractor } from "./abstraction";
import { addsForEver } from "./endless";
import { impliedSelects, seenNodes } from "./looking-back";
import { mostAddsIn } from "./most-adds";
import { assumedRanges, type Ranges } from "./ranges";
import { tokenOf } from "./token";

export { checkAssumptions } from "./assumptions";

/**
 * Each fact holds of the runs that have kept the assumptions at every cycle so far, with `site` and
 * `call` nodes read as their operands. Nothing is computed before it is asked for, and a limit that
 * is reached gives the answer that claims less. The limits are counts, and the job only cancels.
 */
export class Control {
  private readonly assumptions: Node[];
  private readonly abstractor: Abstractor;
  /** Over a copy of the datapath, since accumulators add nodes to it. */
  private counting?: { builder: DatapathBuilder; abstractor: Abstractor };
  private assumed?: Map<Node, Ranges>;
  /** By their stores. */
  private sumLoops?: Map<string, SumLoop>;
  private readonly tokens = new Map<SumLoop, Accumulator>();
  private readonly counts = new Map<string, number | undefined>();
  private readonly seen = new Map<string, Uint8Array>();
  /** Conditions that were too much for one word, and would be for the next. */
  private readonly tooHard = new Set<Node>();

  constructor(
    private readonly design: Design,
    private readonly job: Job,
  ) {
    this.assumptions = design.assumptions.map(({ node }) => node);
    this.abstractor = new Abstractor(design.datapath, this.assumptions, job);
  }

  /** What the assumptions imply for the nodes that they are made of, and for cheap nodes over those. */
  ranges(): Map<Node, Ranges> {
    return (this.assumed ??= assumedRanges(this.design.datapath, this.assumptions, this.job));
  }

  /**
   * Entry t, for t below `frames`, has the candidates whose value t cycles ago follows from
   * `condition` holding now, in a run that is at least t cycles old.
   */
  selects(condition: Node, candidates: Node[], frames: number): Map<Node, boolean>[] {
    const none = Array.from({ length: frames }, () => new Map<Node, boolean>());
    if (candidates.length === 0) return none;
    const implied = this.abstractor.ask([condition], candidates, (abstraction) =>
      impliedSelects(abstraction, condition, candidates, frames),
    );
    return implied ?? none;
  }

  /** The loop of sums that has just these stores, which are in order, if there is one. */
  sumLoopOf(stores: Node[]): SumLoop | undefined {
    this.sumLoops ??= new Map(
      sumLoopsOf(this.design.datapath).map((loop) => [loop.stores.join(), loop]),
    );
    return this.sumLoops.get(stores.join());
  }

  /**
   * The most cycles in which the register adds, since the start or its last load, if that is
   * limited. With `afterLoad`, the cycles before its first load don't count.
   */
  mostAdds(register: Register, { afterLoad = false } = {}): number | undefined {
    return this.mostAddsOf(accumulatorOf(this.counter.builder, register), afterLoad);
  }

  /** The highest count of any sum in a loop, if that is limited. */
  highestCount(loop: SumLoop): number | undefined {
    const token = this.tokens.get(loop) ?? tokenOf(this.counter.builder, loop);
    this.tokens.set(loop, token);
    return this.mostAddsOf(token, false);
  }

  private get counter(): { builder: DatapathBuilder; abstractor: Abstractor } {
    if (!this.counting) {
      const { cells, inputs, registers, memories } = this.design.datapath;
      const copy = { cells: [...cells], inputs: [...inputs], registers: [...registers], memories };
      const abstractor = new Abstractor(copy, this.assumptions, this.job);
      this.counting = { builder: new DatapathBuilder(copy), abstractor };
    }
    return this.counting;
  }

  private mostAddsOf(accumulator: Accumulator, afterLoad: boolean): number | undefined {
    const { abstractor } = this.counter;
    const { adds, loads } = accumulator;
    const key = `${adds} ${loads} ${afterLoad}`;
    if (!this.counts.has(key)) {
      const count = abstractor.ask(
        [adds, loads],
        [],
        (abstraction) => mostAddsIn(abstraction, accumulator, afterLoad),
        (part) => addsForEver(part, accumulator, afterLoad),
      );
      this.counts.set(key, count);
    }
    return this.counts.get(key);
  }

  /**
   * False only if `word`, whenever `condition` holds, is the same whatever values `site` has had.
   * That stays so if all the nodes for which it is false change together. It need not if another
   * node changes too, and turns a multiplexer.
   */
  reaches(site: Node, word: Node, condition: Node): boolean {
    const key = `${word} ${condition}`;
    let seen = this.seen.get(key);
    if (!seen) this.seen.set(key, (seen = this.seenFrom(word, condition)));
    return seen[site] !== 0;
  }

  private seenFrom(word: Node, condition: Node): Uint8Array {
    const { datapath } = this.design;
    const fanin = faninOf(datapath, [word]);
    if (this.tooHard.has(condition)) return fanin;
    const selects = datapath.cells.flatMap(({ op, operands }, node) =>
      op === "mux" && fanin[node] ? [operands[0]] : [],
    );
    const seen = this.abstractor.ask([condition], [...new Set(selects)], (abstraction) =>
      seenNodes(abstraction, datapath, word, condition),
    );
    if (!seen) this.tooHard.add(condition);
    return seen ?? fanin;
  }
}
