// What `import … from "inexact"` gives. docs/api.md describes it.
import { InputError } from "../runtime/errors";
import * as service from "../service";
import { contentsOf, handleOf, onGates } from "./circuits";
import type * as Options from "./option-types";
import { split } from "./options";
import type * as Api from "./types";

export type * from "./option-types";
export type * from "./types";

export type JobOptions = Pick<Options.CompareOptions, "seconds" | "jobs" | "seed" | "signal">;
export type TraceOptions = Pick<Options.CompareOptions, "trace" | "traceRadix">;

/** Reads BLIF, AIGER, or structural or behavioural Verilog. */
export async function read(file: string, options: Options.ReadOptions = {}): Promise<Api.Circuit> {
  const [given, caller] = split("read", options);
  const subject = service.openSubject(file, given, caller, options.text);
  return handleOf(await service.heldOf(subject, caller));
}

/** Bounds how far each net can move the result. */
export async function weights(
  circuit: Api.Circuit,
  options: Options.WeightOptions = {},
): Promise<Api.Weights> {
  const report = await service.weights(...(await onGates(circuit, split("weights", options))));
  return { ...report, nets: Object.fromEntries(report.nets) };
}

/** Measures the error of one circuit against another. The exact one gives the words. */
export async function compare(
  exact: Api.Circuit,
  approximate: Api.Circuit,
  options: Options.CompareOptions = {},
): Promise<Api.Comparison> {
  return service.compare(
    contentsOf(exact).subject,
    contentsOf(approximate).subject,
    ...split("compare", options),
  );
}

/** Makes a smaller circuit whose error is proved to keep the limits. Aborting gives the best so far. */
export async function approximate(
  circuit: Api.Circuit,
  options: Options.ApproximateOptions = {},
): Promise<Api.Approximation> {
  const [held, [given, caller]] = [contentsOf(circuit), split("approximate", options)];
  const found = await service.approximateAndWrite(held.subject, given, caller);
  const figures: Omit<Api.Approximation, "circuit"> & { text?: string; directives?: string[] } = {
    ...found.result,
  };
  // The circuit stands for these two.
  delete figures.text;
  delete figures.directives;
  return {
    ...figures,
    circuit:
      figures.outcome === "smaller"
        ? handleOf(await service.heldResult(held, found, options.record))
        : circuit,
  };
}

/** Writes a `.blif`, `.v`, `.aig` or `.aag` file, atomically. In its own format the text is kept. */
export async function write(
  circuit: Api.Circuit,
  file: string,
  options: Options.WriteOptions = {},
): Promise<void> {
  await service.writeHeld(contentsOf(circuit), file, ...split("write", options));
}

/**
 * Approximates files under many budgets, into a folder. With no files, the folder's sweep resumes.
 */
export async function sweep(
  files: string[],
  options: Options.SweepOptions,
): Promise<Api.SweepResult> {
  return service.sweep(listOf(files), ...split("sweep", options));
}

/** Reports the faults in files, and checks the budgets that they state. */
export async function check(
  files: string[],
  options: Options.CheckOptions = {},
): Promise<Api.CheckResult> {
  return service.check(listOf(files), ...split("check", options));
}

/** Writes a circuit flat, in the format of the ending of `output`. */
export async function convert(
  circuit: Api.Circuit,
  options: Options.ConvertOptions,
): Promise<{ file: string; gates: number }> {
  return service.convert(...(await onGates(circuit, split("convert", options))));
}

/** The text of a Verilog testbench that checks a circuit against its reference and budget. */
export async function testbench(
  circuit: Api.Circuit,
  options: Options.TestbenchOptions = {},
): Promise<string> {
  return service.testbench(contentsOf(circuit).subject, ...split("testbench", options));
}

/** Draws netlists, or folders of them. A bad file is reported, and the rest go on. */
export async function draw(files: string[], options: Options.DrawOptions): Promise<Api.Drawings> {
  return service.draw(listOf(files), ...split("draw", options));
}

/** Designs an adder or a multiplier, exact or to a target error. */
export async function generate(
  kind: Api.Kind,
  options: Options.GenerateOptions,
): Promise<Api.Design> {
  return service.generate(kind, ...split("generate", options));
}

/** Searches for the adders with the best trade-offs of mean error and power-area. */
export async function searchAdders(
  options: Options.SearchAddersOptions,
): Promise<Api.ParetoSet & { files: string[] }> {
  return service.searchAdders(...split("searchAdders", options));
}

/** Runs an adder or a multiplier inside an image filter. With no images it takes the bundled ones. */
export async function image(
  circuit: Api.Circuit,
  images: string[],
  options: Options.ImageOptions,
): Promise<Api.ImageResult> {
  const [opened, given, caller] = await onGates(circuit, split("image", options));
  return service.image(opened, listOf(images), given, caller);
}

/** Chooses a supply voltage for each gate of an overclocked ripple adder. */
export async function voltages(options: Options.VoltagesOptions): Promise<Api.Allocations> {
  return service.voltages(...split("voltages", options));
}

/** Recognises a multiplier's generator, tree and final adder. */
export async function identify(
  circuit: Api.Circuit,
  options: Options.IdentifyOptions = {},
): Promise<Api.Identification> {
  const [opened, , caller] = await onGates(circuit, split("identify", options));
  return service.identify(opened, caller);
}

/** Proves that a circuit multiplies, or finds operands on which it does not. */
export async function verify(
  circuit: Api.Circuit,
  options: Options.VerifyOptions = {},
): Promise<Api.Verification> {
  return service.verify(...(await onGates(circuit, split("verify", options))));
}

function listOf(files: string[]): string[] {
  if (Array.isArray(files) && files.every((file) => typeof file === "string")) return files;
  throw new InputError("Expected a list of file names.");
}
