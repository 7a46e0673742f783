import { type Module, statementsWithBoxes } from "./module";

/**
 * For each module that is instantiated, apart from the top: the nets whose value can reach an output
 * of the design, or a box, through some instance of it. An instance counts as needing all its inputs
 * if any of its outputs is needed.
 */
export function neededNets(modules: Module[], top: Module): Map<Module, Uint8Array> {
  const needed = new Map<Module, Uint8Array>();
  const order: Module[] = [];
  const seen = new Set<Module>();
  const visit = (module: Module): void => {
    if (seen.has(module)) return;
    seen.add(module);
    for (const { module: inner } of module.instances) {
      if (inner.isCell) continue;
      if (inner !== top && !needed.has(inner))
        needed.set(inner, new Uint8Array(inner.netNames.length));
      visit(inner);
    }
    order.push(module);
  };
  modules.forEach(visit);
  for (const module of order.reverse()) {
    const marks = needed.get(module);
    const isRoot = (net: number): boolean => !marks || marks[net] === 1;
    const cone = coneOf(module, module.ports.flatMap(({ nets }) => nets).filter(isRoot));
    if (marks) marks.set(cone);
    for (const { module: inner, connections } of module.instances) {
      const ports = needed.get(inner);
      for (let at = 0; ports && at < connections.length; at += 2)
        ports[connections[at]] |= cone[connections[at + 1]];
    }
  }
  return needed;
}

/** Marks the nets that these, and the module's boxes, depend on. */
function coneOf(module: Module, roots: number[]): Uint8Array {
  const { operations, instances } = module;
  const sources = new Map<number, number[]>();
  for (let row = 0; row < operations.length; row += 4)
    sources.set(operations.data[row], [operations.data[row + 2], operations.data[row + 3]]);
  const stack = [...roots, ...module.boxes.flatMap(({ inputs }) => inputs.map(({ net }) => net))];
  const holders = new Set(statementsWithBoxes(module));
  for (const { module: inner, connections, statement } of instances) {
    const driven = new Set(
      inner.ports.flatMap(({ direction, nets }) => (direction === "output" ? nets : [])),
    );
    const given = new Set(
      inner.ports.flatMap(({ direction, nets }) => (direction === "input" ? nets : [])),
    );
    const outer = (ports: Set<number>): number[] =>
      connections.filter((_, at) => at % 2 === 1 && ports.has(connections[at - 1]));
    const inputs = outer(given);
    for (const net of outer(driven)) if (!sources.has(net)) sources.set(net, inputs);
    if (holders.has(statement)) for (const net of inputs) stack.push(net);
  }
  const cone = new Uint8Array(module.netNames.length);
  const expanded = new Set<number[]>();
  for (let net = stack.pop(); net !== undefined; net = stack.pop()) {
    cone[net] = 1;
    const next = sources.get(net);
    if (!next || expanded.has(next)) continue;
    expanded.add(next);
    for (const one of next) stack.push(one);
  }
  return cone;
}
