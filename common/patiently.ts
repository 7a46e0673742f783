/** What Windows answers while a virus scanner or an indexer holds a file, also through a share. */
const PASSING_FAULTS = new Set(["EPERM", "EBUSY", "EACCES"]);
const PAUSES_MS = [10, 20, 40, 80, 150, 300, 400, 500, 500, 1000, 1000, 1000];

/** Makes, renames or removes a file, trying again for five seconds while another program holds it. */
export function patiently(change: () => void, pause = sleep): void {
  for (const ms of PAUSES_MS) {
    try {
      return change();
    } catch (error) {
      if (!PASSING_FAULTS.has((error as { code?: string }).code ?? "")) throw error;
    }
    pause(ms);
  }
  change();
}

function sleep(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}
