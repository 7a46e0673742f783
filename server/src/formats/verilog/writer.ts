import { isOnImplicitClock, labelOf } from "../../netlist/boxes";
import type { Netlist } from "../../netlist/netlist";
import { InputError } from "../../runtime/errors";
import { flatNames, outputGroups, wordDirectives } from "../flat-names";
import { gateForm } from "../gate-text";
import { blackboxModules, instanceLine, latchModules, supplyLines } from "./box-text";
import { Header, parameterList, verilogName } from "./header";
import { spellIdentifier } from "./keywords";
import { guardLines } from "./parameter-guard";

/** An `assign` over names that are already spelt for Verilog. */
export function assignLine(target: string, table: number, fanins: string[]): string {
  const { operator, operands, inverted } = gateForm(table);
  const terms = operands.map((operand) => (operand.inverted ? "~" : "") + fanins[operand.fanin]);
  const joined = terms.join(
    { and: " & ", or: " | ", xor: " ^ ", wire: "", constant: "" }[operator],
  );
  const value =
    operator === "constant" ? `1'b${Number(inverted)}` : inverted ? `~(${joined})` : joined;
  return `assign ${target} = ${value};`;
}

/** `wire` lines of a readable length. */
export function wireLines(names: string[], keyword = "wire"): string[] {
  const rows: string[] = [];
  for (const name of names) {
    if (rows.length === 0 || rows[rows.length - 1].length + name.length > 86) rows.push(name);
    else rows[rows.length - 1] += `, ${name}`;
  }
  return rows.map((row) => `${keyword} ${row};`);
}

/**
 * The netlist as one flat module, with directives if its words would otherwise be read differently.
 * It fits a parent that gives its parameters the same values, and stops any other.
 */
export function writeVerilog(netlist: Netlist): string {
  const { boxes, parameters = [] } = netlist;
  refuseAsynchronous(netlist);
  const header = new Header(netlist);
  const names = flatNames(netlist, header.spelt, (wanted) => header.fresh(wanted));
  const outputs = new Set(header.spelt.output);
  const driven = [
    ...boxes.flatMap((box) => box.outputs.map((pin) => names.nodes[pin.net + 1])),
    ...names.gates.map((gate) => gate.target),
  ];
  const added = {
    clock: header.fresh("cell_clock"),
    levels: [header.fresh("cell_ground"), header.fresh("cell_power")],
  };
  const declarations = [
    ...(boxes.some(isOnImplicitClock) ? [`input ${added.clock}`] : []),
    ...header.declarations(),
  ];
  const body = [
    ...wireLines(driven.filter((name) => !outputs.has(name))),
    ...supplyLines(boxes, added),
    ...boxes.map((box, index) => instanceLine(box, header.fresh(`cell${index}`), names, added)),
    ...names.gates.map(({ target, table, fanins }) => assignLine(target, table, fanins)),
    ...guardLines(parameters.filter(({ isUnused }) => !isUnused)),
  ];
  const directives = wordDirectives(netlist, outputGroups(header.ports), header.named.output);
  return [
    ...directives.map((directive) => `// ${directive}`),
    `module ${spellIdentifier(verilogName(netlist.name))}${parameterList(parameters)} (`,
    declarations.map((line) => `  ${line}`).join(",\n"),
    ");",
    ...body.map((line) => `  ${line}`),
    "endmodule",
    ...blackboxModules(boxes),
    ...latchModules(boxes),
    "",
  ].join("\n");
}

/** BLIF does not say when a latch of type `as` takes its input. */
function refuseAsynchronous(netlist: Netlist): void {
  const latch = netlist.boxes.find(({ kind }) => kind === "as");
  if (!latch) return;
  throw new InputError(
    `${labelOf(netlist, latch)} is a latch of type 'as', which has no form in Verilog. Give it the type re, fe, ah or al, or write BLIF.`,
  );
}
