import { type LogicBuilder, reduce } from "../../netlist/logic-builder";
import { Table } from "../../netlist/netlist";
import { FALSE, type Literal, TRUE } from "../../netlist/xag";
import { LIMITS } from "../limits";

const TOKEN = /[\w$.[\]<>]+|\S/g;
const CONSTANTS = new Map([
  ["0", FALSE],
  ["1", TRUE],
  ["CONST0", FALSE],
  ["CONST1", TRUE],
]);

/** The pins that a function names, in order of first use. */
export function expressionPins(formula: string): string[] {
  const names = (formula.match(TOKEN) ?? []).filter((token) => /\w/.test(token));
  return [...new Set(names)].filter((name) => !CONSTANTS.has(name));
}

/** The function with each pin's name replaced. Liberty quotes a name that starts with a digit. */
export function replacePins(formula: string, replace: (pin: string) => string): string {
  return formula
    .replaceAll('\\"', "")
    .replace(TOKEN, (token) =>
      /\w/.test(token) && !CONSTANTS.has(token) ? replace(token) : token,
    );
}

/** The two differ in one thing: `A * B ^ C` is `A * (B ^ C)` in Liberty, and `(A * B) ^ C` in genlib. */
export type Notation = "liberty" | "genlib";

/**
 * Builds a library's function. NOT is `!A` or `A'` and binds tightest. AND is `&`, `*` or a space,
 * XOR is `^`, and OR is `|` or `+` and binds loosest.
 */
export function buildExpression(
  builder: LogicBuilder,
  formula: string,
  pins: Map<string, Literal>,
  notation: Notation = "liberty",
): Literal {
  const tokens = formula.match(TOKEN) ?? [];
  let next = 0;
  const take = (...options: string[]): boolean => options.includes(tokens[next]) && ++next > 0;
  const fail = (): never => {
    const found = next < tokens.length ? `'${tokens[next]}'` : "end";
    throw new Error(`unexpected ${found} in the function "${formula.slice(0, 80)}"`);
  };
  const chain = (table: number, operand: () => Literal, continues: () => boolean): Literal => {
    const operands = [operand()];
    while (continues()) operands.push(operand());
    return reduce(builder, table, operands);
  };
  const startsOperand = (): boolean => /^[\w!(]/.test(tokens[next] ?? "");

  function factor(depth: number): Literal {
    if (depth > LIMITS.expressionDepth) fail();
    if (take("!")) return factor(depth + 1) ^ 1;
    let value: Literal;
    if (take("(")) {
      value = sum(depth + 1);
      if (!take(")")) fail();
    } else {
      value = pins.get(tokens[next]) ?? CONSTANTS.get(tokens[next]) ?? fail();
      next++;
    }
    while (take("'")) value ^= 1;
    return value;
  }
  function sum(depth: number): Literal {
    const parity = (operand: () => Literal): Literal => chain(Table.Xor, operand, () => take("^"));
    const product = (operand: () => Literal): Literal =>
      chain(Table.And, operand, () => take("&", "*") || startsOperand());
    const [inner, outer] = notation === "genlib" ? [product, parity] : [parity, product];
    const term = (): Literal => outer(() => inner(() => factor(depth)));
    return chain(Table.Or, term, () => take("|", "+"));
  }

  const value = sum(0);
  return next === tokens.length ? value : fail();
}
