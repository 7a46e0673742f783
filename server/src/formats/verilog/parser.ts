import { quote } from "../../runtime/errors";
import { type ReadContext, reportingFaults } from "../design";
import { type Diagnostics, ReadFault } from "../diagnostics";
import type { Place, Source } from "../source";
import { ExpressionParser } from "./expression-parser";
import { NET_TYPES, PRIMITIVES, STRUCTURAL, SYSTEM_VERILOG } from "./keywords";
import { Token } from "./lexer";
import { ExpansionOverflow, Preprocessor } from "./preprocessor";
import {
  Behavioural,
  type Connection,
  type Declaration,
  type Declarator,
  type Item,
  type ModuleSyntax,
} from "./syntax";

export interface VerilogFile {
  modules: ModuleSyntax[];
  directives: Place[];
}

/** Parses structural Verilog, recovering at each statement. Throws `Behavioural` on the rest. */
export function parseVerilog(source: Source, context: ReadContext): VerilogFile {
  const tokens = new Preprocessor(source, context);
  const parser = new Parser(tokens, context.diagnostics);
  try {
    parser.parse();
  } catch (error) {
    throw error instanceof ExpansionOverflow ? error.fault : error;
  }
  return { modules: parser.modules, directives: tokens.directives };
}

const DECLARING = new Set([...NET_TYPES, "input", "output", "parameter", "localparam", "logic"]);

class Parser extends ExpressionParser {
  readonly modules: ModuleSyntax[] = [];

  constructor(
    tokens: Preprocessor,
    private readonly diagnostics: Diagnostics,
  ) {
    super(tokens);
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
        while (!this.atEnd && !this.atModule) this.advance();
      }
    }
  }

  private get atEnd(): boolean {
    return this.tokens.kind === Token.End;
  }

  private get atModule(): boolean {
    return this.at("module") || this.at("macromodule");
  }

  private get atKeyword(): boolean {
    return this.tokens.kind === Token.Word && STRUCTURAL.has(this.tokens.text);
  }

  private report(fault: ReadFault): void {
    this.diagnostics.add(fault.code, fault.place, fault.message);
  }

  private refuseSystemVerilog(): void {
    const { kind, text, place } = this.tokens;
    if (kind === Token.Word && SYSTEM_VERILOG.has(text)) throw new Behavioural(place, quote(text));
  }

  private module(): void {
    const { tokens } = this;
    const { source, leadingStart: start, allowsImplicitNets, isExpanded: generated } = tokens;
    const name = { name: "", start: tokens.start, end: tokens.end };
    const spans = { start, end: start, bodyEnd: start };
    const module: ModuleSyntax = {
      source,
      name,
      ports: [],
      items: [],
      allowsImplicitNets,
      generated,
      ...spans,
    };
    this.modules.push(module);
    this.advance();
    this.statement(module, () => this.header(module));
    while (!this.atEnd && !this.atModule && !this.at("endmodule")) {
      if (this.at("specify")) this.skipSpecify();
      else if (!this.take(";")) this.statement(module, () => this.item());
    }
    module.bodyEnd = tokens.start;
    if (!this.take("endmodule")) {
      const message = `${quote(module.name.name)} has no 'endmodule'.`;
      this.diagnostics.add("syntax", { source, ...module.name }, message);
    } else if (this.take(":") && this.atIdentifier) {
      this.advance();
    }
    module.end = this.lastEnd;
  }

  /** Parses up to a semicolon. After a fault, moves on to where the next statement starts. */
  private statement(module: ModuleSyntax, parse: () => Item | void): void {
    const { tokens } = this;
    const { leadingStart: start, interventions, isExpanded } = tokens;
    const [firstEnd, firstText] = [tokens.end, tokens.text];
    if (this.seenNames.length > 0) this.seenNames.length = 0;
    const parsed = reportingFaults(this.diagnostics, () => {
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
    this.diagnostics.add("syntax", place, "A ';' is missing after this.");
  }

  private skipSpecify(): void {
    this.isSkipping = true;
    while (!this.atEnd && !this.at("endspecify") && !this.at("endmodule")) this.advance();
    this.isSkipping = false;
    reportingFaults(this.diagnostics, () => this.expect("endspecify"));
  }

  private header(module: ModuleSyntax): void {
    module.name = this.identifier();
    this.refuseSystemVerilog();
    if (this.take("#")) this.headerList(module, "parameter");
    if (this.at("(")) this.headerList(module, undefined);
  }

  /** Parameters or ports in parentheses, where a name without a type continues the one before. */
  private headerList(module: ModuleSyntax, implied: "parameter" | undefined): void {
    this.expect("(");
    let open: Declaration | undefined;
    while (!this.take(")")) {
      if (this.atDeclaration || (implied && !open)) {
        open = this.declarationHead(implied);
        module.items.push(Object.assign(open, { generated: true }));
      }
      if (this.at(".") || this.at("{"))
        throw new Behavioural(this.tokens.place, "a port expression");
      const declarator = this.declarator();
      open?.names.push(declarator);
      if (!implied) module.ports.push(declarator);
      if (!this.at(")") && !this.take(",")) throw this.expected("',' or ')'");
    }
  }

  private get atDeclaration(): boolean {
    return this.tokens.kind === Token.Word && DECLARING.has(this.tokens.text);
  }

  private item(): Item {
    if (this.atDeclaration) {
      const isVariable = this.at("logic");
      const declaration = this.declarationHead(undefined);
      declaration.names = this.commaList(() => this.declarator());
      if (isVariable && declaration.names.some((name) => name.value)) {
        throw new Behavioural(this.tokens.place, "a variable with a start value");
      }
      return declaration;
    }
    if (this.take("assign")) {
      this.skipDelay();
      const pairs = this.commaList(() => {
        const target = this.expression();
        this.expect("=");
        return { target, value: this.expression() };
      });
      return { kind: "assign", pairs, start: 0, end: 0, generated: false };
    }
    if (this.at("integer")) throw new Behavioural(this.tokens.place, "'integer'");
    this.refuseSystemVerilog();
    const isPrimitive = this.tokens.kind === Token.Word && PRIMITIVES.has(this.tokens.text);
    if (!isPrimitive && !this.atIdentifier)
      throw this.expected("a declaration, 'assign' or an instance");
    return this.instantiation(isPrimitive);
  }

  private declarationHead(implied: string | undefined): Declaration {
    const { start } = this.tokens;
    let keyword = implied ?? "wire";
    if (this.atDeclaration) {
      keyword = this.tokens.text;
      this.advance();
    }
    if (["tri", "uwire", "logic"].includes(keyword)) keyword = "wire";
    for (const word of ["wire", "tri", "logic", "scalared", "vectored"]) this.take(word);
    const isParameter = keyword === "parameter" || keyword === "localparam";
    const isInteger = isParameter && (this.take("integer") || this.take("int"));
    const signed = this.take("signed") || (!this.take("unsigned") && isInteger);
    const declaration: Declaration = {
      kind: "declaration",
      keyword,
      signed,
      isInteger,
      names: [],
      start,
      end: start,
      generated: false,
    };
    if (this.take("[")) {
      const msb = this.expression();
      this.expect(":");
      declaration.range = { msb, lsb: this.expression() };
      this.expect("]");
    }
    if (this.at("[") || this.at("integer")) throw new Behavioural(this.tokens.place, "this type");
    this.skipDelay();
    return declaration;
  }

  private declarator(): Declarator {
    const { name, start: nameStart, end } = this.identifier();
    const declarator: Declarator = { name, start: nameStart, end, value: undefined };
    const { source, start, place } = this.tokens;
    const isType = this.atIdentifier && /^[ \t]+$/.test(source.text.slice(declarator.end, start));
    if (isType && (SYSTEM_VERILOG.has(declarator.name) || /_[tei]f?$/.test(declarator.name))) {
      throw new Behavioural(place, `the type ${quote(declarator.name)}`);
    }
    if (this.at("[") || this.at(".")) throw new Behavioural(place, "an array or interface");
    if (this.take("=")) declarator.value = this.expression();
    return declarator;
  }

  private skipDelay(): void {
    if (!this.take("#")) return;
    let depth = 0;
    do {
      depth += Number(this.at("(")) - Number(this.at(")"));
      this.advance();
    } while (depth > 0 && !this.atEnd && !this.at(";"));
  }

  private instantiation(isPrimitive: boolean): Item {
    const { text: name, start, end } = this.tokens;
    this.advance();
    if (isPrimitive) this.skipDelay();
    const parameters = this.take("#") ? this.parameterValues() : [];
    const instances = this.commaList(() => {
      const instanceName = this.atIdentifier ? this.identifier() : undefined;
      if (this.at("[")) throw new Behavioural(this.tokens.place, "an array of instances");
      return { name: instanceName, connections: this.connections() };
    });
    const type = { name, start, end };
    return {
      kind: "instances",
      type,
      isPrimitive,
      parameters,
      instances,
      start,
      end,
      generated: false,
    };
  }

  private parameterValues(): Connection[] {
    if (this.at("(")) return this.connections();
    throw new Behavioural(this.tokens.place, "a delay on an instance");
  }

  private connections(): Connection[] {
    this.expect("(");
    if (this.take(")")) return [];
    const connections = this.commaList(() => this.connection());
    if (!this.take(")")) throw this.expected("',' or ')'");
    return connections;
  }

  private connection(): Connection {
    const { start } = this.tokens;
    if (this.at(",") || this.at(")")) return { start, end: start };
    if (!this.take(".")) return { value: this.expression(), start, end: this.lastEnd };
    const pin = this.identifier();
    if (!this.take("(")) return { pin, value: { kind: "reference", ...pin }, start, end: pin.end };
    const value = this.at(")") ? undefined : this.expression();
    this.expect(")");
    return { pin, value, start, end: this.lastEnd };
  }
}
