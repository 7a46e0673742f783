// The size, pins and outline of each symbol. Every pin lies on the grid.
import type { Face, Part, Shape } from "./picture";

export const GRID = 6;
export const FONT_SIZE = 8;
/** Of a monospaced font at that size. */
export const CHARACTER_WIDTH = 4.9;
export const BUBBLE = 2.5;

const GATE_WIDTH = 36;
/** Room on either side of a gate's body, for its bubbles. */
export const LEAD = 5;

/** Whether the name stands inside the symbol, and not above it. */
export function isTag(shape: Shape): boolean {
  return shape === "input" || shape === "output" || shape === "label";
}

function faceWidth({ shape, operator }: Face, caption: string): number {
  if (isTag(shape)) return Math.ceil(caption.length * CHARACTER_WIDTH) + 14;
  if (shape !== "box" && shape !== "instance") return GATE_WIDTH;
  return Math.max(GATE_WIDTH, Math.ceil(operator.length * CHARACTER_WIDTH) + 2 * LEAD + 8);
}

export function sizeOf(part: Part, caption: string): { width: number; height: number } {
  const width = Math.max(faceWidth(part, caption), part.after ? faceWidth(part.after, caption) : 0);
  if (isTag(part.shape)) return { width, height: 2 * GRID };
  return { width, height: 2 * GRID * Math.max(2, part.inputs.length, part.pins?.length ?? 0) };
}

/** How far below the middle of a side its pin `index` of `count` lies. */
export function pinOffset(index: number, count: number): number {
  return (2 * index + 1 - Math.max(count, 1)) * GRID;
}

/** An SVG path, from the symbol's top left corner. */
export function outline(shape: Shape, width: number, height: number): string {
  const [left, right, middle] = [LEAD, width - LEAD, height / 2];
  const shield = (back: number): string =>
    `M${back} 0H${back + 6}Q${right - 7} 0 ${right} ${middle}` +
    `Q${right - 7} ${height} ${back + 6} ${height}H${back}Q${back + 7} ${middle} ${back} 0Z`;
  switch (shape) {
    case "input":
    case "label":
      return `M0 0H${width - 6}L${width} ${middle}L${width - 6} ${height}H0Z`;
    case "output":
      return `M0 ${middle}L6 0H${width}V${height}H6Z`;
    case "constant":
      return `M${right - 14} ${middle - 7}h14v14h-14Z`;
    case "buffer":
      return `M${left} ${middle - 10}L${right - 4} ${middle}L${left} ${middle + 10}Z`;
    case "and":
      return `M${left} 0H${right - 12}A12 ${middle} 0 0 1 ${right - 12} ${height}H${left}Z`;
    case "or":
      return shield(left - 1);
    case "xor": {
      const bow = `Q${left + 5} ${middle} ${left - 2}`;
      return `${shield(left + 2)}M${left - 2} 0${bow} ${height}${bow} 0`;
    }
    default:
      return `M${left} 0H${right}V${height}H${left}Z`;
  }
}

/** Where the outline meets the output pin. */
export function tipOf(shape: Shape, width: number): number {
  return width - LEAD - (shape === "buffer" ? 4 : 0);
}

export function circle(x: number, y: number, radius: number): string {
  const half = `a${radius} ${radius} 0 1 0`;
  return `M${x - radius} ${y}${half} ${2 * radius} 0${half} ${-2 * radius} 0Z`;
}
