import {
  type CancellationToken,
  type Connection,
  LSPErrorCodes,
  ResponseError,
} from "vscode-languageserver";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import type { Document } from "./document";
import type { Workspace } from "./workspace";

/** Answers the extension's own requests. A failure reaches the user as its plain message. */
export class Requests {
  constructor(
    readonly connection: Connection,
    readonly workspace: Workspace,
  ) {}

  /** The job is cancelled with the request. */
  serve<Params, Result>(
    method: string,
    answer: (params: Params, job: Job) => Result | Promise<Result>,
  ): void {
    this.connection.onRequest(method, async (params: Params, token: CancellationToken) => {
      try {
        return await answer(params, new Job(() => token.isCancellationRequested));
      } catch (error) {
        return new ResponseError(LSPErrorCodes.RequestFailed, (error as Error).message);
      }
    });
  }

  /** A request about a document. Its job is also cancelled when the file closes. */
  serveDocument<Params extends { uri: string; version?: number }, Result>(
    method: string,
    answer: (document: Document, params: Params, job: Job) => Result | Promise<Result>,
  ): void {
    const { workspace } = this;
    this.serve(method, (params: Params, job) => {
      const document = workspace.get(params.uri);
      if (!document) throw new InputError("This is not an open BLIF or Verilog file.");
      if ((params.version ?? document.version) !== document.version)
        throw new InputError("The file changed meanwhile. Try again.");
      return answer(
        document,
        params,
        new Job(() => job.cancelled || !workspace.texts.get(params.uri)),
      );
    });
  }
}
