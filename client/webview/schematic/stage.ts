import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity, type ZoomTransform } from "d3-zoom";
import { isOn, type Side } from "../../../common/drawing/paint";
import type { Box, Picture, PlacedPart } from "../../../common/drawing/picture";
import { fill, html } from "../dom";
import { currentTheme, overlaps } from "./painter";
import { type Content, type Highlights, Pane } from "./pane";

/** A translation and a scale. */
export type View = [number, number, number];

const SCALES = { least: 0.01, readable: 1.1, mostFitted: 1.6, most: 8 };
const TITLES: Record<Side, string | undefined> = {
  exact: "Exact",
  approximate: "Approximate",
  both: undefined,
};

/** The panes of a picture, which pan and zoom together. */
export class Stage {
  readonly element = html("div", { class: "stage", tabindex: 0, role: "application" });
  highlights: Highlights = { selected: [], named: [], traced: [] };
  /** The part that the keyboard acts on. */
  current?: PlacedPart;
  private panes: Pane[] = [];
  private content?: Content;
  private transform = zoomIdentity;
  /** Until the user moves the picture, it keeps fitting the panel. */
  private isFitted = true;
  private frame?: number;
  private readonly gestures = zoom<HTMLElement, unknown>()
    .scaleExtent([SCALES.least, SCALES.most])
    .clickDistance(4)
    .filter(
      (event: MouseEvent) =>
        event.type === "wheel" || !(event.button || event.shiftKey || event.ctrlKey),
    )
    .on("zoom", ({ transform, sourceEvent }: D3ZoomEvent<HTMLElement, unknown>) => {
      if (sourceEvent) this.moveTo(transform);
    });

  /** `onMove` is given the view, or nothing while the picture is fitted. */
  constructor(private readonly onMove: (view: View | undefined) => void) {
    new ResizeObserver(() => this.arrange()).observe(this.element);
    const themed = new MutationObserver(() => this.content && this.colour(this.content.fills));
    themed.observe(document.documentElement, { attributes: true });
    themed.observe(document.body, { attributeFilter: ["class"] });
  }

  get picture(): Picture | undefined {
    return this.content?.picture;
  }

  setSides(sides: Side[]): void {
    this.panes = sides.map((side) => new Pane(side, TITLES[side], () => this.redraw()));
    fill(this.element, ...this.panes.map(({ element }) => element));
    for (const { element } of this.panes)
      select(element).call(this.gestures).on("dblclick.zoom", null);
    this.arrange();
  }

  /** `anchor` is one part in the old picture and in the new, which then stays where it is. */
  show(picture: Picture, fills: Content["fills"], anchor?: [Box, Box]): void {
    this.content = { picture, fills, theme: currentTheme() };
    if (anchor && !this.isFitted)
      this.transform = this.transform.translate(
        anchor[0].x - anchor[1].x,
        anchor[0].y - anchor[1].y,
      );
    this.arrange();
  }

  colour(fills: Content["fills"]): void {
    if (this.content) this.content = { ...this.content, fills, theme: currentTheme() };
    this.redraw();
  }

  restore([x, y, scale]: View): void {
    this.moveTo(zoomIdentity.translate(x, y).scale(scale));
  }

  fit(): void {
    if (!this.picture) return;
    const { width, height } = this.picture;
    const [across, down] = this.panes[0].size;
    const scale = Math.min(across / width, down / height, SCALES.mostFitted) || SCALES.least;
    this.moveTo(this.centred({ x: 0, y: 0, width, height }, scale), true);
  }

  zoomBy(factor: number): void {
    const [x, y] = this.transform.invert(
      this.panes[0].size.map((size) => size / 2) as [number, number],
    );
    const scale = Math.min(Math.max(this.transform.k * factor, SCALES.least), SCALES.most);
    this.moveTo(this.centred({ x, y, width: 0, height: 0 }, scale));
  }

  panBy(x: number, y: number): void {
    this.moveTo(this.transform.translate(x / this.transform.k, y / this.transform.k));
  }

  /** Brings a part into sight, and if asked, close enough to be read. */
  reveal(part: Box, isToBeRead: boolean): void {
    const scale = Math.max(this.transform.k, isToBeRead ? SCALES.readable : 0);
    const [width, height] = this.panes[0].size;
    const isInSight = overlaps(
      this.onScreen(part),
      { x: 0, y: 0, width, height },
      this.isFitted ? 0 : -30,
    );
    if (!isInSight || scale !== this.transform.k) this.moveTo(this.centred(part, scale));
  }

  /** A box of the picture in the pixels of a pane. */
  onScreen({ x, y, width, height }: Box): Box {
    const { k } = this.transform;
    const [left, top] = this.transform.apply([x, y]);
    return { x: left, y: top, width: width * k, height: height * k };
  }

  /** The parts that a box of the window touches, in the pane where `event` took place. */
  partsIn(box: Box, event: Event, slack = 0): number[] {
    const pane = this.panes.find(({ element }) => element.contains(event.target as Node));
    if (!pane || !this.picture) return [];
    const { left, top } = pane.element.getBoundingClientRect();
    const inPane = { ...box, x: box.x - left, y: box.y - top };
    return this.picture.parts.flatMap((part, index) =>
      isOn(pane.side, part) && overlaps(this.onScreen(part), inPane, slack) ? [index] : [],
    );
  }

  partAt(event: MouseEvent): number | undefined {
    const point = { x: event.clientX, y: event.clientY, width: 0, height: 0 };
    return this.partsIn(point, event).at(0) ?? this.partsIn(point, event, 4).at(0);
  }

  redraw(): void {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = undefined;
      if (!this.content) return;
      for (const pane of this.panes) {
        pane.draw(this.content, this.transform, this.highlights);
        this.placeRing(pane);
      }
      this.element.dataset.parts = String(this.content.picture.parts.length);
    });
  }

  private placeRing({ ring }: Pane): void {
    ring.hidden = !this.current;
    if (!this.current) return;
    const { x, y, width, height } = this.onScreen(this.current);
    ring.dataset.name = this.current.name;
    const pixels = { left: x - 5, top: y - 2, width: width + 10, height: height + 4 };
    for (const [name, value] of Object.entries(pixels)) ring.style.setProperty(name, `${value}px`);
  }

  /** Two panes lie in the direction that shows the picture larger. */
  private arrange(): void {
    if (!this.picture) return;
    const { clientWidth, clientHeight } = this.element;
    const isStacked = clientWidth / clientHeight < this.picture.width / this.picture.height;
    this.element.classList.toggle("stacked", isStacked);
    if (this.isFitted) this.fit();
    else this.moveTo(this.transform);
  }

  private centred({ x, y, width, height }: Box, scale: number): ZoomTransform {
    const [across, down] = this.panes[0].size;
    const middle = zoomIdentity.translate(across / 2, down / 2).scale(scale);
    return middle.translate(-x - width / 2, -y - height / 2);
  }

  private moveTo(transform: ZoomTransform, isFitted = false): void {
    [this.transform, this.isFitted] = [transform, isFitted];
    // d3-zoom keeps each element's transform in this property.
    for (const { element } of this.panes) select(element).property("__zoom", transform);
    this.onMove(isFitted ? undefined : [transform.x, transform.y, transform.k]);
    this.redraw();
  }
}
