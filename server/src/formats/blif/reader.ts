import path from "node:path";
import { Table } from "../../netlist/netlist";
import { listBriefly } from "../../netlist/words";
import { closest, quote } from "../../runtime/errors";
import {
  isBlackbox,
  isFixedCell,
  isOptionalPin,
  isSupplyPin,
  makeBlackbox,
  variantOf,
} from "../cells/cell";
import { boxParameters, parametersKey, type PinWidths } from "../cells/parameters";
import { HierarchyPath, type ReadContext, reportingFaults } from "../design";
import { describePlace, ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import { type Module, type ModulePort, Role, type Supply } from "../module";
import type { Place, Source } from "../source";
import type { Binding, BlifFile, Call, Model } from "./model";
import { parseBlif } from "./parser";

/** Every model that has text, those of this file first and in its order. */
export function readBlif(source: Source, context: ReadContext): Module[] {
  return new Linker(context).link(parseBlif(source, context.diagnostics), source);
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
  private readonly bitPorts = new Map<Module, BitPorts>();
  private readonly configured = new Map<string, Module>();
  /** The files that have a `.param`. Yosys leaves them all out unless it is asked for them. */
  private readonly withParameters = new Set<Source>();

  constructor(private readonly context: ReadContext) {}

  link(file: BlifFile, source: Source): Module[] {
    this.collect(file, [path.resolve(source.path)]);
    this.markStubs();
    for (const model of this.models.values()) {
      reportingFaults(this.context.diagnostics, () => this.linkModel(model, model.module.place));
    }
    return [...this.models.values()].map((model) => model.module);
  }

  /** An empty model that is called, and has the name of a cell, is a black box that lacks its mark. */
  private markStubs(): void {
    for (const { calls } of this.models.values()) {
      for (const call of calls) {
        const module = this.models.get(call.model)?.module;
        if (!module || module.statementCount > 0 || isBlackbox(module)) continue;
        const isWiring = new Set(module.ports.map(({ name }) => name)).size < module.ports.length;
        if (!isWiring && this.context.cells.knows(call.model)) makeBlackbox(module);
      }
    }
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
      if (model.calls.some((call) => call.parameters.length > 0))
        this.withParameters.add(place.source);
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
      holdSupplyNets(model);
      return model.module;
    });
  }

  private resolve(call: Call): Module | undefined {
    const model = this.models.get(call.model);
    const { cells } = this.context;
    const { model: name, place, parameters } = call;
    if (model && !isBlackbox(model.module)) {
      const message = `The logic of ${quote(name)} is given, so a parameter has no effect on it.`;
      for (const one of parameters) this.context.diagnostics.add("ignored", one.place, message);
      return this.linkModel(model, place);
    }
    const use = [
      name,
      place,
      parameters,
      pinWidths(call),
      !this.withParameters.has(place.source),
    ] as const;
    // Yosys writes library cells as black boxes; a known cell says more.
    if (model)
      return cells.insteadOfStub(...use) ?? this.configure(this.linkModel(model, place), call);
    const cell = cells.find(...use);
    const fault = cell ? undefined : cells.unknown(name, place, this.models.keys());
    if (fault) throw fault;
    return cell;
  }

  /** A black box as this call sets it up. It shares all else with the model. */
  private configure(module: Module, call: Call): Module {
    const parameters = boxParameters(call.parameters);
    if (!parameters) return module;
    const key = `${module.name} ${parametersKey(call.parameters)}`;
    const boxes = module.boxes.map((box) => ({ ...box, parameters }));
    const variant = this.configured.get(key) ?? variantOf(module, { boxes });
    this.configured.set(key, variant);
    return variant;
  }

  private addBitPorts(module: Module): BitPorts {
    const ports = bitPortsOf(module);
    this.bitPorts.set(module, ports);
    return ports;
  }

  private leaveUncertain(model: Model, { net, netPlace }: Binding): void {
    model.module.uncertainNets.add(model.net(net));
    model.module.mention(model.net(net), netPlace.start, netPlace.end, Role.Reads);
  }

  private connect(model: Model, call: Call, callee: Module): void {
    const { diagnostics } = this.context;
    const { all, byName: ports } = this.bitPorts.get(callee) ?? this.addBitPorts(callee);
    const bound = new Set<ModulePort>();
    const connections = { input: [] as number[], output: [] as number[] };
    const supplies: Supply[] = [];
    let misnamed = false;
    for (const binding of call.bindings) {
      // A net that is both input and output of a model is bound twice, input first.
      const named =
        ports.get(binding.pin) ??
        (callee.isCell ? ports.get(binding.pin.replace(/\[0\]$/, "")) : undefined);
      const port = named?.find((candidate) => !bound.has(candidate));
      if (port) {
        bound.add(port);
        if (port.direction === "output" && binding.net === "unconn") continue;
        const net = model.net(binding.net);
        const role = port.direction === "input" ? Role.Reads : Role.Drives;
        model.module.mention(net, binding.netPlace.start, binding.netPlace.end, role);
        connections[port.direction].push(port.nets[0], net);
      } else if (isSupplyPin(callee, binding.pin)) {
        supplies.push({ pin: binding.pin, text: binding.net });
      } else {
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
    const open = all.filter(
      (port) => port.direction === "input" && !bound.has(port) && !isOptionalPin(callee, port.name),
    );
    if (open.length > 0 && !misnamed) {
      const names = listBriefly(open.map((port) => port.name));
      diagnostics.add(
        "wrong-pins",
        call.place,
        `Inputs of ${quote(callee.name)} are open: ${names}.`,
      );
    }
    if (isFixedCell(callee)) model.module.fixedStatements.add(call.statement);
    const name = call.name ?? `${callee.name}_${model.module.instances.length}`;
    model.module.addInstance(
      name,
      callee,
      [...connections.input, ...connections.output],
      call.place,
      call.bindings.map((binding) => binding.pinPlace),
    );
    if (supplies.length > 0)
      model.module.instances[model.module.instances.length - 1].supplies = supplies;
  }
}

/** The bits that a call connects to each pin, where `A[3]` is a bit of `A`. */
function pinWidths({ bindings }: Call): PinWidths {
  const widths = new Map<string, number>();
  for (const { pin } of bindings) {
    const [, bus = pin, index = 0] = (pin.endsWith("]") && /^(.+)\[(\d+)\]$/.exec(pin)) || [];
    widths.set(bus, Math.max(widths.get(bus) ?? 0, Number(index) + 1));
  }
  return widths;
}

/** A module's ports as BLIF connects them: one for each bit, and by name with the inputs first. */
interface BitPorts {
  all: ModulePort[];
  byName: Map<string, ModulePort[]>;
}

function bitPortsOf(module: Module): BitPorts {
  const all = module.ports.flatMap((port) =>
    port.nets.map((net) => ({ ...port, name: module.netNames[net], nets: [net] })),
  );
  const byName = new Map<string, ModulePort[]>();
  for (const port of all.toSorted((a, b) => a.direction.localeCompare(b.direction)))
    byName.set(port.name, [...(byName.get(port.name) ?? []), port]);
  return { all, byName };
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

/** No logic reads a net that feeds only supply pins, but a rewrite must leave it driven. */
function holdSupplyNets({ module, nets }: Model): void {
  for (const { text } of module.instances.flatMap(({ supplies }) => supplies ?? [])) {
    const net = nets.get(text);
    if (net !== undefined) module.heldNets.add(net);
  }
}
