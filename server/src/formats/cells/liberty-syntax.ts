// The syntax of Liberty: groups within groups, each with attributes.
import { quote } from "../../runtime/errors";
import { describePlace, ReadFault } from "../diagnostics";
import type { Source } from "../source";

export interface Group {
  kind: string;
  names: string[];
  attributes: Map<string, string[]>;
  groups: Group[];
  /** Why a cell could not be read to its end. */
  fault?: string;
}

export const textOf = (group: Group, name: string): string | undefined =>
  group.attributes.get(name)?.[0];
export const groupsOf = (group: Group, ...kinds: string[]): Group[] =>
  group.groups.filter(({ kind }) => kinds.includes(kind));

const BLANK = /\s+|\\[ \t]*(?:\r\n?|\n)|\/\*[^]*?\*\/|\/\/.*/;
/** A `\"` before a semicolon ends the string: it is a Windows path, and no escape. */
const STRING = /"([^"\\]*(?:\\(?:"(?!\s*;)|(?!"))[^"\\]*)*\\?)"/;
const WORD = /((?:[^\s(){}:;,"/\\]|\/(?![*/])|\\(?![ \t]*[\r\n]))+)/;
const TOKEN = new RegExp(`${BLANK.source}|${STRING.source}|([(){}:;,])|${WORD.source}`, "y");
const CONTINUATION = /\\[ \t]*(?:\r\n?|\n)/g;
const CELL_HEAD = /\bcell\s*\([^()]*\)\s*\{/g;

/** The `library` groups of a file. A fault inside a cell spoils only that cell. */
export function parseLiberty(source: Source): Group[] {
  return groupsOf(new Parser(source).parse(), "library");
}

class Parser {
  private readonly root: Group = { kind: "", names: [], attributes: new Map(), groups: [] };
  /** The root, a library, a cell, and so on inwards. */
  private readonly open = [this.root];
  private lastCell?: { group: Group; bodyStart: number };
  private token = "";
  private isSymbol = false;
  private start = 0;
  private end = 0;
  private startsLine = false;

  constructor(private readonly source: Source) {}

  parse(): Group {
    const { open } = this;
    for (let isDone = false; !isDone;) {
      try {
        for (this.advance(); !this.at("");) this.statement();
        isDone = true;
      } catch (fault) {
        if (!(fault instanceof ReadFault) || !this.isInCell) throw fault;
        this.skipCell(fault);
      }
    }
    if (open.length > 1)
      throw this.fault(`The file ends inside the group ${quote(open[open.length - 1].kind)}.`);
    return this.root;
  }

  private get isInCell(): boolean {
    return this.open[2]?.kind === "cell";
  }

  private fault(message: string): ReadFault {
    const { source, start, end } = this;
    return new ReadFault("bad-library", { source, start, end }, message);
  }

  private spoilCell(fault: ReadFault): void {
    if (!this.lastCell) throw fault;
    this.lastCell.group.fault ??= `${describePlace(fault.place)} ${fault.message}`;
  }

  /** Goes on at the next cell. A lost quote may have hidden it, so the search starts early. */
  private skipCell(fault: ReadFault): void {
    const { text } = this.source;
    this.spoilCell(fault);
    CELL_HEAD.lastIndex = this.lastCell?.bodyStart ?? this.end;
    const next = CELL_HEAD.exec(text);
    if (!next && !/\}\s*(\/\*[^]*\*\/\s*)?$/.test(text.slice(-1000))) throw fault;
    this.end = next?.index ?? text.length;
    this.open.length = next ? 2 : 1;
  }

  private advance(): void {
    const { text } = this.source;
    for (this.startsLine = false; ;) {
      this.start = TOKEN.lastIndex = this.end;
      if (this.start >= text.length) return void ([this.token, this.isSymbol] = ["", true]);
      const match = TOKEN.exec(text);
      if (!match) {
        const what = text[this.start] === '"' ? "string" : "comment";
        throw this.fault(`This ${what} is never closed.`);
      }
      this.end = TOKEN.lastIndex;
      const token = match[1]?.replace(CONTINUATION, "") ?? match[2] ?? match[3];
      if (token !== undefined)
        return void ([this.token, this.isSymbol] = [token, match[2] !== undefined]);
      this.startsLine ||= match[0][0] !== "\\" && /[\r\n]/.test(match[0]);
    }
  }

  private at(symbol: string): boolean {
    return this.isSymbol && this.token === symbol;
  }

  private take(symbol: string): boolean {
    if (!this.at(symbol)) return false;
    this.advance();
    return true;
  }

  private statement(): void {
    const { open } = this;
    if (this.take(";")) return;
    if (this.at("}")) {
      if (open.length > 1) open.pop();
      else this.spoilCell(this.fault("This '}' closes nothing."));
      return this.advance();
    }
    if (this.isSymbol)
      throw this.fault(`Expected an attribute or a group, found ${quote(this.token)}.`);
    const kind = this.token;
    if (kind === "cell") this.expectCell();
    const parent = open[open.length - 1];
    this.advance();
    if (this.take(":")) return void parent.attributes.set(kind, [this.value()]);
    if (!this.take("(")) throw this.fault(`Expected ':' or '(' after ${quote(kind)}.`);
    const names = this.list();
    if (!this.at("{")) return void parent.attributes.set(kind, names);
    const group: Group = { kind, names, attributes: new Map(), groups: [] };
    parent.groups.push(group);
    open.push(group);
    if (kind === "cell") this.lastCell = { group, bodyStart: this.end };
    this.advance();
  }

  /** A cell lies directly in a library. If it does not, the one before it has lost or gained a brace. */
  private expectCell(): void {
    const { open, root } = this;
    CELL_HEAD.lastIndex = this.start;
    if (open.length === 2 || CELL_HEAD.exec(this.source.text)?.index !== this.start) return;
    const fault = this.fault(`There is a '}' too ${open.length > 2 ? "few" : "many"} before this.`);
    if (open.length > 2 && !this.isInCell) throw fault;
    this.spoilCell(fault);
    open.splice(1, open.length, open[1] ?? groupsOf(root, "library").at(-1) ?? root);
  }

  /** Up to a semicolon or the end of the line. Without quotes it may be a formula: `!(A & B)`. */
  private value(): string {
    const parts: string[] = [];
    while (parts.length === 0 || !this.startsLine) {
      if (this.at(";") || this.at("}") || this.at("")) break;
      if (this.at("{") || (this.at(":") && this.isInCell)) throw this.fault("Expected ';'.");
      parts.push(this.token);
      this.advance();
    }
    return parts.join(" ");
  }

  /** Up to the closing parenthesis. A colon joins, as in `pin (A[3:0])`. */
  private list(): string[] {
    const values: string[] = [];
    for (let joins = false; !this.take(")"); this.advance()) {
      if (!this.isSymbol) values.push(joins ? `${values.pop() ?? ""}:${this.token}` : this.token);
      else if (!this.at(",") && !this.at(":")) throw this.fault("Expected ')'.");
      joins = this.at(":");
    }
    return values;
  }
}
