// One approximation of any circuit, in a worker. Commands, sweeps and the editor all come through here.
import type { ApproximateProgress, Approximation } from "../../../common/approximation";
import { isClocked } from "../datapath/design";
import type { Input } from "../formats/files";
import { notedApproximate, withDirectives } from "../formats/with-directives";
import { settingsAssumed } from "../load/design-pair";
import { gatesOf, type Reading } from "../load/forms";
import type { Opened } from "../load/open";
import { edited, type Subject } from "../load/rtl-file";
import { statedTrace } from "../load/traces";
import { budgetText, netlistLimits } from "../metrics/limits";
import { limitsText, wordLimitsOf } from "../proof/design/limits";
import { traceLines } from "../rewrite/budget-directives";
import { assumptionLines, BUDGET_NAMES } from "../rewrite/design/stated";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import { JOB_OPTIONS } from "../runtime/job-options";
import { pick } from "../runtime/options";
import { pool } from "../runtime/pool";
import { SEARCH_OPTIONS } from "../search/options";
import { approximateTask, LARGEST_CIRCUIT } from "./approximate";
import { approximateDesignTask } from "./design/task";
import { requestFor } from "./options";
import type { Asked, DesignRoute, GateRoute, Route } from "./route";

export interface Found {
  result: Approximation;
  /** What the result's text takes the place of: the user's RTL, or a netlist. */
  from: Subject;
  /** The other files that the result rests on. */
  inputs: Input[];
}

/** The share of its time that a search on gates gets at least, after one on words found nothing. */
const LEAST_SHARE_OF_GATES = 0.5;

/** `seeds` are the texts of earlier netlists, for a search on gates to start from. */
export async function approximateBy(
  route: Route,
  asked: Asked,
  job: Job<ApproximateProgress>,
  seeds: (opened: Opened) => string[] = () => [],
): Promise<Found> {
  if ("opened" in route) return byGates(route, asked, job, seeds);
  const allowed = job.left;
  const found = await byWords(route, asked, job);
  if (found.result.outcome === "smaller" || !route.mayUseGates || job.cancelled)
    return asked.values.flatten ? flattened(route, found.result) : found;
  try {
    const opened = await gatesOf(
      route.file,
      job.reporting<Reading>(() => {}),
      LARGEST_CIRCUIT,
    );
    const deadline = Math.max(job.deadline, Date.now() + allowed * LEAST_SHARE_OF_GATES);
    const note =
      "The result is a netlist, because only the search on gates found a smaller circuit.";
    const longer = new Job(() => job.cancelled, job.report, deadline);
    const flat = await byGates({ opened, note }, asked, longer, seeds);
    return flat.result.outcome === "smaller" ? flat : found;
  } catch (error) {
    // It has too many gates, or the time is up. What the words gave still stands.
    if (error instanceof InputError || job.cancelled) return found;
    throw error;
  }
}

async function byGates(
  { opened, note }: GateRoute,
  { values, limits, spans }: Asked,
  job: Job<ApproximateProgress>,
  seeds: (opened: Opened) => string[],
): Promise<Found> {
  const request = {
    ...requestFor(opened, values),
    ...(spans && { region: { spans } }),
    limits: netlistLimits(limits, opened.circuit.netlist.words),
    seeds: seeds(opened),
  };
  const result = await pool.run(approximateTask, request, job);
  const notes = [...(note ? [note] : []), ...result.notes];
  return { result: { ...result, notes }, from: opened, inputs: opened.inputs };
}

async function byWords(
  { file, loaded, limits, reference }: DesignRoute,
  { values, spans }: Asked,
  job: Job<ApproximateProgress>,
): Promise<Found> {
  const { circuit, options } = file;
  const { design } = loaded;
  const { trace, traceRadix } = values.trace === undefined ? statedTrace(circuit) : values;
  const request = {
    ...pick({ ...SEARCH_OPTIONS, ...JOB_OPTIONS }, values),
    source: circuit.source,
    read: options,
    loaded,
    limits,
    region: (spans ?? values.region) && { names: spans ? undefined : values.region, spans },
    trace: { trace, traceRadix },
    reference: reference && {
      source: reference.circuit.source,
      read: reference.options,
      name: circuit.reference?.text ?? reference.circuit.source.path,
    },
  };
  const result = await pool.run(approximateDesignTask, request, job);
  const wce = limits.wce && limitsText(design, wordLimitsOf(design, limits.wce));
  const directives = [
    ...assumptionLines(file, design),
    `inexact: budget ${budgetText({ ...limits, wce })}`,
    ...(result.limited.some((metric) => metric !== "wce")
      ? traceLines(circuit.source, request.trace)
      : []),
  ];
  const assumed = [...result.design.assumed, ...settingsAssumed(file)];
  const unheeded =
    values.objective === "area" ? [] : ["Only the area of a whole design is minimised."];
  const notes = [...result.notes, ...unheeded];
  return {
    result: { ...result, directives, notes, design: { ...result.design, assumed } },
    from: file,
    inputs: loaded.inputs,
  };
}

/** A design's result as gates. The engines for gates could not check its budget, so it states none. */
async function flattened({ file, loaded }: DesignRoute, result: Approximation): Promise<Found> {
  const { design, outcome } = result;
  const reading = new Job<Reading>();
  const gates = await gatesOf(edited(file, design?.files ?? []), reading);
  const bare = withDirectives(gates.circuit.source.text, "verilog", [], BUDGET_NAMES);
  const advice = isClocked(loaded.design)
    ? ["The bound is proved of the RTL. 'compare' and 'check' read a netlist one cycle at a time."]
    : [];
  return {
    result: {
      ...result,
      text: outcome === "smaller" ? notedApproximate(bare, "verilog") : bare,
      directives: [],
      notes: [...result.notes, ...advice],
      design: design && { ...design, files: [] },
    },
    from: { ...gates, circuit: { ...gates.circuit, reference: undefined } },
    inputs: loaded.inputs,
  };
}
