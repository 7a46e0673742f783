import {
  CompletionItemKind,
  type CompletionList,
  type Position,
} from "vscode-languageserver-types";
import { BUDGET_METRICS } from "../../../common/choices";
import { BLIF_COMMANDS } from "../formats/blif/parser";
import type { Circuit } from "../formats/circuit";
import { reportingFaults } from "../formats/design";
import { Diagnostics } from "../formats/diagnostics";
import { DESIGN_NAMES, DIRECTIVE_NAMES, type DirectiveName } from "../formats/directives";
import type { Module } from "../formats/module";
import { offsetAt } from "../formats/source";
import { PRIMITIVES, spellIdentifier } from "../formats/verilog/keywords";
import { type Document, rangeOf } from "./document";
import { moduleAt } from "./symbols";

const MOST_ITEMS = 500;
/** How far back the start of the statement is looked for. */
const LOOK_BACK = 4000;

const MODULE = /^[ \t]*(?:module|\.model)\s+\\?([^\s(;#]+)/gm;
const PARAMETER = /\bparameter\b(?<!inexact: *parameter)[^=;,\n]{0,80}?([A-Za-z_][\w$]*)\s*=/g;
const PORTS = /\b(input|output)\b((?:(?!\b(?:input|output|inout)\b)[^;)])*)/g;
const CONDITION = /`(?:ifn?def|elsif)\s+([A-Za-z_][\w$]*)/g;

type Group = [names: string[], kind: CompletionItemKind, suffix?: string];

/** What may stand at the cursor, and the part of it that is already typed. */
interface Offer {
  typed: string;
  groups: Group[];
}

export function completion(document: Document, position: Position): CompletionList | undefined {
  const { source, circuit, behavioural, options } = document;
  const offset = offsetAt(source, position);
  const before = source.text.slice(Math.max(0, offset - LOOK_BACK), offset);
  const isBlif = options.format !== "verilog";
  const comment = (isBlif ? /#([^\r\n]*)$/ : /\/\/([^\r\n]*)$/).exec(before)?.[1];
  if (behavioural && !comment?.includes("inexact:")) return undefined;
  const module = circuit && moduleAt(circuit, offset);
  const { typed, groups } =
    comment !== undefined
      ? inComment(comment, document)
      : (isBlif ? inBlif : inVerilog)(before, circuit, module);
  const range = rangeOf(source, { start: offset - typed.length, end: offset });
  const wanted = typed.toLowerCase();
  const items = groups.flatMap(([names, kind, suffix = ""]) =>
    names
      .filter(
        (name) =>
          name.toLowerCase().includes(wanted) &&
          !(name === typed && kind === CompletionItemKind.Variable),
      )
      .slice(0, MOST_ITEMS)
      .map((name) => ({ label: name.trim(), kind, textEdit: { range, newText: name + suffix } })),
  );
  return { isIncomplete: items.length >= MOST_ITEMS, items };
}

function inComment(comment: string, { circuit, source }: Document): Offer {
  const typed = /[^\s=:]*$/.exec(comment)?.[0] ?? "";
  const [directive, name] = /^\s*inexact:\s*(?:([\w-]+)\s)?/.exec(comment) ?? [];
  if (directive === undefined)
    return {
      typed,
      groups: /^\s*i\w*$/.test(comment) ? [[["inexact:"], CompletionItemKind.Keyword, " "]] : [],
    };
  const ports = (direction: string): string[] =>
    circuit
      ? circuit.top.ports.filter((port) => port.direction === direction).map((port) => port.name)
      : declaredPorts(source.text, direction);
  const signals = (): Group => [
    [...ports("input"), ...ports("output")],
    CompletionItemKind.Variable,
  ];
  // From the text, since behavioural Verilog is not parsed.
  const found = (pattern: RegExp): string[] => [
    ...new Set(Array.from(source.text.matchAll(pattern), (match) => match[1])),
  ];
  const groups: Partial<Record<DirectiveName, () => Group>> = {
    word: () => [
      [...ports("output"), "signed", ...(circuit ? [] : ["unsigned", "modulo", "when"])],
      CompletionItemKind.Variable,
    ],
    when: signals,
    assume: signals,
    "exact-when": signals,
    modulo: () => [ports("output"), CompletionItemKind.Variable],
    ignore: () => [ports("output"), CompletionItemKind.Variable],
    headroom: () => [ports("output"), CompletionItemKind.Variable, "="],
    keep: () => [ports("output"), CompletionItemKind.Variable],
    probability: () => [ports("input"), CompletionItemKind.Variable, "="],
    budget: () => [[...BUDGET_METRICS], CompletionItemKind.Property, "="],
    top: () => [found(MODULE), CompletionItemKind.Module],
    parameter: () => [found(PARAMETER), CompletionItemKind.Constant, "="],
    define: () => [found(CONDITION), CompletionItemKind.Constant],
    "trace-radix": () => [["decimal", "hex"], CompletionItemKind.Value],
    "reference-with": () => [[...DESIGN_NAMES], CompletionItemKind.Keyword, " "],
  };
  if (name === undefined)
    return { typed, groups: [[[...DIRECTIVE_NAMES], CompletionItemKind.Keyword, " "]] };
  const known = DIRECTIVE_NAMES.find((one) => one === name);
  const group = known && groups[known]?.();
  return { typed, groups: group ? [group] : [] };
}

/** The ports that a text declares, in any of its modules. Each name is the last of its part. */
function declaredPorts(text: string, direction: string): string[] {
  const bare = text.replace(/\/\/[^\r\n]*|\/\*[^]*?\*\/|\[[^\][]*\]/g, " ");
  const names = [...bare.matchAll(PORTS)]
    .filter((match) => match[1] === direction)
    .flatMap((match) => match[2].split(","))
    .flatMap(
      (part) =>
        part
          .split("=")[0]
          .match(/[A-Za-z_][\w$]*/g)
          ?.at(-1) ?? [],
    );
  return [...new Set(names)];
}

function netsOf(module: Module | undefined): string[] {
  if (!module) return [];
  return [
    ...module.vectors.map((vector) => vector.name),
    ...module.netNames.filter((name, net) => name !== "" && !module.vectorOf(net)),
  ];
}

function calleesOf(circuit: Circuit | undefined, caller: Module | undefined): string[] {
  const modules =
    circuit?.modules.map(({ name }) => name).filter((name) => name !== caller?.name) ?? [];
  return [...new Set([...modules, ...(circuit?.cells.names() ?? [])])];
}

function pinsOf(circuit: Circuit | undefined, name: string): string[] {
  if (!circuit) return [];
  const callee =
    circuit.modules.find((module) => module.name === name) ??
    reportingFaults(new Diagnostics(), () => circuit.cells.find(name, circuit.top.place));
  return callee?.ports.map((port) => port.name) ?? [];
}

function inBlif(before: string, circuit: Circuit | undefined, module: Module | undefined): Offer {
  const words = (
    before
      .replace(/\\[ \t]*\r?\n/g, " ")
      .split("\n")
      .at(-1) ?? ""
  )
    .trimStart()
    .split(/\s+/);
  const typed = words[words.length - 1];
  if (words.length === 1)
    return {
      typed,
      groups: /^(\.|$)/.test(typed) ? [[BLIF_COMMANDS, CompletionItemKind.Keyword]] : [],
    };
  const nets: Group[] =
    words[0].startsWith(".") && words[0] !== ".model"
      ? [[netsOf(module), CompletionItemKind.Variable]]
      : [];
  if (words[0] !== ".subckt" && words[0] !== ".gate") return { typed, groups: nets };
  if (words.length === 2)
    return { typed, groups: [[calleesOf(circuit, module), CompletionItemKind.Module]] };
  if (typed.includes("=")) return { typed: typed.slice(typed.indexOf("=") + 1), groups: nets };
  const open = pinsOf(circuit, words[1]).filter(
    (pin) => !words.some((word) => word.startsWith(`${pin}=`)),
  );
  return { typed, groups: [[open, CompletionItemKind.Property, "="]] };
}

function inVerilog(
  before: string,
  circuit: Circuit | undefined,
  module: Module | undefined,
): Offer {
  const statement = (
    before
      .replace(/\/\/[^\r\n]*|\/\*[^]*?\*\//g, " ")
      .split(";")
      .at(-1) ?? ""
  ).trimStart();
  const typed = /(?:\\\S*|[\w$]*)$/.exec(statement)?.[0] ?? "";
  const head = statement.slice(0, statement.length - typed.length);
  if (head === "") {
    const keywords = ["assign", "wire", "input", "output", "endmodule", ...PRIMITIVES];
    return {
      typed,
      groups: [
        [keywords, CompletionItemKind.Keyword],
        [calleesOf(circuit, module).map(spellIdentifier), CompletionItemKind.Module],
      ],
    };
  }
  if (!head.endsWith("."))
    return {
      typed,
      groups: /^[\d']/.test(typed)
        ? []
        : [[netsOf(module).map(spellIdentifier), CompletionItemKind.Variable]],
    };
  const used = [...head.matchAll(/\.\s*([\w$]+)/g)].map((match) => match[1]);
  const open = pinsOf(circuit, /^\\?([^\s#(]*)/.exec(head)?.[1] ?? "").filter(
    (pin) => !used.includes(pin),
  );
  return { typed, groups: [[open.map(spellIdentifier), CompletionItemKind.Property]] };
}
