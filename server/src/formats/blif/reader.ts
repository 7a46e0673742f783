import path from "node:path";
import { Table } from "../../netlist/netlist";
import { listBriefly } from "../../netlist/words";
import { closest, quote } from "../../runtime/errors";
import { isSupplyPin } from "../cells/cell";
import { HierarchyPath, type ParsedFile, type ReadContext, reportingFaults } from "../design";
import { describePlace, ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import { type Module, type ModulePort, Role } from "../module";
import type { Place, Source } from "../source";
import { type Binding, type BlifFile, type Call, type Model, parseBlif } from "./parser";

export function readBlif(source: Source, context: ReadContext): ParsedFile {
  const file = parseBlif(source, context.diagnostics);
  return { directives: file.directives, link: () => new Linker(context).link(file, source) };
}

/** Yosys's `-impltf` uses these without defining them; VTR names a dangling input `unconn`. */
const IMPLICIT_CONSTANTS = new Map<string, number>([
  ["$false", Table.Zero],
  ["$true", Table.One],
  ["$undef", Table.Zero],
  ["unconn", Table.Zero],
]);

/** Connects each `.subckt` and `.gate` to its model or cell. */
class Linker {
  private readonly models = new Map<string, Model>();
  private readonly linked = new Set<Model>();
  private readonly searched = new Set<string>();
  private readonly hierarchy = new HierarchyPath();
  private readonly portsByName = new Map<Module, Map<string, ModulePort[]>>();

  constructor(private readonly context: ReadContext) {}

  link(file: BlifFile, source: Source): Module[] {
    this.collect(file, [path.resolve(source.path)]);
    for (const model of this.models.values()) {
      reportingFaults(this.context.diagnostics, () => this.linkModel(model, model.module.place));
    }
    return [...this.models.values()].map((model) => model.module);
  }

  /** Gathers the models of a file and of the files it searches. `chain` leads to this file. */
  private collect(file: BlifFile, chain: string[]): void {
    const { diagnostics, files } = this.context;
    for (const model of file.models) {
      const { name, place } = model.module;
      const first = this.models.get(name)?.module.place;
      const message = first && `${quote(name)} is already defined, at ${describePlace(first)}.`;
      if (message) diagnostics.add("duplicate-name", place, message);
      else this.models.set(name, model);
    }
    for (const place of file.searches) {
      reportingFaults(diagnostics, () => {
        const name = place.source.text.slice(place.start, place.end).replace(/^"(.*)"$/, "$1");
        const source = files.named(name, place);
        const absolute = path.resolve(source.path);
        if (chain.includes(absolute) || chain.length > LIMITS.includeDepth) {
          throw new ReadFault("recursive-model", place, `${quote(name)} searches itself.`);
        }
        if (this.searched.has(absolute)) return;
        this.searched.add(absolute);
        this.collect(parseBlif(source, diagnostics), [...chain, absolute]);
      });
    }
  }

  private linkModel(model: Model, namedAt: Place): Module {
    return this.hierarchy.enter(model.module.name, namedAt, () => {
      if (this.linked.has(model)) return model.module;
      this.linked.add(model);
      for (const call of model.calls) {
        const callee = reportingFaults(this.context.diagnostics, () => this.resolve(call));
        model.module.resumeStatement(call.statement);
        if (callee) this.connect(model, call, callee);
        else for (const binding of call.bindings) this.leaveUncertain(model, binding);
      }
      defineImplicitConstants(model);
      return model.module;
    });
  }

  private resolve(call: Call): Module | undefined {
    const model = this.models.get(call.model);
    const { cells } = this.context;
    // Yosys writes library cells as black boxes; a known cell says more.
    const isBlackbox = model?.module.boxes[0]?.kind === "blackbox";
    const cell = model && !isBlackbox ? undefined : cells.find(call.model, call.place);
    const callee = cell ?? (model && this.linkModel(model, call.place));
    const fault = callee ? undefined : cells.unknown(call.model, call.place, this.models.keys());
    if (fault) throw fault;
    return callee;
  }

  private leaveUncertain(model: Model, { net, netPlace }: Binding): void {
    model.module.uncertainNets.add(model.net(net));
    model.module.mention(model.net(net), netPlace.start, netPlace.end, Role.Reads);
  }

  private connect(model: Model, call: Call, callee: Module): void {
    const { diagnostics } = this.context;
    const ports = this.portsOf(callee);
    const bound = new Set<ModulePort>();
    const connections = { input: [] as number[], output: [] as number[] };
    let misnamed = false;
    for (const binding of call.bindings) {
      // A net that is both input and output of a model is bound twice, input first.
      const port = ports.get(binding.pin)?.find((candidate) => !bound.has(candidate));
      if (port) {
        bound.add(port);
        if (port.direction === "output" && binding.net === "unconn") continue;
        const net = model.net(binding.net);
        const role = port.direction === "input" ? Role.Reads : Role.Drives;
        model.module.mention(net, binding.netPlace.start, binding.netPlace.end, role);
        connections[port.direction].push(port.nets[0], net);
      } else if (!isSupplyPin(callee, binding.pin)) {
        misnamed = true;
        this.leaveUncertain(model, binding);
        const pins = [...ports.keys()];
        const message = ports.has(binding.pin)
          ? `Pin ${quote(binding.pin)} is connected twice.`
          : `${quote(callee.name)} has no pin ${quote(binding.pin)}. It has ${listBriefly(pins, 12)}.`;
        const suggestion = ports.has(binding.pin) ? undefined : closest(binding.pin, pins);
        diagnostics.add("wrong-pins", binding.pinPlace, message, suggestion);
      }
    }
    const open = callee.ports.filter((port) => port.direction === "input" && !bound.has(port));
    if (open.length > 0 && !misnamed && callee.boxes[0]?.kind !== "blackbox") {
      const names = listBriefly(open.map((port) => port.name));
      diagnostics.add(
        "wrong-pins",
        call.place,
        `Inputs of ${quote(callee.name)} are open: ${names}.`,
      );
    }
    const name = call.name ?? `${callee.name}_${model.module.instances.length}`;
    model.module.addInstance(
      name,
      callee,
      [...connections.input, ...connections.output],
      call.place,
      call.bindings.map((binding) => binding.pinPlace),
    );
  }

  private portsOf(module: Module): Map<string, ModulePort[]> {
    let ports = this.portsByName.get(module);
    if (!ports) {
      this.portsByName.set(module, (ports = new Map()));
      for (const port of module.ports.toSorted((a, b) => a.direction.localeCompare(b.direction))) {
        ports.set(port.name, [...(ports.get(port.name) ?? []), port]);
      }
    }
    return ports;
  }
}

function defineImplicitConstants({ module, nets }: Model): void {
  const { mentions } = module;
  for (const [name, table] of IMPLICIT_CONSTANTS) {
    const net = nets.get(name);
    if (net === undefined) continue;
    const drives = (named: number, row: number): boolean =>
      named === net && mentions.role.data[row] === Role.Drives;
    if (mentions.net.view().some(drives)) continue;
    module.resumeStatement(-1);
    module.addOperation(net, table, 0, 0);
    module.implicitNets.add(net);
  }
}
