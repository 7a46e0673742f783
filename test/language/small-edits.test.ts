import assert from "node:assert/strict";
import { applyEdits } from "../../server/src/formats/source";
import { smallEdits } from "../../server/src/language/small-edits";

/** What each edit replaces, and by what. */
function changes(old: string, text: string): string[][] {
  const edits = smallEdits(old, text);
  assert.equal(applyEdits(old, edits), text);
  return edits.map((edit) => [old.slice(edit.start, edit.end), edit.text]);
}

describe("the edits between two texts", () => {
  it("touch only what differs, though a directive moves to the end", () => {
    const directive = "// inexact: cycles 4\n";
    assert.deepEqual(
      changes(
        `${directive}module m;\ny <= a * b;\nendmodule\n`,
        `module m;\ny <= f(a, b);\nendmodule\n${directive}`,
      ),
      [
        [directive, ""],
        ["a * b", "f(a, b)"],
        ["", directive],
      ],
    );
  });

  it("make any short text of any other", () => {
    const parts = ["", "a", "a\n", "b\r\n", "b\n", "😀", "😁"];
    const texts = parts.flatMap((first) => parts.map((second) => first + second));
    for (const old of texts) for (const text of texts) changes(old, text);
  });
});
