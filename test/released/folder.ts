import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { CLI, example, scratch } from "../support/tools";

export const sha256 = (data) => createHash("sha256").update(data).digest("hex");

const NOTE = /^(#|\/\/) This circuit is approximate\.\n/m;

const lanes = [Promise.resolve(), Promise.resolve()];

/** Lets two commands run at a time, however many are asked for. */
function inTurn(work) {
  lanes.push(lanes.shift().then(work));
  return lanes.at(-1);
}

/**
 * A new folder with the examples, the files of `circuits/` and these, and the command line run in it.
 * Every path that a command sees is relative, so that its output is the same on any machine.
 */
export function folder(files = {}) {
  const at = scratch(files);
  for (const source of [example(""), path.join(__dirname, "circuits")])
    fs.cpSync(source, at(), { recursive: true, force: false });

  /** Takes the arguments as one line, in which single quotes group words. */
  function run(line) {
    const words = line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
    return inTurn(
      () =>
        new Promise((resolve) => {
          const options = { cwd: at(), maxBuffer: 2 ** 30 };
          const child = execFile(process.execPath, [CLI, ...words], options, (_, stdout, stderr) =>
            resolve({ status: child.exitCode, stdout, stderr }),
          );
        }),
    );
  }

  async function json(line, expectedStatus = 0) {
    const { status, stdout, stderr } = await run(`${line} --json`);
    if (status !== expectedStatus) throw new Error(`${line} exited with ${status}: ${stderr}`);
    return JSON.parse(stdout);
  }

  const text = (name) => fs.readFileSync(at(name), "utf8");
  /** Of a result's bytes, without the last line that says that it is approximate. */
  const hash = (name) =>
    sha256(Buffer.from(fs.readFileSync(at(name), "latin1").replace(NOTE, ""), "latin1"));
  return { at, run, json, text, hash };
}

/** One test for each case. Their work starts together, since most of it is the start of a process. */
export function itEach(cases, work, check) {
  const results = new Map();
  before(() => {
    for (const name of cases) {
      results.set(name, work(name));
      results.get(name).catch(() => {});
    }
  });
  for (const name of cases) it(name, async () => check(name, await results.get(name)));
}
