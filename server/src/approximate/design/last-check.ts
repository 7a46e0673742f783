// The plan is not trusted: it is written as text, read afresh and proved again.
import path from "node:path";
import type { ChangedFile } from "../../../../common/design-result";
import type { Replacement } from "../../allocate/operator";
import { breaksFromZero } from "../../allocate/zero-start";
import type { Design } from "../../datapath/design";
import { type LoadedDesign, loadDesign } from "../../load/datapath/load";
import type { Bounds, WordLimits } from "../../proof/design/claim";
import { proveDesign } from "../../proof/design/prove";
import { rewriteDesign } from "../../rewrite/rtl/rewrite";
import { Cancelled, InputError } from "../../runtime/errors";
import type { Job } from "../../runtime/job";
import type { DesignRequest } from "./request";

/** Texts whose bounds are proved. */
export interface Proved {
  files: ChangedFile[];
  /** The new text of the request's own file. */
  text: string;
  design: Design;
  bounds: Bounds;
  notes: string[];
}

/** Why texts were not proved, in a sentence. */
export interface Unproved {
  fault: string;
  /** `wrong` texts are unreadable or break a limit. More time might prove those that are `late`. */
  kind: "wrong" | "late" | "undecided";
  bounds?: Bounds;
}

export class LastCheck {
  /** The limits count from `exact`. `loaded` is what is rewritten. */
  constructor(
    private readonly request: DesignRequest,
    private readonly loaded: LoadedDesign,
    private readonly exact: Design,
  ) {}

  /** `jobOf` is called once the texts are read, since reading cannot be hurried. */
  of(replacements: Replacement[], limits: WordLimits, jobOf: () => Job): Proved | Unproved {
    try {
      return this.proved(this.written(replacements), limits, jobOf);
    } catch (error) {
      if (error instanceof Cancelled)
        return { fault: "The run was cancelled before it was proved.", kind: "late" };
      if (!(error instanceof InputError)) throw error;
      const fault = `The new text could not be read back. ${error.message.split("\n")[0]}`;
      return { fault, kind: "wrong" };
    }
  }

  private proved(
    written: Omit<Proved, "bounds">,
    limits: WordLimits,
    jobOf: () => Job,
  ): Proved | Unproved {
    const { exact } = this;
    const claim = { exact, approximate: written.design, limits };
    const job = jobOf();
    const proof = proveDesign(claim, job);
    if (proof.verdict === "undecided")
      return {
        fault: proof.reason,
        kind: job.stopped ? "late" : "undecided",
        bounds: proof.bounds,
      };
    if (proof.verdict === "broken") return { fault: proof.counterexample.message, kind: "wrong" };
    if (breaksFromZero(claim, proof.bounds.provisos, jobOf()))
      return {
        fault: "The limit would be passed if the registers started at 0 with no reset.",
        kind: "undecided",
      };
    return { ...written, bounds: proof.bounds };
  }

  private written(replacements: Replacement[]): Omit<Proved, "bounds"> {
    const { source, read = {} } = this.request;
    const notes: string[] = [];
    const files = rewriteDesign(this.loaded, replacements, notes);
    const texts = Object.fromEntries(files.map((file) => [path.resolve(file.path), file.text]));
    const text = texts[path.resolve(source.path)] ?? source.text;
    const access = { ...read.access, open: { ...read.access?.open, ...texts } };
    const { design } = loadDesign({ ...source, text }, { ...read, access }, { readAs: this.exact });
    return { files, text, design, notes };
  }
}
