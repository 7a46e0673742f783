import type { Approximation } from "../../../../common/approximation";
import type { DesignResult } from "../../../../common/design-result";
import type { Source, Span } from "../../formats/source";
import type { LoadedDesign } from "../../load/datapath/load";
import type { ReadOptions } from "../../load/read";
import type { TraceValues } from "../../load/traces";
import type { GivenLimits } from "../../metrics/limits";
import type { SearchOptions } from "../../search/options";

/** What an approximation of a whole design is asked for. Plain data: a worker reads the design. */
export interface DesignRequest extends SearchOptions {
  /** The user's own text. */
  source: Source;
  read?: ReadOptions;
  /** With its expressions, if the caller has read it already. */
  loaded?: LoadedDesign;
  /** All of them: those that the file states, with the given ones in their place. */
  limits: GivenLimits;
  /** The signals, instances or stretches of `source` that may change. */
  region?: { names?: string[]; spans?: Span[] };
  /** The file of input sequences that the means are measured on. */
  trace?: TraceValues;
  /** The exact design that the limits count from, if it is not `source`. Messages call it `name`. */
  reference?: { source: Source; read?: ReadOptions; name: string };
}

/** Its `text` is the new text of `source`, and `design.files` has every file that changed. */
export type DesignApproximation = Approximation & { design: DesignResult };
