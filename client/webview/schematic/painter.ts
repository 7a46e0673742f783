// Paints a picture on a canvas, leaving out what is out of sight or too small to see.
import {
  colourOf,
  type Ink,
  isOn,
  paintPart,
  type Palette,
  type Pen,
  type Side,
  wireInk,
  wirePaths,
} from "../../../common/drawing/paint";
import type { Box, Picture, PlacedPart, Wire } from "../../../common/drawing/picture";
import { FONT_SIZE } from "../../../common/drawing/symbols";
import { themeColour } from "../dom";

/** Screen pixels to a unit of the picture, below which pins and text are left out. */
const DETAIL_SCALE = 0.55;

export interface Theme extends Palette {
  accent: string;
  high: string;
  font: string;
}

export function currentTheme(): Theme {
  const names = ["paper", "line", "wire", "text", "plain", "accent", "high", "font"] as const;
  return Object.fromEntries(names.map((name) => [name, themeColour(name)])) as unknown as Theme;
}

export interface Canvas {
  context: CanvasRenderingContext2D;
  theme: Theme;
  side: Side;
  /** The part of the picture that the canvas covers. */
  area: Box;
  scale: number;
}

export function overlaps(a: Box, b: Box, margin = 0): boolean {
  return (
    a.x < b.x + b.width + margin &&
    b.x < a.x + a.width + margin &&
    a.y < b.y + b.height + margin &&
    b.y < a.y + a.height + margin
  );
}

const outlines = new Map<string, Path2D>();

function penOf({ context, scale }: Canvas): Pen {
  return {
    path(data, x, y, ink) {
      const path = outlines.get(data) ?? new Path2D(data);
      outlines.set(data, path);
      context.translate(x, y);
      if (ink.fill) {
        context.fillStyle = ink.fill;
        context.fill(path);
      }
      // From afar an outline would drown the colour inside it.
      if (ink.stroke && (scale > 0.25 || ink.fill === undefined)) {
        takeInk(context, ink, 0);
        context.stroke(path);
      }
      context.translate(-x, -y);
    },
    text(text, x, y, colour) {
      context.fillStyle = colour;
      context.fillText(text, x, y + 2.75);
    },
  };
}

function takeInk(context: CanvasRenderingContext2D, ink: Ink, thinnest: number): void {
  context.strokeStyle = ink.stroke ?? "";
  context.lineWidth = Math.max(ink.width ?? 1, thinnest);
  context.setLineDash(ink.isDashed ? [3, 3] : []);
}

export function paintWires({ context, area, scale }: Canvas, wires: Wire[], ink: Ink): void {
  const [right, bottom] = [area.x + area.width, area.y + area.height];
  takeInk(context, { ...ink, isDashed: ink.isDashed && scale > 0.3 }, 0.35 / scale);
  // One path for each wire: a rasteriser takes far longer over one path with many crossings.
  for (const { segments } of wires) {
    context.beginPath();
    for (let at = 0; at < segments.length; at += 4) {
      const [x1, y1, x2, y2] = [segments[at], segments[at + 1], segments[at + 2], segments[at + 3]];
      if (Math.max(x1, x2) < area.x || Math.min(x1, x2) > right) continue;
      if (Math.max(y1, y2) < area.y || Math.min(y1, y2) > bottom) continue;
      context.moveTo(x1, y1);
      context.lineTo(x2, y2);
    }
    context.stroke();
  }
  if (scale < DETAIL_SCALE) return;
  context.fillStyle = ink.stroke ?? "";
  for (const wire of wires) {
    const isInSight = wire.dots.some((x, at) => at % 2 === 0 && x > area.x && x < right);
    if (isInSight) context.fill(new Path2D(wirePaths([{ ...wire, segments: [] }]).dots));
  }
}

/** What a part gives on the shown input, in the circuit of this side. */
function valueOn(side: Side, { value, after }: PlacedPart): number | undefined {
  return side === "exact" ? value : (after?.value ?? value);
}

export function paintPicture(
  canvas: Canvas,
  picture: Picture,
  fills: (string | undefined)[],
): void {
  const { context, theme, side, area, scale } = canvas;
  const { parts } = picture;
  Object.assign(context, { font: `${FONT_SIZE}px ${theme.font}`, textAlign: "center" });
  const byInk = new Map<string, { ink: Ink; wires: Wire[] }>();
  for (const wire of picture.wires.filter((one) => isOn(side, one))) {
    const isHigh = !wire.mark && valueOn(side, parts[wire.part]) === 1;
    const ink = isHigh ? { stroke: theme.high, width: 1.8 } : wireInk(wire, theme);
    const key = `${isHigh} ${wire.mark}`;
    if (!byInk.get(key)?.wires.push(wire)) byInk.set(key, { ink, wires: [wire] });
  }
  for (const { ink, wires } of byInk.values()) paintWires(canvas, wires, ink);

  const pen = penOf(canvas);
  const isDistant = scale < DETAIL_SCALE;
  const palette = { ...theme, plain: scale > 0.25 ? theme.plain : theme.wire };
  parts.forEach((part, index) => {
    if (!overlaps(part, area, 40) || !isOn(side, part)) return;
    paintPart(pen, part, { side, palette, fill: fills[index], isDistant });
    if (part.hasMore && !isDistant)
      pen.text("+", part.x + part.width + 1, part.y + part.height / 2 + 7, theme.accent);
    paintValue(canvas, pen, part);
  });
}

/** The value beside the output pin. One that differs between the circuits stands out at any scale. */
function paintValue({ context, theme, side, scale }: Canvas, pen: Pen, part: PlacedPart): void {
  const [value, before, after] = [valueOn(side, part), part.value, part.after?.value];
  if (value === undefined) return;
  const isWrong = before !== undefined && after !== undefined && before !== after;
  const text = isWrong && side === "both" ? `${before}→${after}` : String(value);
  const x = part.shape === "output" ? part.x - 12 : part.x + part.width + 2;
  const y = part.y + part.height / 2 - 7;
  if (isWrong) {
    const [width, height] = [Math.max(text.length * 5 + 4, 5 / scale), Math.max(10, 5 / scale)];
    context.fillStyle = colourOf("classes", 4) ?? "";
    context.fillRect(x - width / 2, y - height / 2, width, height);
  }
  if (scale >= DETAIL_SCALE)
    pen.text(text, x, y, isWrong ? "#000000" : value ? theme.high : theme.text);
}
