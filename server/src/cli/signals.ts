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
      isInterrupted = true;
    });
  }
  return () => isInterrupted;
}
