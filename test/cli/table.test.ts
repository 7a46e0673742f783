import assert from "node:assert/strict";
import { table } from "../../common/table";

describe("a printed table", () => {
  it("lets a long name widen only its own row", () => {
    const long = "n".repeat(500);
    const rows = ["net", long, "a"].map((name) => [name, "1"]);
    assert.deepEqual(table(rows), ["net  1", `${long}  1`, "a    1"]);
  });

  it("aligns a column whose names are all long", () => {
    const rows = [100, 120, 150].map((length) => ["n".repeat(length), "1"]);
    assert.deepEqual(
      table(rows).map((line) => line.length),
      [153, 153, 153],
    );
  });
});
