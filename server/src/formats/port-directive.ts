// The `ports` directive, by which BLIF and AIGER keep what Verilog declares: `ports y[0:3] signed a`.
import type { Netlist, Port } from "../netlist/netlist";
import { bitNames, indexAt, joinedPorts, rangeText } from "../netlist/vectors";
import { closest, quote } from "../runtime/errors";
import { type Argument, badDirective, type Directive } from "./directives";
import { outputGroups, type PortNames, wordDirectives } from "./flat-names";

const VECTOR = /^(.+)\[(-?\d{1,10}):(-?\d{1,10})\]$/;

/**
 * The ports, with the bare bits that the directives name made into scalars and vectors. If they
 * name all, theirs is the order too. A port that Verilog declares stays as it is.
 */
export function readPorts(ports: Port[], directives: Directive[]): Port[] {
  if (directives.length === 0 || !ports.some((port) => port.isBare)) return ports;
  const free = new Map<string, Port[]>();
  for (const port of ports) free.set(port.name, [...(free.get(port.name) ?? []), port]);
  const declaredAs = new Map<Port, Port>();
  const declared: Port[] = [];
  const take = (name: string, word: Argument, direction?: Port["direction"]): Port => {
    const namesakes = free.get(name);
    const index = namesakes?.findIndex((one) => one.direction === (direction ?? one.direction));
    if (!namesakes)
      throw badDirective(word, `${quote(name)} is not a port.`, closest(name, free.keys()));
    if (namesakes.length === 0) throw badDirective(word, `${quote(name)} is already declared.`);
    if (index === undefined || index < 0)
      throw badDirective(word, `${quote(name)} is not an ${direction}, as the other bits are.`);
    return namesakes.splice(index, 1)[0];
  };
  for (const words of directives.map(wordsOf)) {
    words.forEach((word, at) => {
      if (word.text === "signed" && at > 0) {
        declared[declared.length - 1].signed = true;
        return;
      }
      // A backslash marks a name that would else be taken for the keyword or for a vector.
      const [, base, msb, lsb] = (!word.text.startsWith("\\") && VECTOR.exec(word.text)) || [];
      const name = base ?? word.text.replace(/^\\/, "");
      const range = base === undefined ? undefined : { msb: Number(msb), lsb: Number(lsb) };
      const members: Port[] = [];
      for (let place = 0; place <= (range ? Math.abs(range.msb - range.lsb) : 0); place++) {
        const bit = range ? `${name}[${indexAt(range, place)}]` : name;
        members.push(take(bit, word, members[0]?.direction));
      }
      const bits = members.map((member) => member.bits[0]);
      const port = { name, direction: members[0].direction, bits, range, signed: false };
      for (const member of members) declaredAs.set(member, port);
      declared.push(port);
    });
  }
  if (declaredAs.size === ports.length) return declared;
  return [...new Set(ports.map((port) => declaredAs.get(port) ?? port))];
}

/** A name may hold a comma, so only white space parts them. */
function wordsOf({ place: { source, start, end } }: Directive): Argument[] {
  return [...source.text.slice(start, end).matchAll(/\S+/g)].map(({ 0: text, index }) => ({
    source,
    start: start + index,
    end: start + index + text.length,
    text,
  }));
}

/** The directives under which bits of these names are read as the netlist's ports and words. */
export function bareDirectives(
  netlist: Netlist,
  names: PortNames,
  legalise: (name: string) => string,
): string[] {
  const scalar = (direction: Port["direction"], bit: number): Port => ({
    name: names[direction][bit],
    direction,
    bits: [bit],
    signed: false,
    isBare: true,
  });
  const bare = (["input", "output"] as const).flatMap((direction) =>
    names[direction].map((_, bit) => scalar(direction, bit)),
  );
  const declared = joinedPorts(netlist.ports).flatMap((port): Port[] => {
    const { direction, bits, range, signed } = port;
    const legal = { ...port, name: legalise(port.name) };
    const isIntact = bitNames(legal).every((name, at) => name === names[direction][bits[at]]);
    if (isIntact) return [legal];
    return bits.map((bit) => ({ ...scalar(direction, bit), signed: signed && !range }));
  });
  const isNeeded =
    !netlist.ports.every((port) => port.isBare) &&
    (portsText(declared) !== portsText(joinedPorts(bare)) ||
      // Names with negative indices are not read as one word.
      declared.some(({ range }) => range && range.lsb < 0));
  return [
    ...(isNeeded ? [`inexact: ports ${portsText(declared)}`] : []),
    ...wordDirectives(netlist, outputGroups(isNeeded ? declared : bare), names.output),
  ];
}

function portsText(ports: Port[]): string {
  const texts = ports.map(({ name, range, signed }) => {
    const needsMark = !range && (VECTOR.test(name) || /^(signed$|\\|\/\/)/.test(name));
    return `${needsMark ? "\\" : ""}${name}${rangeText(range)}${signed ? " signed" : ""}`;
  });
  return texts.join(" ");
}
