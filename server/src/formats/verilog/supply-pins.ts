import { isBlackbox, isSupplyName, isSupplyPin } from "../cells/cell";
import { type Instance, type Module, type ModulePort, Role, type Supply } from "../module";
import type { Source } from "../source";
import { spellIdentifier } from "./keywords";
import type { Lowering } from "./lowering";
import type { Connection, Item } from "./syntax";

/** Notes what an instance's supply pins are connected to, and keeps those nets from a rewrite. */
export function noteSupplies(
  { module, scope }: Lowering,
  instance: Instance,
  connections: Connection[],
  conditional: Supply[] = [],
): void {
  const callee = instance.module;
  const feeding = callee.isCell ? undefined : fedPorts(callee);
  if (feeding?.size === 0) return;
  const pinAt = connections[0]?.pin ? [] : pinsByPosition(callee);
  const supplies = connections.flatMap(({ pin, value }, position): Supply[] => {
    const name = pin?.name ?? pinAt[position];
    const isSupply = feeding
      ? feeding.has(name)
      : !isPort(callee, name) && isSupplyPin(callee, name);
    if (!value || !isSupply) return [];
    const written = module.source.text.slice(value.start, value.end);
    if (value.kind === "number") return [{ pin: name, text: written, level: Number(value.value) }];
    if (value.kind !== "reference") return [];
    const signal = scope.signals.get(value.name);
    if (signal && !signal.isParameter) for (const bit of signal.bits) module.heldNets.add(bit >> 1);
    const text = value.first ? written : spellIdentifier(value.name);
    return [{ pin: name, text, level: signal?.level }];
  });
  const always = supplies.filter(({ pin }) => !conditional.some((one) => one.pin === pin));
  if (always.length + conditional.length > 0) instance.supplies = [...always, ...conditional];
}

const PIN = /\.\s*(\w+)\s*\(([^()`]*)\)/g;

/** The supply pins under an instance's `ifdef, if that is all that the preprocessor does to it. */
export function conditionalSupplies({ text }: Source, item: Item): Supply[] | undefined {
  if (item.kind !== "instances" || !item.generated || item.instances.length > 1) return undefined;
  const [, condition, list] =
    /^[^`]*`ifdef\s+(\w+)([^`]*)`endif[^`]*$/.exec(text.slice(item.start, item.end)) ?? [];
  if (!condition || /[^\s,]/.test(list.replace(PIN, ""))) return undefined;
  const supplies = [...list.matchAll(PIN)].map(([, pin, net]) => ({ pin, text: net, condition }));
  const isPlain = !text.slice(item.start, item.end).includes("translate_");
  return isPlain && supplies.every(({ pin }) => isSupplyName(pin)) ? supplies : undefined;
}

const readCache = new WeakMap<Module, Set<number>>();

/** Whether an input of a module with text reaches no logic, so that an instance may leave it open. */
export function isIdleInput(module: Module, port: ModulePort): boolean {
  if (module.isCell || isBlackbox(module) || port.direction !== "input") return false;
  const { net, role } = module.mentions;
  const read =
    readCache.get(module) ?? new Set(net.view().filter((_, row) => role.data[row] === Role.Reads));
  readCache.set(module, read);
  return port.nets.every((one) => !read.has(one));
}

/** Whether it feeds only supply pins. What it is connected to is then no logic either. */
export function isSupplyInput(module: Module, port: ModulePort): boolean {
  return !module.isCell && fedPorts(module).has(port.name) && isIdleInput(module, port);
}

function isPort(module: Module, pin: string): boolean {
  return module.ports.some(({ name }) => name === pin);
}

function pinsByPosition({ ports, supplyPorts }: Module): string[] {
  const names = ports.map(({ name }) => name);
  for (const { name, position } of supplyPorts) names.splice(position, 0, name);
  return names;
}

const fedCache = new WeakMap<Module, Set<string>>();

/** A module's ports that bring it power, which may be declared as inputs. */
function fedPorts(module: Module): Set<string> {
  let names = fedCache.get(module);
  if (!names) {
    const inner = module.instances.flatMap(({ supplies = [] }) => supplies);
    names = new Set([
      ...module.supplyPorts.map(({ name }) => name),
      ...inner.map(({ text }) => text),
    ]);
    fedCache.set(module, names);
  }
  return names;
}
