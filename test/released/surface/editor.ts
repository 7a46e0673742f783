// Runs dist/extension.js, with its real server and pages, in as much of an editor as they need.
// A real editor cannot be handed a panel's stored state.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { CancellationTokenSource, Emitter } from "vscode-languageserver/node";
import { URI, Utils } from "vscode-uri";
import { ROOT } from "../../support/tools";

const manifest = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));

/** Can be called, constructed, extended and asked for any member, and does nothing. */
function inert() {
  function nothing() {
    return new.target ? withInert(this) : inert();
  }
  return withInert(Object.defineProperty(nothing, "name", { writable: true }));
}

function withInert(members) {
  return new Proxy(members, {
    get: (target, key) =>
      key in target || key === "then" || typeof key === "symbol" ? target[key] : inert(),
  });
}

/** The default of each setting, nested at its dots. */
function defaultSettings() {
  const root = {};
  for (const { properties } of [manifest.contributes.configuration].flat()) {
    for (const [name, setting] of Object.entries(properties)) {
      const keys = name.split(".");
      keys.slice(0, -1).reduce((at, key) => (at[key] ??= {}), root)[keys.at(-1)] = setting.default;
    }
  }
  return root;
}

function configuration(section = "") {
  const lookUp = (name) =>
    name.split(".").reduce((at, key) => (key ? at?.[key] : at), defaultSettings());
  return {
    get: (name, otherwise) => lookUp(`${section}.${name}`) ?? otherwise,
    inspect: () => undefined,
  };
}

/** `storage` is the extension's folder. `text` is open, as the Verilog file `uri`. */
export async function startEditor({ storage, uri, text }) {
  const [commands, serializers, errors] = [new Map(), new Map(), []];
  const document = withInert({
    uri: URI.parse(uri),
    languageId: "verilog",
    version: 1,
    getText: () => text,
  });
  const register = (registry) => (name, value) => (registry.set(name, value), inert());
  const vscode = {
    // A bundle copies the own members of what it imports, and keeps the prototype.
    __proto__: withInert({}),
    version: manifest.engines.vscode.slice(1),
    Uri: Object.assign(URI, { joinPath: Utils.joinPath }),
    EventEmitter: Emitter,
    CancellationTokenSource,
    CancellationError: class extends Error {},
    env: { language: "en", appName: "test" },
    extensions: withInert({ all: [] }),
    languages: withInert({ match: () => 10 }),
    commands: withInert({ registerCommand: register(commands) }),
    workspace: withInert({
      isTrusted: true,
      workspaceFolders: undefined,
      textDocuments: [document],
      notebookDocuments: [],
      openTextDocument: async () => document,
      getConfiguration: configuration,
    }),
    window: withInert({
      activeTextEditor: withInert({ document, selection: { active: { line: 0, character: 0 } } }),
      visibleTextEditors: [],
      tabGroups: withInert({ all: [] }),
      registerWebviewPanelSerializer: register(serializers),
      withProgress: (_, work) => work(inert(), new CancellationTokenSource().token),
      createOutputChannel: () => withInert({ append: console.error }),
      showInformationMessage: async () => undefined,
      showErrorMessage: async (message) => void errors.push(message),
    }),
  };

  const main = path.join(ROOT, manifest.main);
  const [module, requireBeside] = [{ exports: {} }, createRequire(main)];
  const load = new Function(
    "module",
    "exports",
    "require",
    "__filename",
    "__dirname",
    fs.readFileSync(main, "utf8"),
  );
  const requireOrMock = (name) => (name === "vscode" ? vscode : requireBeside(name));
  load(module, module.exports, requireOrMock, main, path.dirname(main));
  await module.exports.activate(
    withInert({
      subscriptions: [],
      extension: { id: "inexact.inexact", packageJSON: manifest },
      extensionUri: URI.file(ROOT),
      globalStorageUri: URI.file(storage),
      asAbsolutePath: (name) => path.join(ROOT, name),
    }),
  );
  return { vscode, commands, serializers, errors, stop: () => module.exports.deactivate() };
}

/** A webview panel. `show` loads the HTML that it was given into a browser's page, under this state. */
export function webviewPanel() {
  const received = new Emitter();
  let shown;
  const webview = withInert({
    html: "",
    onDidReceiveMessage: received.event,
    postMessage: async (message) =>
      shown?.evaluate((data) => postMessage(data, "*"), message).catch(() => {}),
  });

  async function show(page, state) {
    await page.exposeFunction("tellExtension", (message) => received.fire(message));
    await page.evaluate(`{
      window.state = ${JSON.stringify(state)};
      window.acquireVsCodeApi = () => ({
        postMessage: tellExtension,
        getState: () => window.state,
        setState: (next) => (window.state = next),
      });
    }`);
    shown = page;
    await page.setContent(webview.html);
  }

  return { panel: withInert({ webview, visible: true, viewColumn: 1 }), show };
}
