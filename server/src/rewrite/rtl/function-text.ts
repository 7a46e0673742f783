// An operator as the body of a Verilog-2001 function.
import type { Operator } from "../../allocate/operator";
import { coneOf, type Literal } from "../../netlist/xag";

export interface FunctionNames {
  /** The function's own, declared `[outputs.length - 1:0]`. */
  result: string;
  /** Of its inputs, each declared `[width - 1:0]`. Undefined for a constant that is not passed. */
  operands: (string | undefined)[];
  /** A name like `wanted` that hides nothing. It is asked once for each variable. */
  local(wanted: string): string;
}

/** Lines without the function's indentation. A statement may go on over several, and some are comments. */
export interface FunctionBody {
  declarations: string[];
  /** They belong between `begin` and `end`. */
  statements: string[];
}

export function functionBody(operator: Operator, names: FunctionNames): FunctionBody {
  const { graph, outputs, operands } = operator;
  const needed = coneOf(graph, outputs);
  const gate = names.local("gate");
  const texts = operands.flatMap(({ width }, at) =>
    Array.from({ length: width }, (_, bit) => `${names.operands[at]}[${bit}]`),
  );
  const textOf = (literal: Literal): string =>
    literal < 2 ? `1'b${literal}` : `${literal & 1 ? "~" : ""}${texts[(literal >> 1) - 1]}`;
  const statements: string[] = [];
  for (let node = graph.inputCount + 1; node < graph.size; node++) {
    texts.push(`${gate}[${statements.length}]`);
    if (!needed[node]) continue;
    const [a, b] = [graph.left[node], graph.right[node]].map(textOf);
    statements.push(`${texts.at(-1)} = ${a} ${graph.isXor[node] ? "^" : "&"} ${b};`);
  }
  const declarations = statements.length > 0 ? [`reg [${statements.length - 1}:0] ${gate};`] : [];
  statements.push(`${names.result} = {${outputs.map(textOf).reverse().join(", ")}};`);
  return { declarations, statements };
}
