// What a schematic is made of. Plain data: it crosses to workers and to the webviews.

export type Shape =
  | "input"
  | "output"
  /** Stands for a net whose driver is not wired to it: out of view, or further right. */
  | "label"
  | "constant"
  | "buffer"
  | "and"
  | "or"
  | "xor"
  | "box"
  | "instance";

/**
 * Names a part across edits and layouts. An output, an instance and a gate that a diff adds may each
 * share a name with a net, so the kind comes first.
 */
export type Key = `${"net" | "output" | "instance" | "added"}:${string}`;

/** How a gate differs in the approximate circuit. */
export type Mark = "removed" | "tied" | "rewired" | "added";

/** How a part looks in one circuit. */
export interface Face {
  name: string;
  shape: Shape;
  /** Such as `nand`, `majority` or `1`; for an instance, its module. */
  operator: string;
  /** Whether the output has a bubble. */
  inverts?: boolean;
  /** What it gives on the input that is shown. */
  value?: number;
}

/** What one input pin is wired to. */
export interface Lead {
  part: number;
  /** Which output of that part. Only instances have more than one. */
  pin: number;
  inverted?: boolean;
  /** In a diff: a connection that only one circuit has. */
  mark?: "removed" | "added";
}

/** A gate, a port or a folded instance. In a diff, its own face is that of the exact circuit. */
export interface Part extends Face {
  inputs: Lead[];
  /** Gates on the longest path from an input. */
  depth: number;
  /** The innermost instance that it lies in, as a path. */
  owner?: string;
  /** Of a folded instance: the gates inside, and the net of each output pin. */
  gates?: string[];
  pins?: string[];
  /** Of a label: the key of the net that it stands for. */
  refers?: Key;
  /** Some of its readers are out of view. */
  hasMore?: boolean;
  mark?: Mark;
  /** In a diff: its partner in the approximate circuit. */
  after?: Face;
}

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface PlacedPart extends Part, Box {
  /** The name as it is printed, which may be shortened. */
  caption: string;
}

/** One output pin and the pins that it drives. */
export interface Wire extends Lead {
  /** Straight pieces, as x1, y1, x2, y2. */
  segments: number[];
  /** Junctions, as x, y. */
  dots: number[];
}

export interface Picture {
  width: number;
  height: number;
  parts: PlacedPart[];
  wires: Wire[];
}

/** Gates sorted into a few classes, each with a colour. */
export interface Legend {
  title: string;
  labels: string[];
  /** Levels of a quantity from low to high, unrelated classes, or the marks of a diff. */
  scale: "heat" | "classes" | "marks";
}

/** A whole circuit, counted by depth and by class. */
export interface Overview {
  /** Depths in a column. Column 0 starts at depth 0. */
  step: number;
  /** For each column and class: how many gates there are, and one of them. */
  counts: number[][];
  samples: (Key | null)[][];
}

export const MARKS: Mark[] = ["removed", "tied", "rewired", "added"];

export const MARK_LEGEND: Legend = {
  title: "Change",
  labels: ["same", "removed", "tied to a constant", "rewired", "added"],
  scale: "marks",
};

/** A part's class under `MARK_LEGEND`. */
export function markClass({ mark }: Part): number {
  return mark ? MARKS.indexOf(mark) + 1 : 0;
}

/** Whether a part stands for logic of the circuit, and not for a port or a label. */
export function isLogic({ shape }: Face): boolean {
  return shape !== "input" && shape !== "output" && shape !== "label";
}

/** The gates that a part stands for. */
export function gatesIn(part: Part): string[] {
  return part.gates ?? (isLogic(part) ? [part.name] : []);
}

export function keyOf({ name, shape, mark, refers }: Part): Key {
  if (refers) return refers;
  if (shape === "output" || shape === "instance") return `${shape}:${name}`;
  return mark === "added" ? `added:${name}` : `net:${name}`;
}

export function nameIn(key: Key): string {
  return key.slice(key.indexOf(":") + 1);
}

/** Finds parts by key. A gate inside a folded instance is found as that instance, and a label never. */
export function indexByKey(parts: Part[]): Map<Key, number> {
  const index = new Map<Key, number>();
  parts.forEach((part, place) => {
    if (!part.refers) index.set(keyOf(part), place);
    for (const gate of part.gates ?? []) index.set(`net:${gate}`, place);
  });
  return index;
}

/** A power of two for reading. */
export function powerText(exponent: number): string {
  return exponent <= 16 ? (2 ** exponent).toLocaleString("en-US") : `2^${exponent}`;
}

/** Control characters made visible. */
export function visible(name: string): string {
  return name.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}
