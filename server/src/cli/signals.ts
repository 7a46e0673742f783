import fs from "node:fs";

/** Ctrl-C, what Slurm and `timeout` send at their time limits, and the loss of the terminal. */
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * From now on these signals only make the returned function true, so that the work can end with what
 * it has. A further Ctrl-C exits. The others do not, since one event often sends them twice.
 */
export function catchInterrupt(signals: readonly NodeJS.Signals[] = ENDING_SIGNALS): () => boolean {
  let isInterrupted = false;
  for (const signal of signals) {
    process.on(signal, () => {
      if (isInterrupted && signal === "SIGINT") process.exit(130);
      if (signal === "SIGHUP") process.once("exit", closeTerminal);
      isInterrupted = true;
    });
  }
  return () => isInterrupted;
}

/** Node restores a terminal's mode as it exits, and aborts if the terminal has hung up. */
function closeTerminal(): void {
  for (const descriptor of [0, 1, 2]) {
    try {
      fs.closeSync(descriptor);
    } catch {
      // It was closed already.
    }
  }
}
