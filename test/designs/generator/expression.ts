// Reads the Verilog expressions that the generator writes, with the widths and signs of IEEE 1364.
import type { Signal } from "./module";

/** `width` and `signed` are its own, before a context changes them. */
export interface Tree {
  /** An operator, with a `u` before a unary one, or a word such as `name`, `number` or `call`. */
  op: string;
  operands: Tree[];
  width: number;
  signed: boolean;
  name?: string;
  /** Of a number, or the lowest bit of a `select`. */
  value?: number;
}

/** The loosest first. */
const LEVELS = [
  "||",
  "&&",
  "|",
  "^",
  "&",
  "== !=",
  "< <= > >=",
  "<< <<< >> >>>",
  "+ -",
  "* / %",
].map((level) => level.split(" "));
export const COMPARISONS = ["==", "!=", "<", "<=", ">", ">="];
export const SHIFTS = ["<<", "<<<", ">>", ">>>"];

const TOKEN = /\d+'s?[db]\d+|\d+|\$?\w+|<<<|>>>|<<|>>|[<>=!]=|&&|\|\||\S/g;

function joined(op: string, a: Tree, b: Tree): Tree {
  const operands = [a, b];
  if ([...COMPARISONS, "&&", "||"].includes(op)) return { op, operands, width: 1, signed: false };
  if (SHIFTS.includes(op)) return { op, operands, width: a.width, signed: a.signed };
  return { op, operands, width: Math.max(a.width, b.width), signed: a.signed && b.signed };
}

class Parser {
  private at = 0;

  constructor(
    private readonly tokens: string[],
    private readonly signalOf: (name: string) => Signal & { size?: number },
  ) {}

  whole(): Tree {
    const tree = this.conditional();
    if (this.at < this.tokens.length) throw new Error(`Cannot read ${this.tokens.join(" ")}`);
    return tree;
  }

  private takes(token: string): boolean {
    return this.tokens[this.at] === token && ++this.at > 0;
  }

  private list(end: string): Tree[] {
    const items = [this.conditional()];
    while (this.takes(",") || this.takes(":")) items.push(this.conditional());
    if (!this.takes(end)) throw new Error(`No ${end} in ${this.tokens.join(" ")}`);
    return items;
  }

  private conditional(): Tree {
    const select = this.binary(0);
    if (!this.takes("?")) return select;
    const whenOne = this.conditional();
    this.takes(":");
    const both = joined("?", whenOne, this.conditional());
    return { ...both, operands: [select, ...both.operands] };
  }

  private binary(level: number): Tree {
    if (level === LEVELS.length) return this.primary();
    let tree = this.binary(level + 1);
    while (LEVELS[level].includes(this.tokens[this.at]))
      tree = joined(this.tokens[this.at++], tree, this.binary(level + 1));
    return tree;
  }

  private primary(): Tree {
    const token = this.tokens[this.at++];
    if (token === "(") return this.list(")")[0];
    if (token === "{") {
      const operands = this.list("}");
      const width = operands.reduce((sum, part) => sum + part.width, 0);
      return { op: "concat", operands, width, signed: false };
    }
    if ("-~!&|^".includes(token)) {
      const operand = this.primary();
      const type = "-~".includes(token) ? operand : { width: 1, signed: false };
      return { op: `u${token}`, operands: [operand], width: type.width, signed: type.signed };
    }
    const number = /^(?:(\d+)'(s?)([db]))?(\d+)$/.exec(token);
    if (!number) return this.named(token);
    const [, width = 32, sign = "s", base, digits] = number;
    const value = parseInt(digits, base === "b" ? 2 : 10);
    return { op: "number", operands: [], width: Number(width), signed: sign === "s", value };
  }

  private named(name: string): Tree {
    if (name.startsWith("$") && this.takes("(")) {
      const operands = this.list(")");
      const signed = name === "$past" ? operands[0].signed : name === "$signed";
      return { op: name === "$past" ? "past" : "cast", operands, width: operands[0].width, signed };
    }
    const { width, signed, size } = this.signalOf(name);
    const tree: Tree = { op: "name", operands: [], width, signed, name };
    if (this.takes("(")) return { ...tree, op: "call", operands: this.list(")") };
    if (!this.takes("[")) return tree;
    const operands = this.list("]");
    if (size !== undefined) return { ...tree, op: "read", operands };
    const [high, low = high] = operands.map(({ value }) => value as number);
    return { op: "select", operands: [tree], width: high - low + 1, signed: false, value: low };
  }
}

export function parseExpression(text: string, signalOf: (name: string) => Signal): Tree {
  return new Parser(text.match(TOKEN) ?? [], signalOf).whole();
}
