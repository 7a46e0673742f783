// The bars above and below the picture.
import { colourOf } from "../../../common/drawing/paint";
import {
  isLogic,
  type Key,
  MARK_LEGEND,
  markClass,
  powerText,
} from "../../../common/drawing/picture";
import type { Colouring } from "../../../common/drawing/shading";
import { comparisonButtons } from "../comparison-buttons";
import { button, type Child, choice, counted, fill, html, iconButton } from "../dom";
import { call, opening } from "../host";
import { stepChange } from "./keyboard";
import { legendOf, overviewChart, swatch } from "./legend";
import { isDiff, type Schematic } from "./schematic";
import type { Search } from "./search";

const COLOURINGS: Record<Colouring, string> = {
  weight: "Weight",
  activity: "Activity",
  depth: "Depth",
  adders: "Adders",
  stage: "Stage",
};

const ICONS = {
  in: "M3 8h10M8 3v10",
  out: "M3 8h10",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  export: "M8 2v8M5 7l3 3 3-3M2.5 10.5v3h11v-3",
  next: "M8 2.5v11M4 9.5l4 4 4-4",
  previous: "M8 13.5v-11M4 6.5l4-4 4 4",
};

export class Controls {
  readonly toolbar: HTMLElement;
  readonly values = html("div", { class: "values", hidden: true });
  readonly overview = html("div", { class: "overview", hidden: true });
  readonly footer: HTMLElement;
  private readonly legend = html("div", { class: "legend" });
  private readonly status = html("span", { class: "status" });
  private readonly spoken = html("span", { class: "unseen", "aria-live": "polite" });
  private readonly slider = html("input", { type: "range", min: -1, value: -1, disabled: true });
  private readonly limit = html("output");
  private readonly folding: HTMLButtonElement;
  private readonly more: HTMLButtonElement;
  private readonly approximate: HTMLButtonElement;

  constructor(
    private readonly schematic: Schematic,
    search: Search,
  ) {
    const { stage, state, banner } = schematic;
    const { framing } = state;
    this.folding = button("", () =>
      schematic.load({ isUnfolded: !framing.isUnfolded, toggled: [] }),
    );
    this.more = button("Show More", () => schematic.load({ growth: (framing.growth ?? 0) + 1 }));
    this.approximate = button("Approximate…", () => schematic.approximate(), { class: "primary" });
    this.folding.hidden = this.more.hidden = this.approximate.hidden = true;
    this.toolbar = html(
      "div",
      { class: "toolbar", role: "toolbar" },
      search.element,
      ...(isDiff ? this.diffControls() : this.schematicControls()),
      html(
        "span",
        { class: "group end" },
        iconButton("Zoom Out (−)", ICONS.out, () => stage.zoomBy(1 / 1.4)),
        iconButton("Zoom In (+)", ICONS.in, () => stage.zoomBy(1.4)),
        iconButton("Fit (0)", ICONS.fit, () => stage.fit()),
        iconButton("Export Drawing…", ICONS.export, () => banner.guard(call("export", null))),
      ),
    );
    const decisions = opening.isProposal ? (["save", "apply"] as const) : [];
    const actions = isDiff
      ? comparisonButtons(["report", ...decisions], banner)
      : [this.folding, this.approximate];
    const end = html("span", { class: "group end" }, this.status, this.more, ...actions);
    this.footer = html("div", { class: "footer" }, this.legend, end, this.spoken);
  }

  update(): void {
    const { scene, shading, state, stage } = this.schematic;
    if (!scene) return;
    const legend = isDiff ? MARK_LEGEND : shading?.legend;
    const notice = shading?.notice && html("span", { class: "quiet" }, shading.notice);
    fill(this.legend, ...(legend ? legendOf(legend, scene.diff?.counts) : []), notice);

    const overview = scene.centre && (scene.diff ?? shading)?.overview;
    const hadFocus = this.overview.contains(document.activeElement);
    this.overview.hidden = !scene.centre;
    if (overview && legend) {
      const pick = (key: Key): void => void this.schematic.goTo(key, false);
      fill(this.overview, ...overviewChart(overview, legend, stage.current?.depth, pick));
      if (hadFocus) this.overview.querySelector("svg")?.focus();
    }

    const all = counted(scene.gates, "gate");
    const shown = scene.centre ? `${scene.picture.parts.filter(isLogic).length} of ${all}` : all;
    const { length } = state.selected;
    const selected = length > 0 ? `, ${length.toLocaleString("en-US")} selected` : "";
    this.status.textContent = isDiff && !scene.centre ? "" : shown + selected;
    this.approximate.hidden = length === 0;
    this.more.hidden = !scene.centre;
    this.folding.hidden = !scene.hasInstances;
    this.folding.textContent = state.framing.isUnfolded ? "Fold All" : "Unfold All";
    this.slider.disabled = shading?.weightBits === undefined;
    this.slider.max = String(shading?.weightBits ?? 0);
    this.showValues(scene.diff?.example);
    const { current } = stage;
    const mark = current?.mark ? `, ${MARK_LEGEND.labels[markClass(current)]}` : "";
    const speech = current ? `${current.name}, ${current.operator}${mark}` : "";
    if (this.spoken.textContent !== speech) this.spoken.textContent = speech;
  }

  private showValues(example: string | undefined): void {
    this.values.hidden = !example;
    fill(
      this.values,
      html("code", {}, example),
      swatch("var(--high)", "wire at 1"),
      swatch(colourOf("classes", 4), "value differs"),
      button("Hide Values", () => this.schematic.load({ input: undefined }), { class: "end" }),
    );
  }

  private schematicControls(): Child[] {
    const { schematic, slider, limit } = this;
    limit.value = "…";
    slider.addEventListener("input", () => {
      const belowPower = slider.valueAsNumber;
      limit.value = belowPower < 0 ? "…" : powerText(belowPower);
      slider.setAttribute("aria-valuetext", belowPower < 0 ? "off" : limit.value);
      if (belowPower < 0) schematic.select([], "replace");
      else schematic.selectBy({ belowPower });
    });
    const title = "Select the gates whose weight is below this";
    return [
      choice("Colour by", COLOURINGS, schematic.state.colouring, (value) => schematic.shade(value)),
      html("label", { class: "group", title }, "Weight below", slider, limit),
    ];
  }

  private diffControls(): Child[] {
    const { schematic } = this;
    const modes = { over: "Overlaid", beside: "Side by side" };
    const mode = schematic.state.isSideBySide ? "beside" : "over";
    return [
      choice("Arrangement", modes, mode, (value) => schematic.setSideBySide(value === "beside")),
      iconButton("Previous Change (P)", ICONS.previous, () => stepChange(schematic, -1)),
      iconButton("Next Change (N)", ICONS.next, () => stepChange(schematic, 1)),
      html("span", { class: "heading", title: opening.heading }, opening.heading),
    ];
  }
}
