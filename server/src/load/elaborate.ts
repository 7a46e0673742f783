import { CellFinder } from "../formats/cells/cell-finder";
import { directiveIn } from "../formats/design";
import { type Diagnostic, Diagnostics, ReadFault } from "../formats/diagnostics";
import { collectDirectives, soleText, wholeText } from "../formats/directives";
import { Files } from "../formats/files";
import type { Source } from "../formats/source";
import { moduleTexts } from "../formats/verilog/siblings";
import { writeVerilog } from "../formats/verilog/writer";
import type { Netlist } from "../netlist/netlist";
import { portGroups } from "../netlist/ports";
import { inferWords } from "../netlist/words";
import { quote } from "../runtime/errors";
import { read, type ReadOptions, type ReadResult } from "./read";
import { runYosys, YosysError } from "./yosys";
import { firstUse, YosysInputs } from "./yosys-inputs";

/** Latches keep only a clock and asynchronous pins, and `check` refuses what has no one meaning. */
const SYNTHESIS =
  `proc; flatten; opt_expr; opt_clean; check -assert; opt -nodffe -nosdff; wreduce; alumacc; memory;
  opt -fast -nodffe -nosdff; techmap; opt -fast -nodffe -nosdff; dffunmap; setundef -zero;
  abc -g AND,NAND,OR,NOR,XOR,XNOR,ANDNOT,ORNOT -script +strash;dc2;&get,-n;&dch;&nf,-R,10000;&put; opt_clean -purge;
  rename -enumerate -pattern n%; write_blif -noalias -impltf gates.blif; blackbox; write_json ports.json`.replace(
    /\s+/g,
    " ",
  );

interface PortJson {
  direction: string;
  bits: unknown[];
  offset?: number;
  upto?: number;
  signed?: number;
}

/**
 * Elaborates behavioural Verilog, and reads the result as a netlist module with the same name,
 * ports and directives. Yosys's errors come back as diagnostics in the source.
 */
export async function elaborate(source: Source, options: ReadOptions): Promise<ReadResult> {
  const files = new Files(options.access);
  const inputs = new YosysInputs(source, files);
  try {
    const places = [...source.text.matchAll(/\/\/[^\r\n]*/g)].flatMap(
      ({ index, 0: text }) =>
        directiveIn({ source, start: index + 2, end: index + text.length }) ?? [],
    );
    const comments = places.map(({ start, end }) => `// inexact:${source.text.slice(start, end)}`);
    const directives = collectDirectives(places, options.flags ?? {}, new Diagnostics());
    const cells = new CellFinder();
    for (const name of directives.library.map(wholeText))
      cells.addLibrary(files.named(name.text, name));
    const top = topOf(source, soleText(directives.top)?.text);
    const script = `read_verilog -sv -nooverwrite ${inputs.gather(cells).join(" ")}; hierarchy -top ${top}; ${SYNTHESIS}`;
    const made = await runYosys(script, inputs.texts);
    const modules = (
      JSON.parse(String(made["ports.json"])) as {
        modules: Record<string, { ports: Record<string, PortJson> }>;
      }
    ).modules;
    const ports = Object.entries(modules[top]?.ports ?? {});
    const shared = ports.find(([, port]) => port.direction === "inout");
    if (shared)
      throw new ReadFault(
        "unsupported",
        firstUse(source, shared[0]),
        `${quote(shared[0])} is an inout port.`,
      );
    const gates = read(
      { path: source.path, text: String(made["gates.blif"]) },
      { format: "blif", flags: { top: [top] } },
    );
    const fault = gates.diagnostics.find(({ severity }) => severity === "error");
    if (fault || !gates.circuit) throw placeIn(source, fault);
    const netlist = withPorts(gates.circuit.netlist, ports);
    const result = read(
      { path: source.path, text: [...comments, writeVerilog(netlist)].join("\n") },
      { ...options, format: "verilog" },
    );
    const diagnostics = result.diagnostics
      .filter(({ severity }) => severity === "error")
      .map((one) => moveTo(source, one));
    return { ...result, diagnostics, dependencies: [...files.used] };
  } catch (error) {
    const fault = error instanceof YosysError ? inputs.locate(error.message) : error;
    if (!(fault instanceof ReadFault)) throw fault;
    const diagnostics = new Diagnostics();
    diagnostics.add(fault.code, fault.place, fault.message);
    return { diagnostics: diagnostics.list, dependencies: [...files.used] };
  }
}

/** A diagnostic about generated text, at the same words in the user's. */
function moveTo(source: Source, diagnostic: Diagnostic): Diagnostic {
  if (diagnostic.source.path !== source.path) return diagnostic;
  return {
    ...diagnostic,
    ...firstUse(source, diagnostic.source.text.slice(diagnostic.start, diagnostic.end)),
  };
}

function placeIn(source: Source, diagnostic: Diagnostic | undefined): ReadFault {
  if (!diagnostic)
    return new ReadFault(
      "elaboration",
      { source, start: 0, end: 0 },
      "Yosys made no netlist of this.",
    );
  return new ReadFault(diagnostic.code, moveTo(source, diagnostic), diagnostic.message);
}

/** The named top; else of the modules that no other mentions, the first that has ports. */
function topOf(source: Source, named: string | undefined): string {
  const modules = [...moduleTexts(source.text)];
  const hasPorts = modules.filter(([, text]) => /\boutput\b/.test(text));
  const words = hasPorts.map(([, text]) => new Set(text.match(/[\w$]+/g)));
  const roots = hasPorts.filter(
    ([name], own) => !words.some((used, other) => other !== own && used.has(name)),
  );
  const place = { source, start: 0, end: 0 };
  if (!named && roots.length > 1) {
    const names = roots.map(([name]) => name).join(", ");
    throw new ReadFault(
      "elaboration",
      place,
      `Several modules could be the top: ${names}. Choose with --top or the comment 'inexact: top NAME'.`,
    );
  }
  const top = named ?? roots[0]?.[0];
  if (top === undefined)
    throw new ReadFault("elaboration", place, "The file has no module with an output.");
  // The name goes into Yosys's script, where any other character could start a command.
  if (!/^[A-Za-z_][\w$]*$/.test(top))
    throw new ReadFault(
      "elaboration",
      place,
      `The top's name, ${quote(top)}, must be a plain identifier.`,
    );
  return top;
}

/** BLIF has only single bits: this gives them back their vectors. */
function withPorts(netlist: Netlist, ports: [string, PortJson][]): Netlist {
  const next = { input: 0, output: 0 };
  const restored = ports.map(([name, { direction: way, bits, offset = 0, upto, signed }]) => {
    const direction = way as "input" | "output";
    const top = offset + bits.length - 1;
    const range = upto ? { msb: offset, lsb: top } : { msb: top, lsb: offset };
    return {
      name,
      direction,
      bits: bits.map(() => next[direction]++),
      range: top > 0 || bits.length > 1 ? range : undefined,
      signed: signed === 1,
    };
  });
  const result = { ...netlist, ports: restored };
  return { ...result, words: inferWords(portGroups(result, "output"), false) };
}
