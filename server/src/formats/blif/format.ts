import type { TextFormat } from "../format";
import { patchBlif } from "./patch";
import { readBlif } from "./reader";
import { writeBlif } from "./writer";

export const blif: TextFormat = {
  endings: [".blif", ".eblif"],
  comment: "#",
  unit: "'.model'",
  parse: readBlif,
  write: (netlist) => Buffer.from(writeBlif(netlist)),
  patch: patchBlif,
  spell: (module, net) => module.netNames[net],
};
