// The faults in some files, and the budgets that they state.
import type { CheckResult } from "../../../common/results";
import { readDesignBudget } from "../formats/budget";
import { reportingFaults } from "../formats/design";
import { type Diagnostic, Diagnostics } from "../formats/diagnostics";
import { positionAt, type Source } from "../formats/source";
import { readDesign, type Reading } from "../load/forms";
import { type Loaded, loadNetlist, readGates } from "../load/open";
import { hasErrors, read, type ReadOptions, soundCircuit } from "../load/read";
import { isRtl, readRtlFile, type RtlFile, subjectOf } from "../load/rtl-file";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import type { Task } from "../runtime/workers";
import { describeLibraryCost, libraryCost } from "../weights/library-cost";
import { signalProbabilities } from "../weights/probability";
import { type BudgetStatus, checkBudget } from "./stated-budget";
import { checkRtlBudget } from "./stated-design-budget";

interface CheckRequest {
  files: string[];
  options: ReadOptions;
  jobs: number;
  oneCycle?: boolean;
}

/** `waveforms` has the VCD text for each budget that has one. */
export type Checked = CheckResult & { waveforms: (string | undefined)[] };

export const checkTask: Task<CheckRequest, Checked, string> = {
  name: "check",
  async run(request, job) {
    const { files } = request;
    const found: Checked = {
      diagnostics: [],
      budgets: [],
      libraryCosts: [],
      notes: [],
      waveforms: [],
    };
    for (const [index, file] of files.entries()) {
      job.throwIfCancelled();
      const part = 1 / Math.min(files.length - index, 2);
      await new FileCheck(loadNetlist(file), request, found, job, part).run();
    }
    return found;
  },
};

/** The state of the budget that a text states. Undefined if it names no reference. */
export const budgetTask: Task<{ source: Source; options: ReadOptions }, BudgetStatus | undefined> =
  {
    name: "budget",
    run({ source, options }, job) {
      const subject = subjectOf({ source, encoding: "utf8" }, options);
      return isRtl(subject)
        ? checkRtlBudget(
            subject,
            { jobs: 1 },
            job.reporting(() => {}),
          )
        : checkBudget(subject.circuit, options, 1, job);
    },
  };

class FileCheck {
  private readonly options: ReadOptions;

  /** `part` is the share of the time that its budget may take. */
  constructor(
    private readonly loaded: Loaded,
    private readonly request: CheckRequest,
    private readonly found: Checked,
    private readonly job: Job<string>,
    private readonly part: number,
  ) {
    this.options = { ...request.options, format: loaded.format };
  }

  async run(): Promise<void> {
    const { loaded, options, request, found, job } = this;
    const { source } = loaded;
    let result = read(source, options);
    // A testbench or a package has no gates to check.
    if (result.behavioural && !/\boutput\b/.test(source.text))
      return void found.notes.push(
        `${source.path}: not checked, since no module in it has an output.`,
      );
    if (result.behavioural) {
      if (!request.oneCycle && (await this.asDesign())) return;
      result = await readGates(source, options, job, job.report);
    }
    this.tell(result.diagnostics);
    if (!result.circuit || hasErrors(result)) return;
    // The faults of every module are found, but a figure needs to know the top.
    if (result.tops && !result.circuit.reference) return;
    const circuit = soundCircuit(result);
    this.requireReference(circuit);
    this.record(await checkBudget(circuit, options, request.jobs, job.share(this.part)));
    const { netlist } = circuit;
    const cost = netlist.cells && libraryCost(netlist, signalProbabilities(netlist, new Job()));
    if (!cost) return;
    found.libraryCosts.push({ file: source.path, ...cost });
    found.notes.push(`${source.path}: ${describeLibraryCost(cost)}`);
  }

  /** Checks behavioural Verilog without mapping it to gates. False where only those can tell. */
  private async asDesign(): Promise<boolean> {
    const { loaded, options, request, job } = this;
    const { file, diagnostics } = readRtlFile(loaded, options);
    if (!file) this.tell(diagnostics);
    if (!file) return true;
    // What the cells of a library cost is known only of gates.
    const { directives } = file.circuit;
    if (directives.library.length > 0 && !file.circuit.reference) return false;
    const reading = job.reporting((news: Reading) => "stage" in news && job.report(news.stage));
    const { loaded: design, diagnostics: faults } = await readDesign(file, reading);
    if (!design && faults.length === 0) return false;
    this.tell(faults);
    if (!design) return true;
    const stated = new Diagnostics();
    const words = design.design.words.map(({ name }) => name);
    // Against a reference the words are that one's.
    if (!file.circuit.reference)
      reportingFaults(stated, () => readDesignBudget(directives.budget, words));
    this.tell(stated.list);
    if (stated.errorCount > 0) return true;
    this.requireReference(file.circuit);
    this.record(await checkRtlBudget(file, request, reading.share(this.part)));
    return true;
  }

  private requireReference({
    reference,
    source,
  }: Pick<RtlFile["circuit"], "reference" | "source">): void {
    if (this.options.flags?.budget && !reference)
      throw new InputError(`--budget needs a reference for ${source.path}. Give --reference.`);
  }

  private tell(diagnostics: Diagnostic[]): void {
    for (const one of diagnostics) this.found.diagnostics.push(located(one));
  }

  private record(budget: BudgetStatus | undefined): void {
    if (!budget) return;
    const [{ found }, file] = [this, this.loaded.source.path];
    const { verdict, error, assumed, counterexample } = budget;
    this.tell(budget.diagnostics);
    found.budgets.push({
      file,
      verdict,
      error,
      ...(assumed && { assumed }),
      ...(counterexample && { counterexample }),
    });
    found.waveforms.push(budget.vcd);
    found.notes.push(`${file}: ${budget.summary}`);
  }
}

function located({
  source,
  start,
  severity,
  code,
  message,
}: Diagnostic): CheckResult["diagnostics"][number] {
  const { line, character } = positionAt(source, start);
  return { file: source.path, line: line + 1, column: character + 1, severity, code, message };
}
