import type { ZoomTransform } from "d3-zoom";
import { isOn, type Side } from "../../../common/drawing/paint";
import type { Box, Picture } from "../../../common/drawing/picture";
import { html } from "../dom";
import { type Canvas, overlaps, paintPicture, paintWires, type Theme } from "./painter";

/** Parts by their place in the picture. */
export interface Highlights {
  selected: number[];
  /** All that the editor's cursor stands for, or the gates of one adder. */
  named: number[];
  /** The parts whose wires stand out. */
  traced: number[];
}

export interface Content {
  picture: Picture;
  fills: (string | undefined)[];
  theme: Theme;
}

/** How far the kept image reaches past each edge, as a share of the pane. */
const OVERSCAN = 0.5;
/** While zooming, an image that took longer than this is stretched, and painted again at rest. */
const QUICK_MS = 10;
const REST_MS = 90;

/** One circuit on a canvas. Panning copies from a larger image, so its speed is the same at any size. */
export class Pane {
  readonly canvas = html("canvas");
  /** Rings the current part. */
  readonly ring = html("div", { class: "ring", hidden: true });
  readonly element: HTMLElement;
  private readonly image = html("canvas");
  private painted?: { content: Content; area: Box; scale: number; ratio: number; ms: number };
  private timer?: number;

  constructor(
    readonly side: Side,
    title: string | undefined,
    private readonly redraw: () => void,
  ) {
    const label = title && html("div", { class: "pane-title" }, title);
    this.element = html("div", { class: "pane" }, this.canvas, this.ring, label);
  }

  get size(): [number, number] {
    return [this.element.clientWidth, this.element.clientHeight];
  }

  draw(content: Content, view: ZoomTransform, highlights: Highlights): void {
    const [width, height] = this.size;
    if (width === 0 || height === 0) return;
    const ratio = devicePixelRatio;
    const [x, y] = view.invert([0, 0]);
    const sight = { x, y, width: width / view.k, height: height / view.k };
    const { area, scale } = this.imageFor(content, sight, view.k);

    const context = sized(this.canvas, width * ratio, height * ratio, content.theme);
    const stretch = view.k / scale;
    const [left, top] = view.apply([area.x, area.y]).map((place) => Math.round(place * ratio));
    context.drawImage(
      this.image,
      left,
      top,
      this.image.width * stretch,
      this.image.height * stretch,
    );
    const unit = view.k * ratio;
    context.setTransform(unit, 0, 0, unit, left - area.x * unit, top - area.y * unit);
    const canvas = { context, theme: content.theme, side: this.side, area: sight, scale: view.k };
    paintHighlights(canvas, content.picture, highlights);
  }

  private imageFor(content: Content, sight: Box, scale: number): { area: Box; scale: number } {
    const { painted } = this;
    const ratio = devicePixelRatio;
    clearTimeout(this.timer);
    if (painted?.content === content && painted.ratio === ratio) {
      if (painted.scale === scale && covers(painted.area, sight, content.picture)) return painted;
      if (painted.scale !== scale && painted.ms > QUICK_MS) {
        this.timer = window.setTimeout(() => {
          this.painted = undefined;
          this.redraw();
        }, REST_MS);
        return painted;
      }
    }
    const area = clipped(grown(sight, OVERSCAN), content.picture);
    const started = performance.now();
    const unit = scale * ratio;
    const context = sized(this.image, area.width * unit, area.height * unit, content.theme);
    context.setTransform(unit, 0, 0, unit, -area.x * unit, -area.y * unit);
    const canvas = { context, theme: content.theme, side: this.side, area, scale };
    paintPicture(canvas, content.picture, content.fills);
    this.painted = { content, area, scale, ratio, ms: performance.now() - started };
    return this.painted;
  }
}

function grown({ x, y, width, height }: Box, share: number): Box {
  const factor = 1 + 2 * share;
  return {
    x: x - width * share,
    y: y - height * share,
    width: width * factor,
    height: height * factor,
  };
}

function clipped(box: Box, picture: Picture): Box {
  const [x, y] = [Math.max(box.x, 0), Math.max(box.y, 0)];
  const width = Math.max(Math.min(box.x + box.width, picture.width) - x, 0);
  return { x, y, width, height: Math.max(Math.min(box.y + box.height, picture.height) - y, 0) };
}

function covers(area: Box, sight: Box, picture: Picture): boolean {
  const { x, y, width, height } = clipped(sight, picture);
  if (width === 0 || height === 0) return true;
  const fitsAcross = x >= area.x && x + width <= area.x + area.width + 0.01;
  return fitsAcross && y >= area.y && y + height <= area.y + area.height + 0.01;
}

/** A canvas of this many pixels, cleared to the paper's colour. */
function sized(
  canvas: HTMLCanvasElement,
  width: number,
  height: number,
  theme: Theme,
): CanvasRenderingContext2D {
  const [across, down] = [width, height].map((length) => Math.max(Math.round(length), 1));
  if (canvas.width !== across || canvas.height !== down)
    [canvas.width, canvas.height] = [across, down];
  const context = canvas.getContext("2d", { alpha: false }) as CanvasRenderingContext2D;
  context.resetTransform();
  context.fillStyle = theme.paper;
  context.fillRect(0, 0, across, down);
  return context;
}

function paintHighlights(canvas: Canvas, { parts, wires }: Picture, highlights: Highlights): void {
  const { context, theme, side, area, scale } = canvas;
  const traced = highlights.traced.flatMap((index) => [
    ...parts[index].inputs,
    ...(parts[index].pins ?? [""]).map((_, pin) => ({ part: index, pin })),
  ]);
  const nets = new Set(traced.map(({ part, pin }) => `${part} ${pin}`));
  const lit = nets.size > 0 ? wires.filter((wire) => nets.has(`${wire.part} ${wire.pin}`)) : [];
  const ink = { stroke: theme.accent, width: Math.max(1.5, 1 / scale) };
  paintWires(
    canvas,
    lit.filter((wire) => isOn(side, wire) && wire.mark !== "removed"),
    ink,
  );

  const gap = Math.max(2, 1 / scale);
  context.lineWidth = Math.max(1, 1 / scale);
  context.fillStyle = theme.accent;
  for (const [group, isSelected] of [
    [highlights.named, false],
    [highlights.selected, true],
  ] as const) {
    context.setLineDash(isSelected ? [] : [3 / scale, 2 / scale]);
    for (const part of group.map((index) => parts[index])) {
      if (!overlaps(part, area)) continue;
      const box = [
        part.x - gap,
        part.y - gap,
        part.width + 2 * gap,
        part.height + 2 * gap,
      ] as const;
      context.strokeRect(...box);
      context.globalAlpha = 0.25;
      if (isSelected) context.fillRect(...box);
      context.globalAlpha = 1;
    }
  }
}
