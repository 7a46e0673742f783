import { reportingFaults } from "../formats/design";
import type { Diagnostics } from "../formats/diagnostics";
import { type Directive, type Directives, soleText, wholeText } from "../formats/directives";
import { type Files, resolveNamed } from "../formats/files";
import { addSettings } from "../formats/settings";
import { emptySetup, type Setup } from "../formats/setup";
import { readFileList } from "../formats/verilog/file-list";

/** File lists come first, so that a directive or a flag can change what they say. */
export function setupOf(directives: Directives, files: Files, diagnostics: Diagnostics): Setup {
  const setup = emptySetup();
  const each = (list: Directive[], take: (directive: Directive) => void): void =>
    list.forEach((directive) => reportingFaults(diagnostics, () => take(directive)));
  const pathOf = (directive: Directive): string =>
    resolveNamed(wholeText(directive).text, directive.place);
  for (const origin of ["default", "file", "flag"]) {
    const from = (list: Directive[]): Directive[] => list.filter((one) => one.origin === origin);
    each(from(directives.files), (one) => readFileList(one, setup, files, diagnostics));
    each(from(directives.define), (one) => addSettings(setup, "defines", one));
    each(from(directives.parameter), (one) => addSettings(setup, "parameters", one));
  }
  setup.includeFolders.unshift(...directives.include.map(pathOf));
  setup.sources.push(...directives.source.map((one) => ({ path: pathOf(one), place: one.place })));
  const top = reportingFaults(diagnostics, () => soleText(directives.top));
  if (top && directives.top[0].origin === "default")
    setup.partnerTop = { name: top.text, isNamed: true };
  else setup.top = top;
  return setup;
}
