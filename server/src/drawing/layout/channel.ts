// Routes the wires between two columns. Each has one upright trunk, on a track.
import type { Wire } from "../../../../common/drawing/picture";
import { GRID } from "../../../../common/drawing/symbols";
import type { Item, Link } from "./grid";
import { Skyline } from "./skyline";

const TRACK = 5;
const MARGIN = 9;

interface Trunk {
  wire: Wire;
  from: Item;
  /** The height at which the wire comes in. */
  entry: number;
  exits: { y: number; to: Item }[];
  top: number;
  bottom: number;
  /** A straight wire has none. */
  track?: number;
  /** Two wires that swap heights cannot both come first, so one steps aside on this track. */
  sidestep?: number;
  isVisited?: boolean;
}

/** Where the wires start and end at an item. */
export interface Edges {
  left(item: Item): number;
  right(item: Item): number;
}

export class Channel {
  readonly width: number;
  private readonly trunks: Trunk[];
  private readonly skyline = new Skyline();
  private tracks = 0;

  constructor(
    links: Link[],
    private readonly column: number,
  ) {
    const byWire = new Map<Wire, Trunk>();
    for (const { wire, from, to, fromOffset, toOffset } of links) {
      const [entry, y] = [from.y + fromOffset, to.y + toOffset];
      const trunk = byWire.get(wire) ?? { wire, from, entry, exits: [], top: entry, bottom: entry };
      trunk.exits.push({ y, to });
      [trunk.top, trunk.bottom] = [Math.min(trunk.top, y), Math.max(trunk.bottom, y)];
      byWire.set(wire, trunk);
    }
    this.trunks = [...byWire.values()];
    this.assignTracks(this.trunks.filter(({ top, bottom }) => top < bottom));
    this.width = links.length === 0 ? 0 : 2 * MARGIN + Math.max(this.tracks - 1, 0) * TRACK;
  }

  /** A wire must leave a height before another arrives at it, or the two would look joined. */
  private assignTracks(trunks: Trunk[]): void {
    const entering = new Map<number, Trunk[]>();
    for (const trunk of trunks)
      entering.set(trunk.entry, [...(entering.get(trunk.entry) ?? []), trunk]);
    // Of wires that turn the same way, the one furthest along turns first, so that they nest.
    const turn = ({ entry, top, bottom }: Trunk): number =>
      bottom - entry >= entry - top ? -entry : entry;
    const visit = (trunk: Trunk): { trunk: Trunk; earlier: Trunk[]; next: number } => {
      trunk.isVisited = true;
      return { trunk, earlier: trunk.exits.flatMap(({ y }) => entering.get(y) ?? []), next: 0 };
    };
    for (const root of trunks.sort((a, b) => turn(a) - turn(b))) {
      const path = root.isVisited ? [] : [visit(root)];
      while (path.length > 0) {
        const step = path[path.length - 1];
        const { trunk, earlier } = step;
        while (earlier[step.next]?.isVisited) step.next++;
        if (step.next < earlier.length) {
          path.push(visit(earlier[step.next]));
          continue;
        }
        for (const other of earlier.filter((one) => one !== trunk && one.track === undefined))
          other.sidestep ??= this.take(other.entry, other.entry + GRID / 2);
        trunk.track = this.take(
          trunk.top,
          trunk.bottom + (trunk.sidestep === undefined ? 0 : GRID / 2),
        );
        path.pop();
      }
    }
  }

  /** The track to the right of all that are taken between these heights. */
  private take(top: number, bottom: number): number {
    const track = this.skyline.take(top, bottom + GRID / 2);
    this.tracks = Math.max(this.tracks, track + 1);
    return track;
  }

  /** Adds the pieces to the wires. `left` is where the channel starts. */
  draw(left: number, edges: Edges): void {
    const xOf = (track: number): number => left + MARGIN + track * TRACK;
    for (const { wire, from, entry, exits, track, sidestep } of this.trunks) {
      const start = Math.min(edges.right(from), left);
      if (track === undefined) {
        for (const { to } of exits) wire.segments.push(start, entry, edges.left(to), entry);
        continue;
      }
      const x = xOf(track);
      const passes = from.last > this.column;
      const arrival = sidestep === undefined ? entry : entry + GRID / 2;
      const turn = xOf(sidestep ?? track);
      if (!passes) wire.segments.push(start, entry, turn, entry);
      if (sidestep !== undefined)
        wire.segments.push(turn, entry, turn, arrival, turn, arrival, x, arrival);
      for (const { y, to } of exits) wire.segments.push(x, y, edges.left(to), y);
      const heights = [arrival, ...exits.map(({ y }) => y)].sort((a, b) => a - b);
      const [top, bottom] = [heights[0], heights[heights.length - 1]];
      if (top === bottom) continue;
      wire.segments.push(x, top, x, bottom);
      heights.forEach((y, index) => {
        const isBranch = (y > top && y < bottom) || y === heights[index + 1];
        if (isBranch || (passes && y === entry)) wire.dots.push(x, y);
      });
    }
  }
}
