import { quote } from "../../runtime/errors";
import { CellFinder } from "../cells/cell-finder";
import { reportingFaults } from "../design";
import { Diagnostics, ReadFault } from "../diagnostics";
import { Files } from "../files";
import { emptySetup } from "../setup";
import type { Source } from "../source";
import { defparamsFromOutside } from "./defparams";
import { ItemParser } from "./item-parser";
import { STRUCTURAL } from "./keywords";
import { Token } from "./lexer";
import type { Macro } from "./macros";
import { Preprocessor } from "./preprocessor";
import {
  Behavioural,
  type Expression,
  type FileFacts,
  isStub,
  type Item,
  type ModuleSyntax,
} from "./syntax";

/**
 * Parses structural Verilog, recovering at each statement. A module that is more than that is marked
 * `behavioural` and passed over. Throws `Behavioural` if such text stands outside any module.
 */
export function parseVerilog(tokens: Preprocessor, diagnostics: Diagnostics): ModuleSyntax[] {
  const parser = new Parser(tokens, diagnostics);
  parser.parse();
  return parser.modules;
}

/** A text that is one expression. Throws a `ReadFault` or `Behavioural` if it is not. */
export function parseExpression(source: Source): Expression {
  const diagnostics = new Diagnostics();
  const context = { diagnostics, files: new Files(), cells: new CellFinder(), setup: emptySetup() };
  const parser = new Parser(new Preprocessor(source, context), diagnostics);
  if (!source.text.includes("`")) return parser.soleExpression();
  throw new ReadFault("syntax", { source, start: 0, end: 0 }, "A macro cannot stand here.");
}

const BEHAVIOURAL_STARTS = ["defparam", "generate", "initial", "real", "reg"];

class Parser extends ItemParser {
  readonly modules: ModuleSyntax[] = [];
  /** The faults of the module being parsed. They count only if it turns out to be structural. */
  private faults = new Diagnostics();
  private readonly file: FileFacts;
  private macros: ReadonlyMap<string, Macro> = new Map();
  private macrosAt = -1;

  constructor(
    tokens: Preprocessor,
    private readonly diagnostics: Diagnostics,
  ) {
    super(tokens);
    const { skipped, defined, missed } = tokens;
    this.file = { skipped, defined, missed, probed: new Set(), overruled: new Map() };
  }

  parse(): void {
    this.advance();
    while (!this.atEnd) {
      if (this.atModule) {
        this.module();
      } else if (!this.take(";")) {
        this.refuseSystemVerilog();
        if (this.at("parameter") || this.at("localparam")) {
          throw new Behavioural(this.tokens.place, "a parameter outside a module");
        }
        this.report(this.expected("'module'"));
        while (!this.atEnd && !this.atModule) {
          if (BEHAVIOURAL_STARTS.some((word) => this.at(word)))
            throw new Behavioural(this.tokens.place, quote(this.tokens.text));
          this.advance();
        }
      }
    }
    this.file.overruled = defparamsFromOutside(this.modules);
  }

  soleExpression(): Expression {
    this.advance();
    const expression = this.expression();
    if (!this.atEnd) throw this.expected("nothing more");
    return expression;
  }

  private get atEnd(): boolean {
    return this.tokens.kind === Token.End;
  }

  private get atModule(): boolean {
    return this.at("module") || this.at("macromodule") || this.at("primitive");
  }

  private get atKeyword(): boolean {
    return this.tokens.kind === Token.Word && STRUCTURAL.has(this.tokens.text);
  }

  private report(fault: ReadFault): void {
    this.diagnostics.add(fault.code, fault.place, fault.message);
  }

  private module(): void {
    const { tokens } = this;
    const { source, leadingStart: start, allowsImplicitNets, isExpanded: generated } = tokens;
    const name = { name: "", start: tokens.start, end: tokens.end };
    const spans = { start, end: start, bodyStart: start, bodyEnd: start };
    const module: ModuleSyntax = {
      source,
      name,
      ports: [],
      items: [],
      allowsImplicitNets,
      generated,
      specifyBlocks: [],
      macros: this.macros,
      file: this.file,
      ...spans,
    };
    const isPrimitive = this.at("primitive");
    this.modules.push(module);
    if (this.faults.list.length > 0) this.faults = new Diagnostics();
    this.register = undefined;
    try {
      this.body(module);
      if (this.register && !isStub(module)) module.behavioural = this.register;
    } catch (error) {
      if (!(error instanceof Behavioural) || this.isBetweenTokens) throw error;
      module.behavioural = this.register ?? error;
      this.skipBody();
    }
    module.macros = this.macrosNow();
    module.bodyEnd = tokens.start;
    const isClosed = this.take(isPrimitive ? "endprimitive" : "endmodule");
    if (isClosed && this.take(":") && this.atIdentifier) this.advance();
    module.end = this.lastEnd;
    if (module.behavioural) {
      if (!isClosed) throw module.behavioural;
      return;
    }
    for (const { code, message, ...place } of this.faults.list)
      this.diagnostics.add(code, place, message);
    if (isClosed) return;
    const message = `${quote(module.name.name)} has no 'endmodule'.`;
    this.diagnostics.add("syntax", { source, ...module.name }, message);
  }

  private body(module: ModuleSyntax): void {
    const { place } = this.tokens;
    const isPrimitive = this.at("primitive");
    this.advance();
    if (isPrimitive) {
      if (this.atIdentifier) module.name = this.identifier();
      throw new Behavioural(place, "a user-defined primitive");
    }
    this.statement(module, () => this.header(module));
    module.bodyStart = this.lastEnd;
    while (!this.atEnd && !this.atModule && !this.at("endmodule")) {
      if (this.at("specify")) {
        const { start } = this.tokens;
        this.skipSpecify();
        module.specifyBlocks.push({ start, end: this.lastEnd });
      } else if (this.at("initial")) {
        this.skipAnnotation();
      } else if (this.at("generate")) {
        module.items.push(this.guard());
        this.advance();
      } else if (!this.take(";")) {
        this.statement(module, () => this.item());
      }
    }
  }

  /** A copy of the table, which is shared while no directive comes between. */
  private macrosNow(): ReadonlyMap<string, Macro> {
    const { macros, interventions } = this.tokens;
    if (interventions !== this.macrosAt)
      [this.macros, this.macrosAt] = [new Map(macros), interventions];
    return this.macros;
  }

  /** Moves to the end of a behavioural module, noting where it reaches into other modules. */
  private skipBody(): void {
    const { tokens } = this;
    this.isSkipping = true;
    let [followsName, isInPath] = [false, false];
    while (!this.atEnd && !this.atModule && !this.at("endmodule") && !this.at("endprimitive")) {
      if (isInPath && this.atIdentifier) this.file.probed.add(tokens.text);
      [followsName, isInPath] = [this.atIdentifier, followsName && this.at(".")];
      this.advance();
    }
    this.isSkipping = false;
  }

  /** Parses up to a semicolon. After a fault, moves on to where the next statement starts. */
  private statement(module: ModuleSyntax, parse: () => Item | void): void {
    const { tokens } = this;
    const { leadingStart: start, interventions, isExpanded } = tokens;
    const [firstEnd, firstText] = [tokens.end, tokens.text];
    if (this.seenNames.length > 0) this.seenNames.length = 0;
    const parsed = reportingFaults(this.faults, () => {
      const item = parse();
      const generated = isExpanded || tokens.interventions !== interventions;
      this.semicolon();
      if (!item) return true;
      [item.start, item.end, item.generated] = [start, this.lastEnd, generated];
      module.items.push(item);
      return true;
    });
    if (parsed) return;
    const isStuck = tokens.end === firstEnd && tokens.text === firstText;
    if (isStuck && !this.atEnd && !this.atModule && !this.at("endmodule")) this.advance();
    while (!this.atEnd && !this.atKeyword && !this.take(";")) {
      if (this.atIdentifier) this.seenNames.push(tokens.text);
      this.advance();
    }
    // Half-typed RTL is no business of ours either.
    const text = tokens.source.text
      .slice(start, this.lastEnd)
      .replace(/\\\S+|\[[^\]]*\]|\/\/.*|\/\*[^]*?\*\//g, "");
    if (/^(assign|wire)\b[^=]*=[^]*[\w)]\s*[-+*/%<>]/.test(text))
      throw new Behavioural({ source: tokens.source, start, end: firstEnd }, "arithmetic");
    module.items.push({ kind: "broken", names: [...this.seenNames], start, end: this.lastEnd });
  }

  private semicolon(): void {
    if (this.take(";")) return;
    const { source, start } = this.tokens;
    const startsLine = /[\r\n]/.test(source.text.slice(this.lastEnd, start));
    if (!this.atKeyword && !this.atEnd && !(startsLine && this.atIdentifier))
      throw this.expected("';'");
    const place = { source, start: this.lastEnd - 1, end: this.lastEnd };
    this.faults.add("syntax", place, "A ';' is missing after this.");
  }

  private skipSpecify(): void {
    this.isSkipping = true;
    while (!this.atEnd && !this.at("endspecify") && !this.at("endmodule")) this.advance();
    this.isSkipping = false;
    reportingFaults(this.faults, () => this.expect("endspecify"));
  }
}
