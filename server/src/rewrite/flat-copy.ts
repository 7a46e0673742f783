// A circuit in one file that needs no other.
import path from "node:path";
import type { Format } from "../formats/circuit";
import type { DirectiveName } from "../formats/directives";
import { FORMATS, type OutputFormat, TEXT_FORMATS, write } from "../formats/formats";
import type { Source } from "../formats/source";
import { isNotedApproximate, notedApproximate, withDirectives } from "../formats/with-directives";
import { directivesIn } from "../load/context";
import { decodeNetlist, type Opened } from "../load/open";
import { hasDesignSettings } from "../load/partner";
import { read, soundCircuit } from "../load/read";
import type { Netlist } from "../netlist/netlist";
import { assertEquivalent } from "../proof/equivalence";

/** What a flat text keeps of its source's directives. The writer says how its words are read. */
const KEPT: DirectiveName[] = [
  "reference",
  "reference-with",
  "budget",
  "trace",
  "trace-radix",
  "probability",
];

/** The netlist in a format, still saying so if the text that it came from is approximate. */
export function writtenFrom(source: Source, netlist: Netlist, format: OutputFormat): Buffer {
  const bytes = write(netlist, format);
  return format in TEXT_FORMATS && isNotedApproximate(source.text)
    ? Buffer.from(notedApproximate(bytes.toString(), format as Format))
    : bytes;
}

/** The same, read back and proved to have the same function. */
export function flatBytes(netlist: Netlist, source: Source, format: OutputFormat): Buffer {
  const bytes = writtenFrom(source, netlist, format);
  const back = decodeNetlist(`flat${FORMATS[format].endings[0]}`, bytes);
  const reading = read(back.source, { format: back.format, access: { isOnDisk: false } });
  assertEquivalent(netlist, soundCircuit(reading).netlist, "Flattening");
  return bytes;
}

/** The same in the source's own format, with the budget that the source states. */
export function flatText(netlist: Netlist, source: Source, format: Format): string {
  const directives = directivesIn(source, format);
  const lines = KEPT.flatMap((name) =>
    directives[name].map(
      ({ place }) => `inexact: ${name} ${source.text.slice(place.start, place.end)}`,
    ),
  );
  return withDirectives(flatBytes(netlist, source, format).toString(), format, lines);
}

/**
 * A design as it is now, for a reference that later edits cannot reach. One that needs other files
 * or settings is written flat, above its old text as comments. In Verilog the name does not end in
 * `.v`, so that no tool takes the copy for a second definition.
 */
export function referenceCopy(opened: Opened, attempt = 1): { name: string; text: string } {
  const { circuit, options, inputs, rtl } = opened;
  const { format, netlist } = circuit;
  const source = rtl ?? circuit.source;
  const mark = `exact${attempt > 1 ? attempt : ""}`;
  const { base, name: stem, ext } = path.parse(source.path);
  const name = format === "verilog" ? `${base}.${mark}` : `${stem}.${mark}${ext}`;
  if (inputs.length === 0 && !hasDesignSettings(options)) return { name, text: source.text };
  const { comment } = TEXT_FORMATS[format];
  const old = source.text.split(/\r\n?|\n/).map((line) => `${comment} | ${line}`.trimEnd());
  const flat = flatBytes(netlist, source, format).toString();
  const heading = `${comment} The whole design is above, flat. The text of ${base.replace(/\s/g, " ")} was:`;
  return { name, text: [flat, heading, ...old, ""].join("\n") };
}
