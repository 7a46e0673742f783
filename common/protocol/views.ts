// The requests behind the schematic, the visual diff, the error report and Export Drawing.
import { type Position, type Range, RequestType } from "vscode-languageserver-protocol";
import type { Comparison, ErrorReport } from "../comparison";
import type { DrawingFormat } from "../drawing/formats";
import type { Key } from "../drawing/picture";
import type { Framing, Scene, SelectionQuery } from "../drawing/scene";
import type { Shading, ShadingQuery } from "../drawing/shading";
import type { BatchResult, DrawingOrder } from "../results";

/** An open document as it is now, or a comparison. */
export type Drawable = { uri: string } | { comparison: Comparison };

export const SCENE = new RequestType<Drawable & { framing: Framing }, Scene, void>(
  "inexact/view/scene",
);

/** The parts whose names match. */
export const FIND = new RequestType<Drawable & { text: string }, Key[], void>("inexact/view/find");

export const SHADING = new RequestType<{ uri: string } & ShadingQuery, Shading, void>(
  "inexact/view/shading",
);

/** A part's hover, in Markdown. */
export const EXPLAIN = new RequestType<{ uri: string; key: Key }, string | null, void>(
  "inexact/view/explain",
);

/** Where a part is in the text. */
export const PLACE = new RequestType<{ uri: string; key: Key }, Range | null, void>(
  "inexact/view/place",
);

export const PARTS_AT = new RequestType<{ uri: string; position: Position }, Key[], void>(
  "inexact/view/partsAt",
);

/** The names of gates, whether or not they are in the picture. */
export const SELECT = new RequestType<{ uri: string; query: SelectionQuery }, string[], void>(
  "inexact/view/select",
);

export const REPORT = new RequestType<{ comparison: Comparison }, ErrorReport, void>(
  "inexact/view/report",
);

/** The file's bytes in Base64. A comparison is never simplified. */
export const RENDER = new RequestType<
  Drawable & { format: DrawingFormat; simplify?: boolean },
  string,
  void
>("inexact/view/render");

/** What drawing these files and folders into a folder would write. */
export const PLAN = new RequestType<
  { inputs: string[]; target: string; formats: DrawingFormat[] },
  DrawingOrder[],
  void
>("inexact/view/plan");

export interface BatchParams {
  orders: DrawingOrder[];
  simplify?: boolean;
  /** The path of an exact circuit, against which changes are marked. */
  against?: string;
}

export const BATCH = new RequestType<BatchParams, BatchResult, void>("inexact/view/batch");
