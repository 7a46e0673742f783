// The Verilog files of a design, and which definition each name means. Netlists and RTL share it.
import path from "node:path";
import { quote } from "../../runtime/errors";
import { type ReadContext, reportingFaults } from "../design";
import { describePlace, Diagnostics, ReadFault } from "../diagnostics";
import { addLibraries, collectDirectives } from "../directives";
import { LIMITS } from "../limits";
import type { Place, Source } from "../source";
import { Token, verilogDirectives } from "./lexer";
import { type Macros, startingMacros } from "./macros";
import { Outline, type Unit } from "./outline";
import { ExpansionOverflow, Preprocessor } from "./preprocessor";
import { definitionTexts, SourceIndex } from "./siblings";

/** A preprocessed file. `Parsed` is what the caller made of its tokens. */
export interface CompiledFile<Parsed> {
  source: Source;
  tokens: Preprocessor;
  outline: Outline;
  definitions: Map<string, Definition<Parsed>>;
  /** Its faults, which count only if the design uses it. */
  diagnostics: Diagnostics;
  parsed: Parsed;
}

export interface Definition<Parsed> {
  unit: Unit;
  file: CompiledFile<Parsed>;
}

export interface Reader<Parsed> {
  /** Need not take all the tokens. */
  parse(tokens: Preprocessor, diagnostics: Diagnostics): Parsed;
  keepsText: boolean;
}

/**
 * Listed files are compiled in their order, with the main file in its place or else last. Other
 * files follow as they are needed. Each sees the macros of those before it.
 */
export class Compilation<Parsed> {
  readonly main: CompiledFile<Parsed>;
  /** The files that are part of the design, in the order that they were compiled. */
  private readonly compiled = new Set<CompiledFile<Parsed>>();
  private readonly used = new Set<CompiledFile<Parsed>>();
  private readonly listed: CompiledFile<Parsed>[] = [];
  private readonly opened = new Map<string, CompiledFile<Parsed>>();
  private readonly found = new Map<string, Definition<Parsed> | undefined>();
  private readonly texts = new Map<string, Map<string, string>>();
  private readonly siblings: SourceIndex;
  /** Whether the listed files were named without regard to the main file. */
  private readonly mayBeCopy: boolean;
  private readonly near: SourceIndex[];
  private readonly far: SourceIndex;
  private readonly macros: Macros;
  private hasNotedModel = false;

  constructor(
    source: Source,
    private readonly context: ReadContext,
    private readonly reader: Reader<Parsed>,
  ) {
    const { files, setup, diagnostics } = context;
    const folder = path.dirname(source.path);
    const isMain = (file: string): boolean => path.resolve(file) === path.resolve(source.path);
    const indexOf = (list: () => string[]): SourceIndex =>
      new SourceIndex(() => list().filter((file) => !isMain(file)), files);
    const inFolders = (folders: string[]): string[] =>
      folders.flatMap((one) => files.inFolder(one));
    this.siblings = indexOf(() => files.inFolder(folder));
    this.mayBeCopy = !setup.sources.some((one) => isMain(one.path) || one.place.source === source);
    this.near = [
      indexOf(() => [...setup.libraryFiles, ...inFolders(setup.libraryFolders)]),
      this.siblings,
      indexOf(() => inFolders(setup.includeFolders)),
    ];
    this.far = indexOf(() => (files.access.folders ?? [folder]).flatMap((one) => files.below(one)));
    this.macros = startingMacros(setup);
    for (const { path: file, place } of setup.sources) {
      if (isMain(file)) this.compile(this.open(source));
      else reportingFaults(diagnostics, () => this.list(files.at(file, place)));
    }
    this.main = this.open(source);
    this.use(this.main);
  }

  /** The files besides the main one that gave definitions or macros. */
  get sources(): CompiledFile<Parsed>[] {
    return [...this.compiled].filter(
      (file) => file !== this.main && (this.used.has(file) || file.tokens.defined.size > 0),
    );
  }

  get listedFiles(): CompiledFile<Parsed>[] {
    return this.listed;
  }

  /**
   * The definition of a name: in the main file, the listed ones, those nearby unless a library has
   * the cell, and last the workspace unless the cell is known. Throws a `ReadFault` if two differ.
   */
  find(name: string, place: Place, from?: CompiledFile<Parsed>): Definition<Parsed> | undefined {
    if (!this.found.has(name)) {
      // A fault is reported at the first use alone.
      this.found.set(name, undefined);
      const found = this.search(name, place);
      this.found.set(name, found);
      if (found && found.file !== this.main) this.context.files.count(found.file.source);
    }
    const definition = this.found.get(name);
    const own = from?.definitions.get(name);
    if (definition && own && own !== definition && !this.isWeak(own))
      this.requireSame([definition, own], place);
    return definition;
  }

  /** The same for a name that may as well be a type or a class, which no module of that name is. */
  findPackageOrInterface(name: string, place: Place): Definition<Parsed> | undefined {
    const definition = this.find(name, place);
    return definition && /^(package|interface)$/.test(definition.unit.kind)
      ? definition
      : undefined;
  }

  /** Whether a cell of its name says more than it does: it is a stub, or a model for simulators. */
  isWeak(definition: Definition<Parsed>): boolean {
    const { isStub, name, kind } = definition.unit;
    if (kind === "module" && isStub) return true;
    return this.context.cells.knows(name) && this.needsSimulator(definition, new Set());
  }

  /** Tells that a known cell is read in place of a model, whose function may be another. */
  noteReplaced({ unit }: Definition<Parsed>, place: Place): void {
    if (unit.isStub || this.hasNotedModel) return;
    this.hasNotedModel = true;
    const message = `${quote(unit.name)} is read as the cell of that name. Its model at ${describePlace(unit.place)}, and any like it, can only be simulated.`;
    this.context.diagnostics.add("ignored", place, message);
  }

  /** Makes a file part of the design, with its faults. */
  use(file: CompiledFile<Parsed>): void {
    if (this.used.has(file)) return;
    this.used.add(file);
    this.compile(file);
    this.context.diagnostics.addAll(file.diagnostics.list);
    if (file === this.main) return;
    // A netlist's cells mean the same where it is instantiated as where it is read alone.
    const { library } = collectDirectives(verilogDirectives(file.source), {}, new Diagnostics());
    addLibraries(library, this.context);
  }

  /** Warns where one file tested a macro before another, whose place nobody gave, defined it. */
  checkOrder(): void {
    const later = [...this.compiled].filter(
      (file) => file !== this.main && !this.listed.includes(file),
    );
    for (const { tokens } of this.used) {
      for (const [name, place] of tokens.missed) {
        const definer =
          !tokens.defined.has(name) && later.find((one) => one.tokens.defined.has(name));
        if (!definer) continue;
        const message = `${quote(name)} is not defined here, but ${definer.source.path} defines it, and is read later. If your tools read that file first, name it with --source.`;
        this.context.diagnostics.add("file-order", place, message);
      }
    }
  }

  private list(source: Source): void {
    const file = this.open(source);
    if (this.listed.includes(file)) return;
    this.listed.push(file);
    this.compile(file);
    // What the missing file defines may matter to the files after this one.
    this.context.diagnostics.addAll(
      file.diagnostics.list.filter(({ code }) => code === "missing-file"),
    );
  }

  private compile(file: CompiledFile<Parsed>): void {
    if (this.compiled.has(file)) return;
    this.compiled.add(file);
    for (const name of [...file.tokens.defined, ...file.tokens.undefined]) {
      const macro = file.tokens.macros.get(name);
      if (macro) this.macros.set(name, macro);
      else this.macros.delete(name);
    }
  }

  /** Preprocesses a file under the macros so far, which it changes only once it is compiled. */
  private open(source: Source): CompiledFile<Parsed> {
    const known = this.opened.get(path.resolve(source.path));
    if (known) return known;
    const [diagnostics, macros] = [new Diagnostics(), new Map(this.macros)];
    const tokens = new Preprocessor(source, { ...this.context, diagnostics }, macros);
    const outline = new Outline(tokens, this.reader.keepsText);
    let parsed: Parsed;
    try {
      parsed = this.reader.parse(tokens, diagnostics);
      do tokens.next();
      while (tokens.kind !== Token.End);
    } catch (error) {
      throw error instanceof ExpansionOverflow ? error.fault : error;
    }
    const definitions = new Map<string, Definition<Parsed>>();
    const file = { source, tokens, outline, definitions, diagnostics, parsed };
    for (const unit of outline.units) {
      const first = definitions.get(unit.name)?.unit.place;
      const message =
        first && `${quote(unit.name)} is already defined, at ${describePlace(first)}.`;
      if (message) diagnostics.add("duplicate-name", unit.place, message);
      else definitions.set(unit.name, { unit, file });
    }
    this.opened.set(path.resolve(source.path), file);
    return file;
  }

  private search(name: string, place: Place): Definition<Parsed> | undefined {
    const { cells, diagnostics } = this.context;
    const own = this.main.definitions.get(name);
    if (own) return own;
    const listed = this.best(
      this.listed.flatMap((file) => file.definitions.get(name) ?? []),
      place,
    );
    if (cells.isCertain(name)) return listed;
    let weak = listed;
    if (listed && !this.isWeak(listed)) return this.notingHidden(listed, place);
    for (const index of this.near) {
      const nearby = this.best(this.candidates(name, index), place);
      if (nearby && !this.isWeak(nearby)) return nearby;
      weak ??= nearby;
    }
    // An include of a file that is already in use may define it.
    weak ??= [...this.used].flatMap((file) => file.definitions.get(name) ?? []).at(0);
    if (weak || cells.knows(name)) return weak;
    const far = this.best(this.candidates(name, this.far), place);
    const message =
      far &&
      `${quote(name)} is taken from ${far.file.source.path}, which was found by searching. To say so, add the comment 'inexact: source FILE'.`;
    if (message) diagnostics.add("found-elsewhere", place, message);
    return far;
  }

  /** A list that was written for another copy of the design may hide this copy's own files. */
  private notingHidden(listed: Definition<Parsed>, place: Place): Definition<Parsed> {
    const {
      name,
      place: { source },
    } = listed.unit;
    if (!this.mayBeCopy) return listed;
    const differs = (file: string): boolean =>
      this.textOf(file, name) !== this.textOf(source, name);
    const hidden = this.siblings.filesDefining(name).find(differs);
    const message = `${quote(name)} is taken from the listed ${source.path}, though ${hidden} defines it differently.`;
    if (hidden) this.context.diagnostics.add("found-elsewhere", place, message);
    return listed;
  }

  /** That of the file named after it, if that says what it does. Else one for each different text. */
  private candidates(name: string, index: SourceIndex): Definition<Parsed>[] {
    const definitionsIn = (files: string[]): Definition<Parsed>[] => {
      const distinct = new Map(files.toReversed().map((file) => [this.textOf(file, name), file]));
      return [...distinct.values()]
        .sort()
        .flatMap((file) => this.context.files.peek(file) ?? [])
        .flatMap((source) => this.open(source).definitions.get(name) ?? []);
    };
    const files = index.filesDefining(name);
    const named = definitionsIn(files.filter((file) => path.parse(file).name === name));
    return named.some((one) => !this.isWeak(one)) ? named : definitionsIn(files);
  }

  private best(definitions: Definition<Parsed>[], place: Place): Definition<Parsed> | undefined {
    const strong = definitions.length > 1 ? definitions.filter((one) => !this.isWeak(one)) : [];
    this.requireSame(strong, place);
    return strong[0] ?? definitions[0];
  }

  private requireSame(definitions: Definition<Parsed>[], place: Place): void {
    const texts = definitions.map(({ unit }) => this.textOf(unit.place.source, unit.name));
    const other = texts.findIndex((text) => text !== texts[0]);
    if (other < 0) return;
    const [first, second] = [0, other].map((at) =>
      path.relative(path.dirname(this.main.source.path), definitions[at].unit.place.source.path),
    );
    const message = `${quote(definitions[0].unit.name)} is defined differently in ${first} and ${second}. Choose one with --source or \`include, or rename one.`;
    throw new ReadFault("duplicate-name", place, message);
  }

  private textOf(file: string | Source, name: string): string | undefined {
    const key = path.resolve(typeof file === "string" ? file : file.path);
    let texts = this.texts.get(key);
    if (!texts) {
      const source = typeof file === "string" ? this.context.files.peek(file) : file;
      this.texts.set(key, (texts = definitionTexts(source?.text ?? "")));
    }
    return texts.get(name);
  }

  private needsSimulator({ unit, file }: Definition<Parsed>, seen: Set<Unit>): boolean {
    if (unit.kind === "primitive" || unit.needsSimulator) return true;
    if (seen.has(unit) || seen.size > LIMITS.hierarchyDepth) return false;
    seen.add(unit);
    return [...unit.instances].some(([name, place]) => {
      const part = file.definitions.get(name) ?? this.find(name, place);
      return part
        ? this.needsSimulator(part, seen)
        : unit.isModel && !this.context.cells.knows(name);
    });
  }
}
