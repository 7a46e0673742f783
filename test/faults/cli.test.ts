import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { CLI, example, inexact, inexactJson, isRunning, run, scratch } from "../support/tools";
import { announcingProgress, killingWorkers } from "./interference";

const MULTIPLIER = example("multiplier6.blif");
const EARLIER = { "out.blif": "# An earlier result\n" };

const contentsOf = (file) =>
  Object.fromEntries(
    fs.readdirSync(file()).map((name) => [name, fs.readFileSync(file(name), "utf8")]),
  );

function checkRefusal({ status, stderr }, message) {
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /\n\s+at |Internal error/);
  assert.equal(status, 2);
}

/** An endless search, in a process group of its own, once it has found something. */
async function searching(out) {
  const args = [CLI, "approximate", MULTIPLIER, "--wce", "40", "--time", "100000", "-o", out];
  const child = spawn(process.execPath, args, {
    detached: true,
    env: { ...process.env, NODE_OPTIONS: announcingProgress() },
  });
  assert.match(String(await once(child.stderr, "data")), /^smaller/);
  return child;
}

const itOnUnix = process.platform === "win32" ? it.skip : it;

describe("the command line, in trouble", () => {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    itOnUnix(`keeps the best proved result on ${signal}`, async () => {
      const file = scratch();
      const child = await searching(file("out.blif"));
      child.kill(signal);
      assert.deepEqual(await once(child, "exit"), [0, null]);
      const { wce } = inexactJson("compare", MULTIPLIER, file("out.blif")).error;
      assert.ok(Number(wce.value) > 0 && Number(wce.value) <= 40);
    });
  }

  itOnUnix("leaves no file changed and no process running after SIGKILL", async () => {
    const file = scratch(EARLIER);
    const child = await searching(file("out.blif"));
    child.kill("SIGKILL");
    await once(child, "exit");
    assert.deepEqual(contentsOf(file), EARLIER);
    assert.equal(isRunning(-child.pid), false);
  });

  for (const [which, nested] of [
    ["its worker", false],
    ["the search's threads", true],
  ]) {
    it(`says so, and writes nothing, when ${which} get killed`, () => {
      const file = scratch(EARLIER);
      const search = ["--wce", 40, "--time", 100_000, "--jobs", 2, "-o", file("out.blif")];
      const env = { ...process.env, NODE_OPTIONS: killingWorkers({ nested, count: 1 }) };
      const result = run(process.execPath, [CLI, "approximate", MULTIPLIER, ...search], { env });
      checkRefusal(result, /A worker stopped unexpectedly/);
      assert.deepEqual(contentsOf(file), EARLIER);
    });
  }

  it("refuses a read-only output before it starts", () => {
    const file = scratch(EARLIER);
    fs.chmodSync(file("out.blif"), 0o444);
    const search = ["--wce", 40, "--time", 100_000, "-o", file("out.blif")];
    checkRefusal(inexact("approximate", MULTIPLIER, ...search), /out.blif: it is read-only/);
    assert.deepEqual(contentsOf(file), EARLIER);
  });

  itOnUnix("does not replace an output that turned read-only during the search", async () => {
    const file = scratch(EARLIER);
    const child = await searching(file("out.blif"));
    let stderr = "";
    child.stderr.on("data", (chunk) => (stderr += chunk));
    fs.chmodSync(file("out.blif"), 0o444);
    child.kill("SIGINT");
    const [status] = await once(child, "close");
    checkRefusal({ status, stderr }, /out.blif: it is read-only/);
    assert.deepEqual(contentsOf(file), EARLIER);
  });

  describe("on a disk of 8 KB (needs unshare and the right to mount)", () => {
    /** Runs a script in a private mount, where `inexact` is ours and one page of two is taken. */
    function onSmallDisk(script) {
      const setUp = `inexact() { "$NODE" "$CLI" "$@"; }
        mount -t tmpfs -o size=8k none "$DISK" && cd "$DISK" && echo mine >out.v || exit 9`;
      const report = `status=$?; ls -A; cat out.v; exit $status`;
      return run("unshare", ["-rm", "sh", "-c", [setUp, script, report].join("\n")], {
        env: { ...process.env, NODE: process.execPath, CLI, DISK: scratch()(), IN: MULTIPLIER },
      });
    }

    before(function () {
      if (onSmallDisk("true").status !== 0) this.skip();
    });

    it("keeps the old file whole when the new one does not fit", () => {
      const result = onSmallDisk('inexact convert "$IN" -o out.v');
      checkRefusal(result, /Cannot write out.v: the disk is full/);
      assert.equal(result.stdout, "out.v\nmine\n");
    });

    it("fails when what it prints does not fit", () => {
      checkRefusal(onSmallDisk('inexact weights "$IN" --json >weights.json'), /the disk is full/);
    });

    it("names a read-only disk as the reason why a folder cannot be made", () => {
      const result = onSmallDisk(
        'mount -o remount,bind,ro "$DISK"; inexact sweep "$IN" --wce 1 -o runs/front',
      );
      checkRefusal(result, /Cannot make the folder runs.front.*: the disk is read-only/);
    });

    it("names a read-only disk as the cause", () => {
      const result = onSmallDisk(
        'mount -o remount,bind,ro "$DISK"; inexact convert "$IN" -o out.v',
      );
      checkRefusal(result, /Cannot write out.v: the disk is read-only/);
      assert.equal(result.stdout, "out.v\nmine\n");
    });
  });
});
