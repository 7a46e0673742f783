import { directivePlaces } from "../directives";
import type { TextFormat } from "../format";
import { readBlifDesign } from "./design";
import { patchBlif } from "./patch";
import { writeBlif } from "./writer";

export const blif: TextFormat = {
  endings: [".blif", ".eblif"],
  comment: "#",
  unit: "'.model'",
  directives: (source) => directivePlaces(source, /#([^\r\n]*)/g),
  read: readBlifDesign,
  write: (netlist) => Buffer.from(writeBlif(netlist)),
  patch: patchBlif,
  spell: (module, net) => module.netNames[net],
};
