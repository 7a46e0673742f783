// Where a unit's tokens stand in the user's files, and whether an edit can reach them.
import { Diagnostics } from "../../../formats/diagnostics";
import type { Source, Span } from "../../../formats/source";
import { Lexer, Token } from "../../../formats/verilog/lexer";
import { firstIndex } from "../../../runtime/bisect";
import type { Draft, Stretch } from "../../rtl/draft";
import type { FileSpan } from "./design-text";

/** A token of a file before it is preprocessed. */
interface Raw extends Span {
  word: string;
  /** Where the attributes before it start. */
  leadingStart: number;
  /** How many `ifdef`s are open after it. */
  depth: number;
  /** How many directives that choose or include text there are, up to and with it. */
  choices: number;
  /** For `)`, the position of its partner. */
  opener?: number;
}

/** The text between two tokens of a file, and how many `ifdef`s are open there. */
export interface Gap extends FileSpan {
  depth: number;
}

/** The files of a design, numbered as they are met. */
export class SourceFiles {
  readonly sources: Source[] = [];
  readonly names = new Set<string>();
  private readonly tokens: Raw[][] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(source: Source): number {
    let file = this.numbers.get(source.path);
    if (file !== undefined) return file;
    file = this.sources.push({ path: source.path, text: source.text }) - 1;
    this.numbers.set(source.path, file);
    this.tokens.push(rawTokens(source));
    for (const [name] of source.text.matchAll(/[A-Za-z_][\w$]*/g)) this.names.add(name);
    return file;
  }

  tokensOf(file: number): Raw[] {
    return this.tokens[file];
  }

  /** The position of the first token that starts at an offset, or after it. */
  positionOf(file: number, offset: number): number {
    const tokens = this.tokens[file];
    return firstIndex(tokens.length, (at) => tokens[at].start >= offset);
  }
}

function rawTokens(source: Source): Raw[] {
  const lexer = new Lexer(source, new Diagnostics());
  const [tokens, open] = [[] as Raw[], [] as number[]];
  let [depth, choices] = [0, 0];
  for (lexer.next(); lexer.kind !== Token.End; lexer.next()) {
    const { start, leadingStart } = lexer;
    const text = source.text.slice(start, lexer.end);
    const word = lexer.kind === Token.Number ? text.replace(/\s/g, "") : text;
    if (word === "`define") lexer.restOfLine();
    depth += Number(/^`ifn?def$/.test(word)) - Number(word === "`endif");
    choices += Number(/^`(ifn?def|elsif|else|endif|include|define|undef)$/.test(word));
    if (word === "(") open.push(tokens.length);
    const opener = word === ")" ? open.pop() : undefined;
    tokens.push({ word, leadingStart, start, end: lexer.end, depth, choices, opener });
  }
  return tokens;
}

/** The tokens of a file that one token of a unit comes from: itself, or the whole use of a macro. */
interface Origin {
  file: number;
  first: number;
  last: number;
  isExpanded: boolean;
}

export class Spans {
  private readonly origins: Origin[];

  constructor(
    readonly draft: Draft,
    readonly files: SourceFiles,
  ) {
    this.origins = draft.words.map((word, at): Origin => {
      const { source, start } = draft.placeOf(at);
      const file = files.numberOf(source);
      const tokens = files.tokensOf(file);
      const last = Math.min(files.positionOf(file, start), tokens.length - 1);
      const { word: written, opener } = tokens[last];
      const isOwn = written === word || `\\${written}` === word;
      const isShared = draft.placeOf(at - 1).start === start && at > 0;
      const isUse = opener !== undefined && tokens[opener - 1]?.word.startsWith("`");
      const first = isUse && (isShared || !isOwn) ? opener - 1 : last;
      const tail = !isOwn && draft.kinds[at] === Token.Number ? draft.lastPlaceOf(at) : undefined;
      if (tail?.source.path === source.path && tail.start > start)
        return { file, first, last: files.positionOf(file, tail.start), isExpanded: true };
      return { file, first, last, isExpanded: first < last || !isOwn };
    });
    // A macro's first token may be spelled as the parenthesis that ends its use.
    this.origins.forEach((origin, at) => {
      const next = this.origins[at + 1];
      if (next?.file === origin.file && next.last === origin.last) Object.assign(origin, next);
    });
  }

  /** The text that gives these tokens and no others. Undefined if there is none, or if `ifdef` cuts it. */
  exact({ from, to }: Stretch): FileSpan | undefined {
    const [first, last] = [this.origins[from], this.origins[to - 1]];
    if (first.file !== last.file || !this.startsUse(from) || !this.startsUse(to)) return undefined;
    const tokens = this.files.tokensOf(first.file);
    const isCut = tokens[first.first].choices !== tokens[last.last].choices;
    return isCut || first.first > last.last ? undefined : this.around({ from, to });
  }

  /** The text that gives these tokens, and maybe others. It ends with the file that it starts in. */
  around({ from, to }: Stretch): FileSpan {
    const { file, first } = this.origins[from];
    while (this.origins[to - 1].file !== file) to--;
    const tokens = this.files.tokensOf(file);
    return { file, start: tokens[first].start, end: tokens[this.origins[to - 1].last].end };
  }

  isExpanded(at: number): boolean {
    return this.origins[at].isExpanded;
  }

  /** Whether a token is a number that a macro wrote a part of. */
  isPasted(at: number): boolean {
    const { draft } = this;
    return (
      draft.kinds[at] === Token.Number &&
      draft.lastPlaceOf(at).start > draft.placeOf(at).start &&
      this.isExpanded(at)
    );
  }

  /** The macro that gives just this token, with its backtick. */
  macroAt(at: number): string | undefined {
    const { file, first, last, isExpanded } = this.origins[at];
    const isAlone = isExpanded && first === last && this.startsUse(at) && this.startsUse(at + 1);
    return isAlone ? this.files.tokensOf(file)[first].word : undefined;
  }

  attributesOf(at: number): string {
    const { file, first } = this.origins[at];
    const { leadingStart, start } = this.files.tokensOf(file)[first];
    return this.files.sources[file].text.slice(leadingStart, start);
  }

  /** How many `ifdef`s of its own file are open at a token. */
  depthAt(at: number): number {
    const { file, last } = this.origins[at];
    return this.files.tokensOf(file)[last].depth;
  }

  /** Between a token and the one that its file has before it. */
  gapBefore(at: number): Gap | undefined {
    const { file, first } = this.origins[at];
    const { [first - 1]: before, [first]: own } = this.files.tokensOf(file);
    if (!before || !this.startsUse(at)) return undefined;
    return { file, start: before.end, end: own.start, depth: before.depth };
  }

  /** The same for the token that its file has after it. */
  gapAfter(at: number): Gap | undefined {
    const { file, last } = this.origins[at];
    const { [last]: own, [last + 1]: after } = this.files.tokensOf(file);
    if (!after || !this.startsUse(at + 1)) return undefined;
    return { file, start: own.end, end: after.start, depth: own.depth };
  }

  /** If these tokens are written once in the arguments of a macro, that place becomes theirs. */
  findInArguments({ from, to }: Stretch): void {
    const { file, first, last } = this.origins[from];
    const end = this.origins[to - 1];
    if (first === last || end.file !== file || end.last !== last) return;
    const tokens = this.files.tokensOf(file);
    const words = this.draft.words.slice(from, to);
    const found: number[] = [];
    for (let at = first + 2; at + words.length <= last; at++)
      if (words.every((word, offset) => tokens[at + offset].word === word)) found.push(at);
    if (found.length !== 1) return;
    words.forEach((_, offset) => {
      const at = found[0] + offset;
      this.origins[from + offset] = { file, first: at, last: at, isExpanded: false };
    });
  }

  private startsUse(at: number): boolean {
    const [before, own] = [this.origins[at - 1], this.origins[at]];
    return !before || !own || before.file !== own.file || before.last !== own.last;
  }
}
