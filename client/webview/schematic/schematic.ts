// The state of a schematic or a visual diff, and all that changes it.
import { colourOf } from "../../../common/drawing/paint";
import {
  gatesIn,
  indexByKey,
  type Key,
  keyOf,
  type PlacedPart,
} from "../../../common/drawing/picture";
import type { Framing, Scene, SelectionQuery } from "../../../common/drawing/scene";
import type { Colouring, Shading } from "../../../common/drawing/shading";
import { Banner } from "../banner";
import { call, keptState, latest, opening } from "../host";
import { Stage, type View } from "./stage";

export interface State {
  framing: Framing;
  colouring: Colouring;
  isSideBySide: boolean;
  view?: View;
  current?: Key;
  /** Gates by name. They need not be in the picture. */
  selected: string[];
}

const KEEP_MS = 200;

export const isDiff = opening.kind === "diff";

export class Schematic {
  readonly state: State;
  readonly banner = new Banner();
  readonly stage: Stage;
  scene?: Scene;
  shading?: Shading;
  /** Called when anything that the controls show has changed. */
  onChange = (): void => {};
  private index = new Map<Key, number>();
  private named: Key[] = [];
  private hovered?: number;
  private readonly keep: () => void;
  private readonly ask = {
    scene: latest("scene"),
    shading: latest("shading"),
    select: latest("select"),
  };

  constructor() {
    const framing = { input: opening.input };
    const { state, keep } = keptState<State>({
      framing,
      colouring: "weight",
      isSideBySide: false,
      selected: [],
    });
    let timer: number | undefined;
    this.state = state;
    this.keep = (): void => {
      clearTimeout(timer);
      timer = window.setTimeout(keep, KEEP_MS);
    };
    const { view } = state;
    this.stage = new Stage((moved) => {
      state.view = moved;
      this.keep();
    });
    this.setSideBySide(state.isSideBySide);
    if (view) this.stage.restore(view);
  }

  get parts(): PlacedPart[] {
    return this.scene?.picture.parts ?? [];
  }

  partOf(key: Key | undefined): PlacedPart | undefined {
    const place = key && this.index.get(key);
    return place === undefined
      ? this.parts.find(({ refers }) => key && refers === key)
      : this.parts[place];
  }

  /** Lays the circuit out afresh. If that fails the old picture stays, with the reason above it. */
  async load(change: Partial<Framing> = {}): Promise<void> {
    Object.assign(this.state.framing, change);
    this.banner.wait("Laying out the circuit…", !this.scene);
    try {
      this.take(await this.ask.scene(this.state.framing));
    } catch (error) {
      const consequence = this.scene && "This is the last picture that could be drawn.";
      return this.banner.fail(error as Error, () => this.load(), consequence);
    }
    this.banner.clear();
    void this.shade();
  }

  async shade(colouring = this.state.colouring): Promise<void> {
    this.state.colouring = colouring;
    const { scene } = this;
    if (isDiff || !scene) return;
    const wish = {
      colouring,
      groups: this.parts.map(gatesIn),
      withOverview: Boolean(scene.centre),
    };
    // Whatever stops the shading stops the next layout too, which then says why.
    const shading = await this.ask.shading(wish).catch(() => undefined);
    if (!shading || scene !== this.scene) return;
    this.shading = shading;
    this.stage.colour(this.fills());
    this.update();
  }

  setSideBySide(isSideBySide: boolean): void {
    this.state.isSideBySide = isSideBySide;
    this.stage.setSides(isSideBySide ? ["exact", "approximate"] : ["both"]);
    this.keep();
  }

  /** Makes a part the current one, moving the cone to it if it is not in the picture. */
  async goTo(key: Key, isToBeRead: boolean): Promise<void> {
    this.state.current = key;
    const isOutside = this.scene?.centre !== undefined && !this.index.has(key);
    if (isOutside) await this.load({ focus: key, expanded: [], growth: 0 });
    if (isOutside) this.stage.fit();
    const part = this.partOf(this.state.current);
    if (part) this.stage.reveal(part, isToBeRead && !isOutside);
    this.update();
  }

  /** The editor's cursor stands on these nets. */
  follow(keys: Key[]): void {
    this.named = keys;
    const { current } = this.state;
    const key = current && keys.includes(current) ? current : keys.at(0);
    if (key) return void this.goTo(key, false);
    this.state.current = undefined;
    this.update();
  }

  /** Makes a part the current one, and shows its line in the editor. */
  visit(part: PlacedPart): void {
    this.named = [];
    this.state.current = keyOf(part);
    this.update();
    if (!isDiff) call("reveal", keyOf(part)).catch(() => {});
  }

  hover(place: number | undefined): void {
    this.hovered = place;
    this.highlight();
  }

  select(gates: string[], how: "replace" | "add" | "toggle"): void {
    if (isDiff) return;
    const selected = new Set(how === "replace" ? [] : this.state.selected);
    const removes = how === "toggle" && gates.every((gate) => selected.has(gate));
    for (const gate of gates) selected[removes ? "delete" : "add"](gate);
    this.state.selected = [...selected];
    this.update();
  }

  selectBy(query: SelectionQuery): void {
    this.banner.guard(this.ask.select(query).then((gates) => this.select(gates, "replace")));
  }

  /** The cone of the selection if the current part is in it, and else of that part. */
  selectCone(cone: "fan-in" | "fan-out"): void {
    const { current, selected } = this.state;
    const part = this.partOf(current);
    const own = part ? gatesIn(part) : [];
    const gates = !part || selected.includes(own[0]) ? selected : own;
    const of = gates.map((name): Key => `net:${name}`);
    if (!isDiff) this.selectBy({ cone, of: of.length > 0 || !current ? of : [current] });
  }

  approximate(): void {
    if (this.state.selected.length > 0) this.banner.guard(call("approximate", this.state.selected));
  }

  /** Unfolds an instance, or shows the neighbours of a part of a cone. */
  open(part: PlacedPart): void {
    this.state.current = keyOf(part);
    const { expanded = [] } = this.state.framing;
    if (part.shape === "instance") this.toggle(part.name, `net:${part.gates?.[0]}`);
    else if (this.scene?.centre) void this.load({ expanded: [...expanded, keyOf(part)] });
  }

  fold({ owner }: PlacedPart): void {
    if (owner) this.toggle(owner, this.state.current);
  }

  private toggle(path: string, current: Key | undefined): void {
    const toggled = new Set(this.state.framing.toggled);
    if (!toggled.delete(path)) toggled.add(path);
    this.state.current = current;
    void this.load({ toggled: [...toggled] });
  }

  private take(scene: Scene): void {
    const { current, framing } = this.state;
    const before = this.partOf(current);
    // The old colours stand until the new ones are known, so that typing does not make them blink.
    const { shading, index } = this;
    const levels =
      shading &&
      scene.picture.parts.map((part) => shading.classes[index.get(keyOf(part)) ?? -1] ?? -1);
    this.shading = shading && levels && { ...shading, classes: levels, adders: undefined };
    this.scene = scene;
    this.index = indexByKey(this.parts);
    this.hovered = undefined;
    framing.focus = scene.centre;
    if (scene.centre) this.state.current ??= scene.centre;
    else this.state.selected = this.state.selected.filter((name) => this.index.has(`net:${name}`));
    const after = this.partOf(current);
    this.stage.show(scene.picture, this.fills(), before && after && [before, after]);
    this.update();
  }

  private fills(): (string | undefined)[] {
    const { shading } = this;
    return shading?.classes.map((level) => colourOf(shading.legend.scale, level)) ?? [];
  }

  private highlight(): void {
    const placesOf = (keys: Key[]): number[] => [
      ...new Set(keys.flatMap((key) => this.index.get(key) ?? [])),
    ];
    const current = (this.stage.current = this.partOf(this.state.current));
    const traced = this.hovered ?? (current ? this.parts.indexOf(current) : -1);
    const adders = this.shading?.adders ?? [];
    const sameAdder = adders.flatMap((adder, place) =>
      adder >= 0 && adder === adders[traced] ? [place] : [],
    );
    this.stage.highlights = {
      selected: placesOf(this.state.selected.map((name): Key => `net:${name}`)),
      named: this.named.length > 1 ? placesOf(this.named) : sameAdder,
      traced: traced < 0 ? [] : [traced],
    };
    this.stage.redraw();
  }

  private update(): void {
    this.highlight();
    this.keep();
    this.onChange();
  }
}
