import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import * as api from "../../server/src/api";
import { deliveredText } from "../../server/src/rewrite/deliver";
import { adderBlif } from "../support/circuits";
import { startServer } from "../support/lsp";
import { inexactJson, ROOT, scratch } from "../support/tools";

const HEAD =
  "# Our licence\n# inexact: library cells/two.genlib # ours\n# inexact: reference exact.blif\n# inexact: budget wce=2\n";
const project = () =>
  scratch({
    "rtl/adder.blif": HEAD + adderBlif(3),
    "rtl/exact.blif": adderBlif(3),
    "rtl/cells/two.genlib": fs.readFileSync(path.join(ROOT, "test/released/circuits/cells.genlib")),
    "out/.keep": "",
  });
const SEARCH = ["--method", "prune", "--effort", 1];

describe("a result in another folder still finds its library and its reference, from", () => {
  function assertWhole(file) {
    const text = fs.readFileSync(file, "utf8");
    assert.match(text, /^# Our licence\n# inexact: library \.\.\/rtl\/cells\/two\.genlib # ours$/m);
    assert.match(text, /^# inexact: reference \.\.\/rtl\/exact\.blif$/m);
    const { diagnostics, budgets } = inexactJson("check", file);
    assert.deepEqual([diagnostics, budgets[0].verdict], [[], "holds"]);
  }

  it("the command line", () => {
    const at = project();
    inexactJson("approximate", at("rtl/adder.blif"), ...SEARCH, "-o", at("out/small.blif"));
    assertWhole(at("out/small.blif"));
  });

  it("a sweep", () => {
    const at = project();
    assertWhole(
      inexactJson("sweep", at("rtl/adder.blif"), "--wce", 2, ...SEARCH, "-o", at("out")).points[0]
        .file,
    );
  });

  it("the API", async () => {
    const at = project();
    const { circuit } = await api.approximate(await api.read(at("rtl/adder.blif")), {
      method: "prune",
      effort: 1,
    });
    await api.write(circuit, at("out/small.blif"));
    assertWhole(at("out/small.blif"));
  });

  it("the editor", async () => {
    const [at, server] = [project(), await startServer()];
    const [uri, target] = ["rtl/adder.blif", "out/small.blif"].map(
      (name) => pathToFileURL(at(name)).href,
    );
    const text = HEAD + adderBlif(3);
    const base64 = await server.connection
      .sendRequest("inexact/deliverFile", { uri, target, languageId: "blif", original: text, text })
      .finally(() => server.stop());
    fs.writeFileSync(at("out/small.blif"), base64, "base64");
    assertWhole(at("out/small.blif"));
  });
});

describe("a result's paths", () => {
  const delivered = (text, file) =>
    deliveredText({ path: "rtl/a.v", text, options: { format: "verilog" } }, { file });

  it("stay as they are in the same folder, and where they are absolute", () => {
    const text = `// inexact: library ./cells.lib\n// inexact: reference ${path.resolve("exact.v")}\nmodule a; endmodule\n`;
    assert.equal(delivered(text, "rtl/b.v"), text);
    assert.equal(delivered(text, "b.v"), text.replace("./cells", "rtl/cells"));
  });

  it("are corrected after a statement, and with spaces in them", () => {
    assert.equal(
      delivered('module a; // inexact: library "my cells.lib"\nendmodule\n', "b.v"),
      "module a; // inexact: library rtl/my cells.lib\nendmodule\n",
    );
  });
});
