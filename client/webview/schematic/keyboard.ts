// The keyboard on the picture.
import { gatesIn, keyOf, type PlacedPart } from "../../../common/drawing/picture";
import type { Schematic } from "./schematic";
import type { Search } from "./search";
import type { Tooltip } from "./tooltip";

export const KEY_HELP =
  "Arrows walk along the wires, and pan with Shift. Enter shows the line, Space selects, " +
  "I and O select the fan-in and fan-out cones, A approximates the selection, H shows the hover, " +
  "E expands, F folds. Plus and minus zoom, 0 fits, slash finds.";

const DIRECTIONS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const PAN_PIXELS = 80;

/** Sideways, the nearest part that is wired to this one. Up or down, the nearest in its column. */
function neighbour(
  parts: PlacedPart[],
  from: PlacedPart,
  [x, y]: [number, number],
): PlacedPart | undefined {
  const place = parts.indexOf(from);
  const isCandidate = (part: PlacedPart, index: number): boolean => {
    if (x < 0) return from.inputs.some((lead) => lead.part === index);
    if (x > 0) return part.inputs.some((lead) => lead.part === place);
    return (
      Math.sign(part.y - from.y) === y &&
      part.x < from.x + from.width &&
      from.x < part.x + part.width
    );
  };
  const distance = (part: PlacedPart): number => Math.hypot(part.x - from.x, part.y - from.y);
  return parts.filter(isCandidate).sort((a, b) => distance(a) - distance(b))[0];
}

/** Moves to the next or the previous change of a diff. */
export function stepChange(schematic: Schematic, step: 1 | -1): void {
  const changes = schematic.scene?.diff?.changes ?? [];
  const at = changes.findIndex((key) => key === schematic.state.current);
  const next = changes.at(at < 0 ? Math.min(step, 0) : (at + step) % changes.length);
  if (next) void schematic.goTo(next, true);
}

export function listenToKeyboard(schematic: Schematic, search: Search, tooltip: Tooltip): void {
  const { stage } = schematic;
  const withPart = (act: (part: PlacedPart) => void) => (): void =>
    stage.current && act(stage.current);
  const actions: Record<string, (() => void) | undefined> = {
    "+": () => stage.zoomBy(1.4),
    "=": () => stage.zoomBy(1.4),
    "-": () => stage.zoomBy(1 / 1.4),
    "0": () => stage.fit(),
    "/": () => search.focus(),
    i: () => schematic.selectCone("fan-in"),
    o: () => schematic.selectCone("fan-out"),
    a: () => schematic.approximate(),
    n: () => stepChange(schematic, 1),
    p: () => stepChange(schematic, -1),
    escape: () => schematic.select([], "replace"),
    enter: withPart((part) => schematic.visit(part)),
    " ": withPart((part) => schematic.select(gatesIn(part), "toggle")),
    e: withPart((part) => schematic.open(part)),
    f: withPart((part) => schematic.fold(part)),
    h: withPart((part) => {
      const { x, y, height } = stage.onScreen(part);
      tooltip.show(part, x, stage.element.getBoundingClientRect().top + y + height);
    }),
  };
  const walk = (direction: [number, number]): void => {
    const next = stage.current
      ? neighbour(schematic.parts, stage.current, direction)
      : schematic.parts.at(0);
    if (next) void schematic.goTo(keyOf(next), true);
  };

  stage.element.addEventListener("blur", () => tooltip.hide());
  stage.element.addEventListener("keydown", (event) => {
    const [direction, action] = [DIRECTIONS[event.key], actions[event.key.toLowerCase()]];
    if (event.ctrlKey || event.metaKey || event.altKey || !(direction || action)) return;
    event.preventDefault();
    tooltip.hide();
    if (!direction) action?.();
    else if (event.shiftKey) stage.panBy(-direction[0] * PAN_PIXELS, -direction[1] * PAN_PIXELS);
    else walk(direction);
  });
  document.addEventListener("keydown", (event) => {
    if ((event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "f") search.focus();
  });
}
