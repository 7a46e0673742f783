// Logic that says, at each cycle, which values a bound leaves out.
import { accumulatorOf } from "../../datapath/accumulator";
import { DatapathBuilder } from "../../datapath/builder";
import { anyOf } from "../../datapath/conditions";
import { fanoutOf, type Node, type Register } from "../../datapath/datapath";
import type { Design } from "../../datapath/design";
import { sumLoopsOf } from "../../datapath/sum-loops";
import { Counts } from "./counts";

/** Names of the exact design's registers and memories, as in a proof's provisos. */
export interface Omitted {
  unsettled: string[];
  limited: string[];
}

export const NOTHING_OMITTED: Omitted = { unsettled: [], limited: [] };

/** The registers and memories that have no start value. */
export function unknownStarts({ datapath }: Design): string[] {
  return [
    ...datapath.registers.filter(({ start }) => start === undefined),
    ...datapath.memories.filter(({ start }) => start.includes(undefined)),
  ].map(({ name }) => name);
}

/** The registers and memories that `cycles` may speak of: each adds data to itself, which a counter does not. */
export function accumulatorsOf({ datapath, cycles }: Design): string[] {
  if (cycles === undefined) return [];
  const { cells } = datapath;
  const builder = new DatapathBuilder({ ...datapath, cells: [...cells] });
  const takesData = ({ node, next }: Register): boolean => {
    const found = new Set([next]);
    for (const one of found) {
      const { op, operands } = cells[one];
      if (op === "input" || op === "read" || (op === "register" && one !== node)) return true;
      for (const operand of operands.slice(Number(op === "mux"))) found.add(operand);
    }
    return false;
  };
  const never = builder.constant(0n, 1);
  const lone = datapath.registers
    .filter((register) => cells[register.node].width > 1 && takesData(register))
    .filter((register) => accumulatorOf(builder, register).adds !== never)
    .map(({ name }) => name);
  return [...new Set([...lone, ...sumLoopsOf(datapath).flatMap(({ names }) => names)])];
}

export interface Undefined {
  /** Each gives one bit, for a node that was there before. */
  isUnsettled: (node: Node) => Node;
  isOverrun: (node: Node) => Node;
  /** Each says whether a limited accumulator is about to add once too often. */
  overruns: Node[];
}

/** `builder` holds the exact design alone so far, with `exact:` before its names. */
export function trackUndefined(
  builder: DatapathBuilder,
  omitted: Omitted,
  cycles: number | undefined,
): Undefined {
  const { cells, registers, memories } = builder.datapath;
  const design = { cells: [...cells], registers: [...registers], memories: [...memories] };
  const [unsettled, limited] = [omitted.unsettled, omitted.limited].map(
    (names) => new Set(names.map((name) => `exact:${name}`)),
  );
  const counts = new Counts(builder, cycles ?? 0);
  if (cycles !== undefined && limited.size > 0) {
    for (const loop of sumLoopsOf(builder.datapath))
      if (loop.names.every((name) => limited.has(name))) counts.followLoop(loop);
    for (const register of design.registers)
      if (limited.has(register.name) && !counts.isPast.has(register.node))
        counts.followRegister(register);
  }
  const { isPast, overruns } = counts;

  const no = builder.constant(0n, 1);
  const track = (kind: string, atStart: Set<string>, now: Map<Node, Node>): Node[] => {
    const sources = [...design.cells.keys()].filter((node) => {
      const { op, index } = cells[node];
      if (now.has(node)) return true;
      if (op === "read") return atStart.has(memories[index].name);
      return op === "register" && atStart.has(registers[index].name);
    });
    const marks = design.cells.map(() => no);
    if (sources.length === 0) return marks;
    const reached = fanoutOf({ ...design, inputs: [] }, sources);
    const flags = new Map<Register, Register>();
    const shadows = new Map<number, number>();
    design.cells.forEach(({ op, operands, index }, node) => {
      if (!reached[node]) return;
      const parts = operands.map((operand) => marks[operand]);
      if (op === "mux") parts.push(builder.mux(operands[0], ...(parts.splice(1) as [Node, Node])));
      if (op === "register") {
        const { name } = registers[index];
        const flag = builder.register(`${kind}:${name}`, 1, BigInt(atStart.has(name)));
        flags.set(registers[index], flag);
        parts.push(flag.node);
      }
      if (op === "read") {
        if (!shadows.has(index)) {
          const { name, size, start: words } = memories[index];
          const start = words.map(() => BigInt(atStart.has(name)));
          shadows.set(index, memories.length);
          memories.push({
            name: `${kind}:${name}`,
            width: 1,
            size,
            start,
            writes: [],
            signed: false,
          });
        }
        parts.push(builder.add("read", 1, operands, { index: shadows.get(index) }));
      }
      marks[node] = anyOf(builder, [...parts, now.get(node) ?? no]);
    });
    for (const [{ next }, flag] of flags) flag.next = marks[next];
    for (const [index, shadow] of shadows) {
      memories[shadow].writes = memories[index].writes.map(({ enable, address, data }) => ({
        enable: anyOf(builder, [enable, marks[enable]]),
        address,
        data: anyOf(builder, [marks[enable], marks[address], marks[data]]),
      }));
    }
    return marks;
  };
  const first = track("unsettled", unsettled, new Map());
  const second = track("overrun", new Set(), isPast);
  return { isUnsettled: (node) => first[node], isOverrun: (node) => second[node], overruns };
}
