// What a parent sees of the top module: its ports as they are declared, and its parameters.
// A front end loses some of that, so an instance of a probe is added to the top, and is given it.
import { constantText } from "../../formats/cells/parameters";
import { type Diagnostics, ReadFault } from "../../formats/diagnostics";
import type { ModuleParameter } from "../../formats/module";
import { Token } from "../../formats/verilog/lexer";
import { closest, quote } from "../../runtime/errors";
import type { RtlDesign } from "../rtl-design";
import type { Draft } from "./draft";
import { type Declared, type Header } from "./header";
import { type Cell, type Rtlil, stringIn } from "./rtlil";
import { describedValue, describing, isSignedType, valueIn } from "./values";

export const PROBE = "\\inexact$probe";

/** Refuses the ports that a netlist module cannot have. */
export function checkPorts(top: Draft, { ports }: Header, interfaces: Set<string>): void {
  for (const { name, at, type, direction, isExpression } of ports) {
    const typeName = top.nameAt(type.from);
    const isInterface =
      type.from < type.to && (typeName === "interface" || interfaces.has(typeName));
    const message = isInterface
      ? `${quote(name)} is an interface port, and the top cannot have one. Write a module with plain ports that instantiates the interface and ${quote(top.unit.name)}, and make that the top.`
      : isExpression
        ? `Port expressions are not supported in the top module. Declare each port as a plain vector, and split it with an assign.`
        : direction === "ref"
          ? `${quote(name)} is a ref port, which is not supported. Make it an input or an output.`
          : undefined;
    const place = top.placeOf(isInterface || top.words[at - 1] !== "." ? at : at - 1);
    if (message) throw new ReadFault("unsupported", place, message);
  }
}

/** Makes the values that the user gave the defaults of the top's parameters. */
export function setParameters(top: Draft, header: Header, given: RtlDesign["parameters"]): void {
  for (const { name, value, place } of given) {
    const declared = header.parameters.find((one) => one.name === name);
    if (!declared) {
      const names = header.parameters.map((one) => one.name);
      const message = `${quote(top.unit.name)} has no parameter ${quote(name)}.`;
      throw new ReadFault("bad-directive", place, message, closest(name, names));
    }
    const text = `${value.replace(/[\r\n]/g, " ")} `;
    if (declared.value) top.replace(declared.value, text);
    else top.pieces[declared.at] += ` = ${text}`;
  }
}

export function addProbe(
  top: Draft,
  { parameters, ports, body }: Header,
  isForSlang: boolean,
): void {
  const told = parameters.map((parameter, index) => describing(top, parameter, index));
  const before = isForSlang ? told.map(({ declaration }) => declaration) : [];
  const asked = isForSlang
    ? told.map(({ text }) => text)
    : parameters.map(({ at }) => top.pieces[at]);
  if (isForSlang) asked.push(...ports.map(({ at }) => `$typename(${top.pieces[at]})`));
  if (asked.length === 0) return;
  const overrides = asked.map((value, index) => `.p${index}(${value})`).join(", ");
  top.pieces[body.to] = `${before.join(" ")} ${PROBE} #(${overrides}) ${PROBE} (); endmodule`;
  if (!isForSlang) return;
  const declared = asked.map((_, index) => `parameter string p${index} = ""`).join(", ");
  top.pieces[top.length - 1] += ` (* blackbox *) module ${PROBE} #(${declared}) (); endmodule`;
}

/** Gives the ports of slang's design the order, ranges and signs that they are declared with. */
export function restorePorts(
  design: Rtlil,
  top: Draft,
  { parameters, ports }: Header,
  probe: Cell | undefined,
  warnings: Diagnostics,
): void {
  ports.forEach(({ name, at }, index) => {
    const wire = design.wire(`\\${name}`);
    const type = stringIn(probe?.parameters[`p${parameters.length + index}`] ?? '""');
    if (!wire) return;
    const [, msb = wire.width - 1, lsb = 0] = /^[\w ]+\[(-?\d+):(-?\d+)\]$/.exec(type) ?? [];
    const isPlain = Math.abs(Number(msb) - Number(lsb)) + 1 === wire.width;
    wire.offset = isPlain ? Math.min(Number(msb), Number(lsb)) : 0;
    wire.isAscending = isPlain && Number(msb) < Number(lsb);
    wire.signed = isSignedType(type);
    wire.port = index;
    if (type.endsWith("]")) wire.attributes.single_bit_vector = "1";
    if (type.includes("$[") || /^(struct|union)\{/.test(type)) {
      const message = `${quote(name)} is unpacked, and a netlist has only vectors. It becomes one of ${wire.width} bits, with the first element highest.`;
      warnings.add("simulation-mismatch", top.placeOf(at), message);
    }
  });
}

/** Whether the width and the sign of a parameter's value can matter, and not only its number. */
function dependsOnType(top: Draft, { name, at, type }: Declared): boolean {
  if (type.from < type.to && top.textOf(type).trim() !== "signed") return false;
  let inRange = 0;
  return top.words.some((word, one) => {
    inRange += Number(word === "[") - Number(word === "]");
    const isUse = top.isName(one) && top.nameAt(one) === name && top.words[one - 1] !== ".";
    return isUse && one !== at && inRange === 0;
  });
}

/** A type of plain Verilog that converts a parent's value as the declared one does. */
function typeOf(top: Draft, { type }: Declared, value: string): string | undefined {
  const words = top.words.slice(type.from, type.to);
  if (words.length === 0 || words[0] === "type" || value.startsWith('"')) return undefined;
  if (words.join() === "signed") return "signed";
  const [, width, sign] = /(\d+)'(s?)/.exec(value) ?? [];
  if (width) return `${sign && "signed "}[${Number(width) - 1}:0]`;
  return /^-?\d+$/.test(value) ? "integer" : "real";
}

/** The parameters with the values in use. Undefined if `read_verilog` has rounded a real one. */
export function parametersOf(
  top: Draft,
  { parameters }: Header,
  probe: Cell | undefined,
  isFromSlang: boolean,
): ModuleParameter[] | undefined {
  const valueOf = ({ value }: Declared, index: number): string | undefined => {
    const text = probe?.parameters[`p${index}`] ?? "0";
    // A netlist can declare no type. Its guard stops a parent that gives one.
    if (isFromSlang) return constantText(describedValue(text) ?? valueIn("signed 0"));
    if (!text.startsWith("real")) return constantText(valueIn(text));
    const isLiteral =
      value?.to === (value?.from ?? 0) + 1 && top.kinds[value.from] === Token.Number;
    return isLiteral ? top.textOf(value).trim() : undefined;
  };
  const found = parameters.flatMap((declared, index) => {
    const value = valueOf(declared, index);
    const use = {
      isGuarded: false,
      isRead: true,
      dependsOnType: () => dependsOnType(top, declared),
    };
    return value ? { name: declared.name, value, type: typeOf(top, declared, value), ...use } : [];
  });
  return found.length === parameters.length ? found : undefined;
}
