// A unit's tokens, as they are edited on their way to a front end, and the way back from its lines.
import { Diagnostics } from "../../formats/diagnostics";
import type { Place } from "../../formats/source";
import { Lexer, Token } from "../../formats/verilog/lexer";
import type { RtlDesign } from "../rtl-design";

export type Unit = Pick<
  RtlDesign["top"],
  "kind" | "name" | "place" | "isStub" | "text" | "placeAt"
>;

/** Tokens from `from` up to, but without, `to`. */
export interface Stretch {
  from: number;
  to: number;
}

export const wordSet = (list: string): Set<string> => new Set(list.trim().split(/\s+/));

const OPENING = wordSet("( [ { begin case casex casez randcase function task specify");
const CLOSING = wordSet(") ] } end endcase endfunction endtask endspecify");
/** These start a statement that ends as the one after their parentheses does. */
const HEADED = wordSet("for foreach while repeat wait");
const PREFIXES = wordSet("forever unique unique0 priority do");

/** slang takes only ASCII in a name. `fromAscii` undoes this in what Yosys writes. */
function inAscii(name: string): string {
  return name.replace(/[^!-~]/gu, (character) => `%u${character.codePointAt(0)}%`);
}

export function fromAscii(text: string): string {
  return text.replace(/%u(\d{3,6})%/g, (_, code: string) => String.fromCodePoint(Number(code)));
}

export class Draft {
  readonly kinds: Token[] = [];
  /** As the user wrote them, but an escaped name with its backslash, so that it is no keyword. */
  readonly words: string[] = [];
  /** What the front end gets in place of each token. None holds a line break. */
  readonly pieces: string[] = [];
  private readonly starts: number[] = [];
  private readonly isSpaced: boolean[] = [];
  /** For a bracket, `begin` and the like, the token that closes it. */
  private readonly closers = new Map<number, number>();

  constructor(readonly unit: Unit) {
    const lexer = new Lexer({ path: "", text: unit.text }, new Diagnostics());
    const open: number[] = [];
    for (let end = 0; lexer.next(), lexer.kind !== Token.End; end = lexer.end) {
      const text = unit.text.slice(lexer.start, lexer.end);
      const word = lexer.kind === Token.Number ? text.replace(/\s/g, "") : text;
      if (OPENING.has(word)) open.push(this.length);
      if (CLOSING.has(word)) this.closers.set(open.pop() ?? -1, this.length);
      this.kinds.push(lexer.kind);
      this.words.push(word);
      this.pieces.push(
        lexer.kind === Token.Escaped ? `${inAscii(word)} ` : word.replace(/\\\r?\n/g, ""),
      );
      this.starts.push(lexer.start);
      this.isSpaced.push(lexer.start > end);
    }
  }

  get length(): number {
    return this.words.length;
  }

  placeOf(at: number): Place {
    return at in this.starts ? this.unit.placeAt(this.starts[at]) : this.unit.place;
  }

  /** Of a token's last character. A number such as `W'd5 is one token here, and two in its file. */
  lastPlaceOf(at: number): Place {
    return this.unit.placeAt(this.starts[at] + this.words[at].length - 1);
  }

  isName(at: number): boolean {
    return this.kinds[at] === Token.Word || this.kinds[at] === Token.Escaped;
  }

  nameAt(at: number): string {
    return this.words[at]?.replace(/^\\/, "") ?? "";
  }

  /** The token after this one, or after all that it opens. */
  after(at: number): number {
    return (this.closers.get(at) ?? at) + 1;
  }

  /** What lies between a bracket and its partner. */
  inside(at: number): Stretch {
    return { from: at + 1, to: this.after(at) - 1 };
  }

  /** The tokens for which `test` holds, at any depth. */
  where(test: (word: string, at: number) => boolean, within?: Stretch): number[] {
    const found: number[] = [];
    for (let at = within?.from ?? 0; at < (within?.to ?? this.length); at++)
      if (test(this.words[at], at)) found.push(at);
    return found;
  }

  /** The tokens of a stretch that are inside none of its brackets or blocks. */
  outermost({ from, to }: Stretch): number[] {
    const found: number[] = [];
    for (let at = from; at < to; at = this.after(at)) found.push(at);
    return found;
  }

  /** The first outermost token that is `word`, or else `to`. */
  next(word: string, from: number, to = this.length): number {
    while (from < to && this.words[from] !== word) from = this.after(from);
    return Math.min(from, to);
  }

  /** The entries of a list, between its commas. */
  entries({ from, to }: Stretch): Stretch[] {
    const entries: Stretch[] = [];
    for (; from < to; from = entries[entries.length - 1].to + 1)
      entries.push({ from, to: this.next(",", from, to) });
    return entries;
  }

  /** The token after the procedural statement that starts at `at`. */
  statementEnd(at: number): number {
    /** How many `if`s may still take an `else`. */
    let ifs = 0;
    while (at < this.length) {
      const word = this.words[at];
      if (word === "if") ifs++;
      if (word === "if" || HEADED.has(word) || word === "@" || word === "#")
        at = this.after(at + 1);
      else if (PREFIXES.has(word)) at++;
      else if (this.isName(at) && !OPENING.has(word) && this.words[at + 1] === ":") at += 2;
      else {
        at = this.isName(at) && OPENING.has(word) ? this.after(at) : this.next(";", at) + 1;
        if (this.words[at - 1] === "end" && this.words[at] === ":") at += 2;
        if (this.words[at] !== "else" || ifs-- === 0) break;
        at++;
      }
    }
    return Math.min(at, this.length);
  }

  replace({ from, to }: Stretch, text: string): void {
    this.pieces.fill("", from, to)[from] = text;
  }

  /** The edited text of a stretch, on one line. */
  textOf({ from, to }: Stretch): string {
    const spaced = (piece: string, index: number): string =>
      this.isSpaced[from + index] ? ` ${piece}` : piece;
    return this.pieces.slice(from, to).map(spaced).join("").trimStart();
  }

  /** A draft with the edits so far, which later ones to this do not reach. */
  copy(): Draft {
    return Object.assign(new Draft(this.unit), this, { pieces: [...this.pieces] });
  }

  startsLine(at: number): boolean {
    return at === 0 || this.isSpaced[at];
  }
}

export interface Spot {
  draft: Draft;
  at: number;
}

export const DESIGN_FILE = "design.sv";
const LOCATION = /design\.sv:(\d+)(?:[.:](\d+))?/;

/**
 * The one file that a front end reads. Every blank becomes a line break, so that even a message
 * which gives only a line finds its token.
 */
export class Sheet {
  readonly text: string;
  private readonly lines: Spot[] = [];

  constructor(readonly drafts: Draft[]) {
    const parts: string[] = [];
    for (const draft of drafts) {
      draft.pieces.forEach((piece, at) => {
        if (draft.startsLine(at) && this.lines.push({ draft, at }) > 1) parts.push("\n");
        parts.push(piece);
      });
    }
    this.text = `${parts.join("")}\n`;
  }

  /** The token at the first location that a message or a `src` attribute gives, and its piece from there on. */
  spotIn(text: string | undefined): (Spot & { rest: string }) | undefined {
    const [, line, column = 1] = LOCATION.exec(text ?? "") ?? [];
    const start = this.lines[Math.min(Number(line), this.lines.length) - 1];
    if (!start) return undefined;
    const { draft } = start;
    let { at } = start;
    let left = Number(column) - 1;
    const isPast = (): boolean => left >= Buffer.byteLength(draft.pieces[at]);
    while (at + 1 < draft.length && isPast() && !draft.startsLine(at + 1))
      left -= Buffer.byteLength(draft.pieces[at++]);
    return { draft, at, rest: draft.pieces[at].slice(left) };
  }

  placeIn(text: string | undefined): Place | undefined {
    const spot = this.spotIn(text);
    return spot?.draft.placeOf(spot.at);
  }
}
