import type { CellFigures, LatchKind, Pin } from "../../netlist/netlist";
import type { Literal } from "../../netlist/xag";
import { Module, type ModulePort } from "../module";
import { buildExpression, type Notation } from "./expression";
import { boxParameters, type Override } from "./parameters";

export type Range = NonNullable<ModulePort["range"]>;

/** The stored bit of a flip-flop or latch. Output functions call it `IQ`, its inverse `IQN`. */
export interface CellState {
  kind: LatchKind;
  next: string;
  clock?: string;
  set?: string;
  /** It wins over `set`. */
  reset?: string;
  init?: number;
}

/** A library cell. Functions are written as in Liberty and genlib: `!(A & B) | C`. */
export interface Cell {
  name: string;
  /** Here and in `outputs`, a bus is listed as its bits: `A[0]`, `A[1]`. */
  inputs: string[];
  outputs: Record<string, string>;
  buses?: Map<string, Range>;
  /** Its power, ground and well pins, if the library names them. */
  supplies?: string[];
  /** Liberty's, unless given. */
  notation?: Notation;
  state?: CellState;
  figures?: CellFigures;
  /** Whether only its pins are known, as of a memory. Its outputs' functions are then empty. */
  isBlackbox?: boolean;
  /** Whether it is more than its logic, as a pad is, so that its instances must stay. */
  isFixed?: boolean;
  /** Whether the library asks that synthesis leave it out. */
  isShunned?: boolean;
  /** Why it cannot be used, if it cannot. */
  unsupported?: string;
  /** What is wrong with its text in the library, if that could not be read. */
  fault?: string;
}

const NOWHERE = { source: { path: "", text: "" }, start: 0, end: 0 };

/** The names of a bus's bits, least significant first. */
export function bitNames(name: string, { msb, lsb }: Range): string[] {
  const step = msb >= lsb ? 1 : -1;
  return Array.from(
    { length: Math.abs(msb - lsb) + 1 },
    (_, bit) => `${name}[${lsb + bit * step}]`,
  );
}

/** The module of a cell, which has no text. */
export class CellModule extends Module {
  supplyPins?: string[];
  /** Inputs that an instance may leave open. */
  readonly optionalPins = new Set<string>();
  /** Whether a rewrite must leave its instances as they are. */
  isFixed = false;
  /** Whether its ports are in the order that a connection by position means. */
  isOrdered = false;

  constructor(name: string) {
    super(name, NOWHERE);
    this.isCell = true;
  }

  /** Returns the port's nets. */
  addPort(name: string, direction: ModulePort["direction"], range?: Range): number[] {
    const nets = (range ? bitNames(name, range) : [name]).map((bit) => this.addNet(bit));
    this.ports.push({ name, direction, nets, range, signed: false, span: NOWHERE });
    return nets;
  }
}

/** The cell's logic as a module. Throws an `Error` if a function is malformed. */
export function cellModule(cell: Cell, given: Override[] = []): CellModule {
  const module = new CellModule(cell.name);
  module.figures = cell.figures;
  module.isFixed = cell.isFixed ?? false;
  module.supplyPins = cell.supplies;
  const nets = new Map<string, number>();
  const netOf = (pin: string, direction: ModulePort["direction"]): number => {
    const bus = pin.replace(/\[-?\d+\]$/, "");
    const range = cell.buses?.get(bus);
    if (!nets.has(pin)) {
      for (const net of module.addPort(range ? bus : pin, direction, range))
        nets.set(module.netNames[net], net);
    }
    return nets.get(pin) ?? 0;
  };
  const outputs = Object.entries(cell.outputs).map(([pin, formula]) => ({
    net: netOf(pin, "output"),
    formula,
  }));
  const pins = new Map(cell.inputs.map((pin) => [pin, netOf(pin, "input") * 2]));
  if (cell.isBlackbox) {
    makeBlackbox(module, given);
    return module;
  }
  if (outputs.length === 0) for (const { name } of module.ports) module.optionalPins.add(name);
  const build = (formula: string): Literal => buildExpression(module, formula, pins, cell.notation);
  const stored = cell.state && outputs.find(({ formula }) => formula === "IQ");
  if (cell.state) {
    const net = stored?.net ?? module.addNet("");
    pins.set("IQ", net * 2).set("IQN", net * 2 + 1);
    const { kind, next, clock, set, reset, init = 3 } = cell.state;
    const inputs = Object.entries({ D: next, C: clock, S: set, R: reset }).flatMap(
      ([name, formula]): Pin[] => (formula ? [{ name, net: module.netFor(build(formula)) }] : []),
    );
    module.addBox({ kind, model: cell.name, init, inputs, outputs: [{ name: "Q", net }] });
  }
  for (const output of outputs) {
    if (output !== stored) module.drive(output.net, build(output.formula), true);
  }
  return module;
}

/** Makes a module into a box about whose logic nothing is known. `given` sets what it does. */
export function makeBlackbox(module: Module, given: Override[] = []): void {
  const pinsOf = (direction: string): Pin[] =>
    module.ports
      .filter((port) => port.direction === direction)
      .flatMap((port) => port.nets.map((net) => ({ name: module.netNames[net], net })));
  const [inputs, outputs] = [pinsOf("input"), pinsOf("output")];
  const parameters = boxParameters(given);
  const box = { model: module.name, init: 3, ...(parameters && { parameters }), inputs, outputs };
  module.addBox({ kind: "blackbox", ...box });
  for (const pin of outputs) module.implicitNets.add(pin.net);
}

export function isBlackbox(module: Module): boolean {
  return module.boxes[0]?.kind === "blackbox";
}

const SUPPLY_PIN =
  /^([AD]?(V(DD|SS|CC|EE)|GND)([ADEP]|[CP]E|IO)?\d?|V(PWR|PWRIN|GND|PB|NB|NW|PW|BP|BN|BB|PP)|(KA|LOWLV|LV)PWR)!?$/i;

/** Whether this is one of the usual names of a power, ground or well pin. */
export function isSupplyName(pin: string): boolean {
  return SUPPLY_PIN.test(pin);
}

/** Netlists after place and route connect supply pins, which carry no logic. */
export function isSupplyPin(module: Module, pin: string): boolean {
  return module instanceof CellModule && (isSupplyName(pin) || !!module.supplyPins?.includes(pin));
}

/** Whether an instance may leave this pin open. */
export function isOptionalPin(module: Module, pin: string): boolean {
  return isBlackbox(module) || (module instanceof CellModule && module.optionalPins.has(pin));
}

/** Whether a rewrite must leave the module's instances as they are. */
export function isFixedCell(module: Module): boolean {
  return module instanceof CellModule && module.isFixed;
}

export function hasPinOrder(module: Module): boolean {
  return !(module instanceof CellModule) || module.isOrdered;
}

/** A module that shares all but these fields with another. Neither may be added to afterwards. */
export function variantOf<Kind extends Module>(module: Kind, changes: Partial<Kind>): Kind {
  return Object.assign(
    Object.create(Object.getPrototypeOf(module) as object) as Kind,
    module,
    changes,
  );
}

/**
 * The cell with its pins in the order of a stub's header, which a library does not give. It is the
 * cell as it was if the stub has other pins.
 */
export function withPinOrder(cell: Module, header: string[]): Module {
  const ports = header.flatMap((pin) => cell.ports.filter(({ name }) => name === pin));
  const supplyPorts = header
    .map((name, position) => ({ name, position }))
    .filter(({ name }) => isSupplyPin(cell, name) && !ports.some((port) => port.name === name));
  const fits =
    ports.length === cell.ports.length && ports.length + supplyPorts.length === header.length;
  return fits && cell instanceof CellModule
    ? variantOf(cell, { ports, supplyPorts, isOrdered: true })
    : cell;
}
