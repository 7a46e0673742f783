import assert from "node:assert/strict";
import fs from "node:fs";
import { patiently } from "../../common/patiently";
import { checkWritable, isSameFile, makeFolder, remove, save } from "../../server/src/formats/save";
import { scratch } from "../support/tools";

const itOnUnix = process.platform === "win32" ? it.skip : it;
const faultOf = (code) => Object.assign(new Error(code), { code });

/** Runs `action` while the first calls of a function of `fs` fail with these codes. */
function failing(name, codes, action) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (codes.length > 0) throw faultOf(codes.shift());
    return real(...args);
  };
  try {
    action();
  } finally {
    fs[name] = real;
  }
}

describe("saving a file", () => {
  itOnUnix("follows a chain of links to a file that is not there yet", () => {
    const file = scratch({ "deep/er/other": "" });
    fs.symlinkSync("deep/er", file("short"));
    fs.symlinkSync("short/second", file("first"));
    fs.symlinkSync("../new.blif", file("deep/er/second"));
    save(file("first"), "text");
    assert.equal(fs.readFileSync(file("deep/new.blif"), "utf8"), "text");
    assert.equal(fs.readlinkSync(file("first")), "short/second");
    assert.equal(fs.readlinkSync(file("deep/er/second")), "../new.blif");
  });

  itOnUnix("makes the folder that a link leads to", () => {
    const file = scratch();
    fs.symlinkSync("runs/one", file("latest"));
    makeFolder(file("latest/points"));
    assert.deepEqual(fs.readdirSync(file("runs/one")), ["points"]);
  });

  itOnUnix("names the true cause before any work is done", () => {
    const file = scratch({ plain: "" });
    fs.symlinkSync("loop", file("loop"));
    fs.symlinkSync("absent/out", file("astray"));
    assert.throws(() => checkWritable(file("loop")), /links lead round in a circle/);
    assert.throws(() => checkWritable(file("astray")), /link into .*absent, and there is no such/);
    assert.throws(() => checkWritable(file("plain/out")), /is a file, not a folder/);
    assert.throws(() => checkWritable(file("x".repeat(300))), /name is too long/);
    assert.throws(() => checkWritable(`${file("new")}/`), /not the name of a file/);
    assert.throws(() => makeFolder(file("plain")), /a file has that name/);
    assert.equal(isSameFile(file("loop"), file("plain")), false);
    failing("mkdirSync", ["ENOSPC"], () =>
      assert.throws(() => makeFolder(file("a/b")), /the disk is full/),
    );
  });

  it("outlasts a scanner that holds the file", () => {
    const file = scratch({ out: "old" });
    failing("renameSync", ["EPERM", "EBUSY", "EACCES"], () => save(file("out"), "new"));
    assert.equal(fs.readFileSync(file("out"), "utf8"), "new");
    failing("unlinkSync", ["EBUSY"], () => remove(file("out")));
    assert.deepEqual(fs.readdirSync(file()), []);
  });

  it("gives up on a file that stays held, and at once on any other fault", () => {
    const waitedFor = (code) => {
      let waited = 0;
      const change = () => assert.fail(faultOf(code));
      assert.throws(() => patiently(change, (ms) => void (waited += ms)), { code });
      return waited;
    };
    assert.deepEqual([waitedFor("EPERM"), waitedFor("EROFS")], [5000, 0]);
  });
});
