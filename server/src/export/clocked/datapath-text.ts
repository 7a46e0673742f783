// A datapath as the variables and statements of a Verilog module.
import { type Cell, coneOfNodes, type Datapath, faninOf, type Node } from "../../datapath/datapath";

export const literal = (value: bigint, width: number): string => `${width}'h${value.toString(16)}`;

export function block(head: string, body: string[]): string[] {
  return [`${head} begin`.trim(), ...indented(body), "end"];
}

export function task(head: string, body: string[]): string[] {
  return [`task ${head};`, ...indented(block("", body)), "endtask"];
}

export function indented(lines: string[]): string[] {
  return lines.map((line) => (line ? `  ${line}` : line));
}

/** A name from a design, inside the format of a `$display`. */
export function displayed(name: string): string {
  return name.replace(/["\\]/g, "\\$&").replaceAll("%", "%%").replace(/\s/g, " ");
}

/**
 * Each node is a variable of its own width, so no statement depends on Verilog's rules for sizes.
 * The module must have a one-bit parameter `UNKNOWN`, which fills the unknown starts.
 */
export class DatapathText {
  private readonly nodes: Node[];

  /** `inputs` has an expression for each input. */
  constructor(
    private readonly datapath: Datapath,
    roots: Node[],
    private readonly inputs: string[],
  ) {
    const needed = faninOf(datapath, roots);
    this.nodes = [...needed.keys()].filter((node) => needed[node]);
  }

  get size(): number {
    return this.nodes.length;
  }

  name(node: Node): string {
    const { op, value, width } = this.datapath.cells[node];
    return op === "constant" ? literal(value, width) : `n${node}`;
  }

  declarations(): string[] {
    const { cells, registers, memories } = this.datapath;
    const startOf = (start: bigint | undefined, width: number): string =>
      start === undefined ? `{${width}{UNKNOWN}}` : literal(start, width);
    const variables = this.nodes.flatMap((node) => {
      const { op, width, index } = cells[node];
      const start = op === "register" ? ` = ${startOf(registers[index].start, width)}` : "";
      return op === "constant" ? [] : `reg [${width - 1}:0] n${node}${start};`;
    });
    const arrays = this.memories().flatMap((index) => {
      const { width, size, start } = memories[index];
      const others = start.flatMap((word, address) =>
        word === start[0] ? [] : `m${index}[${address}] = ${startOf(word, width)};`,
      );
      const at = `at${index}`;
      return [
        `reg [${width - 1}:0] m${index} [0:${size - 1}];`,
        `integer ${at};`,
        ...block("initial", [
          `for (${at} = 0; ${at} < ${size}; ${at} = ${at} + 1) m${index}[${at}] = ${startOf(start[0], width)};`,
          ...others,
        ]),
      ];
    });
    return [...variables, ...arrays];
  }

  /** Computes this cycle's values: of all nodes, or of what `roots` need. */
  evaluation(roots?: Node[]): string[] {
    const { cells } = this.datapath;
    return (roots ? coneOfNodes(this.datapath, roots) : this.nodes)
      .filter((node) => cells[node].op !== "constant" && cells[node].op !== "register")
      .map((node) => this.statement(`n${node}`, cells[node]));
  }

  /** Ends the cycle. */
  advance(): string[] {
    const { cells, registers, memories } = this.datapath;
    return [
      ...this.nodes
        .filter((node) => cells[node].op === "register")
        .map((node) => `n${node} <= ${this.name(registers[cells[node].index].next)};`),
      ...this.memories().flatMap((index) =>
        memories[index].writes.map(
          ({ enable, address, data }) =>
            `if (${this.name(enable)} && ${this.name(address)} < ${memories[index].size}) m${index}[${this.name(address)}] <= ${this.name(data)};`,
        ),
      ),
    ];
  }

  private memories(): number[] {
    const cells = this.nodes.map((node) => this.datapath.cells[node]);
    return [...new Set(cells.filter(({ op }) => op === "read").map(({ index }) => index))];
  }

  private statement(to: string, { op, operands, signed, index, width }: Cell): string {
    const names = operands.map((operand) => this.name(operand));
    const [a, b, c] = names;
    const [left, right] = signed ? [`$signed(${a})`, `$signed(${b})`] : names;
    const is = (value: string): string => `${to} = ${value};`;
    switch (op) {
      case "input":
        return is(this.inputs[index]);
      case "read":
        return is(`m${index}[${a}]`);
      case "add":
      case "sub":
      case "mul":
      case "and":
      case "or":
      case "xor":
      case "eq":
      case "less":
        return is(`${left} ${OPERATORS[op]} ${right}`);
      case "div":
        return `if (${b} == 0) ${is(signed ? `${left} < 0 ? 1 : -1` : "-1")} else ${is(`${left} / ${right}`)}`;
      case "mod":
        return `if (${b} == 0) ${is(a)} else ${is(`${left} % ${right}`)}`;
      case "not":
        return is(`~${a}`);
      case "parity":
        return is(`^${a}`);
      case "mux":
        return is(`${a} ? ${b} : ${c}`);
      case "slice":
        return is(a.startsWith("n") ? `${a}[${index + width - 1}:${index}]` : `${a} >> ${index}`);
      case "concat":
        return is(`{${names.reverse().join(", ")}}`);
      case "extend":
      case "call":
      case "site":
        return is(left);
      case "shl":
        return is(`${a} << ${b}`);
      case "shr":
        return is(`${left} >>> ${b}`);
      case "constant":
      case "register":
        throw new Error(`A cell of the kind '${op}' is not computed.`);
    }
  }
}

const OPERATORS = {
  add: "+",
  sub: "-",
  mul: "*",
  and: "&",
  or: "|",
  xor: "^",
  eq: "==",
  less: "<",
};
