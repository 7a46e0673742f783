import path from "node:path";
import { quote } from "../../runtime/errors";
import { type ReadContext, reportingFaults } from "../design";
import { ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import type { Place, Source } from "../source";
import { Lexer, Token } from "./lexer";
import { Behavioural } from "./syntax";

interface Macro {
  parameters?: string[];
  body: string;
}

interface Condition {
  active: boolean;
  /** Whether a branch has been taken, or none can be. */
  settled: boolean;
  place: Place;
}

const TO_LINE_END = new Set([
  "timescale",
  "line",
  "pragma",
  "default_decay_time",
  "begin_keywords",
]);
const WITHOUT_EFFECT = new Set(
  `celldefine endcelldefine resetall end_keywords nounconnected_drive delay_mode_path
   delay_mode_zero delay_mode_unit delay_mode_distributed protect endprotect`.split(/\s+/),
);

/** Thrown past the statement-level recovery: the rest of the file is not read. */
export class ExpansionOverflow extends Error {
  constructor(readonly fault: ReadFault) {
    super(fault.message);
  }
}

/**
 * The tokens of a file after its compiler directives. A token from a macro or an included file
 * has the span of the text that brought it in.
 */
export class Preprocessor {
  kind = Token.End;
  text = "";
  start = 0;
  end = 0;
  leadingStart = 0;
  /** Counts directives and expanded tokens: if it changes over a statement, they had a part in it. */
  interventions = 0;
  allowsImplicitNets = true;
  readonly directives: Place[] = [];
  private readonly lexers: Lexer[];
  private readonly macros = new Map<string, Macro>();
  private readonly conditions: Condition[] = [];
  private expandedTokens = 0;

  constructor(
    readonly source: Source,
    private readonly context: ReadContext,
  ) {
    this.lexers = [new Lexer(source, context.diagnostics, this.directives)];
    // Yosys defines the first, and a file must mean the same to both readers.
    this.macros.set("SYNTHESIS", { body: "1" }).set("INEXACT", { body: "1" });
  }

  get isExpanded(): boolean {
    return this.lexers.length > 1;
  }

  get place(): Place {
    return { source: this.source, start: this.start, end: this.end };
  }

  next(): void {
    for (;;) {
      this.nextRaw();
      if (this.kind === Token.End) return this.reportOpenCondition();
      if (this.kind === Token.Directive) {
        this.interventions++;
        reportingFaults(this.context.diagnostics, () => this.directive(this.text));
      } else if (this.isActive) {
        return;
      }
    }
  }

  private get isActive(): boolean {
    return this.conditions.length === 0 || this.conditions[this.conditions.length - 1].active;
  }

  private get lexer(): Lexer {
    return this.lexers[this.lexers.length - 1];
  }

  private nextRaw(): void {
    let { lexer } = this;
    for (lexer.next(); lexer.kind === Token.End && this.isExpanded; lexer.next()) {
      this.lexers.pop();
      lexer = this.lexer;
    }
    this.kind = lexer.kind;
    this.text = lexer.text;
    if (this.isExpanded) {
      this.interventions++;
      if (++this.expandedTokens > LIMITS.expandedTokens) this.overflow("to too much text");
    } else {
      this.start = lexer.start;
      this.end = lexer.end;
      this.leadingStart = lexer.leadingStart;
    }
  }

  private overflow(
    how: string,
    code: "limit-exceeded" | "recursive-model" = "limit-exceeded",
  ): never {
    throw new ExpansionOverflow(new ReadFault(code, this.place, `This expands ${how}.`));
  }

  private reportOpenCondition(): void {
    const open = this.conditions.pop();
    if (open) this.context.diagnostics.add("syntax", open.place, "This has no `endif.");
  }

  private directive(name: string): void {
    if (["ifdef", "ifndef", "elsif", "else", "endif"].includes(name)) return this.condition(name);
    if (name === "define") return this.define(this.lexer.restOfLine());
    if (!this.isActive || WITHOUT_EFFECT.has(name)) return;
    if (TO_LINE_END.has(name)) return void this.lexer.restOfLine();
    switch (name) {
      case "undef":
        return void this.macros.delete(this.argument());
      case "default_nettype": {
        const type = this.argument();
        if (!["none", "wire", "tri"].includes(type)) throw new Behavioural(this.place, type);
        return void (this.allowsImplicitNets = type !== "none");
      }
      case "unconnected_drive":
        throw new Behavioural(this.place, "`unconnected_drive");
      case "include":
        return this.include();
      default:
        return this.expand(name);
    }
  }

  private argument(): string {
    this.nextRaw();
    return this.text;
  }

  private condition(name: string): void {
    const { place } = this;
    if (name.startsWith("if")) {
      const holds = this.macros.has(this.argument()) === (name === "ifdef");
      const outer = this.isActive;
      return void this.conditions.push({ active: outer && holds, settled: holds || !outer, place });
    }
    const open = this.conditions.at(-1);
    if (!open) throw new ReadFault("syntax", place, `\`${name} has no \`ifdef before it.`);
    if (name === "endif") return void this.conditions.pop();
    const holds = name === "else" || this.macros.has(this.argument());
    open.active = holds && !open.settled;
    open.settled ||= holds;
  }

  private define(line: string): void {
    if (!this.isActive) return;
    const [, name, parameters, body] = /^\s*(\w+)(?:\(([^)]*)\))?([^]*)$/.exec(line) ?? [];
    if (!name) throw new ReadFault("syntax", this.place, "`define needs a name.");
    if (parameters?.includes("=") || body.includes("``")) {
      throw new Behavioural(this.place, "this macro");
    }
    this.macros.set(name, { parameters: parameters?.split(",").map((one) => one.trim()), body });
  }

  private include(): void {
    const name = this.argument().slice(1, -1);
    if (this.kind !== Token.String) {
      throw new ReadFault("syntax", this.place, "`include needs a file name in quotes.");
    }
    const includer = this.lexers.findLast((lexer) => lexer.source.path !== "") ?? this.lexers[0];
    const folder = path.relative(
      path.dirname(this.source.path),
      path.dirname(includer.source.path),
    );
    const file = path.isAbsolute(name) ? name : path.join(folder, name);
    this.enter(this.context.files.named(file, this.place));
  }

  private expand(name: string): void {
    const macro = this.macros.get(name);
    const { start } = this;
    if (!macro)
      throw new ReadFault("syntax", this.place, `The macro ${quote(name)} is not defined.`);
    let text = macro.body;
    if (macro.parameters) {
      const { parameters } = macro;
      const values = this.macroArguments(name, parameters.length);
      text = text.replace(/`?\w+/g, (word) => values[parameters.indexOf(word)] ?? word);
      this.start = start;
    }
    this.enter({ path: "", text });
  }

  private macroArguments(name: string, count: number): string[] {
    const fault = new ReadFault("syntax", this.place, `${quote(name)} takes ${count} arguments.`);
    if (this.argument() !== "(") throw fault;
    const values = [""];
    for (let depth = 1; ;) {
      const text = this.argument();
      if (this.kind === Token.End) throw fault;
      if (this.kind === Token.Symbol)
        depth += Number("([{".includes(text)) - Number(")]}".includes(text));
      if (depth === 0) break;
      const mark = this.kind === Token.Escaped ? "\\" : this.kind === Token.Directive ? "`" : "";
      if (text === "," && depth === 1) values.push("");
      else values[values.length - 1] += `${mark}${text} `;
    }
    if (values.length !== count) throw fault;
    return values;
  }

  private enter(source: Source): void {
    if (this.lexers.length > LIMITS.includeDepth) this.overflow("into itself", "recursive-model");
    this.expandedTokens += 8 + (source.text.length >> 4);
    this.lexers.push(new Lexer(source, this.context.diagnostics, []));
  }
}
