// Semantic tokens. They colour Verilog without a grammar, so that another extension's stays in charge.
import type { SemanticTokens } from "vscode-languageserver-types";
import { Diagnostics } from "../formats/diagnostics";
import { positionAt, type Source, type Span } from "../formats/source";
import { BEHAVIOURAL, NET_TYPES, PRIMITIVES, STRUCTURAL } from "../formats/verilog/keywords";
import { Lexer, Token } from "../formats/verilog/lexer";
import type { Document } from "./document";

export const TOKEN_TYPES = [
  "comment",
  "keyword",
  "type",
  "function",
  "number",
  "string",
  "macro",
  "class",
  "property",
  "parameter",
  "enumMember",
  "variable",
] as const;

type TokenType = (typeof TOKEN_TYPES)[number];
type Coloured = Span & { type: TokenType };

const COMMENT = /\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)|\(\*[^]*?\*\)/g;
const TYPE_WORDS = new Set([
  ...NET_TYPES,
  "input",
  "output",
  "inout",
  "reg",
  "logic",
  "signed",
  "integer",
]);
const BY_KIND: Partial<Record<Token, TokenType>> = {
  [Token.Number]: "number",
  [Token.String]: "string",
  [Token.Directive]: "macro",
  [Token.System]: "function",
};

/** The tokens in a span. With `lexical`, also those that a grammar would give. */
export function semanticTokens(document: Document, within: Span, lexical: boolean): SemanticTokens {
  const { source } = document;

  const words =
    document.options.format === "verilog" && lexical ? verilogTokens(source, within) : [];
  const byStart = new Map(
    [...words, ...netlistTokens(document, within)].map((token) => [token.start, token]),
  );
  const tokens = [...byStart.values()].sort((a, b) => a.start - b.start);
  const data: number[] = [];
  let last = { line: 0, character: 0 };
  for (const { start, end, type } of tokens) {
    // A token may not span lines.
    for (const part of source.text.slice(start, end).matchAll(/[^\r\n]+/g)) {
      const { line, character } = positionAt(source, start + part.index);
      // The protocol counts each place from the token before.
      const column = line === last.line ? character - last.character : character;
      data.push(line - last.line, column, part[0].length, TOKEN_TYPES.indexOf(type), 0);
      last = { line, character };
    }
  }
  return { data };
}

/** What only the netlist knows: which names are ports, and which are modules and pins. */
function netlistTokens({ circuit, source }: Document, within: Span): Coloured[] {
  const tokens: Coloured[] = [];
  const add = ({ start, end }: Span, type: TokenType): void => {
    if (start >= within.start && start < within.end && !/[`"]/.test(source.text[start]))
      tokens.push({ start, end, type });
  };
  for (const module of circuit?.modules.filter((one) => one.source === source) ?? []) {
    for (const { span, pins } of module.instances) {
      add(span, "class");
      for (const pin of pins) add(pin, "property");
    }
    const ports = new Map(
      module.ports.flatMap((port) => port.nets.map((net) => [net, port] as const)),
    );
    const { net, start, count } = module.mentions;
    for (let row = 0; row < count; row++) {
      const port = ports.get(net.data[row]);
      const at = start.data[row];
      if (!port) continue;
      const end =
        at + port.name.length + Number(circuit?.format === "verilog" && source.text[at] === "\\");
      add({ start: at, end }, port.direction === "input" ? "parameter" : "enumMember");
    }
  }
  return tokens;
}

function verilogTokens(source: Source, within: Span): Coloured[] {
  const lexer = new Lexer(source, new Diagnostics());
  const tokens: Coloured[] = [];
  let previous = "";
  for (
    let gapStart = 0;
    gapStart < Math.min(within.end, source.text.length);
    gapStart = lexer.end
  ) {
    lexer.next();
    const { start, end } = lexer;
    if (end >= within.start) {
      for (const comment of source.text.slice(gapStart, start).matchAll(COMMENT)) {
        const from = gapStart + comment.index;
        tokens.push({ start: from, end: from + comment[0].length, type: "comment" });
      }
      const type = BY_KIND[lexer.kind] ?? wordType(lexer, previous);
      if (type) tokens.push({ start, end, type });
    }
    previous = lexer.text;
  }
  return tokens;
}

function wordType({ kind, text, source, end }: Lexer, previous: string): TokenType | undefined {
  if (kind !== Token.Word && kind !== Token.Escaped) return undefined;
  if (kind === Token.Word) {
    if (TYPE_WORDS.has(text)) return "type";
    if (PRIMITIVES.has(text)) return "function";
    if (STRUCTURAL.has(text) || BEHAVIOURAL.has(text)) return "keyword";
  }
  if (previous === ".") return "property";
  const following = source.text.slice(end, end + 200);
  if (previous === "module" || (previous === ";" && /^\s*[#\w\\]/.test(following))) return "class";
  return /^\s*\(/.test(following) ? "function" : "variable";
}
