// The ports and parameters of a flat module, and the names that they leave to its nets.
import type { Netlist, Parameter, Port } from "../../netlist/netlist";
import { bitNames, indexAt, joinedPorts, rangeText } from "../../netlist/vectors";
import { Namer, type PortNames } from "../flat-names";
import { spellIdentifier } from "./keywords";

/** An escaped identifier ends at white space. Icarus and Yosys take any other character in one. */
export function verilogName(name: string): string {
  return name.replace(/[\s\p{Cc}]/gu, "_");
}

export class Header {
  /** As they are written. Only a bare bit is ever renamed or joined to others. */
  readonly ports: Port[];
  /** Each bit as a directive names it, and as an expression does. */
  readonly named: PortNames = { input: [], output: [] };
  readonly spelt: PortNames = { input: [], output: [] };
  private readonly namer = new Namer(verilogName);

  constructor(private readonly netlist: Netlist) {
    const { namer } = this;
    const { supplies = [], parameters = [] } = netlist;
    for (const { name } of [...supplies, ...parameters]) namer.reserve(name);
    const ports = joinedPorts(netlist.ports);
    const inputs = new Set(ports.flatMap((port) => (port.direction === "input" ? port.name : [])));
    const wanted = ({ name, direction }: Port): string =>
      direction === "output" && inputs.has(name) ? `${name}_out` : name;
    const keepsName = (port: Port): boolean => verilogName(wanted(port)) === port.name;
    const names = new Map<Port, string>();
    for (const port of [...ports.filter(keepsName), ...ports.filter((one) => !keepsName(one))])
      names.set(port, namer.unique(wanted(port)));
    this.ports = ports.map((port) => ({ ...port, name: names.get(port) ?? port.name }));
    for (const port of this.ports) {
      const { direction, range, bits } = port;
      const spelt = spellIdentifier(port.name);
      bitNames(port).forEach((name, place) => {
        namer.reserve(name);
        this.named[direction][bits[place]] = name;
        this.spelt[direction][bits[place]] = range ? `${spelt}[${indexAt(range, place)}]` : spelt;
      });
    }
  }

  /** A name for a net or an instance that nothing else has, spelt for Verilog. */
  fresh(wanted: string): string {
    return spellIdentifier(this.namer.unique(wanted));
  }

  /** The declarations of the ports, with the supplies in their places. */
  declarations(): string[] {
    const lines = this.ports.map(declarationOf);
    for (const supply of this.netlist.supplies ?? [])
      lines.splice(supply.position, 0, declarationOf({ ...supply, direction: "inout" }));
    return lines;
  }
}

export function declarationOf(port: {
  direction: string;
  name: string;
  range?: Port["range"];
  signed?: boolean;
}): string {
  const { direction, name, range, signed } = port;
  const words = [direction, signed && "signed", rangeText(range), spellIdentifier(name)];
  return words.filter(Boolean).join(" ");
}

/** Whole nibbles in hex, as a table's contents are usually written. */
function shortened(constant: string): string {
  return constant.replace(
    /^(\d+'s?)b((?:[01]{4})+)$/,
    (_, head: string, bits: string) => `${head}h${BigInt(`0b${bits}`).toString(16)}`,
  );
}

/** What follows a module's name to declare these parameters. */
export function parameterList(parameters: Parameter[]): string {
  const declared = parameters.map(
    ({ name, value, type }) =>
      `parameter ${type ? `${type} ` : ""}${spellIdentifier(verilogName(name))} = ${shortened(value)}`,
  );
  return declared.length > 0 ? ` #(${declared.join(", ")})` : "";
}

/** What follows a module's name to give an instance these values. */
export function overrideList(parameters: Parameter[]): string {
  const given = parameters.map(
    ({ name, value }) => `.${spellIdentifier(verilogName(name))}(${shortened(value)})`,
  );
  return given.length > 0 ? ` #(${given.join(", ")})` : "";
}
