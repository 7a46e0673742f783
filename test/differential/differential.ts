// Checks trials: Icarus must agree with our netlists, and every result with its source.
import fs from "node:fs";
import path from "node:path";
import { GUARD_MODULE } from "../../server/src/formats/verilog/parameter-guard";
import { evaluate, type Trace } from "./evaluation";
import { type Outcome, parentText, simulate, type Simulation } from "./icarus";
import type { Parent, Trial } from "./trial";
import { type Version, VERSION_NAMES, writeVersions, type Written } from "./versions";

export interface Finding {
  /** Whether we declined with a message. Anything else is a disagreement. */
  isRefusal: boolean;
  /** The check that failed, which shrinking keeps the same. */
  check: string;
  detail: string;
}

export interface Verdict extends Written {
  trial: Trial;
  /** Holds the design, its parent and the results. */
  folder: string;
  finding?: Finding;
}

function disagreement(check: string, detail: string | undefined): Finding | undefined {
  return detail === undefined ? undefined : { isRefusal: false, check, detail };
}

function describeStep({ vectors, firstClock }: Parent, step: number): string {
  const vector = vectors[firstClock === undefined ? step : step >> 1] ?? {};
  const values = Object.entries(vector).map(([name, value]) => `${name}=${value}`);
  return `step ${step} (${values.join(" ")})`;
}

/** Where Icarus's trace first differs from that of one of our netlists. */
function netlistFinding(parent: Parent, version: Version, trace: Trace): Finding | undefined {
  for (const [origin, netlist] of Object.entries(version.netlists)) {
    const check = `${version.name}, as ${origin}`;
    try {
      const ours = evaluate(netlist, parent);
      const step = ours.findIndex((line, index) => line !== trace[index]);
      if (step < 0) continue;
      const kind = /[xz]/.test(trace[step]) ? `${check}, is unknown` : check;
      return disagreement(
        kind,
        `At ${describeStep(parent, step)} Icarus gives ${trace[step]}, and we ${ours[step]}.`,
      );
    } catch (error) {
      return disagreement(`${check}, does not fit`, (error as Error).message);
    }
  }
  return undefined;
}

/** The sum of the errors of the vectors. A scalar must be exact. */
function errorDistance({ pins }: Parent, exact: string, approximate = ""): number {
  const [wanted, got] = [exact.split(" "), approximate.split(" ")];
  const errors = pins
    .filter(({ direction }) => direction === "output")
    .map(({ range, signed }, index) => {
      if (wanted[index] === got[index]) return 0;
      if (!range || !/^[01]+$/.test(wanted[index] + got[index])) return Infinity;
      const valueOf = (bits: string): number =>
        parseInt(bits, 2) - (signed && bits[0] === "1" ? 2 ** bits.length : 0);
      return Math.abs(valueOf(wanted[index]) - valueOf(got[index]));
    });
  return errors.reduce((sum, error) => sum + error);
}

function beyondBound(
  parent: Parent,
  exact: Trace,
  trace: Trace,
  bound: number,
): string | undefined {
  const step = exact.findIndex((line, index) => errorDistance(parent, line, trace[index]) > bound);
  if (step < 0) return undefined;
  return `At ${describeStep(parent, step)} the source gives ${exact[step]} and the result ${trace[step]}, with a bound of ${bound}.`;
}

/** BLIF has no parameters, so what went through it takes a parent that passes none. */
export function simulationOf(
  { trial, folder }: Verdict,
  version: Version,
  parent = version.name === "through BLIF" ? "plain-parent.v" : "parent.v",
): Simulation {
  const files = [...version.files, path.join(folder, parent)];
  return { trial, folder: path.join(folder, "design"), files };
}

/** Under other parameter values, a result must stop at its guard or keep its bound. */
function otherValuesFinding(verdict: Verdict): Finding | undefined {
  const [source, ...results] = verdict.versions;
  const outcomeOf = (version: Version): Outcome =>
    [...simulate([simulationOf(verdict, version, "other-parent.v")]).values()][0];
  for (const version of results.filter(({ name }) => name !== "through BLIF")) {
    const outcome = outcomeOf(version);
    if (outcome instanceof Error && outcome.message.includes(GUARD_MODULE)) continue;
    const [exact, check] = [outcomeOf(source), `${version.name}, under other parameters`];
    if (outcome instanceof Error) return disagreement(check, outcome.message);
    if (exact instanceof Error) return disagreement(check, exact.message);
    const detail = beyondBound(verdict.trial.parent, exact, outcome, version.bound);
    if (detail) return disagreement(check, detail);
  }
  return undefined;
}

function findingOf(verdict: Verdict, outcomes: Map<Version, Outcome>): Finding | undefined {
  const { trial, versions, failure } = verdict;
  const { parent } = trial;
  for (const version of versions) {
    const trace = outcomes.get(version)!;
    if (trace instanceof Error) return disagreement(`${version.name}, in Icarus`, trace.message);
    const exact = outcomes.get(versions[0]) as Trace;
    const finding =
      netlistFinding(parent, version, trace) ??
      disagreement(
        `${version.name}, against the source`,
        beyondBound(parent, exact, trace, version.bound),
      );
    if (finding) return finding;
  }
  if (failure) {
    const isRefusal = failure.error.name === "InputError";
    return {
      isRefusal,
      check: failure.step,
      detail: isRefusal ? failure.error.message : String(failure.error.stack),
    };
  }
  return parent.otherOverrides && otherValuesFinding(verdict);
}

function writeFiles(trial: Trial, folder: string): void {
  const { design, parent } = trial;
  const write = (name: string, text: string): void => {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  };
  fs.rmSync(folder, { recursive: true, force: true });
  for (const [name, text] of Object.entries(design.files)) write(`design/${name}`, text);
  write("parent.v", parentText(trial, parent.overrides));
  if (trial.isByBlif) write("plain-parent.v", parentText(trial, []));
  if (parent.otherOverrides) write("other-parent.v", parentText(trial, parent.otherOverrides));
}

/** Checks trials of different seeds, each in a folder under `root` that is named for its seed. */
export async function checkTrials(trials: Trial[], root: string): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  for (const trial of trials) {
    const folder = path.join(root, String(trial.seed));
    writeFiles(trial, folder);
    verdicts.push({ trial, folder, ...(await writeVersions(trial, path.join(folder, "design"))) });
  }
  const outcomes = new Map<Version, Outcome>();
  for (const name of VERSION_NAMES) {
    const simulations = verdicts.flatMap((verdict) =>
      verdict.versions
        .filter((version) => version.name === name)
        .map((version) => ({ ...simulationOf(verdict, version), version })),
    );
    for (const [{ version }, outcome] of simulate(simulations)) outcomes.set(version, outcome);
  }
  return verdicts.map((verdict) => ({ ...verdict, finding: findingOf(verdict, outcomes) }));
}
