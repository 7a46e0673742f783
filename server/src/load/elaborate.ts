import { type Diagnostic, Diagnostics, ReadFault } from "../formats/diagnostics";
import type { Source } from "../formats/source";
import { writeVerilog } from "../formats/verilog/writer";
import type { Netlist } from "../netlist/netlist";
import { portGroups } from "../netlist/ports";
import { inferWords } from "../netlist/words";
import { quote } from "../runtime/errors";
import { contextOf } from "./context";
import { findingsOf, read, type ReadOptions, type ReadResult } from "./read";
import { rtlDesignOf } from "./rtl-design";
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
  const context = contextOf(source, "verilog", options);
  const inputs = new YosysInputs(source);
  try {
    const design = rtlDesignOf(source, context);
    if (context.diagnostics.errorCount > 0)
      return { diagnostics: context.diagnostics.list, ...findingsOf(context) };
    const { comments } = design;
    const top = plainName(source, design.top.name);
    const script = `read_verilog -sv -nooverwrite ${inputs.gather(design).join(" ")}; hierarchy -top ${top}; ${SYNTHESIS}`;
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
      { ...options, format: "verilog", isElaborated: true },
    );
    const diagnostics = result.diagnostics
      .filter(({ severity }) => severity === "error")
      .map((one) => moveTo(source, one));
    return { ...result, diagnostics, ...findingsOf(context) };
  } catch (error) {
    const fault = error instanceof YosysError ? inputs.locate(error.message) : error;
    if (!(fault instanceof ReadFault)) throw fault;
    const diagnostics = new Diagnostics();
    diagnostics.add(fault.code, fault.place, fault.message);
    return { diagnostics: diagnostics.list, ...findingsOf(context) };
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

function plainName(source: Source, top: string): string {
  const place = { source, start: 0, end: 0 };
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
