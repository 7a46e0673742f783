// An approximate circuit beside its exact one, as the visual diff and the error report know it.
import type { Basis } from "./basis";
import type { OperandMap } from "./drawing/operand-map";
import type { Report } from "./figures";

/** Two circuits as they were at one moment. Equal ids mean equal contents. */
export interface Comparison {
  id: string;
  /** The document that the approximate text is, or would become. */
  uri: string;
  languageId: string;
  text: string;
  /** The other files that the approximate design has new texts for. */
  others?: { uri: string; text: string }[];
  /** An earlier text of the document, or another file. By default, the text's reference. */
  exact?: { text: string } | { uri: string };
  /** Of a result, which cannot be shown once it is stale. */
  basis?: Basis;
}

export interface ErrorReport {
  report: Report;
  text: string;
  operands?: OperandMap;
}
