// A change to a netlist's top module, and what BLIF and Verilog share in applying one.
import type { Circuit, Format } from "./circuit";
import { lineEnding, type Span, type TextEdit } from "./source";

/** Its nets are the top module's; numbers past them are new nets. */
export interface PatchGate {
  net: number;
  table: number;
  a: number;
  b: number;
  /** The removed statement that it is written in place of. */
  near: number;
  /** Rises from drivers to their readers. */
  rank: number;
  /** If given, it is this cell, of which `net` is an output, and not the table. */
  cell?: { name: string; pins: [pin: string, net: number][] };
}

export function netsOf({ net, a, b, cell }: PatchGate): number[] {
  return cell ? cell.pins.map(([, one]) => one) : [net, a, b];
}

export interface Patch {
  /** For each statement of the top module, whether its text stays. */
  kept: Uint8Array;
  /** Drivers before their readers. */
  gates: PatchGate[];
  newNetCount: number;
  /** Whether the logic was changed by other edits, and needs guards although every statement stays. */
  followsEdits?: boolean;
}

/** How the names of new nets and instances start. It appears nowhere in the design. */
export function newPrefix({ source, netlist }: Circuit): string {
  const isTaken = (prefix: string): boolean =>
    source.text.includes(prefix) || netlist.names.some((name) => name.startsWith(prefix));
  let prefix = "ax_";
  for (let attempt = 2; isTaken(prefix); attempt++) prefix = `ax${attempt}_`;
  return prefix;
}

export function newNetNames(circuit: Circuit, patch: Patch): string[] {
  const prefix = newPrefix(circuit);
  return Array.from({ length: patch.newNetCount }, (_, index) => prefix + index);
}

/** Matches a comment as its group. In Verilog, one cannot start in a string or an escaped name. */
export const COMMENTS: Record<Format, RegExp> = {
  blif: /(#[^\r\n]*)/g,
  verilog: /\\\S+|"(?:[^"\\\r\n]|\\[^])*"|(\/\/[^\r\n]*|\/\*[^]*?\*\/)/g,
};

/** Makes edits that keep the file's line endings, indentation and comments. */
export class TextEditor {
  readonly edits: TextEdit[] = [];
  private readonly newline: string;

  constructor(
    private readonly text: string,
    private readonly format: Format,
  ) {
    this.newline = lineEnding(text);
  }

  /** Replaces a span by its comments and these lines. With neither, its line goes too. */
  replace(span: Span, lines: string[]): void {
    const { text } = this;
    const comments = this.commentsIn(span);
    const all = [...comments, ...lines];
    const [before, after] = [this.lineStart(span.start), this.blanksAfter(span.end)];
    const endsLine = after === text.length || /[\r\n]/.test(text[after]);
    if (all.length === 0 && endsLine && text.slice(before, span.start).trim() === "") {
      const end = after + (text.startsWith("\r\n", after) ? 2 : 1);
      this.edits.push({ start: before, end: Math.min(end, text.length), text: "" });
    } else {
      // A line comment must not swallow what follows the span.
      if (lines.length === 0 && comments.length > 0 && !endsLine) all.push("");
      this.edits.push({
        start: span.start,
        end: all.length === 0 ? after : span.end,
        text: all.join(this.breakAt(span.start)),
      });
    }
  }

  insertBefore(offset: number, lines: string[], indent = ""): void {
    const start = this.lineStart(offset);
    const own = this.text.slice(start, offset);
    const startsLine = own.trim() === "";
    const text = lines
      .map((line) => (startsLine ? own + indent : "") + line + this.newline)
      .join("");
    if (text !== "")
      this.edits.push({
        start: startsLine ? start : offset,
        end: startsLine ? start : offset,
        text,
      });
  }

  private commentsIn(span: Span): string[] {
    const matches = this.text.slice(span.start, span.end).matchAll(COMMENTS[this.format]);
    return [...matches].flatMap(([, comment]) => comment ?? []);
  }

  private breakAt(offset: number): string {
    const start = this.lineStart(offset);
    return this.newline + (/^[ \t]*/.exec(this.text.slice(start, offset))?.[0] ?? "");
  }

  /** Looks back only as far as an indent could go, since a whole file may be one line. */
  private lineStart(offset: number): number {
    let start = offset;
    while (start > Math.max(0, offset - 200) && !/[\r\n]/.test(this.text[start - 1])) start--;
    return start;
  }

  private blanksAfter(offset: number): number {
    while (this.text[offset] === " " || this.text[offset] === "\t") offset++;
    return offset;
  }
}

/** The lines of each statement's new gates. */
export function linesByStatement<Gate extends PatchGate>(
  gates: Gate[],
  linesOf: (gate: Gate) => string[],
): Map<number, string[]> {
  const lines = new Map<number, string[]>();
  for (const gate of gates) {
    const list = lines.get(gate.near) ?? [];
    list.push(...linesOf(gate));
    lines.set(gate.near, list);
  }
  return lines;
}
