import fs from "node:fs";
import { build } from "esbuild";

/** Builds what the views need in dist/. Returns the source files that it bundled. */
export async function buildViews(common) {
  const shared = { ...common, bundle: true, metafile: true, minify: true, logLevel: "warning" };
  const builds = await Promise.all([
    build({
      ...shared,
      entryPoints: {
        schematic: "client/webview/schematic/main.ts",
        report: "client/webview/report/main.ts",
        explorer: "client/webview/explorer/main.ts",
        voltages: "client/webview/voltages/main.ts",
        image: "client/webview/image/main.ts",
        views: "client/webview/views.css",
      },
      outdir: "dist/webview",
      target: "chrome120",
      // A webview's developer tools cannot fetch a map from a file.
      sourcemap: common.sourcemap && "inline",
    }),
    // PDFKit is loaded only to write a PDF, and then looks for its data beside itself.
    build({
      ...shared,
      stdin: { contents: 'exports.default = require("pdfkit");', resolveDir: "." },
      outfile: "dist/pdf/pdfkit.js",
      platform: "node",
      define: { "import.meta.url": "__moduleUrl" },
      banner: { js: 'const __moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
    }),
    build({
      ...shared,
      entryPoints: ["node_modules/pdfkit/js/standard-fonts/Courier.cjs"],
      outfile: "dist/pdf/standard-fonts/Courier.cjs",
      platform: "node",
    }),
  ]);
  const library = Object.keys(builds[0].metafile.inputs).find((file) =>
    file.includes("vscode-jsonrpc"),
  );
  if (library)
    throw new Error(`A page bundles ${library}. Pages must not import common/protocol/.`);
  fs.copyFileSync("node_modules/unicode-properties/data.trie", "dist/pdf/data.trie");
  return builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
}
