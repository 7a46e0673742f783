import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from "vscode-languageserver-types";
import { describePlace, type Diagnostic as Fault } from "../formats/diagnostics";
import type { Source } from "../formats/source";
import { rangeOf } from "./document";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
};

export function diagnosticsOf(source: Source, diagnostics: Fault[]): Diagnostic[] {
  // A fault in another file shows at the top of this one, with its place, if it stops the reading.
  const shown = diagnostics.filter(
    (one) => one.source.path === source.path || one.severity === "error",
  );
  return shown.map((one) => ({
    range: rangeOf(source, one.source.path === source.path ? one : { start: 0, end: 0 }),
    message: one.source.path === source.path ? one.message : `${describePlace(one)} ${one.message}`,
    severity: SEVERITIES[one.severity],
    code: one.code,
    source: "inexact",
    tags: one.code === "unused-gate" ? [DiagnosticTag.Unnecessary] : undefined,
  }));
}
