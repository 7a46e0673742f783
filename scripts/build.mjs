// Builds dist/: the WebAssembly kernel, one bundle for each entry point, types and licences.
// Each bundle gets a source map, unless `--release` is given.
import fs from "node:fs";
import path from "node:path";

import { build } from "esbuild";
import { buildSolver } from "./build-solver.mjs";
import { buildViews } from "./build-views.mjs";
import { noticesOf } from "./notices.mjs";

process.chdir(path.join(import.meta.dirname, ".."));
fs.mkdirSync("dist", { recursive: true });

/** Options of esbuild for every bundle. */
const common = { sourcemap: !process.argv.includes("--release") };

// The packages take all of dist/, and vsce has no way to leave out a part of what `files` names.
if (!common.sourcemap) {
  for (const name of fs.readdirSync("dist", { recursive: true }))
    if (name.endsWith(".map")) fs.rmSync(path.join("dist", name));
}

/** Whether `built` is missing, or older than `source` or than what decides how it is built. */
function isStale(built, source) {
  const changed = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return [source, "scripts/build.mjs", "package-lock.json"].some(
    (input) => changed(input) >= changed(built),
  );
}

if (isStale("dist/kernel.wasm", "server/kernel/kernel.ts")) {
  const { default: asc } = await import("assemblyscript/asc");
  const flags = "-O3 --enable simd --runtime stub --importMemory --noAssert --use abort=";
  const { error } = await asc.main(
    ["server/kernel/kernel.ts", "--outFile", "dist/kernel.wasm", ...flags.split(" ")],
    { stderr: process.stderr },
  );
  if (error) throw error;
}

// Yosys stays an ES module of its own, loaded only when a command needs it.
if (isStale("dist/yosys/package.json", "node_modules/@yowasp/yosys/package.json")) {
  fs.cpSync("node_modules/@yowasp/yosys/gen", "dist/yosys", { recursive: true });
  fs.writeFileSync("dist/yosys/package.json", '{ "type": "module" }');
}

// The API's declarations name no inner type, so each file can be translated by itself.
for (const name of ["index", "types"]) {
  const [source, built] = [`server/src/api/${name}.ts`, `dist/types/${name}.d.ts`];
  if (!isStale(built, source)) continue;
  const { default: ts } = await import("typescript");
  const { outputText, diagnostics } = ts.transpileDeclaration(fs.readFileSync(source, "utf8"), {});
  if (diagnostics.length > 0) throw new Error(`${source}: ${diagnostics[0].messageText}`);
  fs.mkdirSync("dist/types", { recursive: true });
  fs.writeFileSync(built, outputText);
}

const entryPoints = {
  extension: "client/src/extension.ts",
  server: "server/src/lsp/main.ts",
  cli: "server/src/cli/main.ts",
  worker: "server/src/worker.ts",
  api: "server/src/api/index.ts",
};

const { metafile } = await build({
  ...common,
  metafile: true,
  entryPoints,
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  external: ["vscode"],
  logLevel: "warning",
});
fs.chmodSync("dist/cli.js", 0o755);

const shipped = [
  ...Object.keys(metafile.inputs),
  ...(await buildSolver(common)),
  ...(await buildViews(common)),
  "node_modules/@yowasp/yosys",
];
fs.writeFileSync("dist/THIRD-PARTY-NOTICES.txt", noticesOf(shipped));
