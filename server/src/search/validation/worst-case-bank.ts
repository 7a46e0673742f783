import type { Random } from "../../engines/random";
import { fillVaried } from "../../engines/simulation/patterns";
import type { Reference } from "../problem";
import { BANKS } from "../tuning";
import type { WithBudget } from "./budget-logic";
import { affordableBlocks, BLOCK_PATTERNS, PatternBank, ROW_BYTES } from "./pattern-bank";

/**
 * The patterns that limits on every input are checked on. With few inputs they are all there are,
 * and passing is a proof; else they are varied, and take in counterexamples.
 */
export class WorstCaseBank extends PatternBank {
  readonly isComplete: boolean;
  readonly blockCount: number;
  /** The block that last caught a fault, which is tried first. */
  private firstBlock = 0;
  private lessons = 0;

  constructor(reference: Reference, capacity: number, random: Random) {
    const { inputCount } = reference.graph;
    const isComplete = inputCount <= BANKS.mostListedInputs;
    const blockCount = isComplete
      ? Math.ceil(2 ** inputCount / BLOCK_PATTERNS)
      : affordableBlocks(reference, BANKS.worstCaseBlocks);
    super(reference, capacity, blockCount, random);
    [this.isComplete, this.blockCount] = [isComplete, blockCount];
    if (isComplete) this.fillWithAll();
    for (let block = 0; block < blockCount && !isComplete; block++) {
      fillVaried(this.inputRows, random);
      this.store(block);
    }
  }

  /** A few patterns on which the budget is broken; none if it holds. */
  findViolations(checked: WithBudget, most: number): Uint8Array[] {
    const { run, signals } = this.load(checked, [checked.violation]);
    for (let tried = 0; tried < this.blockCount; tried++) {
      const block = (this.firstBlock + tried) % this.blockCount;
      run(block);
      const found = this.patternsWith(signals[0], block, most);
      if (found.length === 0) continue;
      this.firstBlock = block;
      return found;
    }
    return [];
  }

  /** Takes in a counterexample and its near neighbours, which tend to be hard as well. */
  learn(inputs: Uint8Array): void {
    const { random } = this;
    const wordsPerLesson = 4;
    const slots = ((this.blockCount - 1) * ROW_BYTES) / 4 / wordsPerLesson;
    const first = (this.lessons++ % slots) * wordsPerLesson;
    // Block 0 stays as it is: the search's own sample comes from it.
    const block = 1 + Math.floor(first / (ROW_BYTES / 4));
    this.inputRows.forEach((row, input) => {
      row.set(this.row(block, input));
      for (let word = 0; word < wordsPerLesson; word++) {
        let noise = word === 0 ? ~1 : -1;
        for (let depth = word; depth < wordsPerLesson + 1; depth++) noise &= random.word();
        row[(first + word) % row.length] = -inputs[input] ^ noise;
      }
    });
    this.store(block);
    this.firstBlock = block;
  }
}
