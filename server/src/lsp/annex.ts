// A second language server, in a process of its own, that serves one heavy document. A thread would
// not do: one large allocation past a thread's limit aborts its whole process.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import {
  type CancellationToken,
  createMessageConnection,
  type Message,
  type MessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-languageserver/node";
import { assetPath } from "../runtime/assets";
import type { Assignment, Session } from "./session";

/** The exit code of an annex that could not read its document in the time. */
export const OUT_OF_TIME = 3;

/** The annex ended before it answered. The message says why, as a clause. */
export class AnnexEnded extends Error {
  override name = "AnnexEnded";
}

/** A failed write is an unhandled rejection in the connection. The process's end tells of it instead. */
class QuietWriter extends StreamMessageWriter {
  override write(message: Message): Promise<void> {
    return super.write(message).catch(() => {});
  }
}

export interface AnnexListener {
  onNotification(method: string, params: unknown): void;
  /** Not called after `stop`. */
  onEnd(cause: AnnexEnded): void;
}

export class Annex {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly connection: MessageConnection;
  private readonly unanswered = new Set<(cause: AnnexEnded) => void>();
  private cause?: AnnexEnded;

  constructor(session: Session, assignment: Assignment, listener: AnnexListener) {
    const { megabytes, longMs } = session.limits;
    const memory = assignment.isLive ? [`--max-old-space-size=${megabytes}`] : [];
    const child = (this.child = spawn(
      process.execPath,
      [...memory, assetPath("server.js"), "--stdio"],
      { env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" }, windowsHide: true },
    ));
    let isOutOfMemory = false;
    child.stderr.on("data", (chunk: Buffer) => (isOutOfMemory ||= chunk.includes("out of memory")));
    const ended = (why: string): void => {
      if (!this.cause) listener.onEnd(this.end(why));
    };
    const memoryText = assignment.isLive ? `${megabytes} MB of memory` : "all the memory there is";
    child.on("error", ({ message }) => ended(`a process for it cannot be started (${message})`));
    child.on("close", (code, signal) => {
      if (isOutOfMemory) ended(`it needs more than ${memoryText}`);
      else if (code === OUT_OF_TIME) ended(`reading it takes more than ${longMs / 1000} s`);
      else ended(`the process that read it stopped (${signal ?? `exit code ${code}`})`);
    });

    this.connection = createMessageConnection(
      new StreamMessageReader(child.stdout),
      new QuietWriter(child.stdin),
    );
    this.connection.onNotification((method, params) => listener.onNotification(method, params));
    this.connection.onRequest((method, params) =>
      params === undefined
        ? session.connection.sendRequest(method)
        : session.connection.sendRequest(method, params),
    );
    this.connection.listen();
    // Messages are handled in their order, so nothing needs to wait for this answer.
    this.request("initialize", {
      ...session.params,
      processId: process.pid,
      initializationOptions: { ...session.options, assignment },
    }).catch(() => {});
    this.tell("initialized", {});
  }

  tell(method: string, params: unknown): void {
    this.send(() => this.connection.sendNotification(method, params)).catch(() => {});
  }

  request(method: string, params: unknown, token?: CancellationToken): Promise<unknown> {
    return this.send(() =>
      token
        ? this.connection.sendRequest(method, params, token)
        : this.connection.sendRequest(method, params),
    );
  }

  /** Whether its thread stays busy for this long with what it has been sent so far. */
  isStuck(ms: number): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve(true), ms).unref();
      const answered = (): void => {
        clearTimeout(timer);
        resolve(false);
      };
      // Any answer will do, and a server must refuse a request of this prefix that it does not know.
      this.request("$/ping", {}).then(answered, answered);
    });
  }

  stop(): void {
    if (!this.cause) this.end("its process was stopped");
  }

  private send(message: () => Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.cause) return reject(this.cause);
      this.unanswered.add(reject);
      // The connection closes before the process is known to have ended, which gives the cause.
      if (this.child.stdout.closed) return;
      void message()
        .then(resolve, reject)
        .finally(() => this.unanswered.delete(reject));
    });
  }

  private end(why: string): AnnexEnded {
    const cause = (this.cause = new AnnexEnded(why));
    for (const reject of this.unanswered) reject(cause);
    this.connection.dispose();
    this.child.kill("SIGKILL");
    return cause;
  }
}
