// A circuit that a program holds between its calls, with what it may know of it.
import type { CircuitFacts } from "../../../common/results";
import type { Found } from "../approximate/by-route";
import type { Design, Port } from "../datapath/design";
import { type Diagnostic, describePlace } from "../formats/diagnostics";
import { outputFormatOf } from "../formats/formats";
import { describeReading } from "../load/datapath/load";
import { elaborate } from "../load/elaborate";
import { designOf } from "../load/forms";
import type { Opened } from "../load/open";
import { soundCircuit } from "../load/read";
import { edited, isRtl, type RtlFile, type Subject } from "../load/rtl-file";
import { gateCount } from "../netlist/gates";
import { inputNames } from "../netlist/netlist";
import { describeWords } from "../netlist/words";
import { budgetToState } from "../rewrite/deliver";
import { type DesignEdit, editOf } from "../rewrite/design/deliver";
import { NeedsGates } from "../runtime/errors";
import { checkOptions, type Given } from "../runtime/options";
import type { Caller } from "./caller";
import { reopen, requireUnchanged, write, WRITE_OPTIONS } from "./deliver";
import { openGates, readingJob } from "./open";
import { Output } from "./output";

export interface Held {
  subject: Subject;
  facts: CircuitFacts;
  /** Of a whole design's result: how it differs from the user's files. */
  edit?: DesignEdit;
}

function warningLines(warnings: Diagnostic[]): string[] {
  return warnings.map((warning) => `${describePlace(warning)} ${warning.message}`);
}

function factsOfGates({ circuit: { netlist, format, source }, warnings }: Opened): CircuitFacts {
  return {
    name: netlist.name,
    format,
    text: source.text,
    inputs: inputNames(netlist),
    outputs: [...netlist.outputNames],
    gates: gateCount(netlist),
    reading: describeWords(netlist.words, netlist.outputNames),
    warnings: warningLines(warnings),
  };
}

function bitNames({ datapath }: Design, ports: Port[]): string[] {
  return ports.flatMap(({ name, node, msb, lsb }) => {
    const { width } = datapath.cells[node];
    if (width === 1) return [name];
    return Array.from(
      { length: width },
      (_, bit) => `${name}[${msb >= lsb ? lsb + bit : lsb - bit}]`,
    );
  });
}

/** Mapping a real design to gates takes minutes, so it waits until a fact of them is asked for. */
function factsOfDesign(file: RtlFile, design: Design, warnings: Diagnostic[]): CircuitFacts {
  let mapped: Opened["circuit"] | undefined;
  const gates = (): Opened["circuit"] => {
    if (!mapped) requireUnchanged(file.inputs, file);
    return (mapped ??= soundCircuit(elaborate(file.circuit.source, file.options)));
  };
  return {
    name: design.name,
    format: "verilog",
    get text() {
      return gates().source.text;
    },
    inputs: bitNames(design, design.inputs),
    outputs: bitNames(design, design.outputs),
    get gates() {
      return gateCount(gates().netlist);
    },
    reading: describeReading(design),
    warnings: warningLines(warnings),
  };
}

/** Reads the circuit far enough to find its faults. */
export async function heldOf(subject: Subject, caller: Caller): Promise<Held> {
  const loaded = isRtl(subject) ? await designOf(subject, readingJob(caller)) : undefined;
  if (isRtl(subject) && loaded && !(loaded instanceof NeedsGates))
    return { subject, facts: factsOfDesign(subject, loaded.design, loaded.warnings) };
  return { subject, facts: factsOfGates(await openGates(subject, caller)) };
}

/** A result as a circuit that takes the place of the one that it was made from. */
export async function heldResult(held: Held, found: Found, isRecorded = false): Promise<Held> {
  const { result, from, inputs } = found;
  if (!isRtl(from)) return heldOf(reopen(from, result, isRecorded), {});
  const budget = budgetToState(from.circuit, result.directives, isRecorded);
  const latest = editOf(from, result, budget, inputs);
  // The result of a result still differs from the user's files in all that the first one changed.
  const earlier = held.edit?.texts.slice(1) ?? [];
  const kept = earlier.filter((one) => latest.texts.every(({ path }) => path !== one.path));
  const edit = { ...(held.edit ?? latest), texts: [...latest.texts, ...kept] };
  const { name, format, inputs: inputBits, outputs, reading, warnings } = held.facts;
  const [text, gates] = [edit.texts[0].text, result.after.gates];
  const facts = { name, format, text, inputs: inputBits, outputs, gates, reading, warnings };
  return { subject: edited(from, edit.texts), facts, edit };
}

/** Writes a whole design's result as RTL if the name allows it, and any other circuit as gates. */
export async function writeHeld(
  { subject, edit }: Held,
  file: string,
  given: Given<typeof WRITE_OPTIONS>,
  caller: Caller,
): Promise<void> {
  if (!edit || (outputFormatOf(file) ?? "verilog") !== "verilog")
    return write(await openGates(subject, caller), file, given, caller);
  const { force } = checkOptions(WRITE_OPTIONS, given, caller.spell);
  const named = {
    ...edit.original,
    circuit: { ...subject.circuit, source: edit.original.circuit.source },
  };
  new Output(named as RtlFile, { output: file, force }, caller).writeEdit(edit);
}
