import { firstIndex } from "../runtime/bisect";

/** A file's text. `path` is what messages call it, and where its neighbours are looked for. */
export interface Source {
  path: string;
  text: string;
}

/** Offsets into a source's text; the end is exclusive. */
export interface Span {
  start: number;
  end: number;
}

export interface Place extends Span {
  source: Source;
}

/** Line and character, both from 0. */
export interface Position {
  line: number;
  character: number;
}

export interface TextEdit extends Span {
  text: string;
}

const lineStartCache = new WeakMap<Source, number[]>();

function lineStarts(source: Source): number[] {
  let starts = lineStartCache.get(source);
  if (!starts) {
    starts = [0];
    const lineEnd = /\r\n?|\n/g;
    while (lineEnd.test(source.text)) starts.push(lineEnd.lastIndex);
    lineStartCache.set(source, starts);
  }
  return starts;
}

export function positionAt(source: Source, offset: number): Position {
  const starts = lineStarts(source);
  const line = firstIndex(starts.length, (index) => starts[index] > offset) - 1;
  return { line, character: offset - starts[line] };
}

/** Returns a function from offsets to lines that is quick when the offsets mostly rise. */
export function lineFinder(source: Source): (offset: number) => number {
  const starts = lineStarts(source);
  let line = 0;
  return (offset) => {
    if (offset < starts[line] || offset >= starts[Math.min(line + 16, starts.length - 1)])
      line = positionAt(source, offset).line;
    while (line + 1 < starts.length && starts[line + 1] <= offset) line++;
    return line;
  };
}

export function offsetAt(source: Source, position: Position): number {
  const starts = lineStarts(source);
  const end = starts[position.line + 1] ?? source.text.length;
  return Math.min((starts[position.line] ?? end) + position.character, end);
}

export function lineEnding(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** Applies edits that do not overlap. Insertions at one offset keep their order. */
export function applyEdits(text: string, edits: TextEdit[]): string {
  const parts: string[] = [];
  let done = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    parts.push(text.slice(done, Math.max(done, edit.start)), edit.text);
    done = Math.max(done, edit.end);
  }
  return parts.join("") + text.slice(done);
}
