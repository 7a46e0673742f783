import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { generatedFiles } from "../../scripts/generate/outputs";
import { checkOptions } from "../../server/src/runtime/options";
import { foreignOptions } from "../../server/src/search/options";
import { OPTIONS } from "../../server/src/service/options";
import { searchOptionsFrom, settingSchemas, settingsFrom } from "../../server/src/service/settings";
import { ROOT } from "../support/tools";

describe("the table of options", () => {
  const check = (given) => checkOptions(OPTIONS.approximate, given);

  it("is what the settings, the API's types and the manual were made from", async () => {
    for (const [file, text] of await generatedFiles())
      assert.equal(
        fs.readFileSync(path.join(ROOT, file), "utf8"),
        text,
        `${file} is out of date. Run: npm run generate`,
      );
  });

  it("fills in the usual values, and puts each value in one form", () => {
    const { wce, region, method, seconds, effort } = check({ wce: 2n ** 70n, region: "a" });
    assert.deepEqual(
      [wce, region, method, seconds, effort],
      ["1180591620717411303424", ["a"], "anneal", 10, undefined],
    );
  });

  it("names what is wrong", () => {
    assert.throws(() => check({ method: "aneal" }), /'method' must be one of anneal, prune/);
    assert.throws(() => check({ subset: 5 }), /no option 'subset'. Did you mean 'subsets'/);
    assert.throws(() => check({ effort: 1, seconds: 10 }), /Give either 'effort' or 'seconds'/);
    assert.throws(() => checkOptions(OPTIONS.voltages, { width: 4 }), /Give the option 'period'/);
  });

  it("accepts each usual value, and names only conflicts that exist", () => {
    const names = Object.values(OPTIONS).flatMap(Object.keys);
    for (const [name, option] of Object.values(OPTIONS).flatMap(Object.entries)) {
      if (option.usual !== undefined) assert.equal(option.accept(option.usual), option.usual, name);
      for (const other of option.conflicts ?? [])
        assert.ok(names.includes(other), `${name}: ${other}`);
    }
  });
});

describe("the editor's settings", () => {
  it("keep the editor's own defaults", () => {
    const { approximate, compare, verify, editor } = settingsFrom(undefined);
    assert.deepEqual(
      [approximate.seconds, approximate.delayMargin, compare, verify, editor],
      [
        10,
        0.2,
        { seconds: 30 },
        { seconds: 30 },
        { showWeights: true, flatten: false, oneCycle: false },
      ],
    );
  });

  it("give valid options, whatever they hold", () => {
    const keys = [...settingSchemas().keys()];
    const values = fc.oneof(
      fc.jsonValue({ maxDepth: 1 }),
      fc.constantFrom("prune", "mus", "auto", 0, 0.5, 1e9),
    );
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.constantFrom(...keys), values)), (entries) => {
        const section = {};
        for (const [key, value] of entries)
          (section[key.split(".")[0]] ??= {})[key.split(".")[1]] = value;
        const settings = settingsFrom(section);
        const search = searchOptionsFrom(settings.approximate);
        assert.deepEqual(foreignOptions(search), []);
        checkOptions(OPTIONS.approximate, search);
        for (const command of ["weights", "compare", "check", "verify"])
          checkOptions(OPTIONS[command], settings[command]);
      }),
    );
  });

  it("give way to a key binding, whose unknown method is refused", () => {
    const { approximate } = settingsFrom({
      approximate: { method: "mus", effort: 2, delayMargin: null },
    });
    assert.deepEqual(searchOptionsFrom(approximate, { method: "prune", stray: 1 }), {
      method: "prune",
      objective: "area",
      delayMargin: "none",
      effort: 2,
    });
    assert.throws(
      () => checkOptions(OPTIONS.approximate, searchOptionsFrom(approximate, { method: "magic" })),
      /'method' must be one of/,
    );
  });
});
