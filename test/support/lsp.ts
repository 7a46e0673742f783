import { spawn } from "node:child_process";
import { pathToFileURL } from "node:url";
import {
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-languageserver/node";
import { CLI, until } from "./tools";

/** A client of `inexact lsp --stdio`. `answers` has a function for each request that it serves. */
export async function startServer(initialize = {}, variables = {}, answers = {}) {
  const child = spawn(process.execPath, [CLI, "lsp", "--stdio"], {
    stdio: ["pipe", "pipe", "inherit"],
    env: { ...process.env, ...variables },
  });
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  const [diagnostics, statuses, progress] = [new Map(), new Map(), []];
  const listeners = new Set();
  connection.onNotification("textDocument/publishDiagnostics", (params) => {
    diagnostics.set(params.uri, params);
    for (const listener of listeners) listener(params);
  });
  connection.onNotification("inexact/status", (status) => statuses.set(status.uri, status));
  connection.onNotification("inexact/progress", (params) => progress.push(params));
  for (const [method, answer] of Object.entries(answers)) connection.onRequest(method, answer);
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: process.pid,
    rootUri: null,
    capabilities: {},
    ...initialize,
  });
  await connection.sendNotification("initialized", {});

  function open(file, text, languageId = file.endsWith(".v") ? "verilog" : "blif") {
    const uri = /^[a-z-]{2,}:/.test(file) ? file : pathToFileURL(file).href;
    const textDocument = { uri };
    void connection.sendNotification("textDocument/didOpen", {
      textDocument: { uri, languageId, version: 1, text },
    });
    const document = {
      uri,
      text,
      version: 1,
      /** The position `shift` characters into the first `needle`. */
      at(needle, shift = 0) {
        if (!document.text.includes(needle)) throw new Error(`The text lacks ${needle}`);
        const lines = document.text.slice(0, document.text.indexOf(needle) + shift).split("\n");
        return { line: lines.length - 1, character: lines.at(-1).length };
      },
      /** Replaces the first `needle`, and resolves to the diagnostics of the new version. */
      edit(needle, replacement) {
        const contentChanges = [
          {
            range: { start: document.at(needle), end: document.at(needle, needle.length) },
            text: replacement,
          },
        ];
        document.text = document.text.replace(needle, () => replacement);
        const version = ++document.version;
        void connection.sendNotification("textDocument/didChange", {
          textDocument: { uri, version },
          contentChanges,
        });
        return new Promise((resolve) => {
          listeners.add(
            (params) =>
              params.uri === uri && params.version === version && resolve(params.diagnostics),
          );
        });
      },
      close: () => connection.sendNotification("textDocument/didClose", { textDocument }),
      request: (method, params = {}) =>
        connection.sendRequest(`textDocument/${method}`, { textDocument, ...params }),
      hover: async (needle, shift = 0) =>
        (await document.request("hover", { position: document.at(needle, shift) }))?.contents.value,
      diagnostics: () =>
        until(
          () =>
            diagnostics.get(uri)?.version === document.version && diagnostics.get(uri).diagnostics,
          "diagnostics",
        ),
      status: (state = "ready") =>
        until(
          () =>
            statuses.get(uri)?.version === document.version &&
            statuses.get(uri).state === state &&
            statuses.get(uri),
          state,
        ),
    };
    return document;
  }

  async function stop() {
    await connection.sendRequest("shutdown");
    await connection.sendNotification("exit");
    await until(() => child.exitCode !== null, "the server to exit");
    connection.dispose();
  }

  return { connection, child, progress, open, stop };
}

export const EVERYTHING = { start: { line: 0, character: 0 }, end: { line: 1e7, character: 0 } };
