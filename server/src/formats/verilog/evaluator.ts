import { bitLength, constantVector, resize, type Vector } from "../../netlist/bit-vectors";
import { mux, reduce } from "../../netlist/logic-builder";
import { Table } from "../../netlist/netlist";
import { FALSE, type Literal, TRUE } from "../../netlist/xag";
import { quote } from "../../runtime/errors";
import { type Diagnostics, ReadFault } from "../diagnostics";
import { Role } from "../module";
import type { Span } from "../source";
import { ARITHMETIC, BITWISE, COMPARISONS, EQUALITIES, numberOf, SHIFTS } from "./operators";
import { positionsIn } from "./selects";
import type { Scope, Signal } from "./scope";
import { Behavioural, type Expression, type NumberLiteral, type Reference } from "./syntax";

export interface Type {
  width: number;
  signed: boolean;
}

type Of<Kind> = Extract<Expression, { kind: Kind }>;

const BIT: Type = { width: 1, signed: false };

function holdsX({ literal }: Signal): boolean {
  return literal !== undefined && /^\d*'/.test(literal);
}

/**
 * Turns expressions into gates by the width and sign rules of IEEE 1364-2005, 5.4 and 5.5.
 * Arithmetic is done only on constants: on nets it throws `Behavioural`.
 */
export class Evaluator {
  /** Without this, nested selects and replications would be sized an exponential number of times. */
  private readonly types = new Map<Expression, Type>();
  private unknownsRead = 0;

  constructor(
    private readonly scope: Scope,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** The value that assigning `expression` to `width` bits gives. */
  assigned(expression: Expression, width: number): Vector {
    const own = this.typeOf(expression);
    const bits = this.inContext(expression, {
      width: Math.max(width, own.width),
      signed: own.signed,
    });
    return bits.length === width ? bits : bits.slice(0, width);
  }

  /** Call it between statements. */
  forget(): void {
    if (this.types.size > 1000) this.types.clear();
  }

  integer(expression: Expression): number {
    if (expression.kind === "number" && !expression.sized) return Number(expression.value);
    const type = this.typeOf(expression);
    const value = this.constant(expression, type, "an index that is not constant");
    if (BigInt.asIntN(32, value) === value) return Number(value);
    throw new ReadFault(
      "limit-exceeded",
      this.scope.placeOf(expression),
      "This number is too large.",
    );
  }

  /** The nets that an assignment or an output pin drives. */
  target(expression: Expression): number[] {
    if (expression.kind === "concatenation" && !expression.count) {
      return expression.parts.toReversed().flatMap((part) => this.target(part));
    }
    if (expression.kind === "reference" && !this.signalOf(expression).isParameter) {
      return this.select(expression, Role.Drives).map((bit) => bit >> 1);
    }
    throw new ReadFault("syntax", this.scope.placeOf(expression), "Only nets can be driven.");
  }

  typeOf(expression: Expression): Type {
    if (expression.kind === "number") return expression;
    if (expression.kind === "reference" && !expression.second) {
      const { bits, signed } = this.signalOf(expression);
      return expression.first || (bits.length === 1 && !signed)
        ? BIT
        : { width: bits.length, signed };
    }
    let type = this.types.get(expression);
    if (!type) this.types.set(expression, (type = this.compoundType(expression)));
    return type;
  }

  private compoundType(expression: Exclude<Expression, NumberLiteral>): Type {
    switch (expression.kind) {
      case "real":
        throw new Behavioural(this.scope.placeOf(expression), "a real number");
      case "reference":
        return { width: this.positions(expression).count, signed: false };
      case "unary": {
        const { operator, operand } = expression;
        if (operator === "$clog2") return { width: 32, signed: true };
        if (["~", "+", "-"].includes(operator)) return this.typeOf(operand);
        if (!operator.startsWith("$")) return BIT;
        return { width: this.typeOf(operand).width, signed: operator === "$signed" };
      }
      case "binary": {
        const { operator, operands } = expression;
        if (SHIFTS.has(operator) || operator === "**") return this.typeOf(operands[0]);
        return operator in BITWISE || operator in ARITHMETIC ? this.commonType(operands) : BIT;
      }
      case "choice":
        return this.commonType([
          ...expression.branches.map(({ value }) => value),
          expression.otherwise,
        ]);
      case "concatenation": {
        const once = expression.parts.reduce((sum, part) => sum + this.typeOf(part).width, 0);
        return { width: once * this.repeats(expression), signed: false };
      }
    }
  }

  private commonType(operands: Expression[]): Type {
    const common = { width: 0, signed: true };
    for (const operand of operands) {
      const { width, signed } = this.typeOf(operand);
      common.width = Math.max(common.width, width);
      common.signed &&= signed;
    }
    return common;
  }

  private repeats({ count }: Of<"concatenation">): number {
    const repeats = count ? this.integer(count) : 1;
    if (!count || repeats >= 0) return repeats;
    throw new ReadFault("syntax", this.scope.placeOf(count), "A repeat count cannot be negative.");
  }

  private alone(expression: Expression): Vector {
    return this.inContext(expression, this.typeOf(expression));
  }

  private truth(expression: Expression): Literal {
    return reduce(this.scope.module, Table.Or, this.alone(expression));
  }

  private constant(expression: Expression, type: Type, construct: string): bigint {
    const bits = this.inContext(expression, type);
    if (bits.some((bit) => bit > TRUE))
      throw new Behavioural(this.scope.placeOf(expression), construct);
    return numberOf({ bits, signed: type.signed });
  }

  /** The expression at the width and sign that its surroundings give it. */
  private inContext(expression: Expression, type: Type): Vector {
    this.scope.spend(type.width, expression);
    const bits = this.compute(expression, type);
    return bits.length === type.width ? bits : resize(bits, type.width, type.signed);
  }

  private compute(expression: Expression, type: Type): Vector {
    switch (expression.kind) {
      case "number":
        return this.number(expression, type);
      case "real":
        throw new Behavioural(this.scope.placeOf(expression), "a real number");
      case "reference":
        return this.select(expression, Role.Reads);
      case "unary":
        return this.unary(expression, type);
      case "binary":
        return this.binary(expression, type);
      case "choice":
        return this.choice(expression, type);
      case "concatenation": {
        const once = expression.parts.toReversed().flatMap((part) => this.alone(part));
        const { width } = this.typeOf(expression);
        return Array.from({ length: width }, (_, bit) => once[bit % once.length]);
      }
    }
  }

  private choice({ branches, otherwise }: Of<"choice">, type: Type): Vector {
    const cases: [Literal, Vector][] = [];
    for (const { condition, value } of branches)
      cases.push([this.truth(condition), this.inContext(value, type)]);
    return cases.reduceRight(
      (rest, [holds, bits]) => bits.map((bit, i) => mux(this.scope.module, holds, bit, rest[i])),
      this.inContext(otherwise, type),
    );
  }

  private number(number: NumberLiteral, type: Type): Vector {
    if (number.unknown) this.warnOfUnknown(number);
    if (number.fills) return constantVector(-number.value, type.width);
    return constantVector(number.value, number.width);
  }

  private warnOfUnknown(span: Span): void {
    this.unknownsRead++;
    const message = "An x has no value in a netlist. It is read as 0.";
    this.diagnostics.add("unknown-value", this.scope.placeOf(span), message);
  }

  private unary({ operator, operand }: Of<"unary">, type: Type): Vector {
    switch (operator) {
      case "~":
        return this.inContext(operand, type).map((bit) => bit ^ 1);
      case "+":
        return this.inContext(operand, type);
      case "-":
        return constantVector(-this.constant(operand, type, "'-'"), type.width);
      case "!":
        return [this.truth(operand) ^ 1];
      case "$signed":
      case "$unsigned":
        return this.alone(operand);
      case "$clog2": {
        const own = this.typeOf(operand);
        const value = BigInt.asUintN(own.width, this.constant(operand, own, "'$clog2' of a net"));
        return constantVector(BigInt(value > 0n ? bitLength(value - 1n) : 0), 32);
      }
      default: {
        const table = BITWISE[operator.replace("~", "")];
        return [reduce(this.scope.module, table, this.alone(operand)) ^ (operator.length - 1)];
      }
    }
  }

  private binary(expression: Of<"binary">, type: Type): Vector {
    const { module } = this.scope;
    const { operator, operands } = expression;
    if (operator in BITWISE) {
      // A loop takes less of the stack than `map`.
      const values: Vector[] = [];
      for (const operand of operands) values.push(this.inContext(operand, type));
      if (values.length === 2)
        return values[0].map((a, bit) => module.gate(BITWISE[operator], a, values[1][bit]));
      const column = (bit: number): Literal[] => values.map((value) => value[bit]);
      return values[0].map((_, bit) => reduce(module, BITWISE[operator], column(bit)));
    }
    if (operator === "&&" || operator === "||") {
      const truths: Literal[] = [];
      for (const operand of operands) truths.push(this.truth(operand));
      return [reduce(module, BITWISE[operator[0]], truths)];
    }
    if (EQUALITIES.has(operator)) return [this.equality(expression)];
    return SHIFTS.has(operator) ? this.shift(expression, type) : this.arithmetic(expression, type);
  }

  private equality(expression: Of<"binary">): Literal {
    const { module } = this.scope;
    const { operator, operands } = expression;
    const isUnknown = (one: Expression): boolean =>
      one.kind === "number"
        ? one.unknown
        : one.kind === "reference" && !one.first && holdsX(this.signalOf(one));
    // No net is ever x, so none is identical to a constant that has one.
    const unknowns = operator.length === 3 ? operands.filter(isUnknown) : [];
    const common = this.commonType(operands);
    const before = this.unknownsRead;
    const [a, b] = operands.map((one) =>
      unknowns.includes(one) ? [] : this.inContext(one, common),
    );
    if (operator.length === 3 && (this.unknownsRead > before || unknowns.length > 1))
      throw new Behavioural(this.scope.placeOf(expression), `${quote(operator)} with an x`);
    const differences =
      unknowns.length > 0 ? [TRUE] : a.map((bit, i) => module.gate(Table.Xor, bit, b[i]));
    return reduce(module, Table.Or, differences) ^ Number(operator[0] === "=");
  }

  private shift({ operator, operands }: Of<"binary">, type: Type): Vector {
    const bits = this.inContext(operands[0], type);
    const { width } = this.typeOf(operands[1]);
    const amountBits = this.constant(operands[1], this.typeOf(operands[1]), "a variable shift");
    const amount = Number(BigInt.asUintN(width, amountBits));
    const fill = operator === ">>>" && type.signed ? bits[bits.length - 1] : FALSE;
    return bits.map((_, bit) => bits[operator[0] === "<" ? bit - amount : bit + amount] ?? fill);
  }

  private arithmetic(expression: Of<"binary">, type: Type): Vector {
    const { operator, operands } = expression;
    const construct = quote(operator);
    const common = operator in COMPARISONS ? this.commonType(operands) : type;
    const a = this.constant(operands[0], common, construct);
    const b = this.constant(
      operands[1],
      operator === "**" ? this.typeOf(operands[1]) : common,
      construct,
    );
    if (operator in COMPARISONS) return [Number(COMPARISONS[operator](a, b))];
    const isUndefined = "/%".includes(operator) && b === 0n;
    if (isUndefined || (operator === "**" && (b < 0n || b * BigInt(type.width) > 1_000_000n))) {
      throw new Behavioural(this.scope.placeOf(expression), construct);
    }
    return constantVector(BigInt(ARITHMETIC[operator](a, b)), type.width);
  }

  private signalOf(reference: Reference): Signal {
    const signal = this.scope.find(reference, reference.first !== undefined);
    if (signal.bits.length > 0 && signal.direction !== "inout") return signal;
    const what = signal.direction ? "the inout port" : "the real number";
    throw new Behavioural(this.scope.placeOf(reference), `${what} ${quote(reference.name)}`);
  }

  private select(reference: Reference, role: Role): Vector {
    const signal = this.signalOf(reference);
    let { bits } = signal;
    if (holdsX(signal)) this.warnOfUnknown(reference);
    if (reference.first) {
      const { low, count } = this.positions(reference);
      bits = bits.slice(low, low + count);
    }
    if (!signal.isParameter) {
      if (role === Role.Drives) this.scope.spend(bits.length, reference);
      for (const bit of bits)
        this.scope.module.mention(bit >> 1, reference.start, reference.end, role);
    }
    return bits;
  }

  private positions(reference: Reference): { low: number; count: number } {
    const { range } = this.signalOf(reference);
    return positionsIn(reference, range, this.scope, (index) => this.integer(index));
  }
}
