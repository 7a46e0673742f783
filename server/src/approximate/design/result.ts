// What an approximation of a whole design tells.
import type { Approximation } from "../../../../common/approximation";
import type { OperatorReport } from "../../../../common/design-result";
import type { ErrorFigures } from "../../../../common/figures";
import type { Plan } from "../../allocate/plan";
import { operatorsOf } from "../../allocate/sites";
import type { DesignArea } from "../../datapath/area";
import type { Design } from "../../datapath/design";
import { reach } from "../../datapath/interval";
import { notedApproximate } from "../../formats/with-directives";
import { describeReading } from "../../load/datapath/load";
import { assumedOf } from "../../proof/design/prove";
import { SEARCH_OPTIONS } from "../../search/options";
import { type Budget, totalBound } from "./budget";
import type { Proved } from "./last-check";
import type { DesignApproximation, DesignRequest } from "./request";

export const UNITS: Approximation["units"] = { area: "µm²", delay: "levels", power: "" };

export interface Findings {
  outcome: Approximation["outcome"];
  /** The design as it was given, unless the outcome is `smaller`. */
  proved: Proved;
  plan?: Plan;
  before: DesignArea;
  after: DesignArea;
  error: ErrorFigures;
  operators: OperatorReport[];
}

export function resultOf(
  request: DesignRequest,
  exact: Design,
  { worst, limited }: Budget,
  { outcome, proved, plan, before, after, error, operators }: Findings,
): DesignApproximation {
  const { bounds, files, text } = proved;
  const bound = totalBound(bounds);
  const costOf = ({ gates, area, depth }: DesignArea): Approximation["before"] => ({
    gates,
    area,
    depth,
    delay: depth,
    power: 0,
  });
  const words = exact.words.map(({ name }, word) => ({
    name,
    bound: String(reach(bounds.words[word].error)),
    limit: limited.includes("wce")
      ? (worst.each[word] ?? (exact.words.length === 1 ? worst.total : undefined))?.toString()
      : undefined,
  }));
  return {
    outcome,
    text: outcome === "smaller" && bound > 0n ? notedApproximate(text, "verilog") : text,
    method: request.method ?? SEARCH_OPTIONS.method.usual,
    objective: "area",
    before: costOf(before),
    after: costOf(after),
    units: UNITS,
    bound: String(bound),
    proof: "composition",
    error,
    limited,
    reading: describeReading(exact),
    reference: request.reference?.name,
    directives: [],
    notes: [...proved.notes, ...dspNotes(plan)],
    design: {
      files,
      words,
      assumed: assumedOf(exact, bounds.provisos),
      operators,
      flipFlops: { before: before.flipFlops, after: after.flipFlops },
      memoryArea: { before: before.memoryArea, after: after.memoryArea },
    },
  };
}

function dspNotes(plan: Plan | undefined): string[] {
  const notes = (plan?.replacements ?? [])
    .flatMap(({ site }) => operatorsOf(site))
    .filter(({ isForDsp, operator }) => isForDsp && operator === "*")
    .map(
      ({ extent: { path, line, column } }) =>
        `${path}:${line}:${column} This product is meant for a DSP block. On an FPGA that has one, its replacement gains nothing.`,
    );
  return [...new Set(notes)];
}
