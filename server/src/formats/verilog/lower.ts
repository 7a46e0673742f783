import { quote } from "../../runtime/errors";
import { isSupplyName, makeBlackbox } from "../cells/cell";
import { reportingFaults } from "../design";
import { Diagnostics, lineOf, ReadFault } from "../diagnostics";
import { Module, Role } from "../module";
import { DefparamTable } from "./defparams";
import { Evaluator } from "./evaluator";
import { addInstances, addPrimitives } from "./instances";
import { DIRECTIONS } from "./keywords";
import type { Environment, Lowering, Override } from "./lowering";
import { noteOtherReadings } from "./other-readings";
import { dependsOnType, MOST_PROBED, RecordingEnvironment } from "./parameter-types";
import { Parameters } from "./parameters";
import { addPulls } from "./pulls";
import { Scope } from "./scope";
import { conditionalSupplies, noteSupplies } from "./supply-pins";
import {
  Behavioural,
  type Declaration,
  type Declarator,
  type Expression,
  isParameter,
  isStub,
  type Item,
  makesLogic,
  type ModuleSyntax,
} from "./syntax";

/**
 * Turns a module's syntax into nets, gates and instances, for one set of parameter values. A stub
 * becomes a black box if it is marked as one or `isInstantiated`: an empty top is only unfinished.
 */
export function lower(
  syntax: ModuleSyntax,
  overrides: Override[],
  environment: Environment,
  isInstantiated = false,
): Module {
  if (syntax.behavioural) throw syntax.behavioural;
  const setter = syntax.file.overruled.get(syntax.name.name);
  if (setter) {
    const message = `A 'defparam' that reaches into ${quote(syntax.name.name)} from another module is not supported. Give the value where the parameter or the instance stands.`;
    environment.diagnostics.add("unsupported", setter, message);
  }
  const attributes = syntax.source.text.slice(syntax.start, syntax.name.start);
  const isMarked = /\(\*[^]*\b(syn_)?black_?box\b/.test(attributes);
  const isBox = isStub(syntax)
    ? isMarked || isInstantiated
    : isMarked && !syntax.items.some(makesLogic);
  const isOpen = syntax.items.some(
    (item) => item.kind === "declaration" && item.keyword === "parameter",
  );
  if (isBox || !isOpen) return new ModuleLowering(syntax, overrides, environment, isBox).run();
  const recording = new RecordingEnvironment(environment);
  const lowering = new ModuleLowering(syntax, overrides, recording, false);
  const module = lowering.run();
  const unguarded = { ...syntax, items: syntax.items.filter(({ kind }) => kind !== "guard") };
  const lowerWith = (value: Override): Module =>
    new ModuleLowering(unguarded, [...overrides, value], recording.replay(), false).run();
  const { untyped } = lowering.parameters;
  const isTooLarge = untyped.size * (module.mentions.count + syntax.items.length) > MOST_PROBED;
  for (const [parameter, value] of untyped) {
    let answer: boolean | undefined = isTooLarge || undefined;
    parameter.dependsOnType = () => (answer ??= dependsOnType(module, value, lowerWith));
  }
  return module;
}

class ModuleLowering implements Lowering {
  readonly module: Module;
  readonly scope: Scope;
  readonly evaluator: Evaluator;
  readonly parameters: Parameters;

  constructor(
    readonly syntax: ModuleSyntax,
    overrides: Override[],
    readonly environment: Environment,
    private readonly isBox: boolean,
  ) {
    const { source, name, start, end } = syntax;
    this.module = new Module(name.name, { source, start: name.start, end: name.end });
    this.module.extent = { start, end };
    this.module.bodyEnd = syntax.bodyEnd;
    this.scope = new Scope(this.module, environment.allowance, syntax.allowsImplicitNets);
    this.evaluator = new Evaluator(this.scope, environment.diagnostics);
    this.parameters = new Parameters(this, overrides);
    for (const item of syntax.items) {
      if (item.kind !== "declaration" || !isParameter(item)) continue;
      for (const one of item.names) this.scope.parameterNames.add(one.name);
    }
  }

  run(): Module {
    const { syntax, module } = this;
    const { diagnostics } = this.environment;
    for (const item of syntax.items) {
      if (item.kind !== "declaration") continue;
      const firstRow = module.mentions.count;
      for (const name of item.names) reportingFaults(diagnostics, () => this.declare(item, name));
      if (item.keyword === "wire" && !item.generated && item.pull === undefined)
        module.addWireLine(item, firstRow);
    }
    for (const { name, place } of this.parameters.unused) {
      // A stub need not declare the parameters of the module that it stands for.
      if (this.isBox && name !== undefined) continue;
      const which = name === undefined ? "that many parameters" : `a parameter ${quote(name)}`;
      diagnostics.add("wrong-pins", place, `${quote(module.name)} does not have ${which}.`);
    }
    this.addPorts();
    if (this.isBox) {
      makeBlackbox(module, this.parameters.given);
      return module;
    }
    const defparams = new DefparamTable(syntax);
    for (const item of syntax.items)
      if (item.kind === "guard") reportingFaults(diagnostics, () => this.parameters.check(item));
    // Logic that was written for other values need not fit these. The guard gives the cause.
    const faults = module.brokenGuards.length > 0 ? new Diagnostics() : diagnostics;
    for (const item of syntax.items) {
      if (!makesLogic(item)) continue;
      const statement = module.beginStatement(item.start, item.end);
      const isSupply =
        item.kind === "declaration" && (item.keyword !== "wire" || item.pull !== undefined);
      const isGenerated = item.generated && !conditionalSupplies(syntax.source, item);
      if (isGenerated || syntax.generated || isSupply) module.fixedStatements.add(statement);
      const parts = defparams.apply(item, module, statement);
      // What a failed statement would have driven is not known.
      if (!reportingFaults(faults, () => parts.every((part) => this.addLogic(part))))
        this.doubt(namesIn(item));
      this.evaluator.forget();
    }
    addPulls(this, syntax.items);
    noteOtherReadings(this, syntax);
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
    const direction = DIRECTIONS.find((one) => one === keyword);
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
    if (isParameter(declaration)) return this.parameters.declare(declaration, declarator, range);
    if (direction && declarator.value)
      throw new Behavioural(scope.placeOf(declarator), "a port's default");
    const signal = earlier ?? scope.addNets(declarator, range, false);
    signal.signed ||= declaration.signed;
    signal.direction ??= direction;
    signal.isWire ||= !direction;
    if (declaration.pull !== undefined) signal.isPulled = true;
    if (keyword.startsWith("supply")) signal.level = Number(keyword === "supply1");
    scope.declare(declarator, signal);
  }

  private addPorts(): void {
    const { syntax, scope, module } = this;
    const { diagnostics } = this.environment;
    const isDamaged = syntax.items.some((item) => item.kind === "broken");
    const listed = new Set<string>();
    module.resumeStatement(-1);
    for (const [position, port] of syntax.ports.entries()) {
      const { name } = port;
      const signal = scope.signals.get(name);
      if (listed.has(name)) {
        diagnostics.add("duplicate-name", scope.placeOf(port), `${quote(name)} is already a port.`);
      } else if (signal?.direction === "inout") {
        module.supplyPorts.push({ name, position, range: signal.range });
        if (port.start !== signal.span.start) scope.declare(port, signal);
        // What a black box does with a pin that is no supply cannot be seen.
        if (this.isBox && !isSupplyName(name))
          throw new Behavioural(scope.placeOf(signal.span), `the inout port ${quote(name)}`);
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
  }

  /** Returns whether the statement was understood. */
  private addLogic(item: Item): boolean {
    if (item.kind === "assign") {
      for (const { target, value } of item.pairs) this.assign(target, value);
    } else if (item.kind === "instances") {
      if (item.isPrimitive) return addPrimitives(this, item);
      const conditional = conditionalSupplies(this.syntax.source, item);
      const first = this.module.instances.length;
      if (!addInstances(this, item)) return false;
      for (const [at, instance] of this.module.instances.slice(first).entries())
        noteSupplies(this, instance, item.instances[at].connections, conditional);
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
    case "defparam":
    case "guard":
      return [];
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
