import {
  type Connection,
  LSPErrorCodes,
  type RequestType,
  ResponseError,
} from "vscode-languageserver";
import type { DocumentParams } from "../../../common/protocol/session";
import type { Document } from "../language/document";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import * as service from "../service";
import type { Workspace } from "./workspace";

/** The request alone decides the type, so that an answer of another shape does not compile. */
type Answer<Result> = NoInfer<Result> | Promise<NoInfer<Result>>;

/** Answers the extension's own requests. A failure reaches the user as its plain message. */
export class Requests {
  constructor(
    readonly connection: Connection,
    readonly workspace: Workspace,
  ) {}

  /** The job is cancelled with the request. */
  serve<Params, Result>(
    type: RequestType<Params, Result, void>,
    answer: (params: Params, job: Job) => Answer<Result>,
  ): void {
    this.connection.onRequest(type, async (params, token) => {
      try {
        return await answer(params, new Job(() => token.isCancellationRequested));
      } catch (error) {
        return new ResponseError(LSPErrorCodes.RequestFailed, (error as Error).message);
      }
    });
  }

  /** A request about a document. Its job is also cancelled when the file closes. */
  serveDocument<Params extends DocumentParams, Result>(
    type: RequestType<Params, Result, void>,
    answer: (document: Document, params: Params, job: Job) => Answer<Result>,
  ): void {
    const { workspace } = this;
    this.serve(type, (params, job) => {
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

/** The server's thread only parses and answers, so no work may block it. */
export function callerOf<Progress = never>(
  job: Job,
  onProgress?: (progress: Progress) => void,
): service.Caller<Progress> {
  return { isCancelled: () => job.cancelled, onProgress };
}
