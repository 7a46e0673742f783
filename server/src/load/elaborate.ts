import { type Diagnostic, ReadFault } from "../formats/diagnostics";
import { LIMITS } from "../formats/limits";
import type { Source } from "../formats/source";
import { writeVerilog } from "../formats/verilog/writer";
import { contextOf } from "./context";
import { findingsOf, read, type ReadOptions, type ReadResult } from "./read";
import { rtlDesignOf } from "./rtl-design";
import type { Stage } from "./rtl/attempts";
import { synthesise } from "./rtl/synthesise";
import { warnOfUnused } from "./word-clauses";

/**
 * Elaborates behavioural Verilog, and reads the result as a netlist module with the same name,
 * parameters, ports and directives. Diagnostics are placed in the user's text. It blocks its thread.
 */
export function elaborate(
  source: Source,
  options: ReadOptions,
  onStage: (stage: Stage) => void = () => {},
): ReadResult {
  const context = contextOf(source, "verilog", options);
  const { diagnostics, files, cells } = context;
  try {
    const design = rtlDesignOf(source, context);
    if (diagnostics.errorCount === 0) {
      const { netlist, warnings } = synthesise(design, {
        files,
        cells,
        mostGates: Math.min(options.mostGates ?? Infinity, LIMITS.elaboratedGates),
        mostBytes: LIMITS.elaborationBytes,
        onStage,
      });
      const result = read(
        { path: source.path, text: [...design.comments, writeVerilog(netlist)].join("\n") },
        { ...options, format: "verilog", isElaborated: true },
      );
      if (result.behavioural)
        throw new Error(`The elaborated netlist has ${result.behavioural.construct}.`);
      const errors = result.diagnostics.filter(({ severity }) => severity === "error");
      warnOfUnused(context.directives, (name) => design.top.ports.includes(name), diagnostics);
      const findings = findingsOf(context);
      return {
        ...result,
        ...findings,
        passedOver: new Map([...(findings.passedOver ?? []), ...(result.passedOver ?? [])]),
        diagnostics: [
          ...errors.map((error) => movedTo(source, error)),
          ...diagnostics.list,
          ...warnings.list,
        ],
      };
    }
  } catch (fault) {
    if (!(fault instanceof ReadFault)) throw fault;
    diagnostics.add(fault.code, fault.place, fault.message, fault.suggestion);
  }
  return { diagnostics: diagnostics.list, ...findingsOf(context) };
}

/** A diagnostic about generated text, where the same words first stand in the user's. */
function movedTo(source: Source, diagnostic: Diagnostic): Diagnostic {
  if (diagnostic.source.path !== source.path) return diagnostic;
  const text = diagnostic.source.text.slice(diagnostic.start, diagnostic.end);
  const at = source.text.search(new RegExp(`(?<![\\w$])${text.replace(/\W/g, "\\$&")}(?![\\w$])`));
  return { ...diagnostic, source, start: Math.max(at, 0), end: at < 0 ? 0 : at + text.length };
}
