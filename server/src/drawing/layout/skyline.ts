import { firstIndex } from "../../runtime/bisect";

/** How many tracks of a channel are taken at each height, as steps: a long wire costs no more. */
export class Skyline {
  /** Each holds from its height down to the next one's. */
  private readonly steps = [{ from: -Infinity, taken: 0 }];

  /** Takes the track right of all that are taken from `top` to just above `end`, and returns it. */
  take(top: number, end: number): number {
    const { steps } = this;
    const first = firstIndex(steps.length, (index) => steps[index].from > top) - 1;
    let [track, last] = [steps[first].taken, first];
    while (steps[last + 1]?.from < end) track = Math.max(track, steps[++last].taken);
    const made = [{ from: top, taken: track + 1 }];
    if (steps[first].from < top) made.unshift(steps[first]);
    if (steps[last + 1]?.from !== end) made.push({ from: end, taken: steps[last].taken });
    steps.splice(first, last - first + 1, ...made);
    return track;
  }
}
