// The language server's entry point.
import {
  createConnection,
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  DidChangeWorkspaceFoldersNotification,
  DocumentFormattingRequest,
  type InitializeResult,
  ProposedFeatures,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { version } from "../../../package.json";
import { serveApproximation } from "./approximate-commands";
import { serveCommands } from "./commands";
import { serveDesignCommands } from "./design-commands";
import { CAPABILITIES, serveFeatures } from "./features";
import { serveFileCommands } from "./file-commands";
import { serveMultiplierCommands } from "./multiplier-commands";
import { Requests } from "./requests";
import { sessionOf } from "./session";
import { serveViewCommands } from "./view-commands";
import { Workspace } from "./workspace";

const connection = createConnection(ProposedFeatures.all);

connection.onInitialize((params): InitializeResult => {
  const session = sessionOf(connection, params);
  const workspace = new Workspace(session);
  const requests = new Requests(session, workspace);
  for (const serve of [
    serveFeatures,
    serveCommands,
    serveFileCommands,
    serveApproximation,
    serveViewCommands,
    serveDesignCommands,
    serveMultiplierCommands,
  ])
    serve(requests);
  followChanges(workspace);
  // Offered for BLIF alone where the client allows it, so as not to compete with a Verilog formatter.
  const isSelective = session.client.textDocument?.formatting?.dynamicRegistration ?? false;
  connection.onInitialized(() => {
    workspace.configuration.start();
    workspace.watchers.start();
    if (isSelective && !session.assignment)
      connection.client
        .register(DocumentFormattingRequest.type, { documentSelector: [{ language: "blif" }] })
        .catch(() => {});
  });
  return {
    serverInfo: { name: "inexact", version },
    capabilities: {
      ...CAPABILITIES,
      textDocumentSync: TextDocumentSyncKind.Incremental,
      documentFormattingProvider: !isSelective,
      workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
    },
  };
});

/** Of the settings, the files on the disk and the workspace's folders. */
function followChanges(workspace: Workspace): void {
  const { annexes, configuration, neighbours } = workspace;
  connection.onDidChangeConfiguration((params) => {
    annexes.tell(DidChangeConfigurationNotification.method, params);
    configuration.changed(params?.settings);
  });
  connection.onDidChangeWatchedFiles((params) => {
    annexes.tell(DidChangeWatchedFilesNotification.method, params);
    for (const { uri } of params.changes) workspace.diskChanged(uri);
  });
  connection.onNotification(DidChangeWorkspaceFoldersNotification.type, (params) => {
    annexes.tell(DidChangeWorkspaceFoldersNotification.method, params);
    const { added, removed } = params.event;
    const kept = neighbours.folders.filter(({ uri }) => !removed.some((one) => one.uri === uri));
    neighbours.folders = [...kept, ...added];
    configuration.changed(null);
    workspace.readAllAgain();
  });
}

connection.listen();
