import { resize } from "../../netlist/bit-vectors";
import { TRUE } from "../../netlist/xag";
import { quote } from "../../runtime/errors";
import { makeBlackbox } from "../cells/cell";
import { reportingFaults } from "../design";
import { lineOf, ReadFault } from "../diagnostics";
import { Module, Role } from "../module";
import { Evaluator } from "./evaluator";
import { addInstances, addPrimitives } from "./instances";
import type { Environment, Lowering, Override } from "./lowering";
import { Scope, type Signal } from "./scope";
import {
  Behavioural,
  type Declaration,
  type Declarator,
  type Expression,
  type Item,
  type ModuleSyntax,
} from "./syntax";

/** Turns a module's syntax into nets, gates and instances, for one set of parameter values. */
export function lower(
  syntax: ModuleSyntax,
  overrides: Override[],
  environment: Environment,
): Module {
  return new ModuleLowering(syntax, overrides, environment).run();
}

function isParameter(item: Item): boolean {
  return (
    item.kind === "declaration" && (item.keyword === "parameter" || item.keyword === "localparam")
  );
}

function makesLogic(item: Item): boolean {
  if (item.kind !== "declaration") return true;
  const hasValue = item.keyword.startsWith("supply") || item.names.some((name) => name.value);
  return hasValue && !isParameter(item);
}

class ModuleLowering implements Lowering {
  readonly module: Module;
  readonly scope: Scope;
  readonly evaluator: Evaluator;
  private readonly unusedOverrides: Override[];

  constructor(
    private readonly syntax: ModuleSyntax,
    overrides: Override[],
    readonly environment: Environment,
  ) {
    const { source, name, start, end } = syntax;
    this.module = new Module(name.name, { source, start: name.start, end: name.end });
    this.module.extent = { start, end };
    this.module.bodyEnd = syntax.bodyEnd;
    this.scope = new Scope(this.module, environment.allowance, syntax.allowsImplicitNets);
    this.evaluator = new Evaluator(this.scope, environment.diagnostics);
    this.unusedOverrides = [...overrides];
  }

  run(): Module {
    const { syntax, module } = this;
    const { diagnostics } = this.environment;
    for (const item of syntax.items) {
      if (item.kind !== "declaration") continue;
      const firstRow = module.mentions.count;
      for (const name of item.names) reportingFaults(diagnostics, () => this.declare(item, name));
      if (item.keyword === "wire" && !item.generated) module.addWireLine(item, firstRow);
    }
    for (const { name, place } of this.unusedOverrides) {
      const which = name === undefined ? "that many parameters" : `a parameter ${quote(name)}`;
      diagnostics.add("wrong-pins", place, `${quote(module.name)} does not have ${which}.`);
    }
    this.addPorts();
    for (const item of syntax.items.filter(makesLogic)) {
      const statement = module.beginStatement(item.start, item.end);
      const isSupply = item.kind === "declaration" && item.keyword !== "wire";
      if (item.generated || syntax.generated || isSupply) module.fixedStatements.add(statement);
      // What a failed statement would have driven is not known.
      if (!reportingFaults(diagnostics, () => this.addLogic(item))) this.doubt(namesIn(item));
      this.evaluator.forget();
    }
    return module;
  }

  private doubt(names: string[]): void {
    this.module.uncertainNets.add(0);
    for (const name of names) {
      const signal = this.scope.signals.get(name);
      const bits = (signal ?? this.scope.addNets({ name, start: 0, end: 0 }, undefined, false))
        .bits;
      if (this.module.uncertainNets.has(bits[0] >> 1)) continue;
      for (const bit of bits) this.module.uncertainNets.add(bit >> 1);
    }
  }

  private declare(declaration: Declaration, declarator: Declarator): void {
    const { scope, evaluator } = this;
    const { keyword } = declaration;
    const range = declaration.range && {
      msb: evaluator.integer(declaration.range.msb),
      lsb: evaluator.integer(declaration.range.lsb),
    };
    const direction = keyword === "input" || keyword === "output" ? keyword : undefined;
    const earlier = scope.signals.get(declarator.name);
    if (earlier) {
      const completes = direction
        ? !earlier.direction
        : !earlier.isWire && !isParameter(declaration);
      const sameRange = earlier.range?.msb === range?.msb && earlier.range?.lsb === range?.lsb;
      if (earlier.isParameter || !completes || !sameRange) {
        const how = completes && !sameRange ? "has another range" : "is already declared";
        const message = `${quote(declarator.name)} ${how} on line ${lineOf(scope.placeOf(earlier.span))}.`;
        throw new ReadFault("duplicate-name", scope.placeOf(declarator), message);
      }
    }
    if (isParameter(declaration)) return this.declareParameter(declaration, declarator, range);
    if (direction && declarator.value)
      throw new Behavioural(scope.placeOf(declarator), "a port's default");
    const signal = earlier ?? scope.addNets(declarator, range, false);
    signal.signed ||= declaration.signed;
    signal.direction ??= direction;
    signal.isWire ||= !direction;
    scope.declare(declarator, signal);
  }

  private declareParameter(
    declaration: Declaration,
    declarator: Declarator,
    declared: Signal["range"],
  ): void {
    const { evaluator, scope, unusedOverrides } = this;
    const { name, value } = declarator;
    if (!value) throw new Behavioural(scope.placeOf(declarator), "a parameter without a value");
    const position = unusedOverrides.findIndex((one) => (one.name ?? name) === name);
    const isOverridden = declaration.keyword === "parameter" && position >= 0;
    const override = isOverridden ? unusedOverrides.splice(position, 1)[0] : undefined;
    const own = override
      ? { width: override.bits.length, signed: override.signed }
      : evaluator.typeOf(value);
    const range = declared ?? { msb: (declaration.isInteger ? 32 : own.width) - 1, lsb: 0 };
    const width = Math.abs(range.msb - range.lsb) + 1;
    scope.spend(width, declarator);
    const bits = override
      ? resize(override.bits, width, own.signed)
      : evaluator.assigned(value, width);
    if (bits.some((bit) => bit > TRUE)) {
      throw new ReadFault("syntax", scope.placeOf(value), "A parameter's value must be constant.");
    }
    const signed = declaration.signed || (!declared && !declaration.isInteger && own.signed);
    scope.signals.set(name, {
      bits,
      range,
      signed,
      isParameter: true,
      isWire: false,
      span: declarator,
    });
  }

  private addPorts(): void {
    const { syntax, scope, module } = this;
    const { diagnostics } = this.environment;
    const isDamaged = syntax.items.some((item) => item.kind === "broken");
    const listed = new Set<string>();
    module.resumeStatement(-1);
    for (const port of syntax.ports) {
      const { name } = port;
      const signal = scope.signals.get(name);
      if (listed.has(name)) {
        diagnostics.add("duplicate-name", scope.placeOf(port), `${quote(name)} is already a port.`);
      } else if (signal?.direction) {
        const { direction, range, signed, span } = signal;
        const nets = signal.bits.map((bit) => bit >> 1);
        module.ports.push({ name, direction, nets, range, signed, span });
        if (port.start !== span.start) scope.declare(port, signal);
        const role = direction === "input" ? Role.Drives : Role.Reads;
        for (const net of nets) module.mention(net, span.start, span.end, role);
      } else {
        this.doubt([name]);
        const message = `Port ${quote(name)} is declared neither input nor output.`;
        if (!isDamaged) diagnostics.add("undeclared-net", scope.placeOf(port), message);
      }
      listed.add(name);
    }
    for (const [name, signal] of scope.signals) {
      if (!signal.direction || listed.has(name)) continue;
      this.doubt([name]);
      const message = `${quote(name)} is an ${signal.direction}, but the module's port list lacks it.`;
      if (!isDamaged) diagnostics.add("wrong-pins", scope.placeOf(signal.span), message);
    }
    const { text } = syntax.source;
    if (/\(\*[^]*\bblackbox\b/.test(text.slice(syntax.start, syntax.name.start))) {
      if (!syntax.items.some(makesLogic)) makeBlackbox(module);
    }
  }

  /** Returns whether the statement was understood. */
  private addLogic(item: Item): boolean {
    if (item.kind === "assign") {
      for (const { target, value } of item.pairs) this.assign(target, value);
    } else if (item.kind === "instances") {
      return (item.isPrimitive ? addPrimitives : addInstances)(this, item);
    } else if (item.kind === "declaration") {
      for (const { name, start, end, value } of item.names) {
        const target = { kind: "reference", name, start, end } as const;
        if (value) this.assign(target, value);
        if (!item.keyword.startsWith("supply")) continue;
        const level = Number(item.keyword === "supply1");
        for (const net of this.evaluator.target(target)) this.module.drive(net, level, false);
      }
    }
    return item.kind !== "broken";
  }

  private assign(target: Expression, value: Expression): void {
    const nets = this.evaluator.target(target);
    const bits = this.evaluator.assigned(value, nets.length);
    nets.forEach((net, bit) => this.module.drive(net, bits[bit], nets.length === 1));
  }
}

/** The nets that a statement could drive. */
function namesIn(item: Item): string[] {
  const inExpression = (expression?: Expression): string[] => {
    if (expression?.kind === "concatenation") return expression.parts.flatMap(inExpression);
    return expression?.kind === "reference" ? [expression.name] : [];
  };
  switch (item.kind) {
    case "broken":
      return item.names;
    case "declaration":
      return item.names.map(({ name }) => name);
    case "assign":
      return item.pairs.flatMap(({ target }) => inExpression(target));
    case "instances":
      return item.instances.flatMap(({ connections }) =>
        connections.flatMap(({ value }) => inExpression(value)),
      );
  }
}
