import vm from "node:vm";

/** Work on a document was stopped, or not begun, because it would hold up the other documents. */
export class Overrun extends Error {
  override name = "Overrun";
}

const CALL = new vm.Script("work()");
const context = vm.createContext({});

/**
 * Runs a synchronous function, and throws an `Overrun` if it has not returned in time. It is then
 * stopped where it stands, without its `finally` blocks, so it must not leave shared state half made.
 */
export function withinTime<Result>(ms: number, work: () => Result): Result {
  context.work = work;
  try {
    return CALL.runInContext(context, { timeout: Math.max(Math.ceil(ms), 1) }) as Result;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new Overrun(`This takes more than ${ms / 1000} s on a file of this size.`);
  } finally {
    context.work = undefined;
  }
}
