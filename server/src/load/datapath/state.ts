// The registers and memories of a datapath, one for each lane, and what must be exact around them.
import type { Datapath, Memory, Node, Register } from "../../datapath/datapath";
import type { Pin } from "../../datapath/design";
import { NeedsGates, quote } from "../../runtime/errors";
import { Bit, constantBits, isPublic, type Signal, type Wire } from "../rtl/rtlil";
import { selectOf } from "./bitwise";
import type { Lanes } from "./lanes";
import { isConstant, type Logic, type Part, stretchesOf, valueOf } from "./logic";
import type { Storage, StoredArray } from "./storage";
import type { Wiring } from "./wiring";

/** `name`, or `name[high:low]` for some of its bits. They count from 0, however it is declared. */
export function laneName(name: string, width: number, from: number, to: number): string {
  return to - from === width ? name : `${name}[${to - 1}:${from}]`;
}

/** Where the lanes of each variable start in a datapath. A variable that is not split has only 0. */
function startsIn({ registers, memories }: Datapath): Map<string, Set<number>> {
  const starts = new Map<string, Set<number>>();
  for (const { name } of [...registers, ...memories]) {
    const [, variable = name, low = 0] = /^(.*)\[\d+:(\d+)\]$/s.exec(name) ?? [];
    starts.set(variable, (starts.get(variable) ?? new Set<number>()).add(Number(low)));
  }
  return starts;
}

const nameOf = ({ name }: { name: string }): string => name.replace(/^\\/, "");

export class State {
  /** The clocks that load each register, and then each memory. */
  readonly clocksOf = new Map<Register | Memory, number[]>();
  private readonly pending: [Register, Signal][] = [];
  private readonly arrays = new Map<StoredArray, { index: number; from: number; to: number }[]>();
  private readonly arrayOfRead = new Map<Part, StoredArray>();
  private readonly starts = new Map<Wire, Signal>();
  private readonly names = new Set<string>();

  /** Tells the lanes what the memories pass on. Variables that `like` has are split as they are there. */
  constructor(
    private readonly logic: Logic,
    private readonly storage: Storage,
    private readonly lanes: Lanes,
    private readonly wiring: Wiring,
    like?: Datapath,
  ) {
    const known = like ? startsIn(like) : new Map<string, Set<number>>();
    for (const array of storage.memories.values()) {
      const { word, reads, writes, contents } = array;
      lanes.carry(
        word,
        writes.map(({ data }) => data),
      );
      for (const read of reads) lanes.carry(read.output, [word]);
      for (const read of reads) this.arrayOfRead.set(read, array);
      const starts = known.get(nameOf(contents));
      if (starts) lanes.settle(word, (at) => starts.has(at));
    }
    for (const { part, variable } of like ? storage.registers : []) {
      for (const [from, to] of this.runsOf(variable)) {
        const wire = logic.rtlil.wireOf[variable[from]] as Wire;
        const starts = known.get(nameOf(wire));
        if (starts)
          lanes.settle(part.output.slice(from, to), (at) =>
            starts.has(variable[from + at] - wire.first),
          );
      }
    }
  }

  /** Adds the registers and memories, without what they take. */
  declare(): void {
    const { lanes, wiring, storage } = this;
    for (const { part, variable, clock } of storage.registers) {
      const start = variable.map((bit) => this.startOf(bit));
      const runs = new Set(this.runsOf(variable).map(([from]) => from));
      const isCut = (at: number): boolean =>
        runs.has(at) ||
        start[at] > Bit.One !== start[at - 1] > Bit.One ||
        lanes.startsAt(part.output, at);
      for (const [from, to] of stretchesOf(variable.length, isCut)) {
        const value = start[from] > Bit.One ? undefined : valueOf(start.slice(from, to));
        const register = wiring.builder.register(
          this.unique(this.variableName(variable.slice(from, to))),
          to - from,
          value,
        );
        wiring.set(part.output.slice(from, to), register.node);
        this.pending.push([register, part.aligned[0].slice(from, to)]);
        this.clocksOf.set(register, clock === undefined ? [] : [clock]);
      }
    }
    for (const array of storage.memories.values()) this.declareArray(array);
  }

  /** The word that a `$memrd` gives, which is 0 past the memory's end. */
  read(part: Part): Node {
    const { builder } = this.wiring;
    const array = this.arrayOfRead.get(part) as StoredArray;
    const { address, isInside } = this.addressIn(array, part.whole[0]);
    const held = builder.mux(isInside, address, builder.constant(0n, builder.widthOf(address)));
    const words = (this.arrays.get(array) ?? []).map(({ index, from, to }) =>
      builder.mux(
        isInside,
        builder.add("read", to - from, [held], { index }),
        builder.constant(0n, to - from),
      ),
    );
    return builder.concat(words);
  }

  /** Gives each register and memory what it takes. */
  connect(): void {
    const { logic, wiring } = this;
    const { builder } = wiring;
    const always = builder.constant(1n, 1);
    const both = (a: Node, b: Node): Node =>
      b === always ? a : a === always ? b : builder.binary("and", a, b);
    for (const [register, next] of this.pending) register.next = wiring.get(next);
    for (const [array, lanes] of this.arrays) {
      for (const { enable, tick, address: bits, data } of array.writes) {
        const { address, isInside } = this.addressIn(array, bits);
        for (const { index, from, to } of lanes.filter((lane) => enable[lane.from] !== Bit.Zero)) {
          builder.datapath.memories[index].writes.push({
            enable: both(both(selectOf(enable[from], logic, wiring), isInside), wiring.get([tick])),
            address,
            data: wiring.get(data.slice(from, to)),
          });
        }
      }
    }
  }

  /** The asynchronous controls, addresses and enables of what `matters` picks. Their names may repeat. */
  pins(matters: (bit: number) => boolean): Pin[] {
    const { wiring, storage } = this;
    const pins = storage.controls
      .filter(({ variable }) => matters(variable[0]))
      .map(({ kind, name, variable, signal }): Pin => ({
        name: `${name} of ${this.variableName(variable)}`,
        node: wiring.get(signal),
        kind,
      }));
    for (const [{ reads }, lanes] of this.arrays) {
      const observed = reads.filter(({ output }) => matters(output[0]));
      const memories =
        observed.length > 0
          ? lanes.map(({ index }) => wiring.builder.datapath.memories[index])
          : [];
      for (const { name, writes } of memories) {
        for (const { whole } of observed)
          pins.push({
            name: `read address of ${name}`,
            node: wiring.get(whole[0]),
            kind: "address",
          });
        for (const { address, enable } of writes) {
          pins.push({ name: `write address of ${name}`, node: address, kind: "address" });
          pins.push({ name: `write enable of ${name}`, node: enable, kind: "enable" });
        }
      }
    }
    return pins;
  }

  private declareArray(array: StoredArray): void {
    const { logic, lanes, wiring } = this;
    const { contents, word, writes } = array;
    const { width, size, offset, words } = contents;
    const { memories } = wiring.builder.datapath;
    if (![...words.values()].every(isConstant))
      throw new NeedsGates(
        `The start values of the memory ${quote(nameOf(contents))} are not constants.`,
      );
    // Yosys numbers the tables that it makes of cases among all of its cells.
    const name = isPublic(contents) ? nameOf(contents) : this.unique("a case's table");
    const isCut = (at: number): boolean =>
      lanes.startsAt(word, at) ||
      writes.some(({ enable }) => !logic.areSame(enable[at - 1], enable[at]));
    const own = stretchesOf(width, isCut).map(([from, to]) => {
      const start = new Array<bigint | undefined>(size).fill(writes.length > 0 ? undefined : 0n);
      for (const [address, bits] of words) {
        const lane = bits.slice(from, to);
        const isKnown = writes.length === 0 || lane.every((bit) => bit <= Bit.One);
        if (isKnown && address >= offset && address < offset + size)
          start[address - offset] = valueOf(lane);
      }
      const memory = {
        name: laneName(name, width, from, to),
        width: to - from,
        size,
        start,
        writes: [],
        signed: false,
      };
      this.clocksOf.set(
        memory,
        writes.map(({ clock }) => clock),
      );
      return { index: memories.push(memory) - 1, from, to };
    });
    this.arrays.set(array, own);
  }

  /** The address counted from the first word, in as many bits as the memory needs. */
  private addressIn({ contents }: StoredArray, bits: Signal): { address: Node; isInside: Node } {
    const { builder } = this.wiring;
    const { size, offset } = contents;
    const needed = Math.max(1, Math.ceil(Math.log2(size)));
    const own = bits.findLastIndex((bit) => bit !== Bit.Zero) + 1;
    let address = this.wiring.get(bits.slice(0, own));
    if (offset !== 0) {
      const width = Math.max(bits.length, 32);
      address = builder.binary(
        "sub",
        builder.resize(address, width, false),
        builder.constant(BigInt(offset), width),
      );
    }
    const width = builder.widthOf(address);
    const isInside =
      2 ** width <= size
        ? builder.constant(1n, 1)
        : builder.add("less", 1, [address, builder.constant(BigInt(size), width)]);
    return { address: builder.resize(address, needed, false), isInside };
  }

  /** The stretches of a signal that are neighbouring bits of one wire. */
  private runsOf(bits: Signal): [from: number, to: number][] {
    const { wireOf } = this.logic.rtlil;
    return stretchesOf(
      bits.length,
      (at) => bits[at] !== bits[at - 1] + 1 || wireOf[bits[at]] !== wireOf[bits[at - 1]],
    );
  }

  /** By the first of its runs. */
  private variableName(bits: Signal): string {
    const wire = this.logic.rtlil.wireOf[bits[0]] as Wire;
    const from = bits[0] - wire.first;
    return laneName(nameOf(wire), wire.width, from, from + this.runsOf(bits)[0][1]);
  }

  private startOf(bit: number): number {
    const wire = this.logic.rtlil.wireOf[bit] as Wire;
    if (!this.starts.has(wire)) this.starts.set(wire, constantBits(wire.attributes.init ?? "0'x"));
    return this.starts.get(wire)?.[bit - wire.first] ?? Bit.X;
  }

  private unique(name: string): string {
    let candidate = name;
    for (let count = 2; this.names.has(candidate); count++) candidate = `${name} ${count}`;
    this.names.add(candidate);
    return candidate;
  }
}
