// Draws a picture with any pen, so that the screen, SVG and PDF show the same.
import {
  type Face,
  isLogic,
  type Lead,
  type Legend,
  markClass,
  type PlacedPart,
  type Wire,
} from "./picture";
import { BUBBLE, circle, isTag, LEAD, outline, pinOffset, tipOf } from "./symbols";

export interface Ink {
  fill?: string;
  stroke?: string;
  width?: number;
  isDashed?: boolean;
}

export interface Pen {
  /** An SVG path, moved to (x, y). */
  path(data: string, x: number, y: number, ink: Ink): void;
  /** Centred on (x, y), in a monospaced font. */
  text(text: string, x: number, y: number, colour: string): void;
}

export interface Palette {
  paper: string;
  line: string;
  wire: string;
  text: string;
  /** The fill of a gate that has no class. */
  plain: string;
}

export const PRINT: Palette = {
  paper: "#ffffff",
  line: "#1f1f1f",
  wire: "#555555",
  text: "#1f1f1f",
  plain: "#ffffff",
};

/** All are told apart with any colour vision. Classes and marks are from Okabe and Ito's set. */
const SCALES: Record<Legend["scale"], (string | undefined)[]> = {
  heat: ["#3d7fc4", "#74b3d6", "#e3c24f", "#ef8a3c", "#d7382f"],
  classes: [undefined, "#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#0072b2", "#d55e00"],
  marks: [undefined, "#d55e00", "#f0e442", "#56b4e9", "#009e73"],
};

export function colourOf(scale: Legend["scale"], level: number): string | undefined {
  return SCALES[scale][level];
}

/** Which circuit of a diff is drawn. `both` lays the approximate one over the exact one. */
export type Side = "exact" | "approximate" | "both";

export function isOn(side: Side, { mark }: Lead | PlacedPart): boolean {
  return side === "both" || mark !== (side === "exact" ? "added" : "removed");
}

export function faceOn(side: Side, part: PlacedPart): Face {
  const keepsShape = side === "exact" || (side === "both" && part.mark === "tied");
  return keepsShape ? part : (part.after ?? part);
}

/** Wires and their junctions, as two SVG paths. */
export function wirePaths(wires: Wire[]): { lines: string; dots: string } {
  let [lines, dots] = ["", ""];
  for (const { segments, dots: points } of wires) {
    for (let at = 0; at < segments.length; at += 4) {
      const isLevel = segments[at + 1] === segments[at + 3];
      lines += `M${segments[at]} ${segments[at + 1]}`;
      lines += isLevel ? `H${segments[at + 2]}` : `V${segments[at + 3]}`;
    }
    for (let at = 0; at < points.length; at += 2) dots += circle(points[at], points[at + 1], 1.8);
  }
  return { lines, dots };
}

export function wireInk({ mark }: Lead, palette: Palette): Ink {
  if (!mark) return { stroke: palette.wire };
  const isDashed = mark === "removed";
  return { stroke: colourOf("marks", isDashed ? 1 : 4), width: isDashed ? 1 : 1.6, isDashed };
}

export interface PartStyle {
  side: Side;
  palette: Palette;
  /** By default, that of its mark. */
  fill?: string;
  /** Leaves out what is too small to see: pins, bubbles and text. */
  isDistant?: boolean;
}

export function paintPart(pen: Pen, part: PlacedPart, style: PartStyle): void {
  const { side, palette, isDistant } = style;
  const { x, y, width, height } = part;
  const face = faceOn(side, part);
  const colour = style.fill ?? colourOf("marks", markClass(part));
  const body: Ink = {
    fill: colour ?? (isLogic(face) ? palette.plain : palette.paper),
    stroke: palette.line,
    isDashed: part.mark === "removed" || face.shape === "label",
  };
  const pins = isDistant || isTag(face.shape) ? undefined : pinPaths(part, face, side);
  if (pins) pen.path(pins.leads, x, y, { stroke: palette.wire });
  pen.path(outline(face.shape, width, height), x, y, body);
  if (isDistant) return;
  if (pins?.bubbles) pen.path(pins.bubbles, x, y, { fill: palette.paper, stroke: palette.line });

  const [middle, inside] = [y + height / 2, colour ? "#000000" : palette.text];
  const caption = side === "approximate" ? captionAfter(part) : part.caption;
  if (isTag(face.shape))
    return pen.text(caption, x + width / 2 + (face.shape === "output" ? 2 : -2), middle, inside);
  pen.text(caption, x + width / 2, y - 5.5, palette.text);
  if (face.shape === "constant") pen.text(face.operator, x + width - LEAD - 7, middle, inside);
  else if (part.mark === "tied")
    pen.text(`=${part.after?.operator}`, x + width / 2 - 1, middle, inside);
  else if (face.shape === "box" || face.shape === "instance")
    pen.text(face.operator, x + width / 2, middle, inside);
}

/** The partner's name, in the room that was made for the part's own. */
function captionAfter({ name, caption, after }: PlacedPart): string {
  if (!after || after.name === name) return caption;
  const room = Math.max(caption.length, isTag(after.shape) ? 2 : 8);
  return after.name.length <= room ? after.name : `…${after.name.slice(1 - room)}`;
}

function pinPaths(part: PlacedPart, face: Face, side: Side): { leads: string; bubbles: string } {
  const { width, height, inputs, pins } = part;
  const tip = tipOf(face.shape, width);
  let [leads, bubbles] = ["", face.inverts ? circle(tip + BUBBLE, height / 2, BUBBLE) : ""];
  inputs.forEach((lead, index) => {
    if (!isOn(side, lead)) return;
    const y = height / 2 + pinOffset(index, inputs.length);
    leads += `M0 ${y}H${LEAD + 6}`;
    if (lead.inverted)
      bubbles += circle(LEAD - BUBBLE + (face.shape === "or" ? 1.5 : 0), y, BUBBLE);
  });
  const outputs = pins?.length ?? 1;
  for (let pin = 0; pin < outputs; pin++)
    leads += `M${tip} ${height / 2 + pinOffset(pin, outputs)}H${width}`;
  return { leads, bubbles };
}
