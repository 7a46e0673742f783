// The values of the parameters in one instance, as far as plain integer arithmetic gives them.
import { ReadFault } from "../../../formats/diagnostics";
import { Token } from "../../../formats/verilog/lexer";
import { numberLiteral } from "../../../formats/verilog/literals";
import { ARITHMETIC, COMPARISONS } from "../../../formats/verilog/operators";
import { Behavioural, type NumberLiteral } from "../../../formats/verilog/syntax";
import { bitLength } from "../../../netlist/bit-vectors";
import type { Stretch } from "../../rtl/draft";
import type { Declaration } from "./declarations";
import type { Variables } from "./loops";
import type { Syntax } from "./syntax";
import type { ReadUnit } from "./unit";

/** A parameter's value from outside: tokens of the parent, or a number as Verilog writes it. */
export type Given = { scope: Scope; value: Stretch } | string;

const small = (amount: bigint): bigint => (amount < 0n ? 0n : amount > 4096n ? 4096n : amount);
const OPERATORS: Record<string, ((a: bigint, b: bigint) => bigint | boolean) | undefined> = {
  ...ARITHMETIC,
  ...COMPARISONS,
  "**": (a, b) => a ** small(b),
  "<<": (a, b) => a << small(b),
  "<<<": (a, b) => a << small(b),
  ">>": (a, b) => a >> small(b),
  ">>>": (a, b) => a >> small(b),
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "&&": (a, b) => a !== 0n && b !== 0n,
  "||": (a, b) => a !== 0n || b !== 0n,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "!": (a) => a === 0n,
  neg: (a) => -a,
  plus: (a) => a,
};

export function literalIn(word: string): NumberLiteral | undefined {
  try {
    const literal = numberLiteral(word, { source: { path: "", text: word }, start: 0, end: 0 });
    return literal.kind === "number" ? literal : undefined;
  } catch (error) {
    if (error instanceof ReadFault || error instanceof Behavioural) return undefined;
    throw error;
  }
}

/** No proof rests on these values: one that is wrong or unknown costs a lint warning, or a result. */
export class Scope {
  private readonly values = new Map<number, bigint | undefined>();

  constructor(
    readonly unit: ReadUnit,
    readonly given: ReadonlyMap<string, Given>,
    /** The packages and the text outside any unit, which every scope shares. */
    private readonly shared: Scope[],
  ) {}

  /** The declaration of the name that starts at a token, and the token after that name. */
  resolve(at: number): { scope: Scope; declared: Declaration; to: number } | undefined {
    const { draft, declarations } = this.unit;
    if (!draft.isName(at)) return undefined;
    const isScoped = draft.words[at + 1] === "::";
    const to = at + (isScoped ? 3 : 1);
    const name = draft.nameAt(to - 1);
    const own = isScoped ? undefined : declarations.find(name, at);
    if (own) return { scope: this, declared: own, to };
    for (const scope of this.shared) {
      if (isScoped && scope.unit.draft.unit.name !== draft.nameAt(at)) continue;
      const declared = scope.unit.declarations.find(name);
      if (declared) return { scope, declared, to };
    }
    return undefined;
  }

  /** Where a parameter's value comes from. */
  sourceOf({ at, block, value }: Declaration): Given | undefined {
    const given = block ? undefined : this.given.get(this.unit.draft.nameAt(at));
    return given ?? (value && { scope: this, value });
  }

  valueIn(stretch: Stretch, variables?: Variables): bigint | undefined {
    const syntax = this.unit.syntaxes.of(stretch);
    return syntax && this.valueOf(syntax, variables);
  }

  valueOf(syntax: Syntax, variables?: Variables): bigint | undefined {
    const { operator, operands } = syntax;
    if (!operator) return this.primary(syntax, variables);
    const a = this.valueOf(operands[0], variables);
    if (a === undefined) return undefined;
    if (operator === "?:") return this.valueOf(operands[a === 0n ? 2 : 1], variables);
    const b = operands.length > 1 ? this.valueOf(operands[1], variables) : 1n;
    if (b === undefined || (b === 0n && /^[/%]$/.test(operator))) return undefined;
    const value = OPERATORS[operator]?.(a, b);
    return value === undefined ? undefined : BigInt(value);
  }

  private primary({ from, to }: Syntax, variables?: Variables): bigint | undefined {
    const { draft } = this.unit;
    if (draft.kinds[from] === Token.Number)
      return to === from + 1 ? numberIn(draft.words[from]) : undefined;
    if (draft.words[from] === "$clog2") {
      const value = this.valueIn(draft.inside(from + 1), variables);
      return value === undefined ? undefined : BigInt(value > 1n ? bitLength(value - 1n) : 0);
    }
    const found = this.resolve(from);
    if (found?.to !== to) return undefined;
    const { scope, declared } = found;
    if (declared.kind !== "parameter") return variables?.(draft.nameAt(from));
    if (declared.block && variables && declared.value && declared.value.to <= from)
      return scope.valueIn(declared.value, variables);
    return scope.parameter(declared);
  }

  private parameter(declared: Declaration): bigint | undefined {
    const { values } = this;
    if (!values.has(declared.at)) {
      // A parameter that is defined by itself has no value.
      values.set(declared.at, undefined);
      const given = this.sourceOf(declared);
      const value = typeof given === "string" ? numberIn(given) : given?.scope.valueIn(given.value);
      values.set(declared.at, value);
    }
    return values.get(declared.at);
  }
}

function numberIn(text: string): bigint | undefined {
  const literal = literalIn(text.replace(/^-/, ""));
  if (!literal || literal.unknown) return undefined;
  const value = literal.signed ? BigInt.asIntN(literal.width, literal.value) : literal.value;
  return text.startsWith("-") ? -value : value;
}
