// The mouse on the picture: hovering, clicking, dragging a box, and the context menu.
import { gatesIn, keyOf, type PlacedPart } from "../../../common/drawing/picture";
import { html } from "../dom";
import { opening } from "../host";
import { isDiff, type Schematic } from "./schematic";
import type { Tooltip } from "./tooltip";

export function listenToPointer(schematic: Schematic, tooltip: Tooltip): void {
  const { stage, state } = schematic;
  const { element } = stage;
  const partAt = (event: MouseEvent): PlacedPart | undefined =>
    schematic.parts[stage.partAt(event) ?? -1];
  let hovered: number | undefined;
  let isAfterBox = false;

  const hover = (place: number | undefined, event: MouseEvent): void => {
    if (place === hovered) return;
    schematic.hover((hovered = place));
    element.classList.toggle("pointing", place !== undefined);
    if (place === undefined) tooltip.hide();
    else tooltip.show(schematic.parts[place], event.clientX, event.clientY);
  };
  element.addEventListener("pointermove", (event) =>
    hover(event.buttons ? undefined : stage.partAt(event), event),
  );
  element.addEventListener("pointerleave", (event) => hover(undefined, event));
  element.addEventListener("wheel", (event) => hover(undefined, event), {
    capture: true,
    passive: true,
  });

  element.addEventListener("pointerdown", (event) => {
    tooltip.hide();
    isAfterBox = false;
    if (event.shiftKey && event.button === 0 && !isDiff)
      dragBox(schematic, event, () => (isAfterBox = true));
  });
  element.addEventListener("click", (event) => {
    if (isAfterBox) return;
    const part = partAt(event);
    const toggles = event.ctrlKey || event.metaKey || event.shiftKey;
    if (part) schematic.visit(part);
    schematic.select(part ? gatesIn(part) : [], toggles ? "toggle" : "replace");
  });
  element.addEventListener("dblclick", (event) => {
    const part = partAt(event);
    if (part) schematic.open(part);
  });

  // The editor builds its menu from this attribute, once the event has bubbled up.
  element.addEventListener("contextmenu", (event) => {
    const isByKey = event.target === element;
    const part = isByKey ? stage.current : partAt(event);
    if (part) {
      const gates = gatesIn(part);
      const isInSelection = gates.length > 0 && state.selected.includes(gates[0]);
      state.current = keyOf(part);
      schematic.select(isInSelection ? [] : gates, isInSelection ? "add" : "replace");
    }
    element.dataset.vscodeContext = JSON.stringify({
      preventDefaultContextMenuItems: true,
      panelId: opening.id,
      inexactHasSelection: state.selected.length > 0,
      inexactHasCone: !isDiff && (part !== undefined || state.selected.length > 0),
      inexactCanExpand: Boolean(schematic.scene?.centre) && part !== undefined && !part.gates,
      inexactCanUnfold: part?.shape === "instance",
      inexactCanFold: part?.owner !== undefined,
    });
  });
}

/** Adds the gates in a dragged box to the selection. */
function dragBox(schematic: Schematic, start: PointerEvent, onBox: () => void): void {
  const frame = html("div", { class: "box" });
  const dragging = new AbortController();
  const boxTo = ({ clientX, clientY }: PointerEvent): DOMRect => {
    const [x, y] = [Math.min(start.clientX, clientX), Math.min(start.clientY, clientY)];
    return new DOMRect(x, y, Math.abs(clientX - start.clientX), Math.abs(clientY - start.clientY));
  };
  const move = (event: PointerEvent): void => {
    const box = boxTo(event);
    for (const side of ["left", "top", "width", "height"] as const)
      frame.style[side] = `${box[side]}px`;
    document.body.append(frame);
  };
  const end = (event: PointerEvent): void => {
    dragging.abort();
    frame.remove();
    const { x, y, width, height } = boxTo(event);
    if (event.type === "pointercancel" || width + height < 6) return;
    onBox();
    const places = schematic.stage.partsIn({ x, y, width, height }, start);
    schematic.select(
      places.flatMap((place) => gatesIn(schematic.parts[place])),
      "add",
    );
  };
  (start.target as Element).setPointerCapture(start.pointerId);
  window.addEventListener("pointermove", move, dragging);
  window.addEventListener("pointerup", end, dragging);
  window.addEventListener("pointercancel", end, dragging);
}
