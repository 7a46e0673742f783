// A proof is of one reading of a text. Under other macros, or in a simulator, more or other text is read.
// A rewrite must then still compile, and keep its budget or stop with an error.
import { isSupplyName } from "../cells/cell";
import { constantText } from "../cells/parameters";
import { ReadFault } from "../diagnostics";
import type { Span } from "../source";
import { freezeAround } from "../varying-logic";
import {
  argumentsAt,
  chainOf,
  type Conditional,
  type Conditionals,
  conditionalsOf,
  groupsAt,
  spansMeeting,
  type Word,
  wordsIn,
} from "./conditionals";
import { DIRECTIONS } from "./keywords";
import type { Lowering } from "./lowering";
import { topOverride } from "./overrides";
import { GUARD_MODULE } from "./parameter-guard";
import type { ModuleSyntax } from "./syntax";

/** No simulator defines these, so a guard on one would stop them all. */
const OUR_MACROS = new Set(["SYNTHESIS", "INEXACT"]);
const SUPPLY_WORDS = new Set([..."().,;", "input", "inout", "wire", "supply0", "supply1"]);
/** What changes the logic although the nets that it names have their drivers elsewhere. */
const OVERRULING = new Set(["force", "defparam", "alias"]);
const DECLARING = new Set(["parameter", "localparam", "signed", ...DIRECTIONS]);

/** Notes in a lowered module what a rewrite must keep, and which macros it must guard. */
export function noteOtherReadings(lowering: Lowering, syntax: ModuleSyntax): void {
  new OtherReadings(lowering, syntax).note();
}

class OtherReadings {
  private readonly conditionals: Conditionals;
  private readonly skipped: Span[];
  /** Text that differs between readings in a way that no guard can see. */
  private readonly varying: Span[] = [];
  private instances?: Map<string, number>;
  private statements?: (Span & { statement: number })[];

  constructor(
    private readonly lowering: Lowering,
    private readonly syntax: ModuleSyntax,
  ) {
    this.conditionals = conditionalsOf(syntax.source);
    this.skipped = spansMeeting(syntax.file.skipped, syntax);
  }

  note(): void {
    const { syntax, conditionals } = this;
    const { module } = this.lowering;
    const unread = [...this.skipped, ...syntax.specifyBlocks].flatMap((span) => this.words(span));
    const hasMacros = syntax.source.text.slice(syntax.start, syntax.end).includes("`");
    const all = hasMacros ? this.words(syntax) : [];
    this.hold([...this.withMacroBodies(unread, all), ...this.probed()]);
    const { inner, around } = groupsAt(conditionals, syntax);
    for (const group of inner) if (this.shapesLogic(group)) this.dependOnGroup(group);
    for (const group of around) if (this.hasRival(group)) this.dependOnTests(group.tested);
    all.forEach((word, at) => {
      if (!word.text.startsWith("`") || this.isUnread(word) || this.isDelay(word, all[at - 1]))
        return;
      if (this.isEmptyStatement(word)) this.hold(argumentsAt(all, at + 1));
      else this.dependOnMacro(word);
    });
    module.macros = syntax.macros;
    if (this.varying.length === 0) return;
    const names = this.varying.flatMap((span) => this.words(span)).map(({ text }) => text);
    const statements = this.varying.flatMap((span) => this.statementsIn(span));
    freezeAround(module, statements, this.netsOf(names));
  }

  private words({ start, end }: Span): Word[] {
    return wordsIn(this.syntax.source.text.slice(start, end), start);
  }

  private isSkipped({ start }: Word): boolean {
    return spansMeeting(this.skipped, { start, end: start + 1 }).length > 0;
  }

  private isUnread(word: Word): boolean {
    const span = { start: word.start, end: word.start + 1 };
    return this.isSkipped(word) || spansMeeting(this.syntax.specifyBlocks, span).length > 0;
  }

  private isDelay({ text }: Word, before: Word | undefined): boolean {
    const bodies = this.conditionals.definitions.get(text.slice(1))?.map(({ body }) => body);
    return (
      before?.text === "#" ||
      (bodies?.every((body) => /^\s*(#|$)/.test(body)) === true &&
        bodies.some((body) => body.includes("#")))
    );
  }

  /** Whether it is a macro that stands for nothing here, and so at most for a watcher elsewhere. */
  private isEmptyStatement({ text, start }: Word): boolean {
    const { macros, items, bodyStart } = this.syntax;
    const isInside = start < bodyStart || spansMeeting(items, { start, end: start + 1 }).length > 0;
    return !isInside && macros.get(text.slice(1))?.body === "";
  }

  /** The unread words, and those that the module's macros stand for there or in another reading. */
  private withMacroBodies(unread: Word[], all: Word[]): Set<string> {
    const { definitions } = this.conditionals;
    const doubtful = all.filter(({ text }) => definitions.get(text.slice(1))?.[1]);
    const names = new Set([...unread, ...doubtful].map(({ text }) => text));
    for (const name of names) {
      if (!name.startsWith("`")) continue;
      const macro = this.syntax.macros.get(name.slice(1)) ?? [];
      for (const { body } of [macro, definitions.get(name.slice(1)) ?? []].flat())
        for (const { text } of wordsIn(body)) names.add(text);
    }
    return names;
  }

  private probed(): string[] {
    const { probed } = this.syntax.file;
    if (probed.size === 0) return [];
    const { scope, module } = this.lowering;
    const names = [...scope.signals.keys(), ...module.instances.map(({ name }) => name)];
    return names.filter((name) => probed.has(name));
  }

  private netsOf(names: Iterable<string>): number[] {
    return [...new Set(names)].flatMap((name) => {
      const signal = this.lowering.scope.signals.get(name);
      return signal && !signal.isParameter ? signal.bits.map((bit) => bit >> 1) : [];
    });
  }

  private hold(names: string[]): void {
    if (names.length === 0) return;
    const { module } = this.lowering;
    for (const net of this.netsOf(names)) module.heldNets.add(net);
    this.instances ??= new Map(module.instances.map((one) => [one.name, one.statement]));
    for (const name of names) {
      const statement = this.instances.get(name);
      if (statement !== undefined) module.fixedStatements.add(statement);
    }
  }

  private statementsIn(span: Span): number[] {
    const { module } = this.lowering;
    this.statements ??= Array.from({ length: module.statementCount }, (_, statement) => ({
      ...module.statementSpan(statement),
      statement,
    })).sort((a, b) => a.start - b.start);
    return spansMeeting(this.statements, span).map(({ statement }) => statement);
  }

  /**
   * False if every branch only watches the logic, or powers it. A whole statement that is not read
   * can only watch: the nets that matter here have their drivers in the text that is.
   */
  private shapesLogic(group: Conditional): boolean {
    const { syntax } = this;
    const words = this.words(group).filter((word) => this.isSkipped(word) || !this.isUnread(word));
    if (words.some(({ text }) => text.startsWith(GUARD_MODULE))) return false;
    const isIdle = ({ text }: Word, at: number): boolean =>
      SUPPLY_WORDS.has(text) ||
      isSupplyName(text) ||
      (words[at - 1]?.text === "(" && isSupplyName(words[at - 2]?.text ?? ""));
    if (words.every(isIdle)) return false;
    if (!words.every((word) => this.isSkipped(word))) return true;
    if (group.start < syntax.bodyStart) {
      const first = words.find(({ text }) => text !== ",")?.text;
      const last = words.at(-1)?.text ?? "";
      return !DIRECTIONS.some((one) => one === first) || DECLARING.has(last) || last === "]";
    }
    const isPulled = ({ text }: Word): boolean =>
      this.lowering.scope.signals.get(text)?.isPulled ?? false;
    const isInside = spansMeeting(syntax.items, group).length > 0;
    return isInside || words.some((word) => OVERRULING.has(word.text) || isPulled(word));
  }

  /** Whether a group around the module may give another definition of it. */
  private hasRival(group: Conditional): boolean {
    return group.hasAlternative || this.conditionals.repeatedModules.has(this.syntax.name.name);
  }

  private dependOnGroup(group: Conditional): void {
    this.dependOnTests(group.tested);
    if (!group.tested.some((name) => OUR_MACROS.has(name))) return;
    const { module } = this.lowering;
    const isWide = this.words(group).some(({ text }) => DECLARING.has(text));
    if (isWide && group.tested.includes("SYNTHESIS"))
      module.macroUses.set("SYNTHESIS", { isTested: true });
    this.varying.push(group);
  }

  private dependOnTests(names: string[]): void {
    const { macroUses } = this.lowering.module;
    for (const name of names)
      if (!OUR_MACROS.has(name)) macroUses.set(name, { ...macroUses.get(name), isTested: true });
  }

  private dependOnMacro({ text, start }: Word): void {
    const { macros, file } = this.syntax;
    const { macroUses } = this.lowering.module;
    const name = text.slice(1);
    if (!macros.has(name) || macroUses.get(name)?.value !== undefined) return;
    const value = this.valueOf(name);
    if (value !== undefined) return void macroUses.set(name, { ...macroUses.get(name), value });
    // Verilog cannot compare a macro's text, so what chose that text is guarded.
    const written = this.conditionals.definitions.get(name);
    const tested = written?.flatMap(({ inside }) => chainOf(inside).flatMap((one) => one.tested));
    const choosing = tested ?? [...file.missed.keys()];
    this.dependOnTests(choosing.filter((one) => !file.defined.has(one) || !file.missed.has(one)));
    if (file.missed.has(name) || !file.defined.has(name))
      this.varying.push({ start, end: start + text.length });
  }

  /** A macro's value, if it is a constant. */
  private valueOf(name: string): string | undefined {
    const { macros } = this.syntax;
    const plain = (one: string): string => {
      const macro = macros.get(one);
      return macro && !macro.parameters ? macro.body : "?";
    };
    let text = plain(name);
    for (let round = 0; round < 8 && text.length < 1000; round++)
      text = text.replace(/`([\w$]+)/g, (_, inner: string) => plain(inner));
    try {
      return constantText(topOverride(name, text, this.lowering.module.place));
    } catch (error) {
      if (error instanceof ReadFault) return undefined;
      throw error;
    }
  }
}
