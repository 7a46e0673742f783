// Connects the language features, which are plain functions of a document, to their requests.
import {
  CodeActionKind,
  CodeActionRequest,
  CodeActionResolveRequest,
  CodeLensRequest,
  CompletionRequest,
  DefinitionRequest,
  DocumentFormattingRequest,
  DocumentHighlightRequest,
  DocumentSymbolRequest,
  FoldingRangeRequest,
  HoverRequest,
  InlayHintRequest,
  PrepareRenameRequest,
  type Range,
  ReferencesRequest,
  RenameRequest,
  type SemanticTokens,
  SemanticTokensRangeRequest,
  SemanticTokensRequest,
  type ServerCapabilities,
} from "vscode-languageserver";
import { codeActions, resolveAction } from "../language/actions";
import { budgetLens } from "../language/budget-lens";
import { semanticTokens, TOKEN_TYPES } from "../language/colours";
import { completion } from "../language/completion";
import { type Document, formatting, spanOf } from "../language/document";
import { inlayHints } from "../language/hints";
import { hover } from "../language/hover";
import { definition, highlights, references } from "../language/navigation";
import { folding, outline } from "../language/outline";
import { prepareRename, rename } from "../language/rename";
import type { Requests } from "./requests";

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

export function serveFeatures(requests: Requests): void {
  const { session, workspace } = requests;
  const { client, options } = session;

  function colours(document: Document, { range }: { range?: Range }): SemanticTokens {
    const { start, end } = range ? spanOf(document.source, range) : { start: 0, end: Infinity };
    const within = { start, end: Math.min(end, start + LARGEST_COLOURED) };
    const hasGrammar = options.colouredLanguages?.includes(
      workspace.texts.get(document.uri)?.languageId ?? "",
    );
    return semanticTokens(document, within, !hasGrammar);
  }

  const on = requests.serveFeature.bind(requests);
  on(HoverRequest.type, (document, { position }) => hover(document, position));
  on(InlayHintRequest.type, (document, { range }) =>
    workspace.settings.editor.showWeights ? inlayHints(document, range) : [],
  );
  on(SemanticTokensRequest.type, (document) => colours(document, {}));
  on(SemanticTokensRangeRequest.type, colours);
  on(DefinitionRequest.type, (document, { position }) => definition(document, position));
  on(ReferencesRequest.type, (document, { position, context }) =>
    references(document, position, context?.includeDeclaration ?? true),
  );
  on(DocumentHighlightRequest.type, (document, { position }) => highlights(document, position));
  on(PrepareRenameRequest.type, (document, { position }) =>
    document.circuit ? prepareRename(document, position) : undefined,
  );
  on(RenameRequest.type, (document, { position, newName }) =>
    document.circuit ? rename(document, position, newName) : undefined,
  );
  on(CodeLensRequest.type, budgetLens);
  on(DocumentSymbolRequest.type, outline);
  on(FoldingRangeRequest.type, folding);
  on(CompletionRequest.type, (document, { position }) => completion(document, position));
  on(DocumentFormattingRequest.type, formatting);

  const resolvesLater =
    client.textDocument?.codeAction?.resolveSupport?.properties.includes("edit");
  on(CodeActionRequest.type, (document, { range }) =>
    codeActions(document, range).map((action) =>
      resolvesLater ? action : resolveAction(document, action),
    ),
  );
  on(CodeActionResolveRequest.type, resolveAction, (action) => action);
}
