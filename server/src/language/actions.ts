// Quick fixes, and the changes that can be made to one gate.
import {
  type CodeAction,
  CodeActionKind,
  type Range,
  type TextEdit,
  type WorkspaceEdit,
} from "vscode-languageserver-types";
import { liveStatements } from "../formats/check-module";
import type { Circuit } from "../formats/circuit";
import type { Diagnostic } from "../formats/diagnostics";
import { TEXT_FORMATS } from "../formats/formats";
import { TextEditor } from "../formats/patch";
import { lineEnding, type TextEdit as Edit } from "../formats/source";
import { spellIdentifier } from "../formats/verilog/keywords";
import { notedApproximate } from "../formats/with-directives";
import { formatOf, hasErrors } from "../load/read";
import { gateShape } from "../netlist/gates";
import { isGate } from "../netlist/netlist";
import { type Forced, forceGate } from "../rewrite/force-gate";
import { fixedStatements } from "../rewrite/region";
import { weightOf } from "../weights/interval";
import { bestWeights, type Document, rangeOf, replacement, siteAt, spanOf } from "./document";
import { shortNumber } from "./markdown";
import { moduleAt } from "./symbols";

/** A longer menu is of no use. The comment can be typed. */
const MOST_TOPS = 20;

/** What an action's edit is made from, once it is chosen. */
export interface ActionData {
  uri: string;
  version: number;
  node: number;
  forced: Forced;
}

function editOf({ uri, version }: Document, edits: TextEdit[]): WorkspaceEdit {
  return { documentChanges: [{ textDocument: { uri, version }, edits }] };
}

export function codeActions(document: Document, range: Range): CodeAction[] {
  const { circuit, source } = document;
  const { start, end } = spanOf(source, range);
  const touched = document.diagnostics.filter(
    (one) => one.source === source && one.start <= end && start <= one.end,
  );
  const fixes = touched.flatMap((diagnostic) =>
    diagnostic.code === "ambiguous-top" ? topFixes(document) : spellingFix(document, diagnostic),
  );
  const unused = touched.find(({ code }) => code === "unused-gate");
  if (!circuit) return fixes;
  return [
    ...fixes,
    ...(unused ? removalFix(document, circuit, unused) : gateActions(document, circuit, start)),
  ];
}

function quickFix(document: Document, title: string, edits: Edit[]): CodeAction {
  const inRanges = edits.map((edit) => ({
    range: rangeOf(document.source, edit),
    newText: edit.text,
  }));
  return {
    title,
    kind: CodeActionKind.QuickFix,
    isPreferred: true,
    edit: editOf(document, inRanges),
  };
}

function spellingFix(
  document: Document,
  { suggestion, code, start, end }: Diagnostic,
): CodeAction[] {
  if (suggestion === undefined) return [];
  const { circuit } = document;
  const isBit =
    (code === "undriven-net" || code === "dangling-net") &&
    circuit &&
    moduleAt(circuit, start)?.vectors.some(({ name }) => suggestion.startsWith(`${name}[`));
  const isIdentifier = circuit?.format === "verilog" && code !== "bad-directive" && !isBit;
  return [
    quickFix(document, `Change to '${suggestion}'`, [
      { start, end, text: isIdentifier ? spellIdentifier(suggestion) : suggestion },
    ]),
  ];
}

function topFixes(document: Document): CodeAction[] {
  const { tops, topChoice, circuit, source, options } = document;
  const names = tops ?? topChoice?.among ?? (circuit ? [circuit.top.name] : []);
  const { comment } = TEXT_FORMATS[options.format ?? formatOf(source)];
  return names.slice(0, MOST_TOPS).map((name) => {
    const text = `${comment} inexact: top ${name}${lineEnding(source.text)}`;
    const fix = quickFix(document, `Make '${name}' the top`, [{ start: 0, end: 0, text }]);
    return { ...fix, isPreferred: name === topChoice?.name };
  });
}

/** Unused gates read one another, so they go together. */
function removalFix(document: Document, circuit: Circuit, diagnostic: Diagnostic): CodeAction[] {
  const module = moduleAt(circuit, diagnostic.start);
  if (!module) return [];
  const dead = [...liveStatements(module).entries()]
    .filter(([, live]) => !live)
    .map(([statement]) => statement);
  if (dead.some((statement) => module.fixedStatements.has(statement))) return [];
  const editor = new TextEditor(document.source.text, circuit.format);
  for (const statement of dead) {
    editor.replace(module.statementSpan(statement), []);
    for (const span of module.attachments.get(statement) ?? []) editor.replace(span, []);
  }
  return [
    quickFix(
      document,
      dead.length === 1 ? "Remove the unused gate" : `Remove all ${dead.length} unused gates`,
      editor.edits,
    ),
  ];
}

/** Each flips the gate on some inputs and leaves it on the others, so its weight bounds the error. */
function gateActions(document: Document, circuit: Circuit, offset: number): CodeAction[] {
  const { netlist, top, nodeOfNet, statementOfNode } = circuit;
  const weights = bestWeights(document);
  const nodes = siteAt(circuit, offset)?.nodes ?? [];
  const [node] = nodes;
  if (
    !weights ||
    hasErrors(document) ||
    document.tops ||
    nodes.length !== 1 ||
    !isGate(netlist, node) ||
    moduleAt(circuit, offset) !== top
  )
    return [];
  if (statementOfNode[node] < 0 || fixedStatements(circuit).has(statementOfNode[node])) return [];
  const weight = shortNumber(weightOf(weights.intervals, node));
  const unit = weights.measures.some((measure) => !measure.word) ? " bits" : "";
  const bound = `error ≤ ${weight}${unit}${document.analysis.feedsKeptOutput?.[node] ? ", and changes a kept output" : ""}`;
  const action = (title: string, forced: Forced): CodeAction => {
    const data: ActionData = { uri: document.uri, version: document.version, node, forced };
    return { title: `${title} (${bound})`, kind: CodeActionKind.RefactorRewrite, data };
  };
  const name = netlist.names[node];
  const topNodes = nodeOfNet.subarray(0, top.netNames.length);
  const fanins = gateShape(netlist, node)
    .fanins.slice(0, 6)
    .filter((fanin) => topNodes.includes(fanin));
  return [
    action(`Tie ${name} to 0`, { value: 0 }),
    action(`Tie ${name} to 1`, { value: 1 }),
    ...fanins.map((source) => action(`Bypass ${name} with ${netlist.names[source]}`, { source })),
  ];
}

export function resolveAction(document: Document, action: CodeAction): CodeAction {
  const data = action.data as ActionData | undefined;
  if (!data || !document.circuit || data.version !== document.version) return action;
  const { source, circuit } = document;
  const forced = forceGate(circuit, data.node, data.forced);
  // The note is an edit of its own, or one edit would span all from the gate to the end.
  const note = notedApproximate(forced, circuit.format).slice(forced.length);
  const end = { start: source.text.length, end: source.text.length };
  const noting = note ? [{ range: rangeOf(source, end), newText: note }] : [];
  return { ...action, edit: editOf(document, [...replacement(source, forced), ...noting]) };
}
