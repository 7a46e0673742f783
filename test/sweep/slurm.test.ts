import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { splitOptions } from "../../server/src/sweep/sbatch-options";
import { itWith, lacking, output, scratch, until } from "../support/tools";
import { QUICK, workspace } from "./sweeps";

const SLURM = ["sbatch", "/usr/sbin/slurmctld", "/usr/sbin/slurmd", "/usr/sbin/munged"];
const NOT_ON_LOOPBACK = 77;

async function freePorts() {
  const servers = [0, 1].map(() => net.createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => String(server.address().port));
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

describe("a sweep on a real Slurm", () => {
  let [cluster, env] = [];
  const slurm = (tool, ...args) => output(tool, args, { env });
  const queue = () => slurm("squeue", "--noheader", "--format=%i").split("\n").filter(Boolean);
  const statuses = (table) => table.points.map(({ status }) => status);

  before(async function () {
    if (lacking(SLURM).length > 0) return;
    const folder = scratch();
    const args = [path.join(__dirname, "slurm.sh"), folder(), ...(await freePorts())];
    cluster = spawn("sh", args, { stdio: ["pipe", "pipe", "inherit"] });
    const [first] = await Promise.race([once(cluster.stdout, "data"), once(cluster, "exit")]);
    if (first === NOT_ON_LOOPBACK) this.skip();
    assert.equal(String(first).trim(), "ready");
    // The user's own settings could send these jobs to another cluster.
    const own = Object.entries(process.env).filter(
      ([name]) => !/^S(LURM|BATCH|QUEUE|CANCEL)_/.test(name),
    );
    env = { ...Object.fromEntries(own), SLURM_CONF: folder("slurm.conf") };
  });

  after(async () => {
    if (cluster?.exitCode !== null) return;
    cluster.stdin.end();
    await once(cluster, "exit");
  });

  itWith(
    SLURM,
    "runs an array with the user's options, outlives a failed point, and resubmits only that",
    () => {
      const { sweep, json, file, records } = workspace({ "bad.blif": ".outputs y\n" }, env);
      const out = "it's 100% $HOME";
      const args = [
        "add4.blif",
        "bad.blif",
        "add5.blif",
        "--wce",
        3,
        ...QUICK,
        "-o",
        out,
        "--slurm",
      ];
      const first = sweep(...args, "--sbatch", "-p other --comment='two words' -c 1");
      assert.equal(first.status, 1, first.stderr);
      assert.match(first.stderr, /bad@wce3-seed1 failed: .*no driver/);
      assert.deepEqual(statuses(json(`${out}/points.json`)), ["done", "failed", "done"]);
      const shown = slurm("scontrol", "show", "job", json(`${out}/slurm/jobs.json`).array);
      assert.equal(shown.match(/Partition=other[^]*?Comment=two words/g).length, 3);

      const before = records(out);
      fs.copyFileSync(file("add4.blif"), file("bad.blif"));
      assert.equal(sweep(...args).status, 0);
      const { array } = json(`${out}/slurm/jobs.json`);
      const logs = fs
        .readdirSync(file(`${out}/slurm`))
        .filter((name) => name.startsWith(`${array}_`));
      assert.deepEqual(logs, [`${array}_2.log`]);
      assert.equal(records(out)["add5@wce3-seed1.json"], before["add5@wce3-seed1.json"]);
    },
  );

  itWith(SLURM, "merges the front with nobody waiting, and is not submitted twice", async () => {
    const { sweep, json } = workspace({}, env);
    const args = ["add4.blif", "--wce", "1,3,7", ...QUICK, "-o", "out", "--slurm", "--detach"];
    const { stdout } = sweep(...args, "--slurm-tasks", 2, "--sbatch=--hold", "--json");
    const { array, merge } = JSON.parse(stdout).slurm;
    assert.match(sweep(...args).stderr, new RegExp(`job ${array} is still at work`));
    slurm("scontrol", "release", `${array},${merge}`);
    await until(() => queue().length === 0, "the jobs to end", 150_000);
    assert.deepEqual(statuses(json("out/points.json")), ["done", "done", "done"]);
  });

  itWith(SLURM, "cancels its jobs on Ctrl-C, and passes on what sbatch refuses", async () => {
    const { start, sweep } = workspace({}, env);
    const args = ["add4.blif", "--wce", 1, ...QUICK, "-o", "out", "--slurm"];
    const child = start(...args, "--sbatch=--hold");
    await until(() => queue().length === 2, "the jobs");
    child.kill("SIGINT");
    assert.deepEqual(await once(child, "exit"), [3, null]);
    assert.deepEqual(queue(), []);
    const { status, stderr } = sweep(...args, "--sbatch=--partition=absent");
    assert.equal(status, 2);
    assert.match(stderr, /sbatch failed: .*invalid partition/);
  });
});

describe("a sweep without Slurm", () => {
  it("says that sbatch is missing", () => {
    const { sweep } = workspace({}, { ...process.env, PATH: scratch()() });
    const { status, stderr } = sweep("add4.blif", "--wce", 1, "-o", "out", "--slurm");
    assert.equal(status, 2);
    assert.match(stderr, /sbatch is not on PATH/);
  });

  it("splits options at spaces outside quotes, and expands nothing", () => {
    assert.deepEqual(splitOptions(["-p a --comment='b  $c'", '"d"']), [
      "-p",
      "a",
      "--comment=b  $c",
      "d",
    ]);
    assert.throws(() => splitOptions(["--comment='b"]), /quote is not closed/);
    assert.throws(() => splitOptions(["--array=1-3"]), /--slurm-tasks/);
  });
});
