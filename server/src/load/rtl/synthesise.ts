// From the text of a design to a netlist.
import { Diagnostics, ReadFault } from "../../formats/diagnostics";
import { flatten } from "../../formats/flatten";
import type { Module } from "../../formats/module";
import type { Netlist } from "../../netlist/netlist";
import { portGroups } from "../../netlist/ports";
import { inferWords } from "../../netlist/words";
import type { RtlDesign } from "../rtl-design";
import { lowerPowers, narrowDivisions } from "./arithmetic";
import { type Attempt, runFrontEnds, type Surroundings } from "./attempts";
import { moduleOf } from "./gates";
import { asUndeclared } from "./messages";
import { type Rtlil, writeRtlil } from "./rtlil";
import { checkSize } from "./size";

export interface Synthesis extends Surroundings {
  mostGates: number;
}

/** Registers keep only a clock and asynchronous pins, and stay where the user put them. */
const MAPPING = `design -reset; read_rtlil checked.il; opt_expr; opt_clean; check -assert; opt -nodffe -nosdff; wreduce -memx;
  opt_clean; write_rtlil words.il; design -reset; read_rtlil narrowed.il; alumacc; memory -nordff; opt -fast -nodffe -nosdff; techmap;
  opt -fast -nodffe -nosdff; dffunmap; setundef -zero;
  abc -g AND,NAND,OR,NOR,XOR,XNOR,ANDNOT,ORNOT -script +strash;dc2;&get,-n;&dch;&nf,-R,10000;&put;
  opt_clean -purge; write_rtlil gates.il`;

/** Throws a `ReadFault` if the design has no netlist. */
export function synthesise(
  design: RtlDesign,
  context: Synthesis,
): { netlist: Netlist; warnings: Diagnostics } {
  const { module, warnings } = runFrontEnds(design, context, {
    script: MAPPING,
    written(file, bytes, attempt) {
      if (file === "read.il") {
        lowerPowers(attempt.rtlil);
        attempt.given.set("checked.il", writeRtlil(attempt.rtlil));
      } else if (file === "words.il") {
        const words = attempt.parse(bytes);
        narrowDivisions(words);
        checkSize(words, context.mostGates, attempt.places);
        attempt.given.set("narrowed.il", writeRtlil(words));
        context.onStage("mapping");
      } else if (file === "gates.il") {
        return { module: built(attempt.parse(bytes), attempt), warnings: attempt.warnings };
      }
      return undefined;
    },
  });
  const problems = new Diagnostics();
  const { netlist } = flatten(module, problems);
  const [loop] = problems.list;
  if (loop) throw new ReadFault(loop.code, design.top.place, loop.message);
  netlist.words = inferWords(portGroups(netlist, "output"), false);
  return { netlist, warnings };
}

function built(gates: Rtlil, attempt: Attempt): Module {
  const { prepared, ports, boxes, cut, drivers, places, parameters, log } = attempt;
  try {
    const module = moduleOf(
      prepared.top.unit.name,
      gates,
      ports,
      boxes,
      cut,
      drivers.faults,
      places,
    );
    module.parameters.push(...parameters);
    return module;
  } catch (fault) {
    throw fault instanceof ReadFault ? asUndeclared(fault, log()) : fault;
  }
}
