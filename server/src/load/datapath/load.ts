// From behavioural Verilog to a design of words. Yosys only reads it: nothing is optimised or mapped.
import type { Design } from "../../datapath/design";
import type { Expression } from "../../datapath/expression";
import { type Diagnostic, ReadFault } from "../../formats/diagnostics";
import type { Argument } from "../../formats/directives";
import type { Input } from "../../formats/files";
import { LIMITS } from "../../formats/limits";
import type { Source } from "../../formats/source";
import { InputError } from "../../runtime/errors";
import type { Job } from "../../runtime/job";
import type { Task } from "../../runtime/workers";
import { contextOf, type DesignContext, type ReadOptions } from "../context";
import { errorOf, refuseNonText } from "../read";
import { rtlDesignOf } from "../rtl-design";
import { runFrontEnds, type Stage } from "../rtl/attempts";
import type { Cell } from "../rtl/rtlil";
import { runInTime } from "../rtl/task";
import { assemble } from "./assemble";
import { Bodies } from "./bodies";
import { Calls } from "./calls";
import { Conditions } from "./conditions";
import type { OperatorCell } from "./elaboration";
import { type DesignText, expressionsOf } from "./expressions";
import { instancesOf } from "./instances";
import { isSigned, operandsOf } from "./operators";
import { type Promises, promisesOf } from "./promises";

export { describeReading } from "./reading";

/** Plain data, so that it crosses to a worker. */
export interface LoadedDesign {
  /** Each written operator is under a `site` mark of its own, and each call of a function under a `call` mark. */
  design: Design;
  /** The outermost ones. They and `text` are empty unless they were asked for. */
  expressions: Expression[];
  text: DesignText;
  /** The other files that are part of the design. */
  inputs: Input[];
  warnings: Diagnostic[];
  /** The flags that named what this design lacks, and why each did not fit. */
  passedOver: Map<string, string>;
}

export interface DesignLoading {
  /** The design whose words, kept outputs and lanes this one takes, in place of its own directives. */
  readAs?: Design;
  withExpressions?: boolean;
}

/** Blocks its thread. Throws an `InputError`, which is a `NeedsGates` if the design is sound but no datapath. */
export function loadDesign(
  source: Source,
  options: ReadOptions,
  more: DesignLoading = {},
  onStage: (stage: Stage) => void = () => {},
): LoadedDesign {
  const bodies = new Bodies();
  try {
    return loadOrThrow(source, options, { ...more, onStage, bodies });
  } catch (error) {
    // The fault may lie in setting the bodies apart, and only the whole text tells its place.
    if (!(error instanceof InputError) || !bodies.isUsed) throw error;
    return loadOrThrow(source, options, { ...more, onStage });
  }
}

interface Loading extends DesignLoading {
  onStage(stage: Stage): void;
  /** Without it, the front end elaborates each call. */
  bodies?: Bodies;
}

function loadOrThrow(source: Source, options: ReadOptions, loading: Loading): LoadedDesign {
  const context = contextOf(source, "verilog", options);
  const { diagnostics } = context;
  try {
    const loaded = load(source, options, loading, context);
    if (loaded && diagnostics.errorCount === 0) return loaded;
  } catch (fault) {
    if (!(fault instanceof ReadFault)) throw fault;
    diagnostics.add(fault.code, fault.place, fault.message, fault.suggestion);
  }
  throw errorOf(diagnostics.list.filter(({ severity }) => severity === "error"));
}

function load(
  source: Source,
  options: ReadOptions,
  { readAs, withExpressions, onStage, bodies }: Loading,
  context: DesignContext,
): LoadedDesign | undefined {
  const { diagnostics, directives, files, cells, setup } = context;
  refuseNonText(source);
  const rtl = rtlDesignOf(source, context);
  const promises = readAs
    ? promisesLike(readAs)
    : promisesOf(directives, (name) => rtl.top.ports.includes(name));
  if (diagnostics.errorCount > 0) return undefined;
  const conditions = new Conditions([
    ...promises.when.map(({ condition }) => condition),
    ...promises.assume,
    ...promises.exactWhen,
  ]);
  const calls = new Calls();
  let pinsOf = new Map<Cell, Cell["pins"]>();
  const attempt = runFrontEnds(
    rtl,
    { files, cells, mostBytes: LIMITS.elaborationBytes, onStage },
    {
      edit(drafts, top, header, isForSlang) {
        if (isForSlang) for (const draft of drafts) bodies?.hollow(draft);
        for (const draft of drafts) calls.mark(draft);
        conditions.add(drafts, top, header);
      },
      amend(rtlil, sheet) {
        bodies?.recognise(rtlil, sheet);
        conditions.amend(rtlil);
        if (withExpressions) pinsOf = new Map(rtlil.cells.map((cell) => [cell, { ...cell.pins }]));
      },
      script: "",
      written: (_file, _bytes, read) => read,
    },
  );
  const { frontEnd, prepared, parameters, rtlil } = attempt;
  calls.recognise(rtlil.cells, prepared.sheet);
  bodies?.elaborate((text) => {
    const { design, warnings } = loadOrThrow(
      { path: "bodies.sv", text },
      { oneWord: true },
      { onStage },
    );
    if (warnings.length > 0) throw errorOf(warnings);
    return design;
  });
  const { design, translation } = assemble(
    attempt,
    { conditions, bodies },
    { directives, promises, options, diagnostics },
    readAs,
  );
  const instances = withExpressions ? instancesOf(attempt, pinsOf) : [];
  const operators = [...instances].flatMap(([cell, instance]): OperatorCell[] => {
    const site = translation.sites.get(cell);
    if (!site) return [];
    const operands = operandsOf(site.part).map((signal) => translation.wiring.get(signal));
    return [
      {
        type: cell.type,
        src: cell.src ?? "",
        node: site.node,
        operands,
        signed: isSigned(cell),
        instance,
      },
    ];
  });
  return {
    design,
    ...(withExpressions
      ? expressionsOf({ source, rtl, frontEnd, prepared, parameters, design, operators })
      : { expressions: [], text: noText(source) }),
    inputs: files.inputs,
    warnings: [...diagnostics.list, ...attempt.warnings.list],
    passedOver: setup.passedOver,
  };
}

function noText({ path }: Source): DesignText {
  return {
    sources: [],
    units: [],
    routes: [],
    written: new Map(),
    guards: [],
    names: new Set(),
    main: path,
  };
}

/** Only the conditions of words are worked out in a second design, since they must be exact. */
function promisesLike({ words }: Design): Promises {
  const texts = new Set(words.flatMap(({ when }) => when?.text ?? []));
  const placed = (text: string): Argument => ({
    source: { path: "--when", text },
    start: 0,
    end: text.length,
    text,
  });
  return {
    when: [...texts].map((text) => ({ condition: placed(text) })),
    modulo: [],
    headroom: [],
    assume: [],
    exactWhen: [],
  };
}

export const loadDesignTask: Task<
  { source: Source; options: ReadOptions; more: DesignLoading },
  LoadedDesign,
  Stage
> = {
  name: "load-design",
  run: ({ source, options, more }, job) => loadDesign(source, options, more, job.report),
};

/** The same in a worker, which is ended when the job's time has run out. */
export function loadDesignInTime(
  source: Source,
  options: ReadOptions,
  more: DesignLoading,
  job: Job,
  onStage?: (message: string) => void,
): Promise<LoadedDesign> {
  const late = (message: string): never => {
    throw new InputError(`${source.path}: ${message}`);
  };
  return runInTime(loadDesignTask, { source, options, more }, job, late, onStage);
}
