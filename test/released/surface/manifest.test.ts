import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { ROOT } from "../../support/tools";
import { assertKeeps, released } from "./describe";

const manifest = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
const { configuration, commands, languages } = manifest.contributes;
const promised = released("manifest.json");

describe("the released manifest", () => {
  const settings = Object.assign({}, ...[configuration].flat().map(({ properties }) => properties));
  for (const [name, setting] of Object.entries(promised.settings)) {
    it(`keeps the type, default, choices and bounds of ${name}`, () => {
      assertKeeps(settings[name], setting);
      const { minimum, maximum } = settings[name];
      assert.deepEqual([minimum, maximum], [setting.minimum, setting.maximum]);
    });
  }

  it("keeps each command", () => {
    assertKeeps(
      commands.map(({ command }) => command),
      promised.commands,
    );
  });

  it("keeps each language, with its endings", () => {
    const endings = Object.fromEntries(languages.map(({ id, extensions }) => [id, extensions]));
    assertKeeps(endings, promised.languages);
  });

  it("keeps its name, its entry points and what activates it", () => {
    assertKeeps(manifest, promised.package);
  });
});
