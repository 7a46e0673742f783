// Builds dist/: the WebAssembly kernel, one bundle for each entry point, types and licences.
// Each bundle gets a source map, unless `--release` is given.
import fs from "node:fs";
import path from "node:path";

import { build } from "esbuild";
import { buildSolver } from "./build-solver.mjs";
import { buildTypes, TYPE_FOLDERS } from "./build-types.mjs";
import { buildViews } from "./build-views.mjs";
import { buildYosys } from "./build-yosys.mjs";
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

const yosysScripts = ["build-yosys", "correct-comparisons", "lower-exceptions"];
if (yosysScripts.some((name) => isStale("dist/yosys/yosys.wasm", `scripts/${name}.mjs`)))
  buildYosys();

const typeSources = TYPE_FOLDERS.flatMap((folder) =>
  fs.readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name)),
);
if (typeSources.some((source) => isStale("dist/types/index.d.ts", source))) await buildTypes();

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
