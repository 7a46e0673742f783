// The rules of docs/architecture.md.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { ESLint } from "eslint";
import ts from "typescript";
import { ROOT } from "./support/tools";

describe("the layout", () => {
  const sources = ["server/src", "common", "client"].flatMap((folder) =>
    fs
      .readdirSync(path.join(ROOT, folder), { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => path.join(ROOT, folder, name)),
  );

  it("has no circle of imports, not even of types", () => {
    const importsOf = (file) =>
      ts
        .preProcessFile(fs.readFileSync(file, "utf8"))
        .importedFiles.map(({ fileName }) => path.join(file, "..", fileName))
        .flatMap((name) => [`${name}.ts`, path.join(name, "index.ts")])
        .filter((name) => sources.includes(name));
    const done = new Set();
    const visit = (file, route) => {
      assert.ok(!route.includes(file), [...route.slice(route.indexOf(file)), file].join(" → "));
      if (!done.has(file)) for (const next of importsOf(file)) visit(next, [...route, file]);
      done.add(file);
    };
    for (const file of sources) visit(file, []);
    assert.ok(done.size > 100);
  });

  it("lists every task in the worker", () => {
    const worker = fs.readFileSync(path.join(ROOT, "dist/worker.js"), "utf8");
    const tasks = sources.flatMap(
      (file) => fs.readFileSync(file, "utf8").match(/(?<=^export const )\w+Task\b/gm) ?? [],
    );
    assert.ok(tasks.length > 10);
    assert.deepEqual(
      tasks.filter((task) => !new RegExp(`Tasks( = |\\()\\[[^\\]]*\\b${task}\\b`).test(worker)),
      [],
    );
  });

  it("is in the manual, folder by folder", () => {
    const page = fs.readFileSync(path.join(ROOT, "docs/architecture.md"), "utf8");
    const folders = fs
      .readdirSync(path.join(ROOT, "server/src"))
      .filter((name) => !name.endsWith(".ts"));
    assert.deepEqual(
      folders.filter((name) => !page.includes(`| \`${name}/\``)),
      [],
    );
    const named = [...page.matchAll(/`([\w/.-]+\.(?:ts|mjs))`/g)].map(([, name]) => name);
    assert.deepEqual(
      named.filter(
        (name) => !["", "server/src"].some((base) => fs.existsSync(path.join(ROOT, base, name))),
      ),
      [],
    );
  });

  describe("is enforced by ESLint, which refuses", () => {
    const eslint = new ESLint({ cwd: ROOT });
    for (const [file, imported] of [
      ["server/src/search/anneal/x.ts", "../../formats/source"],
      ["server/src/search/x.ts", "../proof/prove"],
      ["server/src/proof/x.ts", "../metrics/violation"],
      ["server/src/metrics/x.ts", "node:fs"],
      ["server/src/formats/x.ts", "../engines/prove"],
      ["server/src/rewrite/x.ts", "../search/search"],
      ["server/src/sweep/x.ts", "../search/anneal/walk"],
      ["server/src/language/x.ts", "vscode-languageserver/node"],
      ["server/src/service/x.ts", "commander"],
      ["server/src/cli/x.ts", "../lsp/workspace"],
      ["server/src/lsp/x.ts", "../cli/output"],
      ["server/src/cli/x.ts", "../load/read"],
      ["server/src/api/x.ts", "../service/approximate"],
      ["server/src/elsewhere/x.ts", "../runtime/job"],
      ["common/x.ts", "node:path"],
      ["common/x.ts", "../server/src/runtime/job"],
      ["client/src/x.ts", "../../server/src/load/read"],
      ["client/webview/x.ts", "vscode"],
    ]) {
      it(`${imported} in ${path.dirname(file)}`, async () => {
        const [{ messages }] = await eslint.lintText(`export * from "${imported}";\n`, {
          filePath: path.join(ROOT, file),
        });
        assert.match(
          messages.map(({ ruleId }) => ruleId).join(),
          /^no-restricted-(imports|syntax)/,
        );
      });
    }
  });
});
