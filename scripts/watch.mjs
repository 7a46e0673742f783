// Builds dist/, and again whenever a source changes. .vscode/tasks.json waits for its messages.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const SOURCES = ["client", "common", "server", "scripts"];
/** A save or a checkout is a burst of events, which should lead to one build. */
const QUIET_MS = 100;

process.chdir(path.join(import.meta.dirname, ".."));

let watchers = [];
let timer;

function foldersUnder(folder) {
  const inner = fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory());
  return [folder, ...inner.flatMap(({ name }) => foldersUnder(path.join(folder, name)))];
}

function schedule() {
  clearTimeout(timer);
  timer = setTimeout(rebuild, QUIET_MS);
}

/** Folder by folder: on Linux, a recursive watch loses a file that an editor saves by replacing it. */
function watchSources() {
  for (const watcher of watchers) watcher.close();
  watchers = [];
  for (const folder of SOURCES.flatMap(foldersUnder))
    watchers.push(fs.watch(folder, schedule).on("error", schedule));
}

/** The whole build takes about a second. In its own process, it also sees edits to its scripts. */
function rebuild() {
  try {
    watchSources();
  } catch (error) {
    // A checkout may remove a folder between its being listed and watched.
    if (error.code !== "ENOENT" || SOURCES.includes(error.path)) throw error;
    return schedule();
  }
  console.log("Building...");
  const { status } = spawnSync(process.execPath, ["scripts/build.mjs"], { stdio: "inherit" });
  console.log(`${status === 0 ? "Built" : "The build failed"}. Watching for changes.`);
}

rebuild();
