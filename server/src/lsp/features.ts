// Connects the language features, which are plain functions of a document, to their requests.
import {
  type ClientCapabilities,
  CodeActionKind,
  type Connection,
  LSPErrorCodes,
  type Range,
  ResponseError,
  type SemanticTokens,
  type ServerCapabilities,
} from "vscode-languageserver";
import type { InitializationOptions } from "../../../common/protocol/session";
import { type ActionData, codeActions, resolveAction } from "../language/actions";
import { budgetLens } from "../language/budget-lens";
import { semanticTokens, TOKEN_TYPES } from "../language/colours";
import { completion } from "../language/completion";
import { type Document, formatting, spanOf } from "../language/document";
import { inlayHints } from "../language/hints";
import { hover } from "../language/hover";
import { definition, highlights, references } from "../language/navigation";
import { folding, outline } from "../language/outline";
import { prepareRename, rename } from "../language/rename";
import { InputError } from "../runtime/errors";
import type { Workspace } from "./workspace";

export const CAPABILITIES: ServerCapabilities = {
  hoverProvider: true,
  codeLensProvider: {},
  inlayHintProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  completionProvider: { triggerCharacters: [".", "="] },
  codeActionProvider: {
    codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.RefactorRewrite],
    resolveProvider: true,
  },
  semanticTokensProvider: {
    legend: { tokenTypes: [...TOKEN_TYPES], tokenModifiers: [] },
    full: true,
    range: true,
  },
};

/** Characters. Past them, colouring a whole file at each edit would hold up the diagnostics. */
const LARGEST_COLOURED = 2_000_000;

export function serveFeatures(
  connection: Connection,
  workspace: Workspace,
  client: ClientCapabilities,
  options: InitializationOptions,
): void {
  function on<Params extends { textDocument: { uri: string } }, Result>(
    feature: (document: Document, params: Params) => Result | undefined,
  ): (params: Params) => Result | null {
    return (params) => {
      const document = workspace.get(params.textDocument.uri);
      try {
        return (document && feature(document, params)) ?? null;
      } catch (error) {
        throw error instanceof InputError
          ? new ResponseError(LSPErrorCodes.RequestFailed, error.message)
          : error;
      }
    };
  }

  function colours({
    textDocument: { uri },
    range,
  }: {
    textDocument: { uri: string };
    range?: Range;
  }): SemanticTokens {
    const document = workspace.get(uri);
    if (!document) return { data: [] };
    const within = range ? spanOf(document.source, range) : { start: 0, end: LARGEST_COLOURED };
    const hasGrammar = options.colouredLanguages?.includes(
      workspace.texts.get(uri)?.languageId ?? "",
    );
    return semanticTokens(document, within, !hasGrammar);
  }

  connection.onHover(on((document, { position }) => hover(document, position)));
  connection.languages.inlayHint.on(
    on((document, { range }) =>
      workspace.settings.editor.showWeights ? inlayHints(document, range) : [],
    ),
  );
  connection.languages.semanticTokens.on(colours);
  connection.languages.semanticTokens.onRange(colours);
  connection.onDefinition(on((document, { position }) => definition(document, position)));
  connection.onReferences(
    on((document, { position, context }) =>
      references(document, position, context?.includeDeclaration ?? true),
    ),
  );
  connection.onDocumentHighlight(on((document, { position }) => highlights(document, position)));
  connection.onPrepareRename(
    on((document, { position }) =>
      document.circuit ? prepareRename(document, position) : undefined,
    ),
  );
  connection.onRenameRequest(
    on((document, { position, newName }) =>
      document.circuit ? rename(document, position, newName) : undefined,
    ),
  );
  connection.onCodeLens(on(budgetLens));
  connection.onDocumentSymbol(on(outline));
  connection.onFoldingRanges(on(folding));
  connection.onCompletion(on((document, { position }) => completion(document, position)));
  connection.onDocumentFormatting(on(formatting));

  const resolvesLater =
    client.textDocument?.codeAction?.resolveSupport?.properties.includes("edit");
  connection.onCodeAction(
    on((document, { range }) =>
      codeActions(document, range).map((action) =>
        resolvesLater ? action : resolveAction(document, action),
      ),
    ),
  );
  connection.onCodeActionResolve((action) => {
    const document = workspace.get((action.data as ActionData | undefined)?.uri ?? "");
    return document ? resolveAction(document, action) : action;
  });
}
