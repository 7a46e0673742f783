// What a view shows of a circuit or a diff: all of it, or the cone around one part.
import {
  indexByKey,
  isLogic,
  type Key,
  keyOf,
  MARK_LEGEND,
  markClass,
  type Part,
  type Picture,
} from "../../../common/drawing/picture";
import type { Framing, Scene } from "../../../common/drawing/scene";
import { buildMiter, pairing } from "../metrics/miter";
import { exampleOf } from "../metrics/report";
import { itemsOf } from "../netlist/int-list";
import type { Netlist } from "../netlist/netlist";
import { inputWords } from "../netlist/ports";
import type { Job } from "../runtime/job";
import { diffOf } from "./diff";
import { coneAround, excerpt, readersOf } from "./excerpt";
import { countGates } from "./export";
import { fold, type Hierarchy } from "./hierarchy";
import { TooLarge } from "./layout/grid";
import { layOut } from "./layout/layout";
import { overviewOf } from "./overview";
import { diagramOf } from "./parts";

/** Two circuits. `named` is one of them, and gives the ports' names and the words. */
export interface Pair {
  exact: Netlist;
  approximate: Netlist;
  named: Netlist;
}

export type Subject = { netlist: Netlist; hierarchy: Hierarchy } | Pair;

/** Past these a whole picture is slow to lay out, and a thicket to read. */
const WHOLE = { parts: 2500, slots: 150_000 };
const CONE = { parts: 48, mostGrowth: 5, neighbours: 60, slots: 1_000_000 };
const LONGEST_CAPTION = 14;
const MOST_CHANGES = 5000;
const MOST_FOUND = 50;

/** A subject made ready, to be framed and searched many times. */
export class Model {
  private readonly flat: Part[];
  private readonly partsFor: (framing: Framing) => { parts: Part[]; example?: string };

  constructor(
    private readonly subject: Subject,
    job: Job,
  ) {
    if ("netlist" in subject) {
      const diagram = diagramOf(subject.netlist);
      this.flat = diagram.parts;
      this.partsFor = ({ isUnfolded = false, toggled }) => {
        const others = new Set(toggled);
        return {
          parts: fold(diagram, subject.hierarchy, (path) => others.has(path) !== isUnfolded),
        };
      };
      return;
    }
    const { exact, approximate, named } = subject;
    const diff = diffOf(exact, approximate, job);
    this.flat = diff.parts;
    this.partsFor = ({ input }) => {
      if (!input) return diff;
      const pattern = patternOf(named, input);
      const inExactOrder = Uint8Array.from(pairing(named, exact).inputs, (place) => pattern[place]);
      const { example } = exampleOf(named, buildMiter(named, approximate, exact), pattern);
      return { parts: diff.withValues(inExactOrder), example };
    };
  }

  frame(framing: Framing, job: Job): Scene {
    const { parts, example } = this.partsFor(framing);
    const picture = wholePicture(parts, job);
    return {
      ...(picture ? { picture } : conePicture(parts, framing, job)),
      gates: countGates(parts),
      hasInstances: parts.some((part) => part.gates || part.owner),
      diff: "exact" in this.subject ? { ...changesIn(parts), example } : undefined,
    };
  }

  /** Nets, ports and instances whose name holds the text: equal names first, then the shortest. */
  find(text: string): Key[] {
    const wanted = text.toLowerCase();
    const names = new Map<Key, string>();
    const consider = (key: Key, name = ""): void => {
      if (name.toLowerCase().includes(wanted)) names.set(key, name);
    };
    for (const part of this.flat) {
      consider(keyOf(part), part.after?.name);
      consider(keyOf(part), part.name);
    }
    if ("hierarchy" in this.subject) {
      for (const part of this.partsFor({}).parts) if (part.gates) consider(keyOf(part), part.name);
    }
    return [...names]
      .sort(([, a], [, b]) => a.length - b.length || Number(b === text) - Number(a === text))
      .slice(0, MOST_FOUND)
      .map(([key]) => key);
  }
}

function patternOf(netlist: Netlist, input: Record<string, string>): Uint8Array {
  const pattern = new Uint8Array(netlist.inputCount);
  for (const { name, bits } of inputWords(netlist)) {
    const value = BigInt(Object.hasOwn(input, name) ? input[name] : 0);
    bits.forEach((bit, place) => (pattern[bit] = Number((value >> BigInt(place)) & 1n)));
  }
  return pattern;
}

function wholePicture(parts: Part[], job: Job): Picture | undefined {
  if (parts.length > WHOLE.parts) return undefined;
  try {
    return layOut(parts, { longestCaption: LONGEST_CAPTION, mostSlots: WHOLE.slots }, job);
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  }
}

function conePicture(parts: Part[], framing: Framing, job: Job): { picture: Picture; centre: Key } {
  const { focus, growth = 0, expanded = [] } = framing;
  const [index, readers] = [indexByKey(parts), readersOf(parts)];
  const centre = (focus && index.get(focus)) ?? firstOfInterest(parts);
  const size = CONE.parts * 2 ** Math.min(growth, CONE.mostGrowth);
  const chosen = new Set(coneAround(parts, readers, centre, size));
  for (const part of expanded.flatMap((key) => index.get(key) ?? [])) {
    const neighbours = [...parts[part].inputs.map((lead) => lead.part), ...itemsOf(readers, part)];
    const hidden = neighbours.filter((other) => !chosen.has(other));
    for (const other of [part, ...hidden.slice(0, CONE.neighbours)]) chosen.add(other);
  }
  const options = { longestCaption: LONGEST_CAPTION, mostSlots: CONE.slots };
  const picture = layOut(excerpt(parts, readers, chosen), options, job);
  return { picture, centre: keyOf(parts[centre]) };
}

/** The first change of a diff, or else the deepest output. */
function firstOfInterest(parts: Part[]): number {
  const changed = parts.findIndex(({ mark }) => mark && mark !== "removed");
  if (changed >= 0) return changed;
  return parts.reduce((best, { depth }, part) => (depth >= parts[best].depth ? part : best), 0);
}

function changesIn(parts: Part[]): NonNullable<Scene["diff"]> {
  const gates = parts.filter(isLogic);
  const counts = MARK_LEGEND.labels.map(() => 0);
  for (const gate of gates) counts[markClass(gate)]++;
  const deepest = gates.reduce((most, { depth }) => Math.max(most, depth), 0);
  const marked = gates.filter(({ mark }) => mark).sort((a, b) => a.depth - b.depth);
  return {
    counts,
    changes: marked.slice(0, MOST_CHANGES).map(keyOf),
    overview: overviewOf(deepest, counts.length, (emit) =>
      gates.forEach((gate) => emit(keyOf(gate), gate.depth, markClass(gate))),
    ),
  };
}

/** With the input vectors that the approximate text states, on which its means were proved. */
export type TracedPair = Pair & { trace?: Uint8Array[] };
