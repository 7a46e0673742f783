// The two forms that Yosys gives behavioural Verilog: a design of words, and gates. Each is made once.
import type { Design } from "../datapath/design";
import { type Diagnostic, Diagnostics } from "../formats/diagnostics";
import { NeedsGates } from "../runtime/errors";
import type { Job } from "../runtime/job";
import type { Task } from "../runtime/workers";
import { type LoadedDesign, loadDesign } from "./datapath/load";
import { type Opened, openLoaded } from "./open";
import { errorOf, ListedErrors } from "./read";
import { isRtl, type RtlFile, type Subject } from "./rtl-file";
import type { Stage } from "./rtl/attempts";
import { runInTime } from "./rtl/task";

/** What reading tells as it goes: what Yosys is doing, and then what it found amiss. */
export type Reading = { stage: string } | Findings;
export type Findings = Pick<Subject, "warnings" | "passedOver" | "circuit">;

const gates = new WeakMap<RtlFile, Opened>();
const designs = new WeakMap<RtlFile, DesignReading>();

export async function gatesOf(
  subject: Subject,
  job: Job<Reading>,
  mostGates?: number,
): Promise<Opened> {
  if (!isRtl(subject)) return subject;
  let opened = gates.get(subject);
  if (opened) return opened;
  const { circuit, encoding, options } = subject;
  const onStage = (stage: string): void => job.report({ stage });
  const loaded = { source: circuit.source, encoding };
  opened = await openLoaded(loaded, { ...options, mostGates }, job, onStage);
  gates.set(subject, opened);
  job.report(opened);
  return opened;
}

export interface DesignReading {
  loaded?: LoadedDesign;
  /** Why only gates can stand for the design. */
  needsGates?: string;
  /** Errors, if there is neither of those. */
  diagnostics: Diagnostic[];
}

export const readDesignTask: Task<{ file: RtlFile; readAs?: Design }, DesignReading, Stage> = {
  name: "read design",
  run({ file: { circuit, options }, readAs }, job) {
    try {
      const loaded = loadDesign(
        circuit.source,
        options,
        { readAs, withExpressions: !readAs },
        job.report,
      );
      return { loaded, diagnostics: loaded.warnings };
    } catch (error) {
      if (error instanceof NeedsGates) return { needsGates: error.message, diagnostics: [] };
      if (error instanceof ListedErrors) return { diagnostics: error.diagnostics };
      throw error;
    }
  },
};

/** It does not throw on the user's text. With `readAs` the design takes that one's words. */
export async function readDesign(
  file: RtlFile,
  job: Job<Reading>,
  readAs?: Design,
): Promise<DesignReading> {
  const known = !readAs && designs.get(file);
  if (known) return known;
  const late = (message: string): DesignReading => {
    const diagnostics = new Diagnostics();
    diagnostics.add("limit-exceeded", { source: file.circuit.source, start: 0, end: 0 }, message);
    return { diagnostics: diagnostics.list };
  };
  const onStage = (stage: string): void => job.report({ stage });
  const reading = await runInTime(readDesignTask, { file, readAs }, job, late, onStage);
  if (!readAs && (reading.loaded ?? reading.needsGates)) designs.set(file, reading);
  if (reading.loaded) job.report({ ...file, warnings: reading.diagnostics });
  return reading;
}

/** Throws an `InputError` for a fault. Where only gates can stand for the design, it gives the reason. */
export async function designOf(
  ...asked: Parameters<typeof readDesign>
): Promise<LoadedDesign | NeedsGates> {
  const { loaded, needsGates, diagnostics } = await readDesign(...asked);
  if (!loaded && !needsGates) throw errorOf(diagnostics);
  return loaded ?? new NeedsGates(needsGates);
}
