// Which statements lead from the top to an instance, and what they give its parameters.
import { spellIdentifier } from "../../../formats/verilog/keywords";
import type { ModuleParameter } from "../../../formats/module";
import type { Draft } from "../../rtl/draft";
import { type Instantiation, instantiations } from "../../rtl/header";
import type { Prepared } from "../../rtl/prepare";
import type { Route, UnitText } from "./design-text";
import { guardsOf, macroGuardsOf } from "./guards";
import { passOf } from "./loops";
import { type Given, Scope } from "./scope";
import { SourceFiles } from "./spans";
import { ReadUnit } from "./unit";

/** A route, with what holds in its instances. */
export interface Stop {
  route: number;
  scope: Scope;
  /** Why no edit can make its instances differ from the others of their module. */
  fixed?: string;
}

export interface Found {
  stop: Stop;
  instance: string;
  /** The pass of the nearest generate loop around it. */
  pass?: number;
}

interface Child {
  use: Instantiation;
  module: Draft;
  /** Of the generate blocks that it is in. */
  labels: string[];
}

export class Hierarchy {
  readonly files = new SourceFiles();
  readonly units: UnitText[] = [];
  readonly routes: Route[] = [];
  readonly top: Stop;
  private readonly read = new Map<Draft["unit"], ReadUnit>();
  private readonly numbers = new Map<ReadUnit, number>();
  private readonly children = new Map<ReadUnit, Map<string, Child[]>>();
  private readonly stops = new Map<string, Stop>();
  private readonly soles = new Map<ReadUnit, Found | undefined>();
  private readonly shared: Scope[] = [];

  constructor(
    private readonly prepared: Prepared,
    parameters: ModuleParameter[],
  ) {
    const top = this.unitOf(prepared.top);
    const given = new Map(parameters.map(({ name, value }) => [name, value]));
    this.top = this.stopAt(new Scope(top, given, this.shared));
    if (parameters.length > 0 && !this.units[0].start)
      this.top.fixed = "a macro or an `ifdef leaves no place after the top's parameters";
    for (const draft of prepared.sheet.drafts) {
      this.files.numberOf(draft.unit.place.source);
      if (draft.unit.kind === "package" || draft.unit.kind === "loose")
        this.shared.push(new Scope(this.unitOf(draft), new Map(), this.shared));
    }
  }

  unitOf(draft: Draft): ReadUnit {
    let unit = this.read.get(draft.unit);
    if (!unit) this.read.set(draft.unit, (unit = new ReadUnit(draft, this.files)));
    return unit;
  }

  /** The conditions under which the top's text is what was proved. */
  guardsFor(parameters: ModuleParameter[], operands: Map<string, boolean>): string[] {
    const units = [...this.numbers.keys()];
    const macros = macroGuardsOf(units, this.units[0].start);
    if (macros.length > 0) for (const unit of this.units) unit.mayVary = true;
    return [...guardsOf(this.top.scope, parameters, operands), ...macros];
  }

  /** The instance of a unit that a scope, such as `gen[0].u.block`, lies in. */
  find(unit: ReadUnit, path: string): Found | undefined {
    const scope = this.shared.find((one) => one.unit === unit);
    if (scope) return { stop: this.sharedStop(scope), instance: "" };
    const parts = path === "" ? [] : path.split(".");
    let found: Found | undefined;
    const pending: { stop: Stop; depth: number; pass?: number }[] = [{ stop: this.top, depth: 0 }];
    for (const { stop, depth, pass } of pending) {
      if (stop.scope.unit === unit)
        found = { stop, pass, instance: parts.slice(0, depth).join(".") };
      const [labels, indices] = [[] as string[], [] as number[]];
      for (let at = depth; at < parts.length; at++) {
        const name = parts[at].replace(/(\[-?\d+\])+$/, "");
        const named = this.childrenOf(stop.scope.unit).get(name) ?? [];
        const fitting = named.filter((child) => child.labels.join() === labels.join());
        for (const module of new Set(fitting.map((child) => child.module))) {
          const group = fitting.filter((child) => child.module === module);
          const child = this.childStop(stop, group);
          const isLooped = this.routes[child.route].pass !== undefined;
          pending.push({ stop: child, depth: at + 1, pass: isLooped ? passOf(indices) : pass });
        }
        if (!/^genblk\d+$/.test(name)) labels.push(name);
        if (name !== parts[at]) indices.push(parseInt(parts[at].slice(name.length + 1)));
      }
    }
    return found;
  }

  /** The one instance of a unit, if just one chain of statements leads to it. */
  findSole(unit: ReadUnit): Found | undefined {
    if (this.soles.has(unit)) return this.soles.get(unit);
    const paths = new Map<ReadUnit, Set<string>>([[this.top.scope.unit, new Set([""])]]);
    // A unit is visited again when it gains a second path, and more than two say nothing new.
    const pending = new Set(paths.keys());
    for (const parent of pending) {
      pending.delete(parent);
      for (const [name, children] of this.childrenOf(parent))
        for (const { module, labels } of children) {
          const child = this.unitOf(module);
          const own = paths.get(child) ?? new Set<string>();
          const { size } = own;
          for (const above of paths.get(parent) ?? [])
            if (own.size < 2) own.add([above, ...labels, name].filter(Boolean).join("."));
          paths.set(child, own);
          if (own.size > size) pending.add(child);
        }
    }
    const [path, other] = paths.get(unit) ?? [];
    const isSole = path !== undefined && other === undefined;
    return this.soles.set(unit, isSole ? this.find(unit, path) : undefined).get(unit);
  }

  private sharedStop(scope: Scope): Stop {
    const key = `shared ${this.shared.indexOf(scope)}`;
    if (!this.stops.has(key)) this.stops.set(key, this.stopAt(scope));
    return this.stops.get(key) as Stop;
  }

  private childStop(parent: Stop, group: Child[]): Stop {
    const [{ use, module }] = group;
    const key = `${parent.route} ${use.at}`;
    let stop = this.stops.get(key);
    if (stop) return stop;
    const unit = this.unitOf(module);
    const names = unit.openings.header.parameters.map(({ name }) => name);
    const given = new Map<string, Given>();
    use.overrides.forEach(({ name, value }, position) => {
      if (value.from < value.to) given.set(name ?? names[position], { scope: parent.scope, value });
    });
    stop = this.stopAt(new Scope(unit, given, this.shared));
    this.stops.set(key, stop);
    const { openings, loops } = parent.scope.unit;
    const opened = group.map((one) => openings.ofInstance(one.use, names.map(spellIdentifier)));
    const route = this.routes[stop.route];
    route.parent = parent.route;
    if (group.length === 1) route.pass = loops.passText(use.at);
    route.statements = opened.filter((one) => one !== undefined);
    stop.fixed = parent.fixed;
    if (module.unit.kind !== "module") stop.fixed = "it is in an interface";
    else if (route.unit === 0) stop.fixed = "it is in an instance of the top inside itself";
    else if (opened.includes(undefined) || !this.units[route.unit].opening)
      stop.fixed = `a macro wrote the header or the instance of '${module.unit.name}'`;
    return stop;
  }

  private stopAt(scope: Scope): Stop {
    const { unit } = scope;
    const { kind } = unit.draft.unit;
    if (!this.numbers.has(unit)) {
      this.numbers.set(unit, this.units.length);
      const { openings } = unit;
      const opening = kind === "module" ? openings.ofUnit() : undefined;
      const mayVary = kind === "module" && openings.header.parameters.length > 0;
      this.units.push({ mayVary, start: openings.homeAfterParameters(), opening });
    }
    const route = this.routes.push({ unit: this.numbers.get(unit) ?? 0, statements: [] }) - 1;
    return { route, scope };
  }

  /** By the names of the instances. */
  private childrenOf(unit: ReadUnit): Map<string, Child[]> {
    let children = this.children.get(unit);
    if (children) return children;
    this.children.set(unit, (children = new Map<string, Child[]>()));
    const { draft } = unit;
    const { words } = draft;
    const blocks = draft.where((word) => word === "begin");
    for (const use of instantiations(draft, this.prepared.modules)) {
      const labels = blocks
        .filter((at) => at < use.at && use.at < draft.after(at))
        .flatMap((at) => (words[at + 1] === ":" ? [draft.nameAt(at + 2)] : []));
      const module = this.prepared.modules.get(draft.nameAt(use.at)) as Draft;
      const to = draft.next(";", use.at);
      for (const at of draft.outermost({ from: use.at + 1, to })) {
        if (!draft.isName(at)) continue;
        const name = draft.nameAt(at);
        children.set(name, [...(children.get(name) ?? []), { use, module, labels }]);
      }
    }
    return children;
  }
}
