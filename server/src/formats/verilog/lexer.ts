import type { Diagnostics } from "../diagnostics";
import { directivePlaces } from "../directives";
import type { Place, Source } from "../source";

export enum Token {
  End,
  /** An identifier or keyword. */
  Word,
  /** An escaped identifier, without its backslash: never a keyword. */
  Escaped,
  /** `$name`. */
  System,
  Number,
  String,
  Symbol,
  /** A compiler directive or macro, without its backtick. */
  Directive,
}

const NUMBER =
  /(?:\d[\d_]*\s*)?'[sS]?[bodhBODH]\s*[\da-fA-FxXzZ?_]+|'[01xXzZ](?!\w)|\d[\d_]*(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const STRING = /"(?:[^"\\\r\n]|\\[^])*"/y;
const SYMBOL = /<<<|>>>|===|!==|<<|>>|<=|>=|==|!=|&&|\|\||~[&|^]|\^~|\*\*|[+\-:]:|\.\*|[^]/uy;
const ATTRIBUTE = /\(\*(?!\s*\))(?:"(?:[^"\\\r\n]|\\.)*"|[^"*]|\*(?!\)))*\*\)/y;
const REST_OF_LINE = /(?:\\[ \t]*(?:\r\n?|\n)|[^\r\n])*/y;
const PRAGMA =
  /[ \t]*(?:synopsys|synthesis|pragma|cadence)[ \t]+(?:translate|synthesis)[_ ](on|off)\b/y;
/** Symbols that never start a longer one. */
const LONE = new Set([..."()[]{},;?#@"].map((symbol) => symbol.charCodeAt(0)));

const [QUOTE, DOLLAR, APOSTROPHE, OPEN, STAR, SLASH, BACKSLASH, BACKTICK] = [..."\"$'(*/\\`"].map(
  (symbol) => symbol.charCodeAt(0),
);

/** Line comments, and what may hold their mark without starting one. */
const COMMENTS = /\/\/([^\r\n]*)|\/\*[^]*?\*\/|"(?:[^"\\\r\n]|\\.)*"|\\\S+/g;

/** The text after each `inexact:` in a comment, found before any macro is known. */
export function verilogDirectives(source: Source): Place[] {
  return directivePlaces(source, COMMENTS);
}

function isBlank(code: number): boolean {
  return code <= 32 || code === 0xa0 || code === 0xfeff;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isLetter(code: number): boolean {
  return ((code | 32) >= 97 && (code | 32) <= 122) || code === 95;
}

/** Reads the tokens of one text. Comments and attributes are passed over. */
export class Lexer {
  kind = Token.End;
  text = "";
  start = 0;
  end = 0;
  /** Where the attributes before this token start, or the token itself. */
  leadingStart = 0;
  /** Whether a blank or a comment stands before this token. */
  isSpaced = false;
  /** What the last `translate_off` or `translate_on` comment before this token said. */
  translates?: boolean;

  constructor(
    readonly source: Source,
    private readonly diagnostics: Diagnostics,
  ) {}

  next(): void {
    const { text } = this.source;
    this.translates = undefined;
    const start = this.skipBlanks();
    this.isSpaced = start > this.end;
    this.start = this.end = start;
    if (start >= text.length) return this.finish(Token.End, start, start);
    const code = text.charCodeAt(start);
    if (isLetter(code)) return this.finish(Token.Word, start, this.wordEnd(start));
    if (LONE.has(code)) return this.finish(Token.Symbol, start, start + 1);
    if (code === DOLLAR) return this.finish(Token.System, start, this.wordEnd(start));
    if (code === BACKTICK) return this.finish(Token.Directive, start + 1, this.wordEnd(start + 1));
    if (code === BACKSLASH && !isBlank(text.charCodeAt(start + 1) || 0)) {
      let end = start + 1;
      while (end < text.length && !isBlank(text.charCodeAt(end))) end++;
      return this.finish(Token.Escaped, start + 1, end);
    }
    if ((isDigit(code) || code === APOSTROPHE) && this.matches(NUMBER, start)) {
      return this.finish(Token.Number, start, NUMBER.lastIndex);
    }
    if (code === QUOTE && this.matches(STRING, start)) {
      return this.finish(Token.String, start, STRING.lastIndex);
    }
    this.matches(SYMBOL, start);
    this.finish(Token.Symbol, start, SYMBOL.lastIndex);
  }

  /** The text up to the end of the line, through continuations, for a directive. */
  restOfLine(): string {
    this.matches(REST_OF_LINE, this.end);
    const line = this.source.text.slice(this.end, REST_OF_LINE.lastIndex);
    const opensComment = line.lastIndexOf("/*") > line.lastIndexOf("*/") && !line.includes("//");
    const rest = opensComment ? line.slice(0, line.lastIndexOf("/*")) : line;
    this.end += rest.length;
    return rest.replace(/\\[ \t]*(?:\r\n?|\n)/g, "\n");
  }

  private matches(pattern: RegExp, at: number): boolean {
    pattern.lastIndex = at;
    return pattern.test(this.source.text);
  }

  private finish(kind: Token, textStart: number, end: number): void {
    this.kind = kind;
    this.end = end;
    this.text = this.source.text.slice(textStart, end);
  }

  private wordEnd(from: number): number {
    const { text } = this.source;
    let end = from;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (!isLetter(code) && !isDigit(code) && code !== DOLLAR) break;
    }
    return end;
  }

  private skipBlanks(): number {
    const { source } = this;
    const { text } = source;
    let attributeStart = -1;
    let at = this.end;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      if (isBlank(code)) {
        at++;
      } else if (code === SLASH && text.charCodeAt(at + 1) === SLASH) {
        this.notePragma(at + 2);
        while (at < text.length && text[at] !== "\n" && text[at] !== "\r") at++;
      } else if (code === SLASH && text.charCodeAt(at + 1) === STAR) {
        this.notePragma(at + 2);
        const close = text.indexOf("*/", at + 2);
        const opening = { source, start: at, end: at + 2 };
        if (close < 0) this.diagnostics.add("syntax", opening, "This comment is never closed.");
        at = close < 0 ? text.length : close + 2;
      } else if (code === OPEN && text.charCodeAt(at + 1) === STAR && this.isAttribute(at)) {
        if (attributeStart < 0) attributeStart = at;
        at = ATTRIBUTE.lastIndex;
      } else {
        break;
      }
    }
    this.leadingStart = attributeStart < 0 ? at : attributeStart;
    return at;
  }

  private notePragma(at: number): void {
    PRAGMA.lastIndex = at;
    const state = PRAGMA.exec(this.source.text)?.[1];
    if (state) this.translates = state === "on";
  }

  private isAttribute(at: number): boolean {
    // Looking first keeps an unclosed one from running the pattern over the whole file.
    const closes = this.source.text.slice(at, at + 65_536).includes("*)");
    return closes && this.matches(ATTRIBUTE, at);
  }
}
