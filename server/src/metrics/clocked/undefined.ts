// Logic that says, at each cycle, which values a bound leaves out.
import { accumulatorOf } from "../../datapath/accumulator";
import { DatapathBuilder } from "../../datapath/builder";
import { fanoutOf, type Node, type Register } from "../../datapath/datapath";
import type { Design } from "../../datapath/design";

/** Names of the exact design's registers and memories, as in a proof's provisos. */
export interface Omitted {
  unsettled: string[];
  limited: string[];
}

export const NOTHING_OMITTED: Omitted = { unsettled: [], limited: [] };

/** Of single bits. */
export function anyOf(builder: DatapathBuilder, bits: Node[]): Node {
  return joined(builder, "or", bits);
}

export function allOf(builder: DatapathBuilder, bits: Node[]): Node {
  return joined(builder, "and", bits);
}

function joined(builder: DatapathBuilder, op: "and" | "or", bits: Node[]): Node {
  const neutral = builder.constant(BigInt(op === "and"), 1);
  const [first = neutral, ...rest] = new Set(bits.filter((bit) => bit !== neutral));
  if (bits.includes(builder.not(neutral))) return builder.not(neutral);
  return rest.reduce((all, bit) => builder.binary(op, all, bit), first);
}

/** The registers and memories that have no start value. */
export function unknownStarts({ datapath }: Design): string[] {
  return [
    ...datapath.registers.filter(({ start }) => start === undefined),
    ...datapath.memories.filter(({ start }) => start.includes(undefined)),
  ].map(({ name }) => name);
}

/** The registers that `cycles` may speak of: each adds data to itself, which a counter does not. */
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
  return datapath.registers
    .filter((register) => cells[register.node].width > 1 && takesData(register))
    .filter((register) => accumulatorOf(builder, register).adds !== never)
    .map(({ name }) => name);
}

export interface Undefined {
  /** Each gives one bit, for a node that was there before. */
  isUnsettled: (node: Node) => Node;
  isOverrun: (node: Node) => Node;
  /** For each limited register: whether it is about to add once too often. */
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
  const overruns: Node[] = [];
  const isOver = new Map<string, Node>();
  for (const register of design.registers) {
    if (cycles === undefined || !limited.has(register.name)) continue;
    const { adds, loads } = accumulatorOf(builder, register);
    const number = (value: number): Node =>
      builder.constant(BigInt(value), (cycles + 1).toString(2).length);
    const count = builder.register(`adds:${register.name}`, builder.widthOf(number(0)), 0n);
    const [isFull, isPast] = [cycles, cycles + 1].map((value) =>
      builder.add("eq", 1, [count.node, number(value)]),
    );
    const grows = allOf(builder, [adds, builder.not(isPast)]);
    const more = builder.binary("add", count.node, number(1));
    count.next = builder.mux(loads, number(0), builder.mux(grows, more, count.node));
    overruns.push(allOf(builder, [adds, isFull]));
    isOver.set(register.name, isPast);
  }

  const no = builder.constant(0n, 1);
  const track = (kind: string, atStart: Set<string>, now: Map<string, Node>): Node[] => {
    const isSource = (name: string): boolean => atStart.has(name) || now.has(name);
    const sources = [...design.cells.keys()].filter((node) => {
      const { op, index } = cells[node];
      if (op === "read") return isSource(memories[index].name);
      return op === "register" && isSource(registers[index].name);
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
        parts.push(flag.node, now.get(name) ?? no);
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
      marks[node] = anyOf(builder, parts);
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
  const second = track("overrun", new Set(), isOver);
  return { isUnsettled: (node) => first[node], isOverrun: (node) => second[node], overruns };
}
