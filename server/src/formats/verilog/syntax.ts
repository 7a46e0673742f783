// The syntax tree of structural Verilog.
import type { Place, Source, Span } from "../source";
import type { Macro } from "./macros";

/** Thrown where the text leaves structural Verilog. Such a file is Yosys's to elaborate. */
export class Behavioural extends Error {
  constructor(
    readonly place: Place,
    readonly construct: string,
  ) {
    super(`${construct} is behavioural`);
  }
}

export interface Identifier extends Span {
  name: string;
}

export interface NumberLiteral extends Span {
  kind: "number";
  value: bigint;
  width: number;
  signed: boolean;
  sized: boolean;
  /** `'0` and `'1`, which fill any width. */
  fills: boolean;
  /** Has x digits, which `value` holds as 0. */
  unknown: boolean;
  /** How it is written, if it is a string or has x digits. */
  text?: string;
}

export interface Reference extends Identifier {
  kind: "reference";
  /** `[first]`, `[first:second]`, `[first+:second]` or `[first-:second]`. */
  first?: Expression;
  second?: Expression;
  separator?: string;
}

export interface Branch {
  condition: Expression;
  value: Expression;
}

export type Expression =
  | NumberLiteral
  | Reference
  | (Span & { kind: "real"; text: string })
  | (Span & { kind: "unary"; operator: string; operand: Expression })
  /** A run of one left-associative operator, flat so that its length costs no stack. */
  | (Span & { kind: "binary"; operator: string; operands: Expression[] })
  /** `a ? b : c ? d : e`, flat too. */
  | (Span & { kind: "choice"; branches: Branch[]; otherwise: Expression })
  | (Span & { kind: "concatenation"; parts: Expression[]; count?: Expression });

export interface Range {
  msb: Expression;
  lsb: Expression;
}

export interface Declarator extends Identifier {
  value?: Expression;
}

export interface Declaration extends Span {
  kind: "declaration";
  /** A direction, `wire`, `supply0`, `supply1`, `parameter` or `localparam`. */
  keyword: string;
  signed: boolean;
  /** Of a parameter. `int` counts as `integer`. */
  type?: "integer" | "real";
  /** The value of a `tri0` or `tri1` net that nothing drives. */
  pull?: 0 | 1;
  range?: Range;
  names: Declarator[];
  generated: boolean;
}

export interface Assignments extends Span {
  kind: "assign";
  pairs: { target: Expression; value: Expression }[];
}

export interface Connection extends Span {
  /** Absent in a connection by position. */
  pin?: Identifier;
  value?: Expression;
}

/** Instances of one module or gate primitive. */
export interface Instantiation extends Span {
  kind: "instances";
  type: Identifier;
  isPrimitive: boolean;
  parameters: Connection[];
  instances: { name?: Identifier; connections: Connection[] }[];
}

/** A statement with a syntax error, and the names seen in it. */
export interface Broken extends Span {
  kind: "broken";
  names: string[];
}

/** `defparam u1.INIT = 4'h8, …;`, for instances of the same module. */
export interface Defparams extends Span {
  kind: "defparam";
  settings: { instance: Identifier; parameter: Connection }[];
}

/** What `parameter-guard.ts` writes for one parameter or macro. */
export interface Guard extends Span {
  kind: "guard";
  /** The end of the missing module's name, which says what must hold. */
  cause: string;
  /** True if it does not hold. Absent if an `ifdef has decided that. */
  condition?: Expression;
}

export type Item = (Declaration | Assignments | Instantiation | Defparams | Guard | Broken) & {
  /** Whether a macro, an include or a conditional directive had a part in it. */
  generated?: boolean;
};

/** What the modules of one file share. It is complete once the whole file is parsed. */
export interface FileFacts {
  /** These three are the preprocessor's. */
  skipped: Span[];
  defined: ReadonlySet<string>;
  missed: ReadonlyMap<string, Place>;
  /** The names that behavioural modules reach through the hierarchy, as `carry` in `dut.carry`. */
  probed: Set<string>;
  /** The modules that a `defparam` in another module sets something in, and where. */
  overruled: Map<string, Place>;
}

export interface ModuleSyntax extends Span {
  source: Source;
  name: Identifier;
  /** The port names in the header's order. */
  ports: Identifier[];
  /** Declarations inside the header come first. */
  items: Item[];
  /** Where `endmodule` starts. */
  bodyEnd: number;
  allowsImplicitNets: boolean;
  generated: boolean;
  /** Where the header ends. */
  bodyStart: number;
  specifyBlocks: Span[];
  /** As they stand at `endmodule`. */
  macros: ReadonlyMap<string, Macro>;
  file: FileFacts;
  /** Why this reader cannot lower it. Its ports and items then stop short. */
  behavioural?: Behavioural;
}

export function isParameter(item: Item): boolean {
  return (
    item.kind === "declaration" && (item.keyword === "parameter" || item.keyword === "localparam")
  );
}

export function makesLogic(item: Item): boolean {
  if (item.kind !== "declaration") return item.kind !== "defparam" && item.kind !== "guard";
  const hasValue = item.keyword.startsWith("supply") || item.names.some((name) => name.value);
  return hasValue && !isParameter(item);
}

/** Whether a module only declares its ports, so that its function is to be found elsewhere. */
export function isStub({ behavioural, ports, items }: ModuleSyntax): boolean {
  const inputs = new Set(
    items.flatMap((item) =>
      item.kind === "declaration" && item.keyword === "input"
        ? item.names.map(({ name }) => name)
        : [],
    ),
  );
  const others = new Set(ports.map(({ name }) => name).filter((name) => !inputs.has(name)));
  // The stubs of cell libraries declare the supplies and pulls that their models would use.
  const isLogic = (item: Item): boolean => {
    if (item.kind !== "declaration" || isParameter(item)) return makesLogic(item);
    const isTied = item.keyword.startsWith("supply") || item.pull !== undefined;
    return item.names.some(({ name, value }) => value ?? (isTied && others.has(name)));
  };
  return !behavioural && ports.length > 0 && !items.some(isLogic);
}
