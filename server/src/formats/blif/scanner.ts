import { IntList } from "../../netlist/int-list";
import type { Place, Source } from "../source";

const [LF, CR, SPACE, QUOTE, HASH, BACKSLASH] = [10, 13, 32, 34, 35, 92];
const STRING = /"(?:[^"\\\r\n]|\\.)*"/y;

function isBlank(code: number): boolean {
  return code <= SPACE || code === 0xa0 || code === 0xfeff;
}

/** Splits BLIF into logical lines of words. Comments are dropped and continuations joined. */
export class Scanner {
  readonly starts = new IntList();
  readonly ends = new IntList();
  private offset = 0;

  constructor(readonly source: Source) {}

  /** How many words the current line has. */
  get count(): number {
    return this.starts.length;
  }

  get start(): number {
    return this.starts.data[0];
  }

  get end(): number {
    return this.ends.data[this.count - 1];
  }

  word(index: number): string {
    return this.source.text.slice(this.starts.data[index], this.ends.data[index]);
  }

  place(first: number, last = first): Place {
    return { source: this.source, start: this.starts.data[first], end: this.ends.data[last] };
  }

  linePlace(): Place {
    return this.place(0, this.count - 1);
  }

  /** Moves to the next line that has a word. Returns false at the end. */
  nextLine(): boolean {
    const { text } = this.source;
    const { starts, ends } = this;
    starts.length = ends.length = 0;
    let wordsBefore = 0;
    let at = this.offset;
    while (at < text.length) {
      let code = text.charCodeAt(at);
      if (code === LF || code === CR) {
        at += code === CR && text.charCodeAt(at + 1) === LF ? 2 : 1;
        const continues = starts.length > wordsBefore && this.dropBackslash();
        if (!continues && starts.length > 0) {
          this.offset = at;
          return true;
        }
        wordsBefore = starts.length;
      } else if (code === HASH) {
        at = this.skipComment(at);
      } else if (isBlank(code)) {
        at++;
      } else {
        starts.push(at);
        if (code === QUOTE) at = this.endOfString(at);
        do code = ++at < text.length ? text.charCodeAt(at) : LF;
        while (code !== HASH && !isBlank(code));
        ends.push(at);
      }
    }
    if (starts.length > wordsBefore) this.dropBackslash();
    this.offset = at;
    return starts.length > 0;
  }

  /** The value of a `.param` or `.attr` may be a string with blanks and `#` in it. */
  private endOfString(quote: number): number {
    const isValue = this.count === 3 && /^\.(param|attr)$/.test(this.word(0));
    STRING.lastIndex = quote;
    return isValue && STRING.test(this.source.text) ? STRING.lastIndex - 1 : quote;
  }

  private dropBackslash(): boolean {
    const last = this.count - 1;
    if (this.source.text.charCodeAt(this.ends.data[last] - 1) !== BACKSLASH) return false;
    if (--this.ends.data[last] === this.starts.data[last]) {
      this.starts.length = this.ends.length = last;
    }
    return true;
  }

  private skipComment(hash: number): number {
    const { text } = this.source;
    let end = hash;
    while (end < text.length && text.charCodeAt(end) !== LF && text.charCodeAt(end) !== CR) end++;
    return end;
  }
}
