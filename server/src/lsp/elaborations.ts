// The circuits that commands work on. Behavioural Verilog goes through Yosys once for each version
// and form: as words where that will do, since gates take far longer.
import { withAccepted } from "../../../common/accepted";
import { READING } from "../../../common/protocol/session";
import type { Document } from "../language/document";
import { readRtl } from "../language/whole-design";
import { InputError, quote } from "../runtime/errors";
import type { Job } from "../runtime/job";
import * as service from "../service";
import type { Neighbours } from "./neighbours";
import type { Session } from "./session";

/** A document as a command reads it. */
export interface Elaborated {
  subject: service.Subject;
  /** Its words. Absent for a netlist, and for RTL that is read as gates. */
  loaded?: service.DesignReading["loaded"];
}

/** What the user has said of how behavioural Verilog is to be read. */
export interface Wishes {
  accepted?: string[];
  oneCycle?: boolean;
}

export class Elaborations {
  private readonly opened = new WeakMap<Document, service.Opened>();
  /** By the accepted directives. The service keeps the words and the gates of each. */
  private readonly files = new WeakMap<Document, Map<string, service.RtlFile>>();

  /** `onRead` takes what Yosys found amiss, once the document knows the files that it read. */
  constructor(
    private readonly session: Session,
    private readonly neighbours: Neighbours,
    private readonly onRead: (document: Document, diagnostics: Document["diagnostics"]) => void,
  ) {}

  /** As gates. */
  async open(document: Document, job: Job): Promise<service.Opened> {
    const { uri, source, options, behavioural } = document;
    requireTop(document);
    if (!behavioural) return service.openedOf(document, options);
    const known = this.opened.get(document);
    if (known) return known;
    const result = await service.readGates(source, options, job, (stage) => this.tell(uri, stage));
    if (await this.fetched(document, result.dependencies)) return this.open(document, job);
    this.note(document, result);
    this.onRead(document, service.hasErrors(result) ? result.diagnostics : []);
    const opened = service.openedOf(result, options);
    this.opened.set(document, opened);
    return opened;
  }

  /** As words, if it is behavioural Verilog that has them. */
  async read(document: Document, job: Job, wishes: Wishes = {}): Promise<Elaborated> {
    const { accepted = [], oneCycle } = wishes;
    if (!document.behavioural || (oneCycle && accepted.length === 0))
      return { subject: await this.open(document, job) };
    const subject = await this.fileOf(document, accepted);
    if (oneCycle) return { subject };
    const reading = job.reporting(
      (news: object) => "stage" in news && this.tell(document.uri, String(news.stage)),
    );
    const { loaded, needsGates, diagnostics } = await service.readDesign(subject, reading);
    if (!loaded && !needsGates) this.fail(document, diagnostics, accepted);
    const inputs = loaded?.inputs ?? [];
    this.note(document, { inputs, dependencies: inputs.map((input) => input.path) });
    if (loaded && accepted.length === 0) document.reading = service.describeReading(loaded.design);
    this.onRead(document, []);
    return { subject, loaded };
  }

  private async fileOf(document: Document, accepted: string[]): Promise<service.RtlFile> {
    const files = this.files.get(document) ?? new Map<string, service.RtlFile>();
    this.files.set(document, files);
    const key = accepted.join("\n");
    const known = files.get(key);
    if (known) return known;
    requireTop(document);
    // A file that the document was not yet known to use may have been edited since it was read.
    const options = { ...document.options, access: this.neighbours.access(document.uri) };
    const text = withAccepted(document.source.text, accepted);
    const result = readRtl({ ...document.source, text }, options);
    if (await this.fetched(document, result.dependencies)) return this.fileOf(document, accepted);
    this.note(document, result);
    requireTop(result);
    const file = result.file ?? this.fail(document, result.diagnostics, accepted);
    files.set(key, file);
    return file;
  }

  /** Whether the client had to read some of these files, so that a reading must be done again. */
  private async fetched(document: Document, files: string[]): Promise<boolean> {
    const fetching = this.neighbours.fetch(document.uri, files);
    if (!fetching) return false;
    await fetching;
    document.options = { ...document.options, access: this.neighbours.access(document.uri) };
    return true;
  }

  private note(document: Document, read: Pick<Document, "dependencies" | "inputs">): void {
    document.dependencies = [...new Set([...document.dependencies, ...read.dependencies])];
    // The first hash of a file stays, since what was made of that text is still kept.
    const inputs = [...(read.inputs ?? []), ...(document.inputs ?? [])];
    document.inputs = [...new Map(inputs.map((input) => [input.path, input])).values()];
  }

  /** A fault that an accepted directive may have caused is none of the document's. */
  private fail(document: Document, faults: Document["diagnostics"], accepted: string[]): never {
    const errors = faults.filter(({ severity }) => severity === "error");
    if (accepted.length > 0) throw new InputError(errors[0].message);
    this.onRead(document, faults);
    throw service.errorOf(errors);
  }

  private tell(uri: string, stage: string): void {
    void this.session.connection.sendNotification(READING, { uri, stage });
  }
}

function requireTop({ tops }: Pick<Document, "tops">): void {
  if (!tops) return;
  const some = tops.slice(0, 2).map(quote).join(" and ");
  throw new InputError(
    `Several modules could be the top, such as ${some}. Choose with the comment 'inexact: top NAME'.`,
  );
}
