// One unit of a design, with all that is read from its tokens.
import type { Draft } from "../../rtl/draft";
import { Declarations } from "./declarations";
import { Loops } from "./loops";
import { Openings } from "./openings";
import { type SourceFiles, Spans } from "./spans";
import { Syntaxes } from "./syntax";

export class ReadUnit {
  readonly syntaxes: Syntaxes;
  readonly spans: Spans;
  readonly declarations: Declarations;
  readonly loops: Loops;
  readonly openings: Openings;

  constructor(
    readonly draft: Draft,
    files: SourceFiles,
  ) {
    this.syntaxes = new Syntaxes(draft);
    this.spans = new Spans(draft, files);
    this.declarations = new Declarations(draft);
    this.loops = new Loops(draft);
    this.openings = new Openings(this.spans);
  }
}
