// Random inputs that reach rare cases: skewed, small, at the corners, and held.
import type { Random } from "../../../engines/random";
import type { Field } from "../../../metrics/clocked/machine";
import { ROW } from "../../../metrics/clocked/runs";
import type { Use } from "../../../metrics/clocked/timing";

const STYLES = ["uniform", "skewed", "small", "corner"] as const;
type Style = (typeof STYLES)[number];

/** How one input behaves in the 32 lanes of a word, for the length of a run. */
interface Habit {
  style: Style;
  /** The lanes that keep their value always, and those that mostly do. */
  held: number;
  sticky: number;
}

/** Each bit is set with a chance of 2^-depth. */
function rare(random: Random, depth: number): number {
  let word = random.word();
  for (let more = 1; more < depth; more++) word &= random.word();
  return word;
}

/** Fills one word of each row of a field, but for the lanes that are `kept`. */
function drawField(
  rows: Int32Array,
  { first, width }: Field,
  word: number,
  style: Style,
  kept: number,
  random: Random,
): void {
  const [fill, top] = [random.word(), random.word()];
  let isHigh = 0;
  for (let bit = 0, at = first * ROW + word; bit < width; bit++, at += ROW) {
    let value = random.word();
    if (style === "skewed") value = fill ^ (value & rare(random, 2));
    else if (style === "corner")
      value = fill ^ (bit === width - 1 ? top : bit === 0 ? value & random.word() : 0);
    else if (style === "small") {
      isHigh |= rare(random, Math.max(1, 31 - Math.clz32(width)));
      value = (isHigh & fill) | (~isHigh & value);
    }
    rows[at] = (rows[at] & kept) | (value & ~kept);
  }
}

/** Values of all styles, for the unknown starts. */
export function drawStarts(rows: Int32Array, fields: Field[], random: Random): void {
  for (const field of fields)
    for (let word = 0; word < ROW; word++)
      drawField(rows, field, word, STYLES[random.below(STYLES.length)], 0, random);
}

/** The inputs of one batch of runs. */
export class Stimulus {
  private readonly habits: Habit[][];

  constructor(
    private readonly inputs: Field[],
    private readonly uses: Use[],
    private readonly startsWithReset: boolean,
    private readonly random: Random,
  ) {
    const anyStyle = (): Style => STYLES[random.below(STYLES.length)];
    const allHeld = Array.from({ length: ROW }, () => rare(random, 2));
    this.habits = inputs.map(({ width }) =>
      allHeld.map((held, word) => ({
        // In half of the words all inputs have one style.
        style: width === 1 ? "uniform" : word % 2 ? anyStyle() : STYLES[(word / 2) % STYLES.length],
        held: held | rare(random, width === 1 ? 1 : 3),
        sticky: rare(random, width === 1 ? 1 : 3),
      })),
    );
  }

  /**
   * `rows` hold the inputs of the cycle before. The first two cycles are drawn freely, so that a run
   * can clear something and then go on.
   */
  draw(rows: Int32Array, cycle: number, holds: boolean): void {
    const { random, startsWithReset } = this;
    this.inputs.forEach((field, input) => {
      const use = this.uses[input];
      const isResetting = cycle === 0 && startsWithReset;
      this.habits[input].forEach(({ style, held, sticky }, word) => {
        const at = field.first * ROW + word;
        if (use === "clock") rows[at] = 0;
        else if (use === "tick") rows[at] = isResetting ? -1 : held | random.word();
        else if (use !== "data") {
          const isFree = !holds || cycle === 0;
          const isActive = isFree ? rare(random, 2) : ~held & ~sticky & rare(random, 4);
          rows[at] = (isResetting ? -1 : isActive) ^ (use.reset - 1);
        } else {
          const kept = holds && cycle > 1 ? held | (sticky & ~rare(random, 4)) : 0;
          drawField(rows, field, word, style, kept, random);
        }
      });
    });
  }
}
