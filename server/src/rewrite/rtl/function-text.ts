// An operator as the body of a Verilog-2001 function.
import type { Formula, Operator, Step } from "../../allocate/operator";
import { FALSE, type Literal, TRUE } from "../../netlist/xag";
import { liveSteps } from "./function-steps";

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

const LINE_LENGTH = 92;

interface Variable {
  name: string;
  /** For each bit, whether anything reads it. */
  isRead: boolean[];
}

/** A bit of a variable or its inverse. Without a variable it is 0, or 1 if it is inverted. */
interface Bit {
  variable?: Variable;
  at: number;
  isInverted: boolean;
}

/** Every variable is a vector, since a statement for each gate is slow to elaborate. */
export function functionBody(operator: Operator, names: FunctionNames): FunctionBody {
  const writer = new Writer(names);
  let next = 0;
  operator.operands.forEach(({ width }, leaf) => {
    const bits = Array.from({ length: width }, () => 2 * ++next);
    const name = names.operands[leaf];
    if (name !== undefined) writer.bind(name, bits);
  });
  const steps = liveSteps(operator);
  const uses = new Map<string, number>();
  for (const { name } of steps) uses.set(name, (uses.get(name) ?? 0) + 1);
  const counts = new Map<string, number>();
  for (const step of steps) {
    counts.set(step.name, (counts.get(step.name) ?? 0) + 1);
    writer.write(
      step,
      uses.get(step.name) === 1 ? step.name : `${step.name}${counts.get(step.name)}`,
    );
  }
  return writer.finish(operator.outputs);
}

class Writer {
  private readonly variables: Variable[] = [];
  /** By node. */
  private readonly bits = new Map<number, Bit>([[0, { at: 0, isInverted: false }]]);
  private readonly byWidth = new Map<number, string[]>();
  private readonly statements: string[] = [];
  private counter?: string;

  constructor(private readonly names: FunctionNames) {}

  bind(name: string, literals: Literal[]): Variable {
    const variable = { name, isRead: literals.map(() => false) };
    this.variables.push(variable);
    literals.forEach((literal, at) => {
      if (!this.bits.has(literal >> 1))
        this.bits.set(literal >> 1, { variable, at, isInverted: (literal & 1) === 1 });
    });
    return variable;
  }

  write(step: Step, wanted: string): void {
    const { statements } = this;
    if (step.note) statements.push(`// ${step.note}`);
    if (!("first" in step)) {
      const text =
        "formula" in step
          ? this.formula(step.formula)
          : `${this.vector(step.left)} ${step.op} ${this.vector(step.right)}`;
      statements.push(`${this.declare(wanted, step.outputs).name} = ${text};`);
      return;
    }
    const [generate, propagate] = [step.generate, step.propagate].map((row, which) =>
      this.whole(row, `${wanted}_${["makes", "passes"][which]}`),
    );
    const first = this.vector([step.first]);
    const { name, isRead } = this.declare(wanted, step.outputs);
    const [i, count] = [(this.counter ??= this.names.local("place")), step.generate.length];
    isRead.fill(true, 0, count);
    statements.push(
      `${name} = {${count}'b0, ${first}};`,
      `for (${i} = 0; ${i} < ${count}; ${i} = ${i} + 1)`,
      `  ${name}[${i} + 1] = ${generate}[${i}] | ${propagate}[${i}] & ${name}[${i}];`,
    );
  }

  finish(outputs: Literal[]): FunctionBody {
    const { statements, names, counter } = this;
    statements.push(`${names.result} = ${this.vector(outputs)};`);
    const unread = this.variables.flatMap((variable) =>
      variable.isRead.flatMap((isRead, at) =>
        isRead ? [] : [{ variable, at, isInverted: false }],
      ),
    );
    if (unread.length > 0) {
      // Lint tools know from this name that the bits are left out on purpose.
      const { name } = this.declare("unused", [FALSE]);
      statements.push(`${name} = &${this.concatenation(unread)};`);
    }
    const declarations = [...this.byWidth]
      .sort((a, b) => a[0] - b[0])
      .map(([width, list]) => `reg [${width - 1}:0] ${list.join(", ")};`);
    if (counter) declarations.push(`integer ${counter};`);
    return { declarations: declarations.flatMap(wrapped), statements: statements.flatMap(wrapped) };
  }

  private declare(wanted: string, literals: Literal[]): Variable {
    const name = this.names.local(wanted);
    if (!this.byWidth.get(literals.length)?.push(name)) this.byWidth.set(literals.length, [name]);
    return this.bind(name, literals);
  }

  /** The name of a variable whose low bits these are. One is made if there is none. */
  private whole(literals: Literal[], wanted: string): string {
    const bits = literals.map((literal) => this.bitOf(literal));
    const text = this.concatenation(bits);
    const [{ variable }] = bits;
    if (
      variable &&
      bits.every((bit, at) => bit.variable === variable && bit.at === at && !bit.isInverted)
    )
      return variable.name;
    const { name, isRead } = this.declare(wanted, literals);
    isRead.fill(true);
    this.statements.push(`${name} = ${text};`);
    return name;
  }

  private formula(formula: Formula, outer?: string): string {
    if (Array.isArray(formula)) return this.vector(formula);
    const { op, of } = formula;
    const neutral = op === "&" ? TRUE : FALSE;
    const parts = of.filter((part) => !Array.isArray(part) || part.some((bit) => bit !== neutral));
    if (parts.length <= 1) return this.formula(parts[0] ?? of[0], outer);
    const text = parts.map((part) => this.formula(part, op)).join(` ${op} `);
    return outer ? `(${text})` : text;
  }

  private bitOf(literal: Literal): Bit {
    const bit = this.bits.get(literal >> 1);
    if (!bit) throw new Error("An operator reads a bit that none of its steps gives.");
    return { ...bit, isInverted: bit.isInverted !== ((literal & 1) === 1) };
  }

  private vector(literals: Literal[]): string {
    return this.concatenation(literals.map((literal) => this.bitOf(literal)));
  }

  /** The lowest bit is first. Neighbours become a part select, and repeats a replication. */
  private concatenation(bits: Bit[]): string {
    const parts: string[] = [];
    for (let from = 0, to; from < bits.length; from = to) {
      const { variable, at, isInverted } = bits[from];
      const stride = bits[from + 1]?.at === at ? 0 : 1;
      const follows = (bit: Bit, place: number): boolean =>
        bit.variable === variable &&
        (!variable || (bit.isInverted === isInverted && bit.at === at + stride * place));
      for (to = from + 1; to < bits.length && follows(bits[to], to - from);) to++;
      const count = to - from;
      if (!variable) {
        const digits = bits.slice(from, to).map((bit) => Number(bit.isInverted));
        parts.push(`${count}'b${digits.reverse().join("").replace(/^0+$/, "0")}`);
        continue;
      }
      const last = at + stride * (count - 1);
      variable.isRead.fill(true, at, last + 1);
      const isWhole = at === 0 && last === variable.isRead.length - 1;
      const select = isWhole ? "" : last === at ? `[${at}]` : `[${last}:${at}]`;
      const text = `${isInverted ? "~" : ""}${variable.name}${select}`;
      parts.push(stride === 0 && count > 1 ? `{${count}{${text}}}` : text);
    }
    return parts.length === 1 ? parts[0] : `{${parts.reverse().join(", ")}}`;
  }
}

/** Breaks a long line after a comma or an operator. */
function wrapped(line: string): string[] {
  if (line.length <= LINE_LENGTH || line.startsWith("//")) return [line];
  const lines = [""];
  for (const piece of line.split(/(?<=[,&|^] )/)) {
    const last = lines[lines.length - 1];
    if (last !== "" && last.length + piece.length > LINE_LENGTH) lines.push(`    ${piece}`);
    else lines[lines.length - 1] += piece;
  }
  return lines.map((one) => one.trimEnd());
}
