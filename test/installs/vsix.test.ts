// What the .vsix holds and declares. test/editor/ui.test.ts installs and uses it.
import assert from "node:assert/strict";
import fs from "node:fs";
import manifest from "../../package.json";
import { settingsFrom } from "../../server/src/service/settings";
import { packaged } from "../editor/workbench";
import { itWith, output, ROOT } from "../support/tools";

const { configuration, commands, walkthroughs } = manifest.contributes;
const settings = Object.entries(configuration.properties);

describe("the .vsix", () => {
  itWith(["unzip"], "is under 20 MB, with its media and the licence of all it bundles", () => {
    assert.ok(fs.statSync(packaged()).size < 20e6);
    const names = output("unzip", ["-Z1", packaged()]).split("\n");
    const pages = walkthroughs.flatMap(({ steps }) => steps.map(({ media }) => media.markdown));
    for (const name of [manifest.icon, ...pages, "examples/multiplier6.blif"])
      assert.ok(names.includes(`extension/${name}`), name);
    const notices = output("unzip", ["-p", packaged(), "extension/dist/THIRD-PARTY-NOTICES.txt"]);
    for (const name of ["@yowasp/yosys", "cadical-wasm", "vscode-languageclient", "commander"])
      assert.match(notices, new RegExp(`^${name} \\d.*\\n\\n\\S`, "m"));
  });

  it("describes every setting and choice, and the manual lists every setting and command", () => {
    for (const [name, setting] of settings) {
      assert.ok(setting.description ?? setting.markdownDescription, name);
      assert.equal(setting.enumDescriptions?.length, setting.enum?.length, name);
    }
    const manual = fs.readFileSync(`${ROOT}/docs/editor.md`, "utf8");
    const names = [...settings.map(([name]) => name), ...commands.map(({ command }) => command)];
    assert.deepEqual(
      names.filter((name) => !manual.includes(`\`${name}\``)),
      [],
    );
  });

  it("has the defaults that the server assumes for other editors", () => {
    const section = {};
    for (const [name, setting] of settings) {
      const [, group, key] = name.split(".");
      (section[group] ??= {})[key] = setting.default;
    }
    assert.deepEqual(settingsFrom(section), settingsFrom(undefined));
  });
});
