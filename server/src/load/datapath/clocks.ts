// The clocks of a design: their names, and what crosses from one to another.
import { coneOfNodes, type Datapath, type Memory, type Register } from "../../datapath/datapath";
import type { Pin } from "../../datapath/design";
import type { Checked } from "../rtl/check";
import { bitName, bitsOf, isPublic } from "../rtl/rtlil";
import type { Trigger } from "./storage";

/** `posedge clk`, by the name of its net that lies highest in the hierarchy. */
export function clockNames(clocks: Trigger[], { rtlil, drivers }: Checked): string[] {
  const names = new Map(
    clocks.map(({ bit }) => [bit, { name: "a derived clock", rank: Infinity }]),
  );
  for (const wire of clocks.length > 0 ? rtlil.wires.filter(isPublic) : []) {
    const rank = wire.direction === "input" ? 0 : wire.name.split(".").length;
    for (const bit of bitsOf(wire)) {
      const best = names.get(bit < drivers.cellOf.length ? drivers.rootOf(bit) : bit);
      if (best && rank < best.rank) Object.assign(best, { name: bitName(wire, bit), rank });
    }
  }
  const counts = new Map<string, number>();
  return clocks.map(({ bit, isHigh }) => {
    const name = `${isHigh ? "posedge" : "negedge"} ${names.get(bit)?.name}`;
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return counts.get(name) === 1 ? name : `${name} ${counts.get(name)}`;
  });
}

/** The registers, and the words read from memories, that the logic of another clock reads. */
export function crossingsIn(datapath: Datapath, clocksOf: Map<Register | Memory, number[]>): Pin[] {
  const { cells, registers, memories } = datapath;
  const clocks = new Set([...clocksOf.values()].flat());
  if (clocks.size < 2) return [];
  const pins = new Map<number, Pin>();
  for (const clock of clocks) {
    const taken = [...clocksOf]
      .filter(([, own]) => own.includes(clock))
      .flatMap(([one]) => ("next" in one ? [one.next] : one.writes.flatMap(Object.values<number>)));
    for (const node of coneOfNodes(datapath, taken)) {
      const { op, index } = cells[node];
      const source =
        op === "register" ? registers[index] : op === "read" ? memories[index] : undefined;
      if (source && clocksOf.get(source)?.some((other) => other !== clock))
        pins.set(node, { name: `crossing of ${source.name}`, node, kind: "crossing" });
    }
  }
  return [...pins.values()].sort((a, b) => a.node - b.node);
}
