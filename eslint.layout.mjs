// The rules of the layout. docs/architecture.md gives their reasons.
import { builtinModules } from "node:module";

/** Within server/src, a folder imports only from those before it. */
const LAYERS = [
  "runtime",
  "netlist",
  "datapath",
  "engines",
  "generators",
  "metrics",
  "proof",
  "weights",
  "search",
  "allocate",
  "formats",
  "load",
  "rewrite",
  "export",
  "approximate",
  "sweep",
  "arithmetic",
  "drawing",
  "language",
  "service",
];
/** They stand side by side after the last layer. */
const ADAPTERS = ["api", "lsp", "cli"];

/** Forbids relative imports that lead up and then into one of these paths. */
const folders = (paths, message) => ({ regex: `^(\\.\\./)+(${paths.join("|")})(/|$)`, message });
const packages = (names, message) => ({ regex: `^(${names.join("|")})(/|$)`, message });

const NO_FILES = packages(["(node:)?fs"], "An algorithm does not read or write files.");
const NO_NODE = packages(["node:.*", ...builtinModules], "This also runs in a webview.");
const NO_VSCODE = packages(["vscode", "vscode-languageclient"], "Only client/src knows VS Code.");
const NO_SEARCH = folders(["search"], "This must not know how a result was found.");
const NO_METHOD = folders(["search/[^/]+/[^/]+"], "This must not know how a method works.");
const NO_ARGV = packages(["commander"], "Only cli/ knows the command line.");
const NO_CONNECTION = [
  packages(
    ["vscode-languageserver", "vscode-languageserver-protocol"],
    "Only lsp/ knows the connection.",
  ),
  folders(["common/protocol"], "Only lsp/ and client/src know the protocol."),
];

/** What a folder must not know, though it stands before it. */
const UNKNOWN_TO = {
  netlist: [NO_FILES],
  datapath: [NO_FILES],
  engines: [NO_FILES],
  generators: [NO_FILES],
  metrics: [NO_FILES],
  proof: [
    NO_FILES,
    folders(
      ["metrics/(violation|distance|measure/by-algebra)", "netlist/bit-vectors"],
      "The search uses this, and one fault must not fool both.",
    ),
  ],
  weights: [NO_FILES],
  allocate: [NO_FILES],
  search: [NO_FILES, folders(["proof"], "The search must not lean on what checks it.")],
  formats: [NO_SEARCH, folders(["engines", "proof", "weights"], "A format knows no solver.")],
  load: [NO_SEARCH],
  rewrite: [NO_SEARCH],
  export: [NO_SEARCH],
  approximate: [NO_METHOD],
  sweep: [NO_METHOD],
  arithmetic: [NO_METHOD],
  service: [NO_METHOD],
};

function forbid(files, patterns, globals = []) {
  return {
    files,
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": ["error", ...globals],
    },
  };
}

const DOM = ["window", "document"];
const NODE = ["process", "Buffer", "require", "__dirname"];
const SERVER = [NO_VSCODE, folders(["client"], "The server must not know the client.")];
const NO_SERVER = folders(["server/(src|kernel)"], "The client and the server share only common/.");

function layerRules(
  layer,
  files = [`server/src/${layer}/**/*.ts`],
  unknown = UNKNOWN_TO[layer] ?? [],
) {
  const later = [...LAYERS.slice(LAYERS.indexOf(layer) + 1), ...ADAPTERS];
  const order = folders(later, `${layer}/ may only import from the folders before it.`);
  return forbid(files, [...SERVER, order, NO_ARGV, ...NO_CONNECTION, ...unknown], DOM);
}

function adapterRules(adapter) {
  const allowed = ["runtime", "service", ...(adapter === "lsp" ? ["language"] : [])];
  const others = [...LAYERS, ...ADAPTERS].filter(
    (name) => name !== adapter && !allowed.includes(name),
  );
  const patterns = [
    ...SERVER,
    folders([...others, "service/[^/]+"], `${adapter}/ reaches the rest through service/index.ts.`),
    ...(adapter === "cli" ? [] : [NO_ARGV]),
    ...(adapter === "lsp" ? [] : NO_CONNECTION),
  ];
  return forbid([`server/src/${adapter}/**/*.ts`], patterns, DOM);
}

const COMMON = [NO_NODE, NO_VSCODE, folders(["server", "client"], "common/ is what both share.")];

export default [
  {
    files: ["server/src/*/**/*.ts"],
    ignores: [...LAYERS, ...ADAPTERS].map((name) => `server/src/${name}/**`),
    rules: {
      "no-restricted-syntax": [
        "error",
        { selector: "Program", message: "Give this folder its place in eslint.layout.mjs." },
      ],
    },
  },
  ...LAYERS.map((layer) => layerRules(layer)),
  // These two load their own WebAssembly.
  layerRules("engines", ["server/src/engines/{simulation/kernel,sat/solver}.ts"], []),
  ...ADAPTERS.map(adapterRules),
  forbid(["common/**/*.ts"], [...COMMON, NO_CONNECTION[0]], [...DOM, ...NODE]),
  forbid(["common/protocol/*.ts"], COMMON, [...DOM, ...NODE]),
  forbid(["client/src/**/*.ts"], [NO_SERVER], DOM),
  forbid(["client/webview/**/*.ts"], [NO_SERVER, NO_NODE, NO_VSCODE, ...NO_CONNECTION], NODE),
];
