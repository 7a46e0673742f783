// The net or module that a place in the text names, and all the other places that name it.
import type { Circuit } from "../formats/circuit";
import { type Instance, type Module, type ModulePort, Role } from "../formats/module";
import type { Place, Span } from "../formats/source";
import { symbolNet } from "../formats/verilog/patch";

export interface Occurrence extends Place {
  role: Role;
}

export interface NamedThing {
  kind: "net" | "module";
  name: string;
  module: Module;
  /** Each covers the name alone, without a select. */
  occurrences: Occurrence[];
  /** Where it gets its value, or is defined. */
  definitions: Place[];
  /** Whether a macro, a `.name` shorthand or text that is not read hides some of its uses. */
  hasHiddenUses: boolean;
}

function contains({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}

/** The module whose text an offset is in or, past its end, follows. */
export function moduleAt({ modules, source }: Circuit, offset: number): Module | undefined {
  const own = modules.filter((module) => module.source === source && module.extent.start <= offset);
  const last = own.at(-1);
  return own.find((module) => module.extent.start === last?.extent.start);
}

/** The port that an instance names at a place. */
function portNamedAt(parent: Module, instance: Instance, pin: Span): ModulePort | undefined {
  const text = parent.source.text.slice(pin.start, pin.end);
  return instance.module.ports.find(({ name }) => name === text || `\\${name}` === text);
}

export function thingAt(circuit: Circuit, offset: number): NamedThing | undefined {
  const module = moduleAt(circuit, offset);
  if (!module) return undefined;
  if (contains(module.place, offset) && isSpelt(module.place, module.name))
    return moduleThing(circuit, module);
  for (const instance of module.instances) {
    if (contains(instance.span, offset)) return moduleThing(circuit, instance.module);
    const pin = instance.pins.find((span) => contains(span, offset));
    const port = pin && portNamedAt(module, instance, pin);
    if (port && !instance.module.isCell) return netThing(circuit, instance.module, port.nets);
  }
  const { net, start, end, count } = module.mentions;
  const nets: number[] = [];
  for (let row = 0; row < count; row++)
    if (start.data[row] <= offset && offset <= end.data[row]) nets.push(net.data[row]);
  return nets.length > 0 ? netThing(circuit, module, nets) : undefined;
}

function isSpelt({ source, start }: Place, name: string): boolean {
  return source.text.startsWith(name, start) || source.text.startsWith(`\\${name}`, start);
}

/** Every instance of modules of this name, with the module it stands in. */
function usesOf({ modules }: Circuit, name: string): [Module, Instance][] {
  return modules.flatMap((parent) =>
    parent.instances
      .filter((one) => one.module.name === name)
      .map((one): [Module, Instance] => [parent, one]),
  );
}

function distinct(occurrences: Occurrence[]): Occurrence[] {
  return [...new Map(occurrences.map((one) => [`${one.start} ${one.source.path}`, one])).values()];
}

function moduleThing(circuit: Circuit, module: Module): NamedThing {
  const definitions = module.isCell ? [] : [module.place];
  const all = [
    ...definitions.map((place) => ({ ...place, role: Role.Declares })),
    ...usesOf(circuit, module.name).map(([{ source }, { span }]) => ({
      source,
      start: span.start,
      end: span.end,
      role: Role.Reads,
    })),
  ];
  const occurrences = distinct(all.filter((one) => isSpelt(one, module.name)));
  const hasHiddenUses = all.some((one) => !isSpelt(one, module.name));
  return { kind: "module", name: module.name, module, occurrences, definitions, hasHiddenUses };
}

function netThing(circuit: Circuit, module: Module, nets: number[]): NamedThing {
  const symbol = symbolNet(module, nets[0]);
  const vector = module.vectorOf(symbol);
  const name = vector?.name ?? module.netNames[symbol];
  const { net, role, count } = module.mentions;
  const { text } = module.source;
  const wanted = new Set(nets);
  const all: Occurrence[] = [];
  const drivers: Occurrence[] = [];
  for (let row = 0; row < count; row++) {
    if (net.data[row] < symbol || net.data[row] >= symbol + (vector?.width ?? 1)) continue;
    const { source, start } = module.mentionPlace(row);
    const isEscaped = circuit.format === "verilog" && text[start] === "\\";
    all.push({ source, start, end: start + name.length + Number(isEscaped), role: role.data[row] });
    if (role.data[row] === Role.Drives && wanted.has(net.data[row]))
      drivers.push(all[all.length - 1]);
  }
  const isShorthand = (one: Occurrence): boolean =>
    circuit.format === "verilog" && one.source.text[one.start - 1] === ".";
  let hasHiddenUses = all.some((one) => !isSpelt(one, name) || isShorthand(one));
  for (const held of module.heldNets) hasHiddenUses ||= symbolNet(module, held) === symbol;
  for (const [parent, instance] of usesOf(circuit, module.name)) {
    for (const pin of instance.pins.filter(
      (span) => portNamedAt(parent, instance, span)?.name === name,
    )) {
      all.push({ source: parent.source, start: pin.start, end: pin.end, role: Role.Reads });
      hasHiddenUses ||=
        circuit.format === "verilog" &&
        !/^\s*\(/.test(parent.source.text.slice(pin.end, pin.end + 80));
    }
  }
  const definitions = distinct(
    drivers.length > 0 ? drivers : all.filter((one) => one.role === Role.Declares),
  );
  return {
    kind: "net",
    name,
    module,
    occurrences: distinct(all.filter((one) => isSpelt(one, name))),
    definitions,
    hasHiddenUses,
  };
}
