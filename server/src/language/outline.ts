// The outline and folding.
import {
  type DocumentSymbol,
  type FoldingRange,
  FoldingRangeKind,
  SymbolKind,
} from "vscode-languageserver-types";
import { type Module, Role } from "../formats/module";
import { positionAt, type Span } from "../formats/source";
import { type Document, rangeOf } from "./document";

/** An outline or a set of folds larger than this only slows the editor down. */
const MOST_ENTRIES = 5000;
/** Of all modules together. Those that come after are listed without their contents. */
const MOST_CHILDREN = 20_000;

function ownModules({ circuit, source }: Document): Module[] {
  const own = (circuit?.modules ?? []).filter((module) => module.source === source);
  return [...new Map(own.map((module) => [module.place.start, module])).values()];
}

export function outline(document: Document): DocumentSymbol[] {
  const symbol = (
    name: string,
    kind: SymbolKind,
    whole: Span,
    label: Span,
    detail?: string,
  ): DocumentSymbol => {
    const range = {
      start: Math.min(whole.start, label.start),
      end: Math.max(whole.end, label.end),
    };
    return {
      name: name || "(unnamed)",
      detail,
      kind,
      range: rangeOf(document.source, range),
      selectionRange: rangeOf(document.source, label),
    };
  };
  let childCount = 0;
  return ownModules(document)
    .slice(0, MOST_ENTRIES)
    .map((module) => {
      const head = symbol(module.name, SymbolKind.Module, module.extent, module.place);
      if (childCount >= MOST_CHILDREN) return head;
      const children = module.ports
        .slice(0, MOST_ENTRIES)
        .map(({ name, direction, span, range }) =>
          symbol(
            name,
            SymbolKind.Interface,
            span,
            span,
            range ? `${direction} [${range.msb}:${range.lsb}]` : direction,
          ),
        );
      const listed = new Set<number>();
      for (const { name, module: used, statement, span } of module.instances.slice(
        0,
        MOST_ENTRIES,
      )) {
        listed.add(statement);
        children.push(
          symbol(name, SymbolKind.Object, module.statementSpan(statement), span, used.name),
        );
      }
      const { net, role, statement, count } = module.mentions;
      for (let row = 0; row < count && children.length < MOST_ENTRIES; row++) {
        const owner = statement.data[row];
        if (role.data[row] !== Role.Drives || owner < 0 || listed.has(owner)) continue;
        listed.add(owner);
        children.push(
          symbol(
            module.netNames[net.data[row]],
            SymbolKind.Variable,
            module.statementSpan(owner),
            module.mentionPlace(row),
          ),
        );
      }
      childCount += children.length;
      return { ...head, children };
    });
}

/** Undefined where the file is no netlist, so that the editor keeps its own folding. */
export function folding(document: Document): FoldingRange[] | undefined {
  const { source, circuit } = document;
  if (!circuit) return undefined;
  const folds: FoldingRange[] = [];
  const add = ({ start, end }: Span, kind?: FoldingRangeKind): void => {
    const [startLine, endLine] = [start, end].map((offset) => positionAt(source, offset).line);
    if (endLine > startLine) folds.push({ startLine, endLine, kind });
  };
  const modules = ownModules(document);
  for (const module of modules) add(module.extent);
  const comments =
    circuit.format === "blif"
      ? /^[ \t]*#.*(?:\r?\n[ \t]*#.*)+/gm
      : /^[ \t]*\/\/.*(?:\r?\n[ \t]*\/\/.*)+|^[ \t]*\/\*[^]*?\*\//gm;
  for (const { index, 0: text } of source.text.matchAll(comments))
    add({ start: index, end: index + text.length }, FoldingRangeKind.Comment);
  for (const module of modules) {
    for (
      let statement = 0;
      statement < module.statementCount && folds.length < MOST_ENTRIES;
      statement++
    )
      add(module.statementSpan(statement));
  }
  return folds.slice(0, MOST_ENTRIES);
}
