// The circuits that commands work on. Behavioural Verilog goes through Yosys once for each version.
import { READING } from "../../../common/protocol/session";
import type { Document } from "../language/document";
import { InputError, quote } from "../runtime/errors";
import type { Job } from "../runtime/job";
import * as service from "../service";
import type { Neighbours } from "./neighbours";
import type { Session } from "./session";

export class Elaborations {
  private readonly opened = new WeakMap<Document, service.Opened>();

  /** `onRead` takes what Yosys found amiss, once the document knows the files that it read. */
  constructor(
    private readonly session: Session,
    private readonly neighbours: Neighbours,
    private readonly onRead: (document: Document, diagnostics: Document["diagnostics"]) => void,
  ) {}

  async open(document: Document, job: Job): Promise<service.Opened> {
    const { uri, source, options, tops, behavioural } = document;
    if (tops) {
      const some = tops.slice(0, 2).map(quote).join(" and ");
      throw new InputError(
        `Several modules could be the top, such as ${some}. Choose with the comment 'inexact: top NAME'.`,
      );
    }
    if (!behavioural) return service.openedOf(document, options);
    const known = this.opened.get(document);
    if (known) return known;
    const tell = (stage: string): void =>
      void this.session.connection.sendNotification(READING, { uri, stage });
    const result = await service.readGates(source, options, job, tell);
    const fetching = this.neighbours.fetch(uri, result.dependencies);
    if (fetching) {
      await fetching;
      document.options = { ...options, access: this.neighbours.access(uri) };
      return this.open(document, job);
    }
    document.dependencies = [...new Set([...document.dependencies, ...result.dependencies])];
    document.inputs = result.inputs ?? document.inputs;
    this.onRead(document, service.hasErrors(result) ? result.diagnostics : []);
    const opened = service.openedOf(result, options);
    this.opened.set(document, opened);
    return opened;
  }
}
