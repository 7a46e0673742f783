// The language server's entry point.
import {
  createConnection,
  DocumentFormattingRequest,
  type InitializeResult,
  ProposedFeatures,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { URI } from "vscode-uri";
import type { InitializationOptions } from "../../../common/protocol/session";
import { version } from "../../../package.json";
import * as service from "../service";
import { serveApproximation } from "./approximate-commands";
import { serveCommands } from "./commands";
import { serveDesignCommands } from "./design-commands";
import { CAPABILITIES, serveFeatures } from "./features";
import { serveFileCommands } from "./file-commands";
import { serveMultiplierCommands } from "./multiplier-commands";
import { Requests } from "./requests";
import { serveViewCommands } from "./view-commands";
import { Workspace } from "./workspace";

const connection = createConnection(ProposedFeatures.all);
const workspace = new Workspace(connection);

connection.onInitialize(
  ({ capabilities, initializationOptions, workspaceFolders }): InitializeResult => {
    const options = (initializationOptions ?? {}) as InitializationOptions;
    workspace.canRefreshHints = capabilities.workspace?.inlayHint?.refreshSupport ?? false;
    workspace.canRefreshLenses = capabilities.workspace?.codeLens?.refreshSupport ?? false;
    if (options.isTrusted === false)
      workspace.roots = (workspaceFolders ?? []).map((folder) => URI.parse(folder.uri).fsPath);
    serveFeatures(connection, workspace, capabilities, options);
    const requests = new Requests(connection, workspace);
    for (const serve of [
      serveCommands,
      serveFileCommands,
      serveApproximation,
      serveViewCommands,
      serveDesignCommands,
      serveMultiplierCommands,
    ])
      serve(requests);
    // Offered for BLIF alone where the client allows it, so as not to compete with a Verilog formatter.
    const isSelective = capabilities.textDocument?.formatting?.dynamicRegistration ?? false;
    connection.onInitialized(() => {
      if (isSelective)
        void connection.client.register(DocumentFormattingRequest.type, {
          documentSelector: [{ language: "blif" }],
        });
    });
    return {
      serverInfo: { name: "inexact", version },
      capabilities: {
        ...CAPABILITIES,
        textDocumentSync: TextDocumentSyncKind.Incremental,
        documentFormattingProvider: !isSelective,
      },
    };
  },
);

connection.onDidChangeConfiguration(({ settings }) => {
  workspace.configure(service.settingsFrom((settings as { inexact?: unknown } | null)?.inexact));
});
connection.onDidChangeWatchedFiles(({ changes }) =>
  changes.forEach(({ uri }) => workspace.fileChanged(uri)),
);
connection.listen();
