import { keyOf, MARK_LEGEND, markClass, type Part } from "../../../common/drawing/picture";
import { type Child, counted, fill, html } from "../dom";
import { call, opening } from "../host";

const DELAY_MS = 300;

/** The hover of a part: the editor's own for a net, and else what the picture knows. */
export class Tooltip {
  readonly element = html("div", { class: "tooltip", role: "tooltip", hidden: true });
  private timer?: number;
  private turn = 0;

  hide(): void {
    clearTimeout(this.timer);
    this.turn++;
    this.element.hidden = true;
  }

  /** Beside a point of the window. */
  show(part: Part, x: number, y: number): void {
    this.hide();
    const { turn, element } = this;
    this.timer = window.setTimeout(async () => {
      const isNet = opening.kind === "schematic" && part.shape !== "instance";
      const markup = isNet && (await call("explain", keyOf(part)).catch(() => null));
      if (turn !== this.turn) return;
      if (markup) element.innerHTML = markup;
      else fill(element, ...describe(part));
      element.hidden = false;
      element.style.left = "0";
      const { width, height } = element.getBoundingClientRect();
      const top = y + 18 + height < innerHeight ? y + 18 : y - 18 - height;
      element.style.left = `${Math.max(Math.min(x - 20, innerWidth - width - 4), 4)}px`;
      element.style.top = `${Math.max(top, 4)}px`;
    }, DELAY_MS);
  }
}

function describe(part: Part): Child[] {
  const { name, shape, operator, gates, mark, after, value } = part;
  const line = (...children: Child[]): Child => html("p", {}, ...children);
  const kind = shape === "input" || shape === "output" ? shape : operator || "net";
  const isOther = after && (after.name !== name || after.operator !== operator);
  const values = [
    value !== undefined && `exact ${value}`,
    after?.value !== undefined && `approximate ${after.value}`,
  ];
  return [
    line(html("code", {}, name), " · ", html("strong", {}, kind)),
    gates && line(`${counted(gates.length, "gate")}. Double-click to unfold.`),
    mark && line(`This gate is ${MARK_LEGEND.labels[markClass(part)]}.`),
    isOther &&
      line("In the approximate circuit: ", html("code", {}, after.name), ` · ${after.operator}`),
    values.some(Boolean) && line(`Value: ${values.filter(Boolean).join(", ")}`),
  ];
}
