// A module's parameters, for one set of overrides.
import { resize, type Vector } from "../../netlist/bit-vectors";
import { quote } from "../../runtime/errors";
import { constantText } from "../cells/parameters";
import type { ModuleParameter } from "../module";
import { numberOf } from "./evaluator";
import type { Lowering, Override } from "./lowering";
import { parameterValue, realText } from "./overrides";
import type { Signal } from "./scope";
import { Behavioural, type Declaration, type Declarator, type Guard } from "./syntax";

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
    const parameter = { name, value: constantText(signal), isGuarded: false, isRead: false };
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
      const literal = signed === own.signed ? own.literal : undefined;
      return { bits: own.bits, range, signed, literal };
    }
    const width = Math.abs(fixed.msb - fixed.lsb) + 1;
    this.lowering.scope.spend(width, declarator);
    const bits = own.formula?.at(width) ?? resize(own.bits, width, own.signed);
    return { bits, range: fixed, signed: declaration.signed };
  }

  private warnOfWidening(name: string, { bits, signed, place }: Override, used: Vector): void {
    if (resize(bits, used.length, signed).every((bit, at) => bit === used[at])) return;
    const message = `${quote(name)} has ${used.length} bits, and this has ${bits.length}. It is widened first, as simulators do, but Yosys widens it last and gets another value.`;
    this.lowering.environment.diagnostics.add("width-mismatch", place, message);
  }

  /** Reports a parameter that lacks the value which an earlier rewrite was proved for. */
  check(guard: Guard): void {
    const { scope, evaluator, module, environment } = this.lowering;
    const { condition } = guard;
    const parameter = module.parameters.find(({ name }) => name === guard.parameter);
    if (parameter) parameter.isGuarded = true;
    const reals =
      condition.kind === "binary" ? condition.operands.map((one) => realText(scope, one)) : [];
    const isBroken = reals.some(Boolean)
      ? Number(parameter?.value) !== Number(reals[1] ?? guard.value)
      : evaluator.integer(condition) !== 0;
    if (!isBroken) return;
    const place = this.taken.get(guard.parameter)?.place ?? scope.placeOf(condition);
    const message = `${quote(module.name)} was rewritten for ${guard.parameter} = ${guard.value}, and does not hold for ${parameter?.value ?? "another value"}. Start again from its original text with that value.`;
    environment.diagnostics.add("changed-parameter", place, message);
  }
}
