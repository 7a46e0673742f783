import { scaleLinear } from "d3-scale";
import type { Axis, OperandMap } from "../../../common/drawing/operand-map";
import { brief, counted, html } from "../dom";

/** Viridis, whose lightness rises evenly, so that it reads the same with any colour vision. */
const RAMP = ["#440154", "#3b528b", "#21918c", "#5ec962", "#fde725"];

const valueAt = ({ least, step }: Axis, cell: number): bigint =>
  BigInt(least) + BigInt(step) * BigInt(cell);

function spanText(axis: Axis, cell: number): string {
  const [from, to] = [valueAt(axis, cell), valueAt(axis, cell + 1) - 1n];
  return from === to
    ? `${axis.name}=${from}`
    : `${axis.name}=${brief(Number(from))}…${brief(Number(to))}`;
}

function axisLabels(axis: Axis, side: string): HTMLElement {
  const [least, most] = [valueAt(axis, 0), valueAt(axis, axis.cells) - 1n].map((end) =>
    brief(Number(end)),
  );
  const name = html("strong", {}, axis.name);
  return html(
    "div",
    { class: `axis ${side}` },
    html("span", {}, least),
    name,
    html("span", {}, most),
  );
}

/** `show` is given the operands of a clicked cell, where a cell is a single input. */
export function heatMap(
  map: OperandMap,
  show: (input: Record<string, string>) => void,
): HTMLElement {
  const { x, y, means, inputsEach, isExhaustive } = map;
  const most = means.reduce((largest, mean) => Math.max(largest, mean), 0);
  const colour = scaleLinear(
    RAMP.map((_, stop) => (stop * (most || 1)) / (RAMP.length - 1)),
    RAMP,
  );
  const label = `The error over ${x.name} and ${y.name}. The arrow keys read its cells.`;
  const canvas = html("canvas", {
    width: x.cells,
    height: y.cells,
    tabindex: 0,
    role: "img",
    "aria-label": label,
  });
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  means.forEach((mean, cell) => {
    context.fillStyle = colour(mean);
    context.fillRect(cell % x.cells, y.cells - 1 - Math.floor(cell / x.cells), 1, 1);
  });

  const isSingle = inputsEach === 1;
  const each = `${isExhaustive ? "all" : "a sample of"} ${counted(inputsEach, "input")}`;
  const method = isSingle
    ? "Each cell is one input. Click it to see its values on the schematic."
    : `Each cell is the mean over ${each}.`;
  const readout = html("p", { class: "quiet", "aria-live": "polite" }, method);
  const marker = html("div", { class: "marker", hidden: true });
  let [column, row] = [0, 0];
  const point = (across: number, up: number): void => {
    column = Math.min(Math.max(Math.floor(across), 0), x.cells - 1);
    row = Math.min(Math.max(Math.floor(up), 0), y.cells - 1);
    const error = `${isSingle ? "error" : "mean error"} ${brief(means[row * x.cells + column])}`;
    readout.textContent = `${spanText(x, column)} ${spanText(y, row)}: ${error}`;
    marker.hidden = false;
    marker.style.left = `${((column + 0.5) / x.cells) * 100}%`;
    marker.style.bottom = `${((row + 0.5) / y.cells) * 100}%`;
  };
  const choose = (): void => {
    if (isSingle) show({ [x.name]: String(valueAt(x, column)), [y.name]: String(valueAt(y, row)) });
  };
  canvas.addEventListener("pointermove", ({ offsetX, offsetY }) =>
    point((offsetX / canvas.clientWidth) * x.cells, (1 - offsetY / canvas.clientHeight) * y.cells),
  );
  canvas.addEventListener("pointerleave", () => {
    readout.textContent = method;
    marker.hidden = true;
  });
  canvas.addEventListener("click", choose);
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[
      event.key
    ];
    if (event.key === "Enter") choose();
    if (!step) return;
    event.preventDefault();
    point(column + step[0], row + step[1]);
  });

  const ramp = html("div", { class: "ramp" });
  ramp.style.background = `linear-gradient(to top, ${RAMP.join()})`;
  const scale = html(
    "div",
    { class: "axis scale" },
    html("span", {}, "0"),
    html("span", {}, brief(most)),
  );
  const plot = html("div", { class: "plot" }, canvas, marker);
  const grid = html(
    "div",
    { class: "heat-map" },
    axisLabels(y, "upright"),
    plot,
    ramp,
    scale,
    axisLabels(x, "level"),
  );
  return html("div", {}, grid, readout);
}
