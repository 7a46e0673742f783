import {
  type CancellationToken,
  type Connection,
  LSPErrorCodes,
  type RequestType,
  ResponseError,
} from "vscode-languageserver";
import { ASK_TOP, type DocumentParams } from "../../../common/protocol/session";
import type { Document } from "../language/document";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import * as service from "../service";
import type { Session } from "./session";
import { Overrun } from "./time-limit";
import type { Workspace } from "./workspace";

/** The request alone decides the type, so that an answer of another shape does not compile. */
type Answer<Result> = NoInfer<Result> | Promise<NoInfer<Result>>;

/** The ways in which a request names the document that it is about. */
interface About {
  uri?: string;
  textDocument?: { uri: string };
  comparison?: { uri: string };
  data?: { uri?: string };
}

function uriIn(params: unknown): string {
  const { uri, textDocument, comparison, data } = (params ?? {}) as About;
  return uri ?? textDocument?.uri ?? comparison?.uri ?? data?.uri ?? "";
}

/** Answers requests, here or by a document's annex. A failure reaches the user as its plain message. */
export class Requests {
  readonly connection: Connection;

  constructor(
    readonly session: Session,
    readonly workspace: Workspace,
  ) {
    this.connection = session.connection;
  }

  /** A language feature, which is a plain function of a document. It runs under the time limit. */
  serveFeature<Params, Result>(
    type: RequestType<Params, Result, void>,
    feature: (document: Document, params: Params) => NoInfer<Result> | undefined,
    otherwise: (params: Params) => unknown = () => null,
  ): void {
    const { workspace } = this;
    this.connection.onRequest(type.method, async (params: Params, token: CancellationToken) => {
      const uri = uriIn(params);
      const answer = await this.route("feature", type.method, params, token, async () => {
        const document = await workspace.get(uri);
        return document && workspace.briefly(uri, () => feature(document, params));
      });
      return answer ?? otherwise(params);
    });
  }

  /** One of the extension's own requests. The job is cancelled with it. */
  serve<Params, Result>(
    type: RequestType<Params, Result, void>,
    answer: (params: Params, job: Job) => Answer<Result>,
  ): void {
    this.connection.onRequest(type.method, (params: Params, token: CancellationToken) =>
      this.route("command", type.method, params, token, async () => {
        await this.workspace.configuration.known;
        return answer(params, new Job(() => token.isCancellationRequested));
      }),
    );
  }

  /** A command on a document, whose top is settled first. Its job is also cancelled when the file closes. */
  serveDocument<Params extends DocumentParams, Result>(
    type: RequestType<Params, Result, void>,
    answer: (document: Document, params: Params, job: Job) => Answer<Result>,
  ): void {
    this.serve(type, async (params, outer) => {
      const job = new Job(() => outer.cancelled || !this.workspace.texts.get(params.uri));
      return answer(await this.settled(params), params, job);
    });
  }

  /** The document for a command. If several modules could be its top, the user is asked. */
  async settled({ uri, version }: DocumentParams): Promise<Document> {
    const { workspace, session } = this;
    const current = async (): Promise<Document> => {
      const document = (await workspace.getFresh(uri)) ?? (await this.documentOf(uri));
      if ((version ?? document.version) === document.version) return document;
      throw new InputError("The file changed meanwhile. Try again.");
    };
    const document = await current();
    const { tops } = document;
    if (!tops || !session.options.asksTop) return document;
    const name = await this.connection.sendRequest(ASK_TOP, { uri, tops });
    if (name === null) throw new ResponseError(LSPErrorCodes.RequestCancelled, "Cancelled.");
    workspace.chooseTop(uri, { name, among: tops });
    return current();
  }

  async documentOf(uri: string): Promise<Document> {
    const document = await this.workspace.get(uri);
    if (document) return document;
    throw new InputError("This is not an open BLIF or Verilog file.");
  }

  private async route(
    kind: "feature" | "command",
    method: string,
    params: unknown,
    token: CancellationToken,
    here: () => Promise<unknown>,
  ): Promise<unknown> {
    const { annexes } = this.workspace;
    const uri = uriIn(params);
    try {
      if (!annexes.has(uri)) return await here();
    } catch (error) {
      if (error instanceof ResponseError) throw error;
      if (!(error instanceof Overrun && annexes.has(uri)))
        throw new ResponseError(LSPErrorCodes.RequestFailed, (error as Error).message);
    }
    return annexes[kind](uri, method, params, token);
  }
}

/** The server's thread only parses and answers, so no work may block it. */
export function callerOf<Progress = never>(
  job: Job,
  onProgress?: (progress: Progress) => void,
): service.Caller<Progress> {
  return { isCancelled: () => job.cancelled, onProgress };
}
