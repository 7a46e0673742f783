import { quote } from "../../runtime/errors";
import { ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import { BEHAVIOURAL, STRUCTURAL } from "./keywords";
import { Token } from "./lexer";
import type { Preprocessor } from "./preprocessor";
import {
  Behavioural,
  type Expression,
  type Identifier,
  type NumberLiteral,
  type Reference,
} from "./syntax";

const LEVELS = [
  "||",
  "&&",
  "|",
  "^ ~^ ^~",
  "&",
  "== != === !==",
  "< <= > >=",
  "<< >> <<< >>>",
  "+ -",
  "* / %",
  "**",
];
const PRECEDENCE = new Map(
  LEVELS.flatMap((level, index) => level.split(" ").map((operator) => [operator, index] as const)),
);
const UNARY = new Set(["~", "!", "&", "|", "^", "~&", "~|", "~^", "^~", "+", "-"]);
const FLAT = new Set(["&", "|", "^", "&&", "||"]);
const FUNCTIONS = new Set(["$signed", "$unsigned", "$clog2"]);
const BEHAVIOURAL_SYMBOLS = new Set(["@", "::", "'", ".*"]);
const ESCAPES: Record<string, string> = { n: "\n", t: "\t" };
const BITS_PER_DIGIT: Record<string, number> = { b: 1, o: 3, h: 4 };

/** Parses expressions, and gives the statement parser its view of the tokens. */
export class ExpressionParser {
  /** Where the last consumed token ended. */
  protected lastEnd = 0;
  /** The identifiers consumed since this was last emptied. */
  protected seenNames: string[] = [];
  /** Whether behavioural words may pass, as they do inside a `specify` block. */
  protected isSkipping = false;
  /** Whether the preprocessor is at work. If it gives up, no later token can be trusted. */
  protected isBetweenTokens = false;

  constructor(protected readonly tokens: Preprocessor) {}

  protected advance(): void {
    const { tokens } = this;
    this.lastEnd = tokens.end;
    this.isBetweenTokens = true;
    tokens.next();
    this.isBetweenTokens = false;
    const { kind, text } = tokens;
    const isBehavioural =
      (kind === Token.Word && BEHAVIOURAL.has(text)) ||
      (kind === Token.Symbol && BEHAVIOURAL_SYMBOLS.has(text)) ||
      (kind === Token.System && !FUNCTIONS.has(text));
    if (isBehavioural && !this.isSkipping) throw new Behavioural(tokens.place, quote(text));
  }

  /** Whether the token is this keyword or symbol. */
  protected at(text: string): boolean {
    return this.tokens.text === text && this.tokens.kind !== Token.Escaped;
  }

  protected take(text: string): boolean {
    if (!this.at(text)) return false;
    this.advance();
    return true;
  }

  protected expect(text: string): void {
    if (!this.take(text)) throw this.expected(`'${text}'`);
  }

  protected expected(what: string): ReadFault {
    const { kind, text, place } = this.tokens;
    const found = kind === Token.End ? "the end of the file" : quote(text);
    return new ReadFault("syntax", place, `Expected ${what}, found ${found}.`);
  }

  protected get atIdentifier(): boolean {
    const { kind, text } = this.tokens;
    return kind === Token.Escaped || (kind === Token.Word && !STRUCTURAL.has(text));
  }

  protected identifier(): Identifier {
    if (!this.atIdentifier) throw this.expected("a name");
    const { text: name, start, end } = this.tokens;
    this.seenNames.push(name);
    this.advance();
    return { name, start, end };
  }

  protected commaList<T>(element: () => T): T[] {
    const elements = [element()];
    while (this.take(",")) elements.push(element());
    return elements;
  }

  protected expression(depth = 0): Expression {
    const condition = this.binary(0, depth);
    if (!this.take("?")) return condition;
    const whenTrue = this.expression(depth + 1);
    this.expect(":");
    const whenFalse = this.expression(depth + 1);
    const [start, end] = [condition.start, this.lastEnd];
    return { kind: "choice", condition, whenTrue, whenFalse, start, end };
  }

  private binary(lowest: number, depth: number): Expression {
    let left = this.unary(depth);
    for (let run: Expression | undefined; ;) {
      const { kind, text: operator } = this.tokens;
      const level = kind === Token.Symbol ? (PRECEDENCE.get(operator) ?? -1) : -1;
      if (level < lowest) return left;
      this.advance();
      const right = this.binary(level + 1, depth + 1);
      if (run?.kind === "binary" && run.operator === operator && FLAT.has(operator)) {
        run.operands.push(right);
        run.end = this.lastEnd;
      } else {
        const [start, end] = [left.start, this.lastEnd];
        left = run = { kind: "binary", operator, operands: [left, right], start, end };
        depth++;
      }
    }
  }

  private unary(depth: number): Expression {
    const { kind, text, start, place } = this.tokens;
    if (depth > LIMITS.expressionDepth) {
      const message = `This expression nests more than ${LIMITS.expressionDepth} deep, which is the limit.`;
      throw new ReadFault("limit-exceeded", place, message);
    }
    if (this.atIdentifier) return this.reference(depth);
    if (kind === Token.Number) return this.number();
    if (kind === Token.String) return this.string();
    if (kind === Token.System || UNARY.has(text)) {
      this.advance();
      const operand = this.unary(depth + 1);
      return { kind: "unary", operator: text, operand, start, end: this.lastEnd };
    }
    if (this.take("{")) return this.concatenation(start, depth + 1);
    if (!this.take("(")) throw this.expected("an expression");
    const inner = this.expression(depth + 1);
    this.expect(")");
    return inner;
  }

  private reference(depth: number): Reference {
    const { text: name, start, end } = this.tokens;
    this.seenNames.push(name);
    this.advance();
    if (this.at("(") || this.at(".")) throw new Behavioural(this.tokens.place, quote(name));
    if (!this.take("[")) return { kind: "reference", name, start, end };
    const first = this.expression(depth + 1);
    const separator = [":", "+:", "-:"].find((symbol) => this.take(symbol));
    const second = separator ? this.expression(depth + 1) : undefined;
    this.expect("]");
    if (this.at("[")) throw new Behavioural(this.tokens.place, "an array");
    return { kind: "reference", name, start, end: this.lastEnd, first, second, separator };
  }

  private concatenation(start: number, depth: number): Expression {
    let parts = this.commaList(() => this.expression(depth));
    let count: Expression | undefined;
    if (parts.length === 1 && this.at("{")) [count, parts] = [parts[0], [this.unary(depth)]];
    this.expect("}");
    return { kind: "concatenation", parts, count, start, end: this.lastEnd };
  }

  /** A string is a number with a byte for each character. */
  private string(): NumberLiteral {
    const { text, start, end } = this.tokens;
    this.advance();
    const bytes = Buffer.from(text.slice(1, -1))
      .toString("latin1")
      .replace(/\\([0-7]{1,3}|[^])/g, (_, code: string) =>
        /[0-7]/.test(code) ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
      );
    const value = BigInt(`0x0${Buffer.from(bytes, "latin1").toString("hex")}`);
    const flags = { signed: false, sized: true, fills: false, unknown: false };
    const width = 8 * Math.max(bytes.length, 1);
    return { kind: "number", value, width, ...flags, text, start, end };
  }

  protected number(): Expression {
    const { start } = this.tokens;
    let { text } = this.tokens;
    this.advance();
    // A macro may give the size: `WIDTH'd3.
    if (this.tokens.kind === Token.Number && this.tokens.text[0] === "'" && /^\d+$/.test(text)) {
      text += this.tokens.text;
      this.advance();
    }
    const place = { source: this.tokens.source, start, end: this.lastEnd };
    const clean = text.replace(/[\s_]/g, "").toLowerCase();
    const [, size, sign, base, digits] = /^(\d*)'(s?)([bodh]?)(.*)$/.exec(clean) ?? [
      "",
      "",
      "s",
      "d",
      clean,
    ];
    if (/[z?]/.test(digits)) throw new Behavioural(place, "a high-impedance value");
    if (!clean.includes("'") && /[.e]/.test(digits))
      return { kind: "real", text: clean, start, end: place.end };
    if (Number(size) > LIMITS.vectorBits || digits.length > LIMITS.vectorBits) {
      throw new ReadFault("limit-exceeded", place, "This number is wider than the limit.");
    }
    const known = digits.replaceAll("x", "0");
    let value: bigint;
    try {
      value = BigInt(base in BITS_PER_DIGIT ? `0${base === "h" ? "x" : base}${known}` : known);
    } catch {
      throw new ReadFault("syntax", place, `${quote(text)} has a digit that its base does not.`);
    }
    if (size !== "" && Number(size) === 0)
      throw new ReadFault("syntax", place, "A size cannot be 0.");
    // Tools disagree on how wide these are.
    if (size === "" && value >> (sign ? 31n : 32n) !== 0n) {
      throw new Behavioural(place, "an unsized number beyond 32 bits");
    }
    const fills = base === "";
    const width = fills ? 1 : size === "" ? 32 : Number(size);
    value = BigInt.asUintN(width, value);
    const flags = { signed: sign !== "", sized: size !== "", fills, unknown: known !== digits };
    const written = flags.unknown ? clean : undefined;
    return { kind: "number", value, width, ...flags, text: written, start, end: place.end };
  }
}
