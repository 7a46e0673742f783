// Average error against energy, for each scheme of supplies.
import { scaleLinear, scaleSymlog } from "d3-scale";
import { percent, SCHEME_TITLES } from "../../../common/arithmetic/voltage-tables";
import {
  type AllocationRequest,
  type Allocations,
  type Scheme,
  SCHEMES,
  type Tradeoff,
} from "../../../common/arithmetic/voltages";
import { svg } from "../dom";

const [WIDTH, HEIGHT] = [760, 300];
const PLOT = { left: 80, right: WIDTH - 150, top: 10, bottom: HEIGHT - 44 };
const MOST_TICKS = 8;

function upright(x: number, kind: string): SVGElement {
  return svg("line", { class: kind, x1: x, x2: x, y1: PLOT.top, y2: PLOT.bottom });
}

function level(y: number, kind: string): SVGElement {
  return svg("line", { class: kind, x1: PLOT.left, x2: PLOT.right, y1: y, y2: y });
}

/** Each curve is a staircase, since more energy only helps once it brings another carry in time. */
export function energyChart({ energy, error }: AllocationRequest, result: Allocations): SVGElement {
  const { left, right, top, bottom } = PLOT;
  const points = SCHEMES.flatMap((scheme) => result.curves[scheme]);
  const ticks = errorTicks(points.map(({ averageError }) => Number(averageError)));
  const x = scaleLinear([result.curves.optimized[0].energy, 1], [left, right]).nice();
  const y = scaleSymlog([ticks[0], ticks[ticks.length - 1]], [bottom, top]);
  const yOf = ({ averageError }: Tradeoff): number => y(Number(averageError));

  const series = (scheme: Scheme, place: number): SVGElement => {
    const [first, ...others] = result.curves[scheme];
    const steps = others.map((point) => `H${x(point.energy)}V${yOf(point)}`).join("");
    const chosen = result[scheme];
    const label = `${SCHEME_TITLES[scheme]}: ${chosen.averageError} at ${percent(chosen.energy)}`;
    const legend = top + 12 + 20 * place;
    return svg(
      "g",
      { class: scheme },
      svg("path", { d: `M${x(first.energy)} ${yOf(first)}${steps}H${x(1)}` }),
      svg("circle", { cx: x(chosen.energy), cy: yOf(chosen), r: 4.5 }, svg("title", {}, label)),
      svg("path", { d: `M${right + 16} ${legend}h28` }),
      svg("text", { x: right + 50, y: legend + 4 }, SCHEME_TITLES[scheme]),
    );
  };

  const centred = { "text-anchor": "middle" };
  const energyAxis = x
    .ticks(MOST_TICKS)
    .flatMap((tick) => [
      upright(x(tick), "grid"),
      svg("text", { ...centred, x: x(tick), y: bottom + 18 }, percent(tick)),
    ]);
  const errorAxis = ticks.flatMap((tick) => [
    level(y(tick), "grid"),
    svg(
      "text",
      { x: left - 8, y: y(tick) + 4, "text-anchor": "end" },
      tick < 1e6 ? String(tick) : tick.toExponential(),
    ),
  ]);
  const target =
    energy === undefined
      ? level(y.copy().clamp(true)(error ?? 0), "target")
      : upright(x(energy), "target");
  return svg(
    "svg",
    {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": "Average error against energy",
    },
    ...energyAxis,
    ...errorAxis,
    svg(
      "text",
      { ...centred, x: (left + right) / 2, y: HEIGHT - 6 },
      "energy, as a share of that at the highest voltage",
    ),
    svg(
      "text",
      { ...centred, transform: `translate(14 ${(top + bottom) / 2}) rotate(-90)` },
      "average error",
    ),
    target,
    ...SCHEMES.map(series).reverse(),
  );
}

/** Powers of ten round the errors, from 0 if one is under 1. */
function errorTicks(errors: number[]): number[] {
  const [least, most] = [Math.min(...errors), Math.max(...errors, 1)];
  const lowest = Math.floor(Math.log10(Math.max(least, 1)));
  const decades = Math.floor(Math.log10(most)) + 1 - lowest;
  const stride = Math.ceil(decades / MOST_TICKS);
  const powers = Array.from({ length: Math.ceil(decades / stride) + 1 }, (_, step) =>
    Number(`1e${lowest + step * stride}`),
  );
  return least < 1 ? [0, ...powers] : powers;
}
