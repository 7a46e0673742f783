// What `import … from "inexact"` gives. docs/api.md describes it.
import path from "node:path";
import { BUDGET_METRICS } from "../../../common/choices";
import { approximateTask } from "../approximate/approximate";
import { DEFAULT_SECONDS, METHODS, OBJECTIVES } from "../approximate/request";
import { encode } from "../formats/encoding";
import { resolveNamed } from "../formats/files";
import { isSameFile, save } from "../formats/save";
import { withDirectives } from "../formats/with-directives";
import { requireOutputFormat } from "../formats/write";
import { decodeNetlist, loadNetlist, readGates } from "../load/open";
import { read as readText } from "../load/read";
import { traceOf } from "../load/traces";
import { compareTask } from "../metrics/compare-task";
import { METRICS } from "../metrics/findings";
import { provedWrite } from "../rewrite/proved-write";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import { defaultJobs, runInWorker } from "../runtime/workers";
import { weightReportTask } from "../weights/report";
import { SUBGRAPH_INPUTS, WEIGHT_METHODS } from "../weights/weights";
import { contentsOf, handleOf } from "./circuits";
import {
  checkOptions,
  JOB_RULES,
  listOf,
  ofType,
  oneOf,
  positive,
  shareOrNone,
  texts,
  TRACE_RULES,
  wholeIn,
} from "./options";
import type * as Api from "./types";

export type * from "./types";

const COMPARE_SECONDS = 60;

function jobOf<Progress>(
  signal: Api.Signal | undefined,
  seconds = Infinity,
  report?: (progress: Progress) => void,
): Job<Progress> {
  return new Job(() => signal?.aborted ?? false, report, Date.now() + seconds * 1000);
}

/** Reads BLIF, AIGER, or structural or behavioural Verilog. */
export async function read(file: string, options: Api.ReadOptions = {}): Promise<Api.Circuit> {
  checkOptions(options, {
    text: ofType("string"),
    oneWord: ofType("boolean"),
    signed: ofType("boolean"),
    word: texts,
    keep: texts,
    probability: texts,
    library: texts,
    top: ofType("string"),
    signal: JOB_RULES.signal,
  });
  const { text, oneWord, signed, signal, ...directives } = options;
  const flags = Object.fromEntries(
    Object.entries(directives).map(([name, value]) => [name, value ? [value].flat() : undefined]),
  );
  const { source, encoding, format } =
    text === undefined ? loadNetlist(file) : decodeNetlist(file, Buffer.from(text));
  const reading = { oneWord, signed, flags, format };
  return handleOf(await readGates(source, reading, jobOf(signal)), reading, encoding);
}

/** Bounds how far each net can move the result. */
export async function weights(
  circuit: Api.Circuit,
  options: Api.WeightOptions = {},
): Promise<Api.Weights> {
  checkOptions(options, {
    method: oneOf(WEIGHT_METHODS),
    metric: oneOf(["arithmetic", "hamming"]),
    subgraphInputs: wholeIn(SUBGRAPH_INPUTS.least, SUBGRAPH_INPUTS.most),
    signal: JOB_RULES.signal,
  });
  const { signal, ...rest } = options;
  const request = { ...rest, netlist: contentsOf(circuit).netlist };
  const report = await runInWorker(weightReportTask, request, jobOf(signal), "terminate");
  return { ...report, nets: Object.fromEntries(report.nets) };
}

/** Measures the error of one circuit against another. The exact one gives the words. */
export async function compare(
  exact: Api.Circuit,
  approximate: Api.Circuit,
  options: Api.CompareOptions = {},
): Promise<Api.Comparison> {
  checkOptions(options, { ...JOB_RULES, ...TRACE_RULES, metrics: listOf(oneOf(METRICS)) });
  const { metrics, seed, signal, jobs = defaultJobs(), seconds = COMPARE_SECONDS } = options;
  const circuits = {
    exact: contentsOf(exact).netlist,
    approximate: contentsOf(approximate).netlist,
  };
  const trace = traceOf(options, circuits.exact);
  const job = jobOf(signal, seconds);
  const report = await runInWorker(compareTask, { ...circuits, metrics, trace, seed, jobs }, job);
  job.throwIfCancelled();
  return report;
}

/** Makes a smaller circuit whose error is proved to keep the limits. Aborting gives the best so far. */
export async function approximate(
  circuit: Api.Circuit,
  options: Api.ApproximateOptions = {},
): Promise<Api.Approximation> {
  const limit = ofType("number", "bigint", "string");
  checkOptions(options, {
    ...JOB_RULES,
    ...TRACE_RULES,
    ...{ wce: limit, med: limit, mse: limit, er: limit, mred: limit, mhd: limit, maxhd: limit },
    method: oneOf(METHODS),
    objective: oneOf(OBJECTIVES),
    delayMargin: shareOrNone,
    effort: positive,
    region: listOf(ofType("string")),
    onProgress: ofType("function"),
  });
  const { method, objective, delayMargin, effort, seconds, jobs, seed, region } = options;
  if (effort && seconds) throw new InputError("Give either 'effort' or 'seconds'.");
  const { source, format, netlist, options: reading, encoding, reference } = contentsOf(circuit);
  const request = {
    ...{ method, objective, delayMargin, effort, seed, jobs },
    source,
    read: reading,
    limits: Object.fromEntries(BUDGET_METRICS.map((name) => [name, options[name]?.toString()])),
    region: region && { names: region },
    trace: traceOf(options, netlist),
  };
  const job = jobOf(options.signal, seconds ?? DEFAULT_SECONDS, options.onProgress);
  const result = await runInWorker(approximateTask, request, job);
  const { outcome, before, after, units, bound, proof, error, notes } = result;
  const figures = { outcome, before, after, units, bound, proof, error, notes };
  if (outcome !== "smaller") return { ...figures, circuit };
  // A budget that the text states must be the one that it now keeps.
  const text = reference
    ? withDirectives(result.text, format === "blif", result.directives)
    : result.text;
  return {
    ...figures,
    circuit: handleOf(readText({ ...source, text }, reading), reading, encoding),
  };
}

/** Writes a `.blif`, `.v`, `.aig` or `.aag` file, atomically. In its own format the text is kept. */
export async function write(
  circuit: Api.Circuit,
  file: string,
  options: Api.WriteOptions = {},
): Promise<void> {
  checkOptions(options, { force: ofType("boolean") });
  const { source, format, netlist, encoding, reference } = contentsOf(circuit);
  const outputFormat = requireOutputFormat(file);
  const exact = reference && resolveNamed(reference.text, reference);
  if (exact && isSameFile(exact, file))
    throw new InputError(`${file} is the circuit's reference. Give another name.`);
  if (!options.force && isSameFile(source.path, file))
    throw new InputError(`${file} is the input file. Give another name, or 'force' to replace it.`);
  if (outputFormat !== format) return save(file, await provedWrite(netlist, file, outputFormat));
  const named = exact && path.relative(path.dirname(file), exact).replaceAll(path.sep, "/");
  const text =
    named && named !== reference.text
      ? withDirectives(source.text, format === "blif", [`inexact: reference ${named}`])
      : source.text;
  save(file, encode(text, encoding));
}
