import fs from "node:fs";
import { build } from "esbuild";

/**
 * Emscripten's loader awaits three times, though on Node it has nothing to wait for once it is
 * handed an instance. Without those waits any function can start the solver when it first needs it.
 */
const WAITS = [
  ["async function createCadicalModule(", "function createCadicalModule("],
  ['const {createRequire} = await import("node:module");', ""],
  ["var require = createRequire(import.meta.url);", ""],
  ["wasmExports = await createWasm();", "createWasm();"],
  ["await run();", "run();"],
];

function withoutWaits(loader) {
  return WAITS.reduce((text, [from, to]) => {
    if (!text.includes(from)) throw new Error(`The loader of cadical-wasm has changed: ${from}`);
    return text.replace(from, to);
  }, loader);
}

/** Builds CaDiCaL in dist/, to load synchronously. Returns the source files that it bundled. */
export async function buildSolver(common) {
  fs.copyFileSync("node_modules/cadical-wasm/dist/cadical.wasm", "dist/cadical.wasm");
  const { metafile } = await build({
    ...common,
    stdin: { contents: 'export { Cadical, createModule } from "cadical-wasm";', resolveDir: "." },
    outfile: "dist/cadical.js",
    bundle: true,
    metafile: true,
    platform: "node",
    target: "node20",
    format: "cjs",
    logLevel: "warning",
    // It only uses its own address to find the WebAssembly, which it is handed instead.
    define: { "import.meta.url": '""' },
    plugins: [
      {
        name: "synchronous-loader",
        setup: ({ onLoad }) =>
          onLoad({ filter: /[\\/]cadical\.js$/ }, ({ path }) => ({
            contents: withoutWaits(fs.readFileSync(path, "utf8")),
          })),
      },
    ],
  });
  return Object.keys(metafile.inputs);
}
