// Edits that leave alone what two texts share, so that cursors, marks and folds there stay.
import type { TextEdit } from "../../../common/design-result";

const LINE = /[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g;
/** No edit starts or ends inside one of these. */
const PIECE = /\r\n|\w+|[^]/gu;

/** A line that each text has once is kept, and each stretch between two such lines is one edit. */
export function smallEdits(old: string, text: string): TextEdit[] {
  const places = singleLines(text);
  const edits: TextEdit[] = [];
  let [from, at] = [0, 0];
  const change = (to: number, until: number): void => {
    const [before, after] = [old.slice(from, to), text.slice(at, until)];
    if (before === after) return;
    const [head, tail] = sharedEnds(before, after);
    edits.push({
      start: from + head,
      end: to - tail,
      text: after.slice(head, after.length - tail),
    });
  };
  for (const [line, start] of singleLines(old)) {
    const place = places.get(line);
    // A comment may have moved to the end, and would take all the lines between with it.
    if (place === undefined || place < at || line.includes("inexact:")) continue;
    change(start, place);
    [from, at] = [start + line.length, place + line.length];
  }
  change(old.length, text.length);
  return edits;
}

/** The offsets of the lines that a text has once, in order. */
function singleLines(text: string): Map<string, number> {
  const [places, repeated] = [new Map<string, number>(), new Set<string>()];
  for (const { 0: line, index } of text.matchAll(LINE)) {
    if (places.has(line)) repeated.add(line);
    places.set(line, index);
  }
  for (const line of repeated) places.delete(line);
  return places;
}

/** How many characters two texts share at their starts, and in the rest at their ends. */
function sharedEnds(first: string, second: string): [number, number] {
  const [a, b] = [first, second].map((text): string[] => text.match(PIECE) ?? []);
  const most = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < most && a[head] === b[head]) head++;
  while (head + tail < most && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return [a.slice(0, head).join("").length, a.slice(a.length - tail).join("").length];
}
