import { type Part, type Picture, visible } from "../../../../common/drawing/picture";
import { CHARACTER_WIDTH, FONT_SIZE, isTag, sizeOf } from "../../../../common/drawing/symbols";
import type { Job } from "../../runtime/job";
import { Channel, type Edges } from "./channel";
import { gridOf } from "./grid";
import { placeItems } from "./heights";
import { layered } from "./layers";
import { orderColumns } from "./order";

export interface LayoutOptions {
  /** Characters. A longer name is printed by its end. */
  longestCaption: number;
  /** How many parts and passing wires the columns may hold in all. Time grows with it. */
  mostSlots: number;
}

const PADDING = 12;

/**
 * Lays parts out in columns, with inputs on the left and outputs on the right in their given order,
 * and routes each net as one tree of upright and level lines.
 * After Sugiyama, Tagawa and Toda, "Methods for Visual Understanding of Hierarchical System Structures".
 */
export function layOut(given: Part[], options: LayoutOptions, job: Job): Picture {
  const layers = layered(given);
  const grid = gridOf(layers, options.mostSlots);
  const shortened = (text: string): string => {
    const letters = [...visible(text)];
    const over = letters.length - options.longestCaption;
    return over > 0 ? `…${letters.slice(over + 1).join("")}` : letters.join("");
  };
  const parts = layers.parts.map((part) => {
    const shown = { ...part, operator: shortened(part.operator), caption: shortened(part.name) };
    return Object.assign(shown, sizeOf(shown, shown.caption), { x: 0, y: 0 });
  });
  const widths = grid.columns.map(() => 0);
  parts.forEach(({ shape, width, height, caption }, index) => {
    const item = grid.items[index];
    item.above = height / 2 + (isTag(shape) ? 3 : FONT_SIZE + 4);
    item.below = height / 2 + 3;
    const captionWidth = Math.ceil(caption.length * CHARACTER_WIDTH);
    widths[item.first] = Math.max(widths[item.first], width, captionWidth);
  });

  const holdsPorts = (column: number): boolean =>
    column === 0 || parts[grid.columns[column][0]?.part ?? -1]?.shape === "output";
  orderColumns(grid, holdsPorts, job);
  placeItems(grid, job);
  for (const item of grid.items) item.y += PADDING;

  const channels = grid.channels.map((links, column) => new Channel(links, column));
  job.throwIfCancelled();
  const lefts = [PADDING];
  channels.forEach(({ width }, column) => lefts.push(lefts[column] + widths[column] + width));
  parts.forEach((part, index) => {
    const { first, y } = grid.items[index];
    const slack = widths[first] - part.width;
    const share = part.shape === "output" ? 0 : isTag(part.shape) ? 1 : 0.5;
    [part.x, part.y] = [lefts[first] + Math.round(slack * share), y - part.height / 2];
  });
  const edges: Edges = {
    left: ({ part, first }) => (part === undefined ? lefts[first] : parts[part].x),
    right: ({ part, last }) =>
      part === undefined ? lefts[last] + widths[last] : parts[part].x + parts[part].width,
  };
  channels.forEach((channel, column) => channel.draw(lefts[column] + widths[column], edges));
  for (const run of grid.items.slice(parts.length))
    run.before[0].wire.segments.push(edges.left(run), run.y, edges.right(run), run.y);

  const bottom = grid.items.reduce((most, { y, below }) => Math.max(most, y + below), 0);
  const width = lefts[lefts.length - 1] + PADDING;
  return { width, height: bottom + PADDING, parts, wires: grid.wires };
}
