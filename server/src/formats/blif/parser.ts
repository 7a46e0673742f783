import { type LatchKind, type Pin, Table } from "../../netlist/netlist";
import { closest, quote } from "../../runtime/errors";
import { makeBlackbox } from "../cells/cell";
import { blifValue } from "../cells/parameters";
import type { Diagnostics } from "../diagnostics";
import { Module, Role } from "../module";
import type { Place, Source } from "../source";
import { Cover } from "./cover";
import { type Binding, type BlifFile, Model } from "./model";
import { Scanner } from "./scanner";

/** Timing and layout annotations of SIS and ABC, which do not change the logic. */
const ANNOTATIONS = new Set(
  `.area .delay .wire_load_slope .wire .input_arrival .default_input_arrival .output_required
   .default_output_required .input_drive .default_input_drive .output_load .default_output_load
   .max_input_load .default_max_input_load .cycle .clock_event .and_gate_delay .input_required
   .output_arrival .latch_order .attrib .no_merge`.split(/\s+/),
);

export const BLIF_COMMANDS = `.model .inputs .outputs .names .subckt .gate .latch .clock .conn
  .cname .attr .param .blackbox .search .exdc .end`.split(/\s+/);

const LATCH_KINDS = ["re", "fe", "ah", "al", "as"];
const DOT = 46;

export function parseBlif(source: Source, diagnostics: Diagnostics): BlifFile {
  return new Parser(source, diagnostics).parse();
}

class Parser {
  private readonly line: Scanner;
  private readonly cover: Cover;
  private readonly models: Model[] = [];
  private readonly searches: Place[] = [];
  private current?: Model;
  private readonly declared = { input: new Set<number>(), output: new Set<number>() };
  /** After a faulty command, its rows are passed over rather than reported one by one. */
  private skippingRows = false;

  constructor(
    private readonly source: Source,
    private readonly diagnostics: Diagnostics,
  ) {
    this.line = new Scanner(source);
    this.cover = new Cover(diagnostics);
  }

  parse(): BlifFile {
    const { line, cover } = this;
    while (line.nextLine()) {
      if (this.source.text.charCodeAt(line.start) === DOT) {
        if (this.current) cover.close(this.current.module);
        this.skippingRows = false;
        this.command(line.word(0));
      } else if (this.current && cover.output !== 0) {
        cover.addRow(this.current.module, line);
        this.extendStatement(this.current.module);
      } else if (!this.skippingRows) {
        const message = `${quote(line.word(0))} is neither a command nor a row under '.names'.`;
        this.diagnostics.add("syntax", line.linePlace(), message);
      }
      if (this.current && line.count > 0) this.current.module.extent.end = line.end;
    }
    if (this.current) cover.close(this.current.module);
    return { models: this.models, searches: this.searches };
  }

  private command(keyword: string): void {
    switch (keyword) {
      case ".names":
        return this.names(this.model());
      case ".model":
        return void this.openModel(this.line.count > 1 ? this.line.word(1) : undefined);
      case ".inputs":
      case ".input":
      case ".clock":
        return this.ports(this.model(), "input", keyword === ".clock");
      case ".outputs":
      case ".output":
        return this.ports(this.model(), "output", false);
      case ".subckt":
      case ".gate":
        return this.call(this.model());
      case ".latch":
        return this.latch(this.model());
      case ".conn":
      case ".barbuf":
        return this.connection(this.model());
      case ".cname":
      case ".attr":
      case ".param":
        return this.attribute(this.model(), keyword);
      case ".blackbox":
        return makeBlackbox(this.model().module);
      case ".search":
        if (this.line.count < 2) return this.reject("'.search' needs a file name.");
        return void this.searches.push(this.line.place(1, this.line.count - 1));
      case ".exdc":
        return this.skipDontCares();
      case ".end":
        return this.closeModel();
      default:
        if (!ANNOTATIONS.has(keyword)) this.unknownCommand(keyword);
    }
  }

  private unknownCommand(keyword: string): void {
    const { line, diagnostics } = this;
    this.skippingRows = true;
    if (keyword === ".start_kiss" || keyword === ".mlatch") {
      const message = `'${keyword}' is not supported. Synthesise it to '.names' and '.latch' first.`;
      return diagnostics.add("unsupported", line.place(0), message);
    }
    const message = `${quote(keyword)} is not a BLIF command.`;
    diagnostics.add("syntax", line.place(0), message, closest(keyword, BLIF_COMMANDS));
    for (let word = 1; word < line.count; word++) {
      this.current?.module.uncertainNets.add(this.current.net(line.word(word)));
    }
  }

  /** The open model. As in SIS, `.model` may be left out at the top of a file. */
  private model(): Model {
    if (this.current) return this.current;
    if (this.models.length > 0) this.reject("This comes after '.end', outside any model.");
    return this.openModel(undefined);
  }

  private openModel(name: string | undefined): Model {
    const { line } = this;
    const module = new Module(name ?? "top", line.place(name === undefined ? 0 : 1));
    module.extent = { start: line.start, end: line.end };
    this.declared.input.clear();
    this.declared.output.clear();
    this.current = new Model(module);
    this.models.push(this.current);
    return this.current;
  }

  private closeModel(): void {
    if (this.current) this.current.module.extent.end = this.line.end;
    this.current = undefined;
  }

  private reject(message: string): void {
    this.diagnostics.add("syntax", this.line.linePlace(), message);
    this.skippingRows = true;
  }

  private mention(model: Model, word: number, role: Role): number {
    const { line } = this;
    const net = model.net(line.word(word));
    model.module.mention(net, line.starts.data[word], line.ends.data[word], role);
    return net;
  }

  private extendStatement(module: Module): void {
    module.statementEnds.data[module.statementCount - 1] = this.line.end;
  }

  private ports(model: Model, direction: "input" | "output", isClock: boolean): void {
    const { line } = this;
    model.module.resumeStatement(-1);
    for (let word = 1; word < line.count; word++) {
      const name = line.word(word);
      if (!this.declared[direction].has(model.net(name))) {
        const net = this.mention(model, word, direction === "input" ? Role.Drives : Role.Reads);
        this.declared[direction].add(net);
        const span = line.place(word);
        model.module.ports.push({ name, direction, nets: [net], signed: false, span });
      } else if (!isClock) {
        const message = `${quote(name)} is already an ${direction}.`;
        this.diagnostics.add("duplicate-name", line.place(word), message);
      }
    }
  }

  private names(model: Model): void {
    const { line, cover } = this;
    if (line.count < 2) return this.reject("'.names' needs at least the net that it drives.");
    model.module.beginStatement(line.start, line.end);
    const last = line.count - 1;
    if (cover.fanins.length !== last - 1) cover.fanins.length = last - 1;
    for (let word = 1; word < last; word++) {
      cover.fanins[word - 1] = this.mention(model, word, Role.Reads);
    }
    cover.open(this.mention(model, last, Role.Drives));
  }

  private connection(model: Model): void {
    const { line } = this;
    if (line.count !== 3) return this.reject(`Expected '${line.word(0)} FROM TO'.`);
    model.module.beginStatement(line.start, line.end);
    const from = this.mention(model, 1, Role.Reads);
    model.module.addOperation(this.mention(model, 2, Role.Drives), Table.Buffer, from, 0);
  }

  private call(model: Model): void {
    const { line } = this;
    if (line.count < 2) return this.reject(`Expected '${line.word(0)} MODEL PIN=NET …'.`);
    const bindings: Binding[] = [];
    // Some writers give a one- or two-input cell of Yosys by position, the output last.
    const isPositional =
      line.word(1).startsWith("$") &&
      (line.count === 4 || line.count === 5) &&
      !this.source.text.slice(line.start, line.end).includes("=");
    for (let word = 2; word < line.count; word++) {
      const [text, place] = [line.word(word), line.place(word)];
      const equals = text.indexOf("=");
      if (isPositional) {
        bindings.push({
          pin: word === line.count - 1 ? "Y" : "AB"[word - 2],
          pinPlace: { ...place, end: place.start },
          net: text,
          netPlace: place,
        });
        continue;
      }
      if (equals < 1 || equals === text.length - 1) {
        this.diagnostics.add("syntax", place, `Expected PIN=NET, found ${quote(text)}.`);
        continue;
      }
      const pinPlace = { ...place, end: place.start + equals };
      const netPlace = { ...place, start: pinPlace.end + 1 };
      bindings.push({
        pin: text.slice(0, equals),
        pinPlace,
        net: text.slice(equals + 1),
        netPlace,
      });
    }
    const statement = model.module.beginStatement(line.start, line.end);
    model.calls.push({
      model: line.word(1),
      place: line.place(1),
      bindings,
      parameters: [],
      statement,
    });
  }

  private latch(model: Model): void {
    const { line } = this;
    const hasClock = line.count >= 5;
    const kind = hasClock ? line.word(3) : "global";
    const init = line.count % 2 === 0 ? line.word(line.count - 1) : "3";
    const wellFormed = line.count >= 3 && line.count <= 6 && /^[0-3]$/.test(init);
    if (!wellFormed || (hasClock && !LATCH_KINDS.includes(kind))) {
      return this.reject("Expected '.latch INPUT OUTPUT [re|fe|ah|al|as CLOCK] [0|1|2|3]'.");
    }
    model.module.beginStatement(line.start, line.end);
    const inputs: Pin[] = [{ name: "D", net: this.mention(model, 1, Role.Reads) }];
    const outputs: Pin[] = [{ name: "Q", net: this.mention(model, 2, Role.Drives) }];
    if (hasClock && line.word(4) !== "NIL") {
      inputs.push({ name: "C", net: this.mention(model, 4, Role.Reads) });
    }
    model.module.addBox({
      kind: kind as LatchKind,
      model: "",
      init: Number(init),
      inputs,
      outputs,
    });
  }

  /** Extended BLIF: these describe the statement above, and go wherever it goes. */
  private attribute({ module, calls }: Model, keyword: string): void {
    const { line } = this;
    if (module.statementCount > 0) this.extendStatement(module);
    const last = calls.at(-1);
    const call = last?.statement === module.statementCount - 1 ? last : undefined;
    if (call && keyword === ".cname" && line.count > 1) call.name = line.word(1);
    if (keyword !== ".param") return;
    const place = line.linePlace();
    if (!call) {
      const message = "Only a '.subckt' or a '.gate' takes parameters, so this has no effect.";
      return this.diagnostics.add("ignored", place, message);
    }
    const value =
      line.count > 2 && blifValue(this.source.text.slice(line.starts.data[2], line.end));
    if (!value)
      return this.reject(
        "Expected '.param NAME VALUE', with bits, a number or a string in quotes.",
      );
    call.parameters.push({ ...value, name: line.word(1), place });
  }

  /** A bound that holds on every input also holds on those that are cared about. */
  private skipDontCares(): void {
    const { line } = this;
    const message = "External don't-cares are not used: errors are measured on every input.";
    this.diagnostics.add("ignored", line.place(0), message);
    while (line.nextLine()) {
      const keyword = line.word(0);
      if (keyword === ".end" || keyword === ".model") return this.command(keyword);
    }
  }
}
