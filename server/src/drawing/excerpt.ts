// The part of a large circuit that is shown in detail.
import { keyOf, type Lead, type Part } from "../../../common/drawing/picture";
import { type Adjacency, groupByKey, itemsOf } from "../netlist/int-list";

export function readersOf(parts: Part[]): Adjacency {
  return groupByKey(parts.length, (emit) =>
    parts.forEach(({ inputs }, reader) => inputs.forEach(({ part }) => emit(part, reader))),
  );
}

/** A part that names the net of a lead, to stand beside its reader. */
export function labelFor(parts: Part[], { part, pin }: Lead): Part {
  const { name, pins, depth, value, after } = parts[part];
  const face = { shape: "label", operator: "" } as const;
  const partner = after && { ...face, name: after.name, value: after.value };
  const refers = pins ? (`net:${pins[pin]}` as const) : keyOf(parts[part]);
  return { ...face, name: pins?.[pin] ?? name, refers, inputs: [], depth, value, after: partner };
}

/** Up to `most` parts of the fan-in and fan-out cones of a part, nearest first. */
export function coneAround(
  parts: Part[],
  readers: Adjacency,
  centre: number,
  most: number,
): number[] {
  const found = new Set([centre]);
  const grow = (next: (part: number) => Iterable<number>, limit: number): void => {
    const queue = new Set([centre]);
    for (const part of queue) {
      for (const other of next(part)) {
        if (found.size >= limit) return;
        queue.add(other);
        found.add(other);
      }
    }
  };
  const drivers = (part: number): number[] => parts[part].inputs.map((lead) => lead.part);
  // Readers get the smaller share, since each brings a label for its other inputs.
  grow((part) => itemsOf(readers, part), most / 3);
  grow(drivers, most);
  grow((part) => itemsOf(readers, part), most * 0.75);
  return [...found];
}

/** The chosen parts alone. What they read from outside becomes a label. */
export function excerpt(parts: Part[], readers: Adjacency, chosen: Set<number>): Part[] {
  const kept = [...chosen].sort((a, b) => a - b);
  const placeOf = new Map(kept.map((part, place) => [part, place]));
  const labels: Part[] = [];
  const labelled = new Map<string, number>();
  const rewired = (lead: Lead): Lead => {
    const place = placeOf.get(lead.part);
    if (place !== undefined) return { ...lead, part: place };
    const key = `${lead.part} ${lead.pin}`;
    if (!labelled.has(key)) labelled.set(key, kept.length + labels.push(labelFor(parts, lead)) - 1);
    return { ...lead, part: labelled.get(key) as number, pin: 0 };
  };
  const shown = kept.map((part) => ({
    ...parts[part],
    inputs: parts[part].inputs.map(rewired),
    hasMore: itemsOf(readers, part).some((reader) => !chosen.has(reader)) || undefined,
  }));
  return [...shown, ...labels];
}
