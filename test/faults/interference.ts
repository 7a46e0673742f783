// Ways to get in a running program's way. Each is a script for `node --require`.
import { scratch } from "../support/tools";

function preload(script) {
  return `--require ${JSON.stringify(scratch({ "hook.js": script })("hook.js"))}`;
}

/**
 * NODE_OPTIONS that end workers as soon as they run: the first `count` that the main thread starts,
 * or with `nested` those that other workers start.
 */
export function killingWorkers({ count = Infinity, nested = false } = {}) {
  return preload(`
    let left = require("node:worker_threads").isMainThread === ${!nested} ? ${count} : 0;
    process.on("worker", (worker) => left-- > 0 && worker.once("online", () => worker.terminate()));
  `);
}

/** NODE_OPTIONS that print "smaller" on stderr once a search has made the circuit smaller. */
export function announcingProgress() {
  return preload(`
    if (require("node:worker_threads").isMainThread) {
      process.on("worker", (worker) =>
        worker.on("message", ({ value }) => value?.area < value?.areaBefore && console.error("smaller")),
      );
    }
  `);
}

/**
 * NODE_OPTIONS that make every thread's clocks run a thousand times as fast, as a slow machine
 * would see them.
 */
export function racingClock() {
  return preload(`
    const [date, since] = [Date.now, performance.now.bind(performance)];
    Date.now = () => ${Date.now()} + (date() - ${Date.now()}) * 1000;
    performance.now = () => since() * 1000;
  `);
}
