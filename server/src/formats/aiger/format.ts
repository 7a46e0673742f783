// AIGER has no names for its gates and no comments among them, so it is read by way of BLIF.
import type { WritableFormat } from "../format";
import { writeAiger } from "./writer";

export const aig: WritableFormat = {
  endings: [".aig"],
  write: (netlist) => writeAiger(netlist, true),
};

export const aag: WritableFormat = {
  endings: [".aag"],
  write: (netlist) => writeAiger(netlist, false),
};
