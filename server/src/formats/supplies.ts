// The power and ground pins of new cells, which are connected as those of the old cells are.
import type { Circuit } from "./circuit";
import type { Instance, Supply } from "./module";

/**
 * Returns a function from a new cell, and the statement that it takes the place of, to its supply
 * pins. That statement's own supplies come first, since a design may have several.
 */
export function supplyChooser({ top, cells }: Circuit): (cell: string, near: number) => Supply[] {
  const byStatement = new Map<number, Supply[]>();
  const anywhere = new Map<string, Supply>();
  for (const instance of top.instances) {
    const supplies = cellSupplies(instance);
    if (supplies.length > 0 && isGate(instance)) byStatement.set(instance.statement, supplies);
    for (const one of supplies) if (!anywhere.has(one.pin)) anywhere.set(one.pin, one);
  }
  if (anywhere.size === 0) return () => [];
  const [usual = [...anywhere.values()]] = byStatement.values();
  const listed = new Map(cells.libraryCells.map(({ name, supplies }) => [name, supplies]));
  return (cell, near) => {
    const model = byStatement.get(near) ?? usual;
    const connected = (pin: string): Supply | undefined =>
      model.find((one) => one.pin === pin) ?? anywhere.get(pin);
    const pins = listed.get(cell);
    return pins?.length ? pins.flatMap((pin) => connected(pin) ?? []) : model;
  };
}

/** Taps, fillers and flip-flops may have other supply pins than gates do. */
function isGate({ module }: Instance): boolean {
  return module.boxes.length === 0 && module.ports.some((port) => port.direction === "output");
}

const insideCache = new WeakMap<Instance["module"], Supply[]>();

/** The supplies of a cell, or of a gate inside a module, as the instance's own module names them. */
function cellSupplies({ module, supplies = [] }: Instance): Supply[] {
  if (module.isCell) return supplies;
  let inside = insideCache.get(module);
  if (!inside) {
    const all = module.instances.filter(isGate).map(cellSupplies);
    insideCache.set(module, (inside = all.find((one) => one.length > 0) ?? []));
  }
  return inside.flatMap(({ pin, text, level }) => {
    const outer = supplies.find((one) => one.pin === text.trim());
    if (outer) return [{ ...outer, pin }];
    return level === undefined ? [] : [{ pin, text: `1'b${level}`, level }];
  });
}
