import { quote } from "../../runtime/errors";
import { ReadFault } from "../diagnostics";
import { ExpressionParser } from "./expression-parser";
import { DIRECTIONS, NET_TYPES, PRIMITIVES, SYSTEM_VERILOG } from "./keywords";
import { Token } from "./lexer";
import { GUARD_MODULE } from "./parameter-guard";
import {
  Behavioural,
  type Connection,
  type Declaration,
  type Declarator,
  type Guard,
  type Item,
  type ModuleSyntax,
} from "./syntax";

const WIRES = ["wire", "tri", "tri0", "tri1", "uwire", "logic", "reg"];
const DECLARING = new Set([...NET_TYPES, ...WIRES, ...DIRECTIONS, "parameter", "localparam"]);

/** Parses a module's header and its statements, each up to its semicolon. */
export class ItemParser extends ExpressionParser {
  /** The first `reg` of the module. A stub may declare one, and no other module. */
  protected register?: Behavioural;

  protected refuseSystemVerilog(): void {
    const { kind, text, place } = this.tokens;
    if (kind === Token.Word && SYSTEM_VERILOG.has(text)) throw new Behavioural(place, quote(text));
  }

  protected header(module: ModuleSyntax): void {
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
      if (this.at(",") && !implied && !open)
        throw new Behavioural(this.tokens.place, "an empty port");
      if (this.at(".") || this.at("{"))
        throw new Behavioural(this.tokens.place, "a port expression");
      const declarator = this.declarator(!open);
      open?.names.push(declarator);
      if (!implied) module.ports.push(declarator);
      if (!this.at(")") && !this.take(",")) throw this.expected("',' or ')'");
    }
  }

  private get atDeclaration(): boolean {
    return this.tokens.kind === Token.Word && DECLARING.has(this.tokens.text);
  }

  protected item(): Item {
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
    if (this.at("defparam")) return this.defparams();
    if (this.at("integer") || this.at("real") || this.at("specparam"))
      throw new Behavioural(this.tokens.place, quote(this.tokens.text));
    this.refuseSystemVerilog();
    const isPrimitive = this.tokens.kind === Token.Word && PRIMITIVES.has(this.tokens.text);
    if (!isPrimitive && !this.atIdentifier)
      throw this.expected("a declaration, 'assign' or an instance");
    return this.instantiation(isPrimitive);
  }

  private declarationHead(implied: string | undefined): Declaration {
    const { start } = this.tokens;
    let keyword = implied ?? "wire";
    let pull: Declaration["pull"];
    const takeType = (): void => {
      if (this.at("reg")) this.register ??= new Behavioural(this.tokens.place, "'reg'");
      if (this.at("tri0") || this.at("tri1")) pull = this.at("tri1") ? 1 : 0;
      this.advance();
    };
    if (this.atDeclaration) {
      keyword = WIRES.includes(this.tokens.text) ? "wire" : this.tokens.text;
      takeType();
    }
    // `parameter logic P` has one bit, where `parameter P` has the width of its value.
    const isOneBit = this.at("logic") && /param/.test(keyword);
    if (WIRES.some((word) => this.at(word))) takeType();
    if (!this.take("scalared")) this.take("vectored");
    const isParameter = keyword === "parameter" || keyword === "localparam";
    const type = isParameter ? this.parameterType() : undefined;
    const signed = this.take("signed") || (!this.take("unsigned") && type === "integer");
    const declaration: Declaration = {
      kind: "declaration",
      keyword,
      signed,
      type,
      pull,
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
    if (this.at("[") || this.at("integer") || this.at("real") || (isOneBit && !declaration.range))
      throw new Behavioural(this.tokens.place, "this type");
    this.skipDelay();
    return declaration;
  }

  private parameterType(): Declaration["type"] {
    if (this.take("integer") || this.take("int")) return "integer";
    return this.take("real") ? "real" : undefined;
  }

  private defparams(): Item {
    const { place } = this.tokens;
    this.advance();
    const settings = this.commaList(() => {
      const instance = this.identifier();
      const pin = this.take(".") ? this.identifier() : undefined;
      if (!pin || !this.take("="))
        throw new Behavioural(place, "a 'defparam' through the hierarchy");
      const value = this.expression();
      return { instance, parameter: { pin, value, start: pin.start, end: this.lastEnd } };
    });
    return { kind: "defparam", settings, start: 0, end: 0 };
  }

  /** What `guardLines` writes. Any other `generate` is behavioural. */
  protected guard(): Guard {
    const { place } = this.tokens;
    const other = new Behavioural(place, "'generate'");
    const pass = (...words: string[]): void => {
      if (!words.every((word) => this.take(word))) throw other;
    };
    this.isSkipping = true;
    try {
      pass("generate", "if", "(");
      const condition = this.expression();
      pass(")");
      const { name } = this.identifier();
      if (!name.startsWith(GUARD_MODULE)) throw other;
      this.identifier();
      pass("(", ")", ";");
      this.isSkipping = false;
      if (!this.at("endgenerate")) throw other;
      const span = { start: place.start, end: this.tokens.end };
      return { kind: "guard", cause: name.slice(GUARD_MODULE.length), condition, ...span };
    } catch (error) {
      throw error instanceof ReadFault || (error instanceof Behavioural && !this.isBetweenTokens)
        ? other
        : error;
    }
  }

  /** `initial $sdf_annotate(…);` gives delays only. Any other `initial` is behavioural. */
  protected skipAnnotation(): void {
    const other = new Behavioural(this.tokens.place, "'initial'");
    this.isSkipping = true;
    this.advance();
    const isBlock = this.take("begin");
    do {
      if (!this.at("$sdf_annotate")) throw other;
      while (!this.at(";") && this.tokens.kind !== Token.End) this.advance();
      if (isBlock) this.advance();
    } while (isBlock && !this.at("end"));
    this.isSkipping = false;
    this.advance();
  }

  private declarator(isBarePort = false): Declarator {
    const { name, start: nameStart, end } = this.identifier();
    const declarator: Declarator = { name, start: nameStart, end, value: undefined };
    const { source, start, place } = this.tokens;
    const isType = this.atIdentifier && /^[ \t]+$/.test(source.text.slice(declarator.end, start));
    if (isType && (SYSTEM_VERILOG.has(declarator.name) || /_[tei]f?$/.test(declarator.name))) {
      throw new Behavioural(place, `the type ${quote(declarator.name)}`);
    }
    if (this.at("[") && isBarePort) throw new Behavioural(place, "a port expression");
    if (this.at("[") || this.at(".")) throw new Behavioural(place, "an array or interface");
    if (this.take("=")) declarator.value = this.expression();
    return declarator;
  }

  private skipDelay(): void {
    if (!this.take("#")) return;
    const isNumber = this.tokens.kind === Token.Number;
    let depth = 0;
    do {
      depth += Number(this.at("(")) - Number(this.at(")"));
      this.advance();
    } while (depth > 0 && this.tokens.kind !== Token.End && !this.at(";"));
    const isJoined = isNumber && this.tokens.start === this.lastEnd;
    if (isJoined && /^[munpf]?s$/.test(this.tokens.text)) this.advance();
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
    if (name.startsWith(GUARD_MODULE))
      return { kind: "guard", cause: name.slice(GUARD_MODULE.length), start, end };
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
    // `#3` is `#(3)`.
    const { start, end, kind } = this.tokens;
    if (kind === Token.Number) return [{ value: this.number(), start, end: this.lastEnd }];
    return [{ value: { kind: "reference", ...this.identifier() }, start, end }];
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
