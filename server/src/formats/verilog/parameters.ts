// A module's parameters, for one set of overrides.
import { resize, type Vector } from "../../netlist/bit-vectors";
import { quote } from "../../runtime/errors";
import { blifConstant, constantText, stringOf } from "../cells/parameters";
import { LIMITS } from "../limits";
import type { ModuleParameter } from "../module";
import type { Lowering, Override } from "./lowering";
import { numberOf } from "./operators";
import { parameterValue } from "./overrides";
import type { Signal } from "./scope";
import {
  Behavioural,
  type Declaration,
  type Declarator,
  type Expression,
  type Guard,
} from "./syntax";

export class Parameters {
  /** The value of each number that can be overridden, and has no width of its own. */
  readonly untyped = new Map<ModuleParameter, Override>();
  private readonly byPosition: Override[];
  private readonly byName = new Map<string, Override>();
  /** The override that each parameter took. */
  private readonly taken = new Map<string, Override>();

  constructor(
    private readonly lowering: Lowering,
    overrides: Override[],
  ) {
    this.byPosition = overrides.filter(({ name }) => name === undefined);
    // A `defparam` follows the instance's own values, and wins.
    for (const one of overrides) if (one.name !== undefined) this.byName.set(one.name, one);
  }

  /** The overrides that no parameter has taken. */
  get unused(): Override[] {
    const named = [...this.byName].filter(([name]) => !this.taken.has(name));
    const count = this.lowering.module.parameters.length;
    return [...this.byPosition.slice(count), ...named.map(([, override]) => override)];
  }

  /** What the instance sets, by name. A number has the type that the module declares for it. */
  get given(): Override[] {
    return [...new Map([...this.taken, ...this.byName])].map(([name, override]) => {
      const signal = this.taken.has(name) && this.lowering.scope.signals.get(name);
      if (!signal || override.literal !== undefined) return { ...override, name };
      const { bits, signed, literal } = signal;
      return { name, bits, signed, literal, place: override.place };
    });
  }

  declare(declaration: Declaration, declarator: Declarator, declared: Signal["range"]): void {
    const { scope, module } = this.lowering;
    const { name, value } = declarator;
    const isOpen = declaration.keyword === "parameter";
    const override = isOpen
      ? (this.byName.get(name) ?? this.byPosition[module.parameters.length])
      : undefined;
    if (override) this.taken.set(name, override);
    const own = override ?? (value && parameterValue(this.lowering, value, scope.placeOf(value)));
    if (!own) throw new Behavioural(scope.placeOf(declarator), "a parameter without a value");
    const fixed = declared ?? (declaration.type === "integer" ? { msb: 31, lsb: 0 } : undefined);
    const signal = {
      ...this.typed(declaration, declarator, own, fixed),
      isParameter: true,
      isWire: false,
      span: declarator,
    };
    if (override?.formula && fixed) this.warnOfWidening(name, override, signal.bits);
    if (!isOpen) return void scope.signals.set(name, signal);
    const parts = [declaration.signed && "signed", fixed && `[${fixed.msb}:${fixed.lsb}]`];
    const isPlain = declaration.type === "real" || (declaration.type && declaration.signed);
    const type = isPlain ? declaration.type : parts.filter(Boolean).join(" ") || undefined;
    const parameter = { name, type, value: constantText(signal), isGuarded: false, isRead: false };
    scope.signals.set(name, { ...signal, parameter });
    module.parameters.push(parameter);
    if (!fixed && signal.literal === undefined)
      this.untyped.set(parameter, {
        name,
        bits: signal.bits,
        signed: signal.signed,
        place: own.place,
      });
  }

  private typed(
    declaration: Declaration,
    declarator: Declarator,
    own: Override,
    fixed: Signal["range"],
  ): Pick<Signal, "bits" | "range" | "signed" | "literal"> {
    const isReal = own.bits.length === 0;
    if (isReal && fixed) throw new Behavioural(own.place, "a real number");
    if (isReal || declaration.type === "real") {
      const whole = (): string => `${numberOf(own)}.0`;
      return { bits: [], signed: true, literal: isReal ? own.literal : whole() };
    }
    if (!fixed) {
      const range = { msb: own.bits.length - 1, lsb: 0 };
      const signed = declaration.signed || own.signed;
      const isPlain = signed !== own.signed && stringOf(own) !== undefined;
      this.warnOfOverflow(declarator.name, own);
      return { bits: own.bits, range, signed, literal: isPlain ? undefined : own.literal };
    }
    const width = Math.abs(fixed.msb - fixed.lsb) + 1;
    this.lowering.scope.spend(width, declarator);
    const bits = own.formula?.at(width) ?? resize(own.bits, width, own.signed);
    const holdsX = own.literal !== undefined && stringOf(own) === undefined;
    const digits = holdsX ? blifConstant(constantText(own)) : "";
    const fill = own.signed || own.literal?.startsWith("'") ? digits[0] : "0";
    const kept = digits.padStart(holdsX ? width : 0, fill).slice(-width);
    const literal = kept.includes("x") ? `${width}'b${kept}` : undefined;
    return { bits, range: fixed, signed: declaration.signed, literal };
  }

  private warnOfOverflow(name: string, { bits, signed, formula, place }: Override): void {
    if (!formula || !/"(\+|\*+|<<+)"/.test(formula.key) || /"[-~]/.test(formula.key)) return;
    const wide = formula.at(Math.min(bits.length * 2 + 64, LIMITS.vectorBits));
    if (numberOf({ bits: wide, signed }) === numberOf({ bits, signed })) return;
    const message = `This overflows its ${bits.length} bits. The rest is dropped, as the standard says, but Icarus keeps it. Give ${quote(name)} a range.`;
    this.lowering.environment.diagnostics.add("width-mismatch", place, message);
  }

  private warnOfWidening(name: string, { bits, signed, place }: Override, used: Vector): void {
    if (resize(bits, used.length, signed).every((bit, at) => bit === used[at])) return;
    const message = `${quote(name)} has ${used.length} bits, and this has ${bits.length}. It is widened first, as simulators do, but Yosys widens it last and gets another value.`;
    this.lowering.environment.diagnostics.add("width-mismatch", place, message);
  }

  /** Reports a parameter or macro that is not as it was when an earlier rewrite was proved. */
  check(guard: Guard): void {
    const { scope, module } = this.lowering;
    const [subject, wanted] = guard.condition ? comparedIn(guard.condition) : [];
    const parameter =
      subject?.kind === "reference" ? scope.signals.get(subject.name)?.parameter : undefined;
    if (parameter) parameter.isGuarded = true;
    // The logic that made the type matter may be gone, but the guard on it stands.
    const fixesType = guard.condition?.kind === "binary" && guard.condition.operator === "||";
    if (parameter && fixesType && this.untyped.delete(parameter))
      parameter.dependsOnType = () => true;
    if (guard.condition && !this.isTrue(guard.condition)) return;
    const place = this.taken.get(parameter?.name ?? "")?.place ?? scope.placeOf(guard);
    const words = guard.cause
      .replace(/^macro_/, "the macro ")
      .replace(/_(equal_to_|(un)?defined$)/, (end) => end.replaceAll("_", " "));
    const was = parameter
      ? `${parameter.name} = ${module.source.text.slice(wanted.start, wanted.end)}, and does not hold for ${parameter.value}`
      : `${words}, and does not hold otherwise`;
    const message = `${quote(module.name)} was rewritten for ${was}. Start again from its original text.`;
    module.brokenGuards.push({ place, message });
  }

  /** Reals, and numbers with an x, are beyond the evaluator. They are compared as text. */
  private isTrue(condition: Expression): boolean {
    const { scope, evaluator } = this.lowering;
    const sides = comparedIn(condition).map((side) =>
      parameterValue(this.lowering, side, scope.placeOf(side)),
    );
    if (sides.every((side) => side.literal === undefined || stringOf(side) !== undefined))
      return evaluator.integer(condition) !== 0;
    const [a, b] = sides.map(constantText);
    return a !== b && Number(a) !== Number(b);
  }
}

/** The two sides of the first comparison in a guard's condition. */
function comparedIn(condition: Expression): Expression[] {
  if (condition.kind !== "binary") return [];
  if (condition.operator === "||") return comparedIn(condition.operands[0]);
  return condition.operands.map((side) =>
    side.kind === "unary" && side.operator === "$unsigned" ? side.operand : side,
  );
}
