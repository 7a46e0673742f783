// What the writers of whole netlists share: one name for each net, and the words as directives.
import { firstGate, type Netlist, type Port, reducedTable, Table } from "../netlist/netlist";
import { groupOfPort } from "../netlist/ports";
import { bitNames } from "../netlist/vectors";
import {
  bitWeight,
  haveSameWeights,
  inferWords,
  isBinary,
  type SignalGroup,
  type Word,
} from "../netlist/words";

/** Hands out names that fit a format, each only once. */
export class Namer {
  private readonly taken = new Set<string>();
  private readonly attempts = new Map<string, number>();

  constructor(readonly legalise: (name: string) => string) {}

  reserve(name: string): void {
    this.taken.add(name);
  }

  unique(wanted: string): string {
    const legal = this.legalise(wanted);
    let [name, attempt] = [legal, this.attempts.get(legal) ?? 0];
    while (this.taken.has(name)) name = `${legal}_${++attempt}`;
    if (attempt > 0) this.attempts.set(legal, attempt);
    this.taken.add(name);
    return name;
  }
}

/** The name of each primary input and output, by position. */
export type PortNames = Record<Port["direction"], string[]>;

export interface FlatGate {
  target: string;
  table: number;
  fanins: string[];
}

export interface FlatNames {
  nodes: string[];
  /** The net of each output, primary or of a box. */
  outputs: string[];
  /** The gates, with a buffer for each output whose node has another name. */
  gates: FlatGate[];
}

/**
 * Names for the ports' bits in a format without vectors, where an output may be an input's own net.
 * A name that fits the format is never taken by one that had to be changed.
 */
export function barePortNames({ ports, outputs }: Netlist, namer: Namer): PortNames {
  const names: PortNames = { input: [], output: [] };
  const inputs = new Map<string, number>();
  const rank = ({ name, range, direction }: Port): number =>
    Number(namer.legalise(name) !== name) * 4 + Number(!range) * 2 + Number(direction === "output");
  for (const port of ports.toSorted((a, b) => rank(a) - rank(b))) {
    bitNames(port).forEach((name, place) => {
      const bit = port.bits[place];
      const passed = port.direction === "output" && inputs.get(name) === outputs[bit] - 1;
      names[port.direction][bit] = passed ? names.input[outputs[bit] - 1] : namer.unique(name);
      if (port.direction === "input") inputs.set(name, bit);
    });
  }
  return names;
}

/** Gives every node a name: its port's, or else one from `nameFor`, which never repeats. */
export function flatNames(
  netlist: Netlist,
  ports: PortNames,
  nameFor: (wanted: string) => string,
): FlatNames {
  const nodes = new Array<string>(netlist.size).fill("");
  ports.input.forEach((name, input) => (nodes[input + 1] = name));
  const outputs = [...ports.output];
  outputs.forEach((name, position) => {
    const node = netlist.outputs[position];
    if (netlist.names[node] === netlist.outputNames[position]) nodes[node] ||= name;
  });
  netlist.names.forEach((name, node) => (nodes[node] ||= name && nameFor(name)));
  nodes.forEach((name, node) => (nodes[node] = name || nameFor(node === 0 ? "zero" : `n${node}`)));
  for (const node of netlist.outputs.subarray(outputs.length)) outputs.push(nodes[node]);

  const gates: FlatGate[] = [];
  const readsZero = netlist.boxes.some(({ inputs }) =>
    inputs.some(({ net, isOpen }) => !isOpen && netlist.outputs[net] === 0),
  );
  if (readsZero) gates.push({ target: nodes[0], table: Table.Zero, fanins: [] });
  for (let node = firstGate(netlist); node < netlist.size; node++) {
    const [a, b] = [netlist.fanin0[node], netlist.fanin1[node]];
    gates.push({
      target: nodes[node],
      table: reducedTable(netlist.table[node], a, b),
      fanins: [nodes[a], nodes[b]],
    });
  }
  outputs.forEach((target, position) => {
    const node = netlist.outputs[position];
    if (target !== nodes[node])
      gates.push({ target, table: node ? Table.Buffer : Table.Zero, fanins: [nodes[node]] });
  });
  return { nodes, outputs, gates };
}

/** The primary outputs as a format without vectors declares them. */
export function scalarOutputs(netlist: Netlist, names: string[]): SignalGroup[] {
  const bits = netlist.ports.flatMap((port) => (port.direction === "output" ? port.bits : []));
  return bits.map((bit) => ({ name: names[bit], bits: [bit], signed: false, isBus: false }));
}

/** The outputs among these ports, as a reader will group them. */
export function outputGroups(ports: Port[]): SignalGroup[] {
  return ports.filter((port) => port.direction === "output").map(groupOfPort);
}

/** The directives under which outputs declared as `groups` are read as the netlist's words. */
export function wordDirectives(
  netlist: Netlist,
  groups: SignalGroup[],
  outputNames: string[],
  when: "if needed" | "always" = "if needed",
): string[] {
  if (when === "if needed" && areSameWords(inferWords(groups, false), netlist.words)) return [];
  const directives = netlist.words.map((word) => {
    const weighted = (bit: number, position: number): string =>
      `${outputNames[bit]}*${bitWeight(word, position)}`;
    const bits = word.bits.map(isBinary(word) ? (bit): string => outputNames[bit] : weighted);
    return `inexact: word ${word.name.replace(/[\s=,#]/g, "_")}${word.signed ? " signed" : ""} = ${bits.join(" ")}`;
  });
  const inWord = new Set(netlist.words.flatMap((word) => word.bits));
  const kept = groups.flatMap((group) => group.bits).filter((bit) => !inWord.has(bit));
  if (kept.length > 0)
    directives.push(`inexact: keep ${kept.map((bit) => outputNames[bit]).join(" ")}`);
  return directives;
}

function areSameWords(some: Word[], others: Word[]): boolean {
  const isSame = (word: Word, index: number): boolean =>
    haveSameWeights(word, others[index]) &&
    word.bits.every((bit, place) => bit === others[index].bits[place]);
  return some.length === others.length && some.every(isSame);
}
