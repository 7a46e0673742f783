import path from "node:path";
import { quote } from "../../runtime/errors";
import { type ReadContext, reportingFaults } from "../design";
import { lineOf, ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import type { Place, Source, Span } from "../source";
import { findInclude } from "./includes";
import { Lexer, Token } from "./lexer";
import { type Macros, parseDefinition, startingMacros, substitute } from "./macros";

interface Condition {
  active: boolean;
  /** Whether a branch has been taken, or none can be. */
  settled: boolean;
  place: Place;
}

const TO_LINE_END = new Set(
  `timescale line pragma default_decay_time default_trireg_strength begin_keywords uselib`.split(
    " ",
  ),
);
const WITHOUT_EFFECT = new Set(
  `end_keywords nounconnected_drive delay_mode_path delay_mode_zero delay_mode_unit
   delay_mode_distributed protect endprotect suppress_faults nosuppress_faults enable_portfaults
   disable_portfaults accelerate noaccelerate`.split(/\s+/),
);

/** Thrown past the statement-level recovery: the rest of the file is not read. */
export class ExpansionOverflow extends Error {
  constructor(readonly fault: ReadFault) {
    super(fault.message);
  }
}

/**
 * The tokens of a file after its compiler directives, without what `translate_off` hides. A token
 * from a macro or an included file has the span of the text that brought it in.
 */
export class Preprocessor {
  kind = Token.End;
  text = "";
  start = 0;
  end = 0;
  leadingStart = 0;
  /** Whether a space must stand before this token, in text that is made of the tokens. */
  isSpaced = false;
  /** Counts directives and expanded tokens: if it changes over a statement, they had a part in it. */
  interventions = 0;
  allowsImplicitNets = true;
  isInCellDefine = false;
  /** The untaken branches and hidden regions of the file's own text. */
  readonly skipped: Span[] = [];
  /** The macros that the file and its includes defined, removed, and tested in vain. */
  readonly defined = new Set<string>();
  readonly undefined = new Set<string>();
  readonly missed = new Map<string, Place>();
  /** Is shown each token that `next` gives. */
  observer?: (tokens: Preprocessor) => void;
  private readonly lexers: Lexer[];
  private readonly conditions: Condition[] = [];
  private isTranslating = true;
  private isSkippingOwn = false;
  private expandedTokens = 0;

  /** `macros` is changed, since the files of a design share them. */
  constructor(
    readonly source: Source,
    private readonly context: ReadContext,
    readonly macros: Macros = startingMacros(context.setup),
  ) {
    this.lexers = [new Lexer(source, context.diagnostics)];
  }

  get isExpanded(): boolean {
    return this.lexers.length > 1;
  }

  get place(): Place {
    return { source: this.source, start: this.start, end: this.end };
  }

  /** The lexer of the file that the token stands in, or that the macro which made it is used in. */
  get origin(): Lexer {
    const { lexers } = this;
    return lexers.length === 1
      ? lexers[0]
      : (lexers.findLast((lexer) => lexer.source.path !== "") ?? lexers[0]);
  }

  /** The attributes before this token. */
  get attributes(): string {
    const { source, leadingStart, start } = this.lexer;
    return source.text.slice(leadingStart, start);
  }

  next(): void {
    this.isSpaced = false;
    for (;;) {
      this.nextRaw();
      if (this.kind === Token.End) return this.reportOpenCondition();
      const isShown = this.isActive && this.isTranslating;
      if (!isShown) this.noteSkipped();
      else this.isSkippingOwn = false;
      if (this.kind === Token.Directive) {
        this.interventions++;
        reportingFaults(this.context.diagnostics, () => this.directive(this.text));
      } else if (isShown) {
        return this.observer?.(this);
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
    for (lexer.next(); ; lexer.next()) {
      this.isSpaced ||= lexer.isSpaced;
      if (lexer.translates !== undefined && this.isActive) this.isTranslating = lexer.translates;
      if (lexer.kind !== Token.End || !this.isExpanded) break;
      this.isSpaced ||= lexer.source.path !== "";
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

  private noteSkipped(): void {
    const { skipped, start, end } = this;
    this.interventions++;
    if (this.isSkippingOwn) skipped[skipped.length - 1].end = end;
    else skipped.push({ start, end });
    this.isSkippingOwn = true;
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
    // Simulators and Yosys both obey a hidden region's `define and `undef, so those count.
    if (name === "undef") return this.undefine(this.argument());
    if (!this.isTranslating) return;
    switch (name) {
      case "undefineall": {
        const given = startingMacros(this.context.setup);
        return [...this.macros.keys()].forEach((one) => given.has(one) || this.undefine(one));
      }
      case "celldefine":
      case "endcelldefine":
        return void (this.isInCellDefine = name === "celldefine");
      case "resetall":
        return void (this.allowsImplicitNets = true);
      case "default_nettype": {
        const type = this.argument();
        if (!["none", "wire", "tri", "uwire"].includes(type))
          throw new ReadFault(
            "unsupported",
            this.place,
            `Nets of type ${quote(type)} are not supported.`,
          );
        return void (this.allowsImplicitNets = type !== "none");
      }
      case "unconnected_drive": {
        const fault = new ReadFault(
          "unsupported",
          this.place,
          "`unconnected_drive is not supported. Connect the open inputs.",
        );
        this.argument();
        throw fault;
      }
      case "include":
        return this.include();
      case "__FILE__":
        return this.enter({
          path: "",
          text: JSON.stringify(path.basename(this.origin.source.path)),
        });
      case "__LINE__":
        return this.enter({ path: "", text: String(lineOf(this.origin)) });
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
      const outer = this.isActive;
      const holds = this.isDefined(outer) === (name === "ifdef");
      return void this.conditions.push({ active: outer && holds, settled: holds || !outer, place });
    }
    const open = this.conditions.at(-1);
    if (!open) throw new ReadFault("syntax", place, `\`${name} has no \`ifdef before it.`);
    if (name === "endif") return void this.conditions.pop();
    const holds = name === "else" || this.isDefined(!open.settled);
    open.active = holds && !open.settled;
    open.settled ||= holds;
  }

  /** Reads the name that a condition tests. */
  private isDefined(matters: boolean): boolean {
    const name = this.argument();
    const isDefined = this.macros.has(name);
    if (!matters) return isDefined;
    if (this.kind !== Token.Word)
      this.context.diagnostics.add(
        "unsupported",
        this.place,
        "A condition must be one macro's name.",
      );
    if (!isDefined && !this.missed.has(name)) this.missed.set(name, this.place);
    return isDefined;
  }

  private define(line: string): void {
    if (!this.isActive) return;
    const [name, macro] = parseDefinition(line, this.place);
    this.macros.set(name, macro);
    this.defined.add(name);
  }

  private undefine(name: string): void {
    this.macros.delete(name);
    this.undefined.add(name);
  }

  private include(): void {
    const depth = this.lexers.length;
    while ((this.argument(), this.kind === Token.Directive)) this.expand(this.text);
    if (this.kind !== Token.String) {
      throw new ReadFault("syntax", this.place, "`include needs a file name in quotes.");
    }
    const name = this.text.slice(1, -1);
    this.lexers.length = Math.min(depth, this.lexers.length);
    this.isSpaced = true;
    this.enter(findInclude(name, this.origin.source, this.place, this.context));
  }

  private expand(name: string): void {
    const macro = this.macros.get(name);
    const { start, isSpaced, place } = this;
    if (!macro) {
      const message = `The macro ${quote(name)} is not defined. Define it with -D or the comment 'inexact: define', or name the file that does with --source.`;
      throw new ReadFault("syntax", place, message);
    }
    const values = macro.parameters ? this.macroArguments() : [];
    const text = values && substitute(macro, values);
    if (text === undefined)
      throw new ReadFault(
        "syntax",
        place,
        `${quote(name)} takes ${macro.parameters?.length} arguments.`,
      );
    [this.start, this.isSpaced] = [start, isSpaced];
    this.enter({ path: "", text });
  }

  /** Undefined if no whole list in parentheses follows. */
  private macroArguments(): string[] | undefined {
    if (this.argument() !== "(") return undefined;
    const values = [""];
    for (let depth = 1; ;) {
      this.isSpaced = false;
      const text = this.argument();
      if (this.kind === Token.End) return undefined;
      if (this.kind === Token.Symbol)
        depth += Number("([{".includes(text)) - Number(")]}".includes(text));
      if (depth === 0) return values;
      const last = values.length - 1;
      if (text === "," && depth === 1) values.push("");
      else values[last] += (this.isSpaced && values[last] ? " " : "") + spellToken(this);
    }
  }

  private enter(source: Source): void {
    if (this.lexers.length > LIMITS.includeDepth) this.overflow("into itself", "recursive-model");
    this.expandedTokens += 8 + (source.text.length >> 4);
    this.lexers.push(new Lexer(source, this.context.diagnostics));
  }
}

/** A token as it is written. */
export function spellToken({ kind, text }: { kind: Token; text: string }): string {
  return kind === Token.Escaped ? `\\${text} ` : kind === Token.Directive ? `\`${text}` : text;
}
