import { quote } from "../../runtime/errors";
import { ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import { BEHAVIOURAL, STRUCTURAL } from "./keywords";
import { Token } from "./lexer";
import { numberLiteral, stringLiteral } from "./literals";
import type { Preprocessor } from "./preprocessor";
import {
  Behavioural,
  type Branch,
  type Expression,
  type Identifier,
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
/** Of each binary operator. A higher one binds more tightly. */
export const PRECEDENCE = new Map(
  LEVELS.flatMap((level, index) => level.split(" ").map((operator) => [operator, index] as const)),
);
const UNARY = new Set(["~", "!", "&", "|", "^", "~&", "~|", "~^", "^~", "+", "-"]);
const FLAT = new Set(["&", "|", "^", "~^", "^~", "&&", "||"]);
/** Lowering recurses over an expression's tree, and the stack has room for one this high. */
const MOST_HEIGHT = LIMITS.expressionDepth * 3;
/** The operators that take the least of that room. Any other counts twice. */
const LIGHT = new Set(["~", "&", "|", "^", "~^", "^~"]);
const FUNCTIONS = new Set(["$signed", "$unsigned", "$clog2"]);
const BEHAVIOURAL_SYMBOLS = new Set(["@", "::", "'", ".*"]);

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

  /** Of the tree of the expression that was parsed last. */
  private height = 0;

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

  /** `depth` counts the brackets around it. */
  protected expression(depth = 0): Expression {
    const first = this.binary(0, depth);
    if (!this.at("?")) return first;
    const branches: Branch[] = [];
    let [last, height] = [first, this.height];
    while (this.take("?")) {
      branches.push({ condition: last, value: this.expression(depth + 1) });
      height = Math.max(height, this.height);
      this.expect(":");
      last = this.binary(0, depth);
      height = Math.max(height, this.height);
    }
    this.rise(height);
    return { kind: "choice", branches, otherwise: last, start: first.start, end: this.lastEnd };
  }

  /** Notes an operator whose highest operand has this height. */
  private rise(height: number, operator = ""): void {
    this.height = height + (LIGHT.has(operator) ? 1 : 2);
    if (this.height <= MOST_HEIGHT) return;
    const message = `The operators of this expression nest deeper than the limit. Split it with a wire.`;
    throw new ReadFault("limit-exceeded", this.tokens.place, message);
  }

  private binary(lowest: number, depth: number): Expression {
    let left = this.unary(depth);
    for (let run: Expression | undefined; ;) {
      const { kind, text: operator } = this.tokens;
      const level = kind === Token.Symbol ? (PRECEDENCE.get(operator) ?? -1) : -1;
      if (level < lowest) return left;
      const { height } = this;
      this.advance();
      if (this.at("?") && /^[=!]=$/.test(operator))
        throw new Behavioural(this.tokens.place, `'${operator}?'`);
      const right = this.binary(level + 1, depth);
      if (run?.kind === "binary" && run.operator === operator && FLAT.has(operator)) {
        run.operands.push(right);
        run.end = this.lastEnd;
        this.rise(Math.max(height - 1, this.height), operator);
      } else {
        const [start, end] = [left.start, this.lastEnd];
        left = run = { kind: "binary", operator, operands: [left, right], start, end };
        this.rise(Math.max(height, this.height), operator);
      }
    }
  }

  private unary(depth: number): Expression {
    if (!this.atUnary) return this.primary(depth);
    const operators: { operator: string; start: number }[] = [];
    for (; this.atUnary; this.advance())
      operators.push({ operator: this.tokens.text, start: this.tokens.start });
    return operators.reduceRight((operand: Expression, prefix) => {
      this.rise(this.height, prefix.operator);
      return { kind: "unary", ...prefix, operand, end: this.lastEnd };
    }, this.primary(depth));
  }

  private get atUnary(): boolean {
    const { kind, text } = this.tokens;
    return kind === Token.System || (kind === Token.Symbol && UNARY.has(text));
  }

  private primary(depth: number): Expression {
    const { kind, start } = this.tokens;
    if (depth > LIMITS.expressionDepth) {
      const message = `This expression nests more than ${LIMITS.expressionDepth} deep, which is the limit. Split it with a wire.`;
      throw new ReadFault("limit-exceeded", this.tokens.place, message);
    }
    this.height = 0;
    if (this.atIdentifier) return this.reference(depth);
    if (kind === Token.Number) return this.number();
    if (kind === Token.String) return this.string();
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
    const { height } = this;
    const separator = [":", "+:", "-:"].find((symbol) => this.take(symbol));
    const second = separator ? this.expression(depth + 1) : undefined;
    this.rise(Math.max(height, this.height));
    this.expect("]");
    if (this.at("[")) throw new Behavioural(this.tokens.place, "an array");
    return { kind: "reference", name, start, end: this.lastEnd, first, second, separator };
  }

  private concatenation(start: number, depth: number): Expression {
    let parts: Expression[] = [];
    let height = 0;
    do {
      parts.push(this.expression(depth));
      height = Math.max(height, this.height);
    } while (this.take(","));
    let count: Expression | undefined;
    if (parts.length === 1 && this.at("{")) [count, parts] = [parts[0], [this.primary(depth)]];
    this.rise(Math.max(height, this.height));
    this.expect("}");
    return { kind: "concatenation", parts, count, start, end: this.lastEnd };
  }

  private string(): Expression {
    const { text, place } = this.tokens;
    this.advance();
    return stringLiteral(text, place);
  }

  protected number(): Expression {
    const { source, start } = this.tokens;
    let { text } = this.tokens;
    this.advance();
    // A macro may give the size: `WIDTH'd3.
    if (this.tokens.kind === Token.Number && this.tokens.text[0] === "'" && /^\d+$/.test(text)) {
      text += this.tokens.text;
      this.advance();
    }
    return numberLiteral(text, { source, start, end: this.lastEnd });
  }
}
