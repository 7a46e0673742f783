import type MarkdownIt from "markdown-it";
import * as vscode from "vscode";
import type { Key } from "../../../common/drawing/picture";
import type { Framing, Scene } from "../../../common/drawing/scene";
import {
  EXPLAIN,
  FIND,
  PARTS_AT,
  PLACE,
  SCENE,
  SELECT,
  SHADING,
} from "../../../common/protocol/views";
import type { Status } from "../../../common/status";
import type { Server } from "../server";
import { documentAt, fileName } from "./documents";
import { type Origin, Panel, type PanelServices } from "./panel";

export interface SchematicSubject {
  uri: string;
}

let markdown: MarkdownIt | undefined;

async function htmlOf(text: string): Promise<string> {
  const { default: Markdown } = await import("markdown-it");
  markdown ??= new Markdown({ html: false }).disable(["link", "image", "autolink"]);
  return markdown.render(text);
}

/** The schematic of one document. It follows the text and the cursor, and moves the cursor. */
export class SchematicView {
  readonly panel: Panel;
  private readonly server: Server;
  private readonly uri: string;
  /** The first scene, asked for while the page is still loading. */
  private early?: Promise<Scene>;
  /** What this view selected in the editor, which must not come back as a move of the cursor. */
  private revealed?: vscode.Range;
  private moves = 0;
  private isStale = false;

  constructor(
    services: PanelServices & { server: Server },
    subject: SchematicSubject,
    origin: Origin,
  ) {
    const { server } = services;
    const { uri } = subject;
    [this.server, this.uri] = [server, uri];
    const panel = (this.panel = new Panel(
      services,
      "schematic",
      `Preview ${fileName(uri)}`,
      origin,
    ));
    if ("viewColumn" in origin) (this.early = this.scene({})).catch(() => {});
    panel.open(
      { heading: fileName(uri) },
      {
        scene: (framing) => {
          const { early } = this;
          this.early = undefined;
          return early ?? this.scene(framing);
        },
        find: async (text) => server.request(FIND, { uri: await this.served(), text }),
        shading: async (wish) => server.request(SHADING, { uri: await this.served(), ...wish }),
        select: async (query) => server.request(SELECT, { uri: await this.served(), query }),
        explain: async (key) => {
          const text = await server.request(EXPLAIN, { uri: await this.served(), key });
          return text && htmlOf(text);
        },
        reveal: (key) => this.reveal(key),
        cursor: () => this.partsAtCursor(),
        approximate: (region) =>
          // The gates that are drawn of behavioural Verilog are those of one cycle.
          void vscode.commands.executeCommand("inexact.approximate", {
            uri,
            region,
            oneCycle: true,
          }),
        export: () =>
          void vscode.commands.executeCommand("inexact.exportDrawing", vscode.Uri.parse(uri)),
      },
    );
    panel.keep(subject);
    panel.owned.push(
      server.onStatus((status) => this.onStatus(status)),
      vscode.window.onDidChangeTextEditorSelection((event) => void this.onSelection(event)),
      panel.view.onDidChangeViewState(() => this.isStale && this.refresh()),
    );
  }

  /** The document's URI as the server knows it. */
  private async served(): Promise<string> {
    return this.server.uriOf(await documentAt(this.uri));
  }

  private editor(): vscode.TextEditor | undefined {
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    return [activeTextEditor, ...visibleTextEditors].find(
      (editor) => editor?.document.uri.toString() === this.uri,
    );
  }

  private scene(framing: Framing): Promise<Scene> {
    return this.panel.exclusively(async (token) => {
      const uri = await this.served();
      const focus = framing.focus ?? (await this.partsAtCursor(token)).at(0);
      return this.server.request(SCENE, { uri, framing: { ...framing, focus } }, token);
    });
  }

  private async partsAtCursor(token?: vscode.CancellationToken): Promise<Key[]> {
    const editor = this.editor();
    if (!editor) return [];
    const { line, character } = editor.selection.active;
    const params = { uri: this.server.uriOf(editor.document), position: { line, character } };
    return this.server.request(PARTS_AT, params, token);
  }

  private onStatus({ uri, state, heat }: Status): void {
    if (vscode.Uri.parse(uri).toString() !== this.uri) return;
    // A document that was just read has no weights yet, even if only a file that it uses changed.
    const isNew = state !== "ready" && state !== "failed" && !heat;
    if (isNew) this.early = undefined;
    if (isNew || !this.panel.view.visible) this.refresh();
    else this.panel.tell("analysed", null);
  }

  private refresh(): void {
    this.isStale = !this.panel.view.visible;
    if (!this.isStale) this.panel.tell("changed", null);
  }

  private async onSelection(event: vscode.TextEditorSelectionChangeEvent): Promise<void> {
    if (event.textEditor.document.uri.toString() !== this.uri || !this.panel.view.visible) return;
    if (this.revealed?.isEqual(event.selections[0])) return;
    this.revealed = undefined;
    const move = ++this.moves;
    await new Promise((resolve) => setTimeout(resolve, 30));
    // Behavioural text is synthesised once for the picture, and not again for each keystroke.
    const { document } = event.textEditor;
    const isTyping =
      event.kind === vscode.TextEditorSelectionChangeKind.Keyboard && document.isDirty;
    if (isTyping && this.server.statusOf(document)?.state === "behavioural") return;
    // While the text is broken, the picture says so already.
    const keys =
      move === this.moves ? await this.partsAtCursor().catch(() => undefined) : undefined;
    if (keys && move === this.moves) this.panel.tell("cursor", keys);
  }

  private async reveal(key: Key): Promise<void> {
    const place = await this.server.request(PLACE, { uri: await this.served(), key });
    if (!place) return;
    const { start, end } = place;
    const range = new vscode.Range(start.line, start.character, end.line, end.character);
    const own = this.panel.view.viewColumn;
    const elsewhere = own === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One;
    this.revealed = range;
    await vscode.window.showTextDocument(await documentAt(this.uri), {
      viewColumn: this.editor()?.viewColumn ?? elsewhere,
      preserveFocus: true,
      selection: range,
    });
  }
}
