// Verilog's vectors, and the single bits that stand for them in other formats.
import type { Port } from "./netlist";

type Range = NonNullable<Port["range"]>;

/** The index that a range gives to the bit of this significance. */
export function indexAt({ msb, lsb }: Range, place: number): number {
  return msb >= lsb ? lsb + place : lsb - place;
}

export function rangeText(range: Port["range"]): string {
  return range ? `[${range.msb}:${range.lsb}]` : "";
}

/** What a port calls its bits, least significant first. */
export function bitNames({ name, range, bits }: Port): string[] {
  return range ? bits.map((_, place) => `${name}[${indexAt(range, place)}]`) : [name];
}

/**
 * The ports, with each run of bare bits `x[i]`, `x[i+1]`, … joined into a vector.
 *
 * `"any"` also joins a lone bit, and a run that counts down, whose first bit is the lowest, as Yosys
 * and ABC list `[0:3]`. That suits pins, which have no other reading. A top's bits do have one: the
 * lowest index is the lowest bit.
 */
export function joinedPorts(ports: Port[], runsOf: "rising" | "any" = "rising"): Port[] {
  const runs: { port: Port; scalars?: Port[] }[] = [];
  for (const port of ports) {
    const [, base, digits] = (port.isBare && /^(.+)\[(0|-?[1-9]\d{0,8})\]$/.exec(port.name)) || [];
    if (base === undefined) {
      runs.push({ port });
      continue;
    }
    const index = Number(digits);
    const { port: last, scalars } = runs.at(-1) ?? {};
    const isSameVector = scalars && last?.name === base && last.direction === port.direction;
    if (isSameVector && last.range && continues(last.range, index, runsOf === "any")) {
      last.range.msb = index;
      last.bits.push(port.bits[0]);
      scalars.push(port);
    } else {
      const { direction, bits, signed } = port;
      const range = { msb: index, lsb: index };
      runs.push({
        port: { name: base, direction, bits: [...bits], range, signed },
        scalars: [port],
      });
    }
  }
  const uses = new Map<string, number>();
  for (const { port } of runs) uses.set(port.name, (uses.get(port.name) ?? 0) + 1);
  const fewest = runsOf === "any" ? 1 : 2;
  return runs.flatMap(({ port, scalars }) =>
    scalars && (scalars.length < fewest || uses.get(port.name) !== 1) ? scalars : [port],
  );
}

function continues({ msb, lsb }: Range, index: number, mayFall: boolean): boolean {
  return (index === msb + 1 && msb >= lsb) || (mayFall && index === msb - 1 && msb <= lsb);
}
