// Export Drawing: one netlist or one diff to a file, or several netlists to a folder.
import fs from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import type { Comparison } from "../../../common/comparison";
import {
  DRAWING_FORMATS,
  type DrawingFormat,
  drawingFormatOf,
} from "../../../common/drawing/formats";
import { BATCH, type Drawable, PLAN, RENDER } from "../../../common/protocol/views";
import { activeNetlist } from "../editors";
import { confirm, saveAs, showSaved } from "../files";
import { plainText } from "../plain-text";
import type { Reports } from "../reports";
import type { Server } from "../server";
import { comparisonOf } from "./comparison-subject";
import { fileName } from "./documents";
import { pickExact } from "./questions";

/** What a key binding or another extension may pass, in place of being asked. */
export interface ExportOptions {
  /** A file, whose ending gives the format; or for several netlists, a folder. */
  target?: vscode.Uri;
  format?: DrawingFormat;
  simplify?: boolean;
  against?: vscode.Uri;
}

const FORMATS: (vscode.QuickPickItem & { format: DrawingFormat })[] = [
  { format: "svg", label: "SVG", description: "Logic symbols, for the web and for slides" },
  { format: "pdf", label: "PDF", description: "The same as a vector page, for papers" },
  { format: "dot", label: "DOT", description: "Boxes and circles, for Graphviz" },
];

const CONTENTS = [
  { label: "As written" },
  { label: "Simplified", description: "Without buffers, inverter pairs, constants and dead logic" },
  { label: "Against an exact circuit…", description: "With the changed gates marked" },
];

async function pickFormat(): Promise<DrawingFormat | undefined> {
  return (await vscode.window.showQuickPick(FORMATS, { title: "Export Drawing" }))?.format;
}

async function askOptions(near: vscode.Uri): Promise<ExportOptions | undefined> {
  const format = await pickFormat();
  const content =
    format && (await vscode.window.showQuickPick(CONTENTS, { title: "What to draw" }));
  if (!content) return undefined;
  if (content !== CONTENTS[2]) return { format, simplify: content === CONTENTS[1] };
  const against = await pickExact(near);
  return against && { format, against };
}

/** `more` is the Explorer's whole selection, or options. */
export async function exportDrawing(
  server: Server,
  reports: Reports,
  given?: vscode.Uri,
  more?: vscode.Uri[] | ExportOptions,
): Promise<void> {
  const first = given instanceof vscode.Uri ? given : activeNetlist().document.uri;
  const inputs = Array.isArray(more) && more.length > 0 ? more : [first];
  const isFolder = first.scheme === "file" && fs.statSync(first.fsPath).isDirectory();
  const isAiger = /\.a[ai]g$/i.test(first.path);
  const isSingle = inputs.length === 1 && !isFolder && !isAiger;
  const document = isSingle ? await vscode.workspace.openTextDocument(first) : undefined;
  if (document) await server.settleTop(document);
  const options = more && "target" in more ? more : await askOptions(first);
  if (!options) return;
  if (!document || (options.against && options.simplify))
    return exportMany(server, reports, inputs, options);

  const uri = server.uriOf(document);
  const drawn: Drawable = options.against
    ? { comparison: comparisonOf(server, document, options.against) }
    : { uri };
  await exportOne(server, drawn, first, options);
}

export async function exportComparison(server: Server, comparison: Comparison): Promise<void> {
  const format = await pickFormat();
  if (format) await exportOne(server, { comparison }, vscode.Uri.parse(comparison.uri), { format });
}

async function exportOne(
  server: Server,
  drawn: Drawable,
  near: vscode.Uri,
  { target, simplify, ...options }: ExportOptions,
): Promise<void> {
  const picked = options.format ?? "svg";
  const endings = [picked, ...DRAWING_FORMATS].map((format) => `.${format}`);
  const naming = { near, suffix: "comparison" in drawn ? ".changes" : "", endings, chosen: target };
  const saved = await saveAs(server, naming, async (file) => {
    const params = { ...drawn, format: drawingFormatOf(file.path) ?? picked, simplify };
    return Buffer.from(await server.requestWithProgress("Drawing", RENDER, params), "base64");
  });
  if (saved) showSaved(saved);
}

async function exportMany(
  server: Server,
  reports: Reports,
  inputs: vscode.Uri[],
  { target, format = "svg", simplify, against }: ExportOptions,
): Promise<void> {
  // From here on files go by their paths, which on another file system would mean the disk's.
  const checkOnDisk = (...files: (vscode.Uri | undefined)[]): void => {
    if (files.some((file) => file && file.scheme !== "file"))
      throw new Error("Only files on a disk can be drawn several at a time.");
  };
  checkOnDisk(...inputs, against);
  const folder = target ?? (await pickFolder(inputs[0]));
  if (!folder) return;
  checkOnDisk(folder);
  const paths = inputs.map(({ fsPath }) => fsPath);
  const orders = await server.request(PLAN, {
    inputs: paths,
    target: folder.fsPath,
    formats: [format],
  });
  const taken = orders.flatMap(({ outputs }) => outputs).filter((file) => fs.existsSync(file));
  if (taken.length > 0 && !(await mayReplace(taken))) return;
  const params = { orders, simplify, against: against?.fsPath };
  const { drawn, failed } = await server.requestWithProgress("Drawing", BATCH, params);
  const summary = plainText(
    `Drew ${drawn.length} of ${orders.length} netlists to ${fileName(folder)}.`,
  );
  void vscode.window[failed.length > 0 ? "showWarningMessage" : "showInformationMessage"](summary);
  if (failed.length > 0)
    await reports.show("Not drawn", failed.map(({ message }) => `${message}\n`).join("\n"));
}

async function pickFolder(near: vscode.Uri): Promise<vscode.Uri | undefined> {
  const chosen = await vscode.window.showOpenDialog({
    title: "The folder for the drawings",
    defaultUri: vscode.Uri.joinPath(near, ".."),
    canSelectFolders: true,
    canSelectFiles: false,
  });
  return chosen?.[0];
}

async function mayReplace(files: string[]): Promise<boolean> {
  const detail = files
    .slice(0, 10)
    .map((file) => path.basename(file))
    .join("\n");
  const question = `${files.length} of the drawings exist already. Replace them?`;
  return Boolean(await confirm(question, detail, "Replace"));
}
