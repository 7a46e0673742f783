import { reduce } from "../../netlist/logic-builder";
import { Table } from "../../netlist/netlist";
import { listBriefly } from "../../netlist/words";
import { FALSE } from "../../netlist/xag";
import { closest, quote } from "../../runtime/errors";
import { hasPinOrder, isFixedCell, isOptionalPin, isSupplyPin } from "../cells/cell";
import { ReadFault } from "../diagnostics";
import type { Module, ModulePort } from "../module";
import type { Lowering, PinWidths } from "./lowering";
import { overrideOf } from "./overrides";
import type { Scope } from "./scope";
import { withStartValues } from "./start-values";
import { isIdleInput, isSupplyInput } from "./supply-pins";
import type { Connection, Expression, Instantiation } from "./syntax";

const PRIMITIVE_GATES: Record<string, [table: number, inverted: number]> = {
  and: [Table.And, 0],
  nand: [Table.And, 1],
  or: [Table.Or, 0],
  nor: [Table.Or, 1],
  xor: [Table.Xor, 0],
  xnor: [Table.Xor, 1],
  buf: [Table.And, 0],
  not: [Table.And, 1],
};

/** Vivado connects the unused bits of a pin to such a net, which nothing drives. It is read as 0. */
const VIVADO_OPEN_NET = /^NLW_.*_UNCONNECTED(\[\d+\])?$/;

export function addPrimitives(
  { module, scope, evaluator }: Lowering,
  item: Instantiation,
): boolean {
  const { name } = item.type;
  const [table, inverted] = PRIMITIVE_GATES[name];
  for (const { connections } of item.instances) {
    const terminals = connections.flatMap(({ pin, value }) => (value && !pin ? [value] : []));
    if (terminals.length < 2 || terminals.length < connections.length) {
      const message = `'${name}' takes its output and then its inputs, by position.`;
      throw new ReadFault("wrong-pins", scope.placeOf(item.type), message);
    }
    const wide = terminals.find(
      (one) => one.kind !== "number" && evaluator.typeOf(one).width !== 1,
    );
    if (wide)
      throw new ReadFault("wrong-pins", scope.placeOf(wide), `'${name}' takes single bits.`);
    const outputCount = name === "buf" || name === "not" ? terminals.length - 1 : 1;
    const outputs = terminals.slice(0, outputCount).map((output) => evaluator.target(output)[0]);
    const inputs = terminals.slice(outputCount).map((input) => evaluator.assigned(input, 1)[0]);
    const value = reduce(module, table, inputs) ^ inverted;
    for (const net of outputs) module.drive(net, value, outputCount === 1);
  }
  return true;
}

/** Returns false if the module is unknown. */
export function addInstances(lowering: Lowering, item: Instantiation): boolean {
  const { module, scope, environment } = lowering;
  const typePlace = scope.placeOf(item.type);
  const overrides = item.parameters.flatMap((parameter) => overrideOf(lowering, parameter));
  for (const { name, connections } of item.instances) {
    const pins = pinWidths(lowering, item.type.name, connections);
    const callee = environment.resolve(item.type.name, typePlace, overrides, pins);
    if (!callee) return false;
    if (isFixedCell(callee)) module.fixedStatements.add(module.statementCount - 1);
    const values = bindPorts(scope, callee, connections, typePlace);
    const pairs = { input: [] as number[], output: [] as number[] };
    for (const port of callee.ports) {
      const value = values.get(port);
      if (!value || isSupplyInput(callee, port)) continue;
      const nets = (port.direction === "input" ? inputNets : outputNets)(lowering, port, value);
      nets.forEach((net, bit) => pairs[port.direction].push(port.nets[bit], net));
    }
    const open = callee.ports.filter(
      (port) =>
        port.direction === "input" &&
        !values.has(port) &&
        !isOptionalPin(callee, port.name) &&
        !isIdleInput(callee, port),
    );
    if (open.length > 0) {
      const names = listBriefly(open.map((port) => port.name));
      throw new ReadFault(
        "wrong-pins",
        typePlace,
        `Inputs of ${quote(callee.name)} are open: ${names}.`,
      );
    }
    const label = name?.name ?? `${callee.name}_${module.instances.length}`;
    module.addInstance(
      label,
      withStartValues(lowering, callee, pairs.output),
      [...pairs.input, ...pairs.output],
      item.type,
      connections.flatMap(({ pin }) => pin ?? []),
    );
  }
  return true;
}

/** Only Yosys's cells take their widths from their pins, so for others any connection counts as 1. */
function pinWidths(
  { evaluator }: Lowering,
  type: string,
  connections: Connection[],
): PinWidths | undefined {
  const widths = new Map<string, number>();
  for (const { pin, value } of connections) {
    if (!pin) return undefined;
    widths.set(pin.name, !value ? 0 : type.startsWith("$") ? evaluator.typeOf(value).width : 1);
  }
  return widths;
}

function bindPorts(
  scope: Scope,
  callee: Module,
  connections: Connection[],
  typePlace: ReadFault["place"],
): Map<ModulePort, Expression> {
  const values = new Map<ModulePort, Expression>();
  const byName = new Map(callee.ports.map((port) => [port.name, port]));
  const isNamed = connections.length > 0 && connections[0].pin !== undefined;
  if (connections.length > 0 && !isNamed && !hasPinOrder(callee)) {
    const message = `Connect the pins of ${quote(callee.name)} by name: a library does not give their order.`;
    throw new ReadFault("wrong-pins", typePlace, message);
  }
  const { supplyPorts } = callee;
  let nextPort = 0;
  connections.forEach((connection, position) => {
    const { pin, value } = connection;
    const fault = (message: string, suggestion?: string): ReadFault =>
      new ReadFault("wrong-pins", scope.placeOf(pin ?? connection), message, suggestion);
    if ((pin !== undefined) !== isNamed)
      throw fault("Connect all pins by name, or all by position.");
    if (supplyPorts.some((one) => (pin ? one.name === pin.name : one.position === position)))
      return;
    const port = pin ? byName.get(pin.name) : callee.ports[nextPort++];
    if (!port) {
      const count = callee.ports.length + supplyPorts.length;
      if (!pin) throw fault(`${quote(callee.name)} has only ${count} ports.`);
      if (
        isSupplyPin(callee, pin.name) ||
        (!value && callee.isCell && isOptionalPin(callee, pin.name))
      )
        return;
      const pins = [...byName.keys()];
      const message = `${quote(callee.name)} has no pin ${quote(pin.name)}. It has ${listBriefly(pins, 12)}.`;
      throw fault(message, closest(pin.name, pins));
    }
    if (values.has(port)) throw fault(`Pin ${quote(port.name)} is connected twice.`);
    if (value) values.set(port, value);
  });
  return values;
}

function warnOfWidth(lowering: Lowering, port: ModulePort, value: Expression, width: number): void {
  if (width === port.nets.length || (value.kind === "number" && !value.sized)) return;
  const message = `Port ${quote(port.name)} has ${port.nets.length} bits, and this has ${width}.`;
  lowering.environment.diagnostics.add("width-mismatch", lowering.scope.placeOf(value), message);
}

/** Whether an unsigned expression has the same value at any greater width. */
function keepsZerosAbove(value: Expression): boolean {
  if (value.kind === "number") return !value.fills;
  if (value.kind === "choice")
    return [...value.branches.map((one) => one.value), value.otherwise].every(keepsZerosAbove);
  if (value.kind === "unary") return /^(!|~?[&|^]|\^~)$/.test(value.operator);
  if (value.kind !== "binary") return true;
  const { operator, operands } = value;
  if (["&", "|", "^"].includes(operator)) return operands.every(keepsZerosAbove);
  if (operator === ">>" || operator === ">>>") return keepsZerosAbove(operands[0]);
  return /^([=!]==?|[<>]=?|&&|\|\|)$/.test(operator);
}

function inputNets(lowering: Lowering, port: ModulePort, value: Expression): number[] {
  const { module, scope, evaluator } = lowering;
  const { width, signed } = evaluator.typeOf(value);
  warnOfWidth(lowering, port, value, width);
  // The standard widens before it applies an operator, and Yosys and Icarus after. Tools also
  // disagree on whether a signed result keeps its sign.
  const hasOperator = ["unary", "binary", "choice"].includes(value.kind);
  if (hasOperator && width < port.nets.length && (signed || !keepsZerosAbove(value))) {
    const message = `Tools extend this to the ${port.nets.length} bits of ${quote(port.name)} in different ways. Give it that width.`;
    throw new ReadFault("wrong-pins", scope.placeOf(value), message);
  }
  const nets = evaluator.assigned(value, port.nets.length).map((bit) => module.netFor(bit));
  for (const net of nets)
    if (VIVADO_OPEN_NET.test(module.netNames[net])) module.implicitNets.add(net);
  return nets;
}

function outputNets(lowering: Lowering, port: ModulePort, value: Expression): number[] {
  const nets = lowering.evaluator.target(value);
  warnOfWidth(lowering, port, value, nets.length);
  const width = port.nets.length;
  const fill = port.signed && nets.length > width ? nets[width - 1] * 2 : FALSE;
  for (const net of nets.slice(width)) lowering.module.drive(net, fill, false);
  return nets.slice(0, width);
}
