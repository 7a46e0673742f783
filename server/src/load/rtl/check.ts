// What is done to an elaborated design before Yosys may optimise it.
import type { CellFinder } from "../../formats/cells/cell-finder";
import type { Diagnostics } from "../../formats/diagnostics";
import type { ModuleParameter } from "../../formats/module";
import type { RtlDesign } from "../rtl-design";
import { type BoxInstance, boxInstance } from "./boxes";
import { Drivers } from "./drivers";
import { cutBoxes, type CutPin } from "./gates";
import { decideIdentities } from "./identities";
import type { Places } from "./places";

import type { Prepared } from "./prepare";
import { bitsOf, type Rtlil, type Wire } from "./rtlil";
import { parametersOf, PROBE, restorePorts } from "./top";
import { warnOfUnknowns } from "./unknowns";

/** Assertions, messages and notes of the hierarchy. */
const WITHOUT_LOGIC =
  /^\$(check|print|assert|assume|cover|live|fair|scopeinfo|spec\w+|input_port)$/;

interface Checking {
  isFromSlang: boolean;
  places: Places;
  cells: CellFinder;
  unknown: RtlDesign["unknown"];
  warnings: Diagnostics;
}

export interface Checked {
  /** Every input pin reads a constant, or the one bit that drives it. */
  rtlil: Rtlil;
  /** The top's, as they are declared. */
  ports: Wire[];
  parameters: ModuleParameter[];
  drivers: Drivers;
  boxes: BoxInstance[];
  cut: CutPin[];
}

/**
 * Changes the design so that no optimisation can hide a fault. Returns undefined if the front end
 * has lost the value of a parameter.
 */
export function check(
  design: Rtlil,
  { top, header, stubs }: Prepared,
  { isFromSlang, places, cells, unknown, warnings }: Checking,
): Checked | undefined {
  const probe = design.cells.find(({ name }) => name === PROBE);
  const parameters = parametersOf(top, header, probe, isFromSlang);
  if (!parameters) return undefined;
  if (isFromSlang) restorePorts(design, top, header, probe, warnings);
  const { ports } = design;
  const all = design.cells.filter(({ type }) => type !== PROBE && !WITHOUT_LOGIC.test(type));
  design.cells = all.filter(({ type }) => type.startsWith("$") && type !== "$buf");
  // slang writes a connection as a buffer.
  for (const { type, pins } of all) if (type === "$buf") design.connections.push([pins.Y, pins.A]);
  const missing = all.find(({ type }) => unknown.has(type.slice(1)));
  if (missing) throw unknown.get(missing.type.slice(1));
  const boxes = all
    .filter(({ type }) => !type.startsWith("$"))
    .map((cell) => boxInstance(cell, stubs, cells, places.of(cell.src), isFromSlang));
  const drivers = new Drivers(design, boxes, places);
  decideIdentities(design, drivers, places, warnings);
  drivers.repair();
  const observed = ports
    .filter(({ direction }) => direction === "output")
    .map((port) => ({
      signal: bitsOf(port).map((bit) => drivers.rootOf(bit)),
      src: port.attributes.src,
    }));
  const cut = cutBoxes(design, boxes, drivers);
  warnOfUnknowns(design, drivers, [...observed, ...cut.observed], places, warnings);
  return { rtlil: design, ports, parameters, drivers, boxes, cut: cut.pins };
}
