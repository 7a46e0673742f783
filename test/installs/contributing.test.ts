// Follows CONTRIBUTING.md in a copy of the project.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { output, ROOT, scratch } from "../support/tools";

describe("the guide to contributing", () => {
  it("adds a method in one file, one line and one test", () => {
    const at = scratch();
    const left = /[\\/](\.git|node_modules|screenshots|[^\\/]*\.(vsix|tgz))$/;
    fs.cpSync(ROOT, at(), {
      recursive: true,
      preserveTimestamps: true,
      filter: (file) => !left.test(file),
    });
    fs.symlinkSync(path.join(ROOT, "node_modules"), at("node_modules"), "junction");

    const guide = fs.readFileSync(at("CONTRIBUTING.md"), "utf8");
    const [, steps] = /^## Add a method$([^]*?)^## /m.exec(guide);
    const blocks = [...steps.matchAll(/`([\w/.-]+\.ts)`[^`]*```(ts|diff)\n([^]*?)```/g)];
    assert.deepEqual(
      blocks.map(([, , kind]) => kind),
      ["ts", "diff", "ts"],
    );
    for (const [, file, kind, block] of blocks) {
      const side = (mark) =>
        block.replace(new RegExp(`^[${mark}].*\\n`, "gm"), "").replace(/^./gm, "");
      fs.writeFileSync(
        at(file),
        kind === "ts" ? block : fs.readFileSync(at(file), "utf8").replace(side("+"), side("-")),
      );
    }

    const [, commands] = /```sh\n([^]*?)```/.exec(steps);
    const options = { cwd: at(), shell: true, env: { ...process.env, INEXACT_GREP: "" } };
    const printed = commands
      .trim()
      .split("\n")
      .map((line) => output(line, [], options))
      .join("");
    assert.match(printed, /^1 passed, 0 failed$/m);
    assert.match(printed, /Worst-case error .* proved/);
    output("npx tsc", [], options);
    assert.match(fs.readFileSync(at("package.json"), "utf8"), /"inexact.ground.tries"/);
    assert.match(fs.readFileSync(at("docs/options.md"), "utf8"), /--tries N/);
  });
});
