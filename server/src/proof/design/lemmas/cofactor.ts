// The cones of a site on some of its operands.
import { DatapathBuilder } from "../../../datapath/builder";
import type { Node } from "../../../datapath/datapath";
import { rebuild } from "../pairing/wiring";
import type { Cones } from "./cones";

/** With constants for some inputs. `copies` has the new node for each old one. */
export function cofactorOf(
  { datapath, exact, approximate }: Cones,
  values: Map<Node, bigint>,
): Cones & { copies: Node[] } {
  const builder = new DatapathBuilder();
  const copies: Node[] = [];
  datapath.cells.forEach((cell, node) => {
    const value = values.get(node);
    const operands = cell.operands.map((operand) => copies[operand]);
    if (value !== undefined) copies.push(builder.constant(value, cell.width));
    else copies.push(cell.op === "input" ? builder.input("", 1) : rebuild(builder, cell, operands));
  });
  return {
    datapath: builder.datapath,
    exact: copies[exact],
    approximate: copies[approximate],
    copies,
  };
}
