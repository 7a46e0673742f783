// The generated functions of a design: their names, their declarations and their comments.
import type { Operator } from "../../allocate/operator";
import { hull, type Interval, point } from "../../datapath/interval";
import type { DesignText, Home, Slot } from "../../load/datapath/text/design-text";
import { functionBody } from "./function-text";
import { type Case, type Choice, numberIn } from "./variants";

/** A slot as it is declared. */
export type Declared = Required<Pick<Slot, "width" | "signed" | "range">>;

export interface Signature {
  result: Declared;
  inputs: Declared[];
}

export interface Generated {
  name: string;
  home: Home;
  /** The texts that it stands for, each on one line. */
  replaced: Set<string>;
  error: Interval;
  /** What its comment adds about the operands. */
  proviso: string;
  /** From `function` to `endfunction`. A tab is one step of indentation. */
  lines: string[];
  /** Verilator's warnings that it would draw. */
  waived: Set<string>;
}

const LONGEST_QUOTE = 60;

export const plainRange = (width: number): string => `[${width - 1}:0]`;

export class Names {
  private readonly taken: Set<string>;
  private readonly counts = new Map<string, number>();

  constructor(names: Set<string>) {
    this.taken = new Set(names);
  }

  /** A name that nothing in the design has, nor any that is given later. */
  claim(wanted: string): string {
    let count = this.counts.get(wanted) ?? 1;
    let name = wanted;
    while (this.taken.has(name)) name = `${wanted}_${++count}`;
    this.counts.set(wanted, count);
    this.taken.add(name);
    return name;
  }

  /** Gives the names of one function's variables. Another function may have the same. */
  locals(): (wanted: string) => string {
    const own = new Set<string>();
    return (wanted) => {
      let name = wanted;
      while (this.taken.has(name) || own.has(name)) name += "_";
      own.add(name);
      return name;
    };
  }
}

export class Functions {
  /** Each comes after those that it calls. */
  readonly all: Generated[] = [];
  private readonly known = new Map<string, Generated>();
  private readonly operators = new Map<Operator, number>();

  constructor(
    private readonly text: DesignText,
    private readonly names: Names,
  ) {}

  /**
   * The function for a choice. Calls must be asked for in the order of the text. `exact` writes the
   * expression with other texts for its leaves.
   */
  nameFor(choice: Choice, signature: Signature, exact: (leaves: string[]) => string): string {
    const { cases, leaves } = choice;
    const isPlain = cases.every(({ values }) => values.every((value) => value === undefined));
    const shown = exact(choice.site.leaves.map(({ text }) => text));
    if (isPlain && !choice.site.isByPass)
      return this.ofOperator(choice, cases[0], signature, shown).name;
    const fixed = (width: number, signed: boolean): Declared => ({
      width,
      signed,
      range: plainRange(width),
    });
    const callees = cases.map((one) => {
      const { operands, outputs } = one.operator;
      const inputs = operands.map(({ width }) => fixed(width, false));
      return this.ofOperator(choice, one, { result: fixed(outputs.length, false), inputs }, shown);
    });
    const key = [
      signature,
      exact(leaves.map((_, at) => `#${at}`)),
      callees.map(({ name }) => name),
    ];
    const all = [
      ...key,
      cases.map(({ values, passes }) => [values, choice.pass && [...passes]].join()),
    ];
    return this.shared(choice, all, shown, () => this.chooser(choice, callees, signature, exact))
      .name;
  }

  private shared(
    { root }: Choice,
    key: unknown[],
    shown: string,
    make: () => Omit<Generated, "home" | "replaced">,
  ): Generated {
    const whole = JSON.stringify([this.text.routes[root.route].unit, key]);
    let generated = this.known.get(whole);
    if (!generated) {
      generated = { ...make(), home: root.call?.home as Home, replaced: new Set() };
      this.known.set(whole, generated);
      this.all.push(generated);
    }
    generated.replaced.add(shown);
    return generated;
  }

  private ofOperator(choice: Choice, one: Case, signature: Signature, shown: string): Generated {
    const { operator } = one;
    const key = [numberIn(this.operators, operator), signature];
    return this.shared(choice, key, shown, () => {
      const { operands, outputs } = operator;
      const numbers = operands.map(({ constant, width, signed }) =>
        constant !== undefined && signed ? BigInt.asIntN(width, constant) : constant,
      );
      const tested = numbers.flatMap((number, at) =>
        one.values[at] === undefined ? [] : { number, text: choice.site.leaves[at].text },
      );
      const told =
        tested.at(-1)?.number ?? (operands.length === 2 ? (numbers[1] ?? numbers[0]) : undefined);
      const suffix = told === undefined ? "" : `_with_${String(told).replace("-", "minus_")}`;
      const name = this.names.claim(`approx_${operator.kind}${suffix}`);
      const local = this.names.locals();
      const inputs = operands.map((_, at) => local(`in${at}`));
      const [declarations, before, after] = [[], [], []] as string[][];
      const waived = new Set<string>();
      // The body is written for the widths that were proved, whatever the parameters make of the ports.
      const taken = operands.map(({ width, constant }, at) => {
        const isSame = signature.inputs[at].range === plainRange(width);
        if (constant !== undefined || !isSame) waived.add("UNUSED");
        if (constant !== undefined || isSame) return inputs[at];
        const copy = local(`op${at}`);
        declarations.push(`reg ${plainRange(width)} ${copy};`);
        before.push(`${copy} = ${inputs[at]};`);
        return copy;
      });
      const result = signature.result.range === plainRange(outputs.length) ? name : local("result");
      if (result !== name) {
        declarations.push(`reg ${plainRange(outputs.length)} ${result};`);
        after.push(`${name} = ${result};`);
      }
      if (declarations.length > 0) waived.add("WIDTH").add("UNUSED");
      const body = functionBody(operator, { result, operands: taken, local });
      const statements = [...before, ...body.statements, ...after];
      const lines = [
        ...headOf(name, signature.result, portsOf(signature, inputs)),
        ...indented([
          ...declarations,
          ...body.declarations,
          "begin",
          ...indented(statements),
          "end",
        ]),
        "endfunction",
      ];
      const facts = tested.map(({ text, number }) => `${shortened(text)} is ${number}`);
      const proviso = facts.length > 0 ? ` where ${facts.join(" and ")}` : "";
      return { name, lines, waived, error: operator.lemma.error, proviso };
    });
  }

  /** An operator that was made for a constant or a pass is only used for that one. */
  private chooser(
    { cases, pass, site }: Choice,
    callees: Generated[],
    signature: Signature,
    exact: (leaves: string[]) => string,
  ): Omit<Generated, "home" | "replaced"> {
    const name = this.names.claim(`approx_${cases[0].operator.kind}`);
    const local = this.names.locals();
    const inputs = signature.inputs.map((_, at) => local(`in${at}`));
    const tests = cases.map(({ values }) =>
      values.flatMap((value, at) => {
        const { width, signed } = signature.inputs[at];
        return value === undefined ? [] : [`${inputs[at]} == ${literal(value, width, signed)}`];
      }),
    );
    const call = (at: number): string => `${name} = ${callees[at].name}(${inputs.join(", ")});`;
    const general = site.isByPass ? -1 : tests.findIndex((test) => test.length === 0);
    const otherwise = general < 0 ? `${name} = ${exact(inputs)};` : call(general);
    const ports = portsOf(signature, inputs);
    let statements: string[];
    if (pass) {
      const number = local("pass");
      ports.push(`input integer ${number}`);
      const items = byPass(cases, general).map(({ passes, positions }) => {
        const tried = positions.map((at) =>
          tests[at][0] ? `if (${tests[at].join(" && ")}) ${call(at)}` : call(at),
        );
        return `${passes.join(", ")}: ${tried.join(" else ")}`;
      });
      const choice = [`case (${number})`, ...indented([...items, "default: ;"]), "endcase"];
      statements = ["begin", ...indented([otherwise, ...choice]), "end"];
    } else {
      const items = tests.flatMap((test, at) =>
        test[0] ? `${test.join(" && ")}: ${call(at)}` : [],
      );
      statements = ["case (1'b1)", ...indented([...items, `default: ${otherwise}`]), "endcase"];
    }
    return {
      name,
      lines: [...headOf(name, signature.result, ports), ...indented(statements), "endfunction"],
      waived: new Set(["WIDTH", "UNUSED"]),
      error: callees.map(({ error }) => error).reduce((a, b) => hull(a, b), point(0n)),
      proviso:
        general < 0 ? ` for the ${site.isByPass ? "passes" : "constants"} that it lists` : "",
    };
  }
}

function literal(value: bigint, width: number, signed: boolean): string {
  const number = signed ? BigInt.asIntN(width, value) : value;
  // The least number has no opposite, and would change its sign in a wider comparison.
  if (signed && number === -(1n << BigInt(width - 1))) return `${width}'sh${value.toString(16)}`;
  return `${number < 0n ? "-" : ""}${width}'${signed ? "s" : ""}d${number < 0n ? -number : number}`;
}

function shortened(text: string): string {
  const line = text.replace(/\s+/g, " ");
  return `'${line.length > LONGEST_QUOTE ? `${line.slice(0, LONGEST_QUOTE - 4)} ...` : line}'`;
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `\t${line}`);
}

const typeOf = ({ signed, range }: Declared): string => `${signed ? "signed " : ""}${range}`;

function portsOf({ inputs }: Signature, names: string[]): string[] {
  return inputs.map((input, at) => `input ${typeOf(input)} ${names[at]}`);
}

function headOf(name: string, result: Declared, ports: string[]): string[] {
  const start = `function automatic ${typeOf(result)} ${name}(`;
  if (ports.length <= 2) return [`${start}${ports.join(", ")});`];
  return [start, ...indented(ports.map((port, at) => (ports[at + 1] ? `${port},` : port))), ");"];
}

/** The passes that have the same cases, with the positions of those. `general` is left out. */
function byPass(cases: Case[], general: number): { passes: number[]; positions: number[] }[] {
  const ofPass = new Map<number, number[]>();
  cases.forEach(({ passes }, at) => {
    if (at === general) return;
    for (const pass of passes) ofPass.set(pass, [...(ofPass.get(pass) ?? []), at]);
  });
  const items = new Map<string, { passes: number[]; positions: number[] }>();
  for (const [pass, positions] of [...ofPass].sort(([a], [b]) => a - b)) {
    const item = items.get(positions.join()) ?? { passes: [], positions };
    items.set(positions.join(), item);
    item.passes.push(pass);
  }
  return [...items.values()];
}

export function waiving(warnings: Iterable<string>): string {
  const offs = [...warnings].sort().map((warning) => `/* verilator lint_off ${warning} */`);
  return ["/* verilator lint_save */", ...offs].join(" ");
}

export const END_OF_WAIVING = "/* verilator lint_restore */";

/** A function with its comment. */
export function linesOf({ replaced, error, proviso, lines, waived }: Generated): string[] {
  const [first] = replaced;
  const more = replaced.size > 1 ? ` and ${replaced.size - 1} more like it` : "";
  const comment = `// Replaces ${shortened(first)}${more}${proviso}. Its error is from ${error.low} to ${error.high}.`;
  return waived.size > 0
    ? [comment, waiving(waived), ...lines, END_OF_WAIVING]
    : [comment, ...lines];
}
