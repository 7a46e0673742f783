import assert from "node:assert/strict";
import fs from "node:fs";
import { mergeEnvironment, mergeOptions } from "../../server/src/sweep/sbatch-options";
import { output, scratch } from "../support/tools";
import { workspace } from "./sweeps";

describe("the jobs that a sweep gives Slurm", () => {
  it("leave the array's size out of the merge, however it is spelt", () => {
    const given = `-p short -n 4 -N2 --ntasks-per-node=8 --mem 4G --gpus-per-node a100:2 -G 1 -t 30
      --cpus-per-gpu=4 --mem-per-gpu=9G --gres-flags=enforce-binding --nodes 2 --cpus-per-t=3
      -Hc4 --exclusive --exclude=n1 --nice --mem-per-cpu=1G`;
    assert.equal(
      mergeOptions(given.split(/\s+/)).join(" "),
      "-p short --mem 4G -t 30 -H --exclude=n1 --nice --mem-per-cpu=1G",
    );
    const environment = { SBATCH_GPUS_PER_NODE: "2", SBATCH_ACCOUNT: "lab" };
    assert.deepEqual(mergeEnvironment(environment), { SBATCH_ACCOUNT: "lab" });
  });

  (process.platform === "win32" ? it.skip : it)("use the cores of a task without -c too", () => {
    const bin = scratch({ sbatch: "#!/bin/sh\necho 7\n" });
    fs.chmodSync(bin("sbatch"), 0o755);
    const { sweep, text } = workspace({}, { PATH: bin() });
    assert.equal(sweep("add4.blif", "--wce", 1, "-o", "out", "--slurm", "--detach").status, 0);
    const script = text("out/slurm/sweep.sh").replace("exec ", "echo ");
    const jobsUnder = (env) => /--jobs (\d+)/.exec(output("/bin/sh", ["-c", script], { env }))[1];
    assert.equal(jobsUnder({ SLURM_CPUS_PER_TASK: "4", SLURM_CPUS_ON_NODE: "8" }), "4");
    assert.equal(jobsUnder({ SLURM_CPUS_ON_NODE: "8" }), "8");
    assert.equal(jobsUnder({ SLURM_CPUS_ON_NODE: "384" }), "256");
  });
});
