// What a latch or a black box is called, and what it does.
import { quote } from "../runtime/errors";
import type { Box, LatchKind, Netlist } from "./netlist";

const KIND_TITLES: Record<LatchKind, string> = {
  re: "a rising-edge flip-flop",
  fe: "a falling-edge flip-flop",
  ah: "a latch that is open while its enable is high",
  al: "a latch that is open while its enable is low",
  as: "an asynchronous latch",
  global: "a flip-flop",
};

export function hasPin({ inputs }: Box, pin: string): boolean {
  return inputs.some(({ name }) => name === pin);
}

export function isOnImplicitClock(box: Box): boolean {
  return box.kind !== "blackbox" && box.kind !== "as" && !hasPin(box, "C");
}

export function drivenNets({ names }: Netlist, { outputs }: Box): string[] {
  return outputs.map(({ net }) => names[net + 1]);
}

export function labelOf(netlist: Netlist, box: Box): string {
  return quote(drivenNets(netlist, box)[0] ?? box.model);
}

/** In words, and the same exactly for boxes that behave alike, but for a black box's parameters. */
export function behaviourOf(box: Box): string {
  const { kind, model, init } = box;
  if (kind === "blackbox") return `the black box ${quote(model)}`;
  const has = (pin: string): boolean => hasPin(box, pin);
  const title = KIND_TITLES[kind === "re" && !has("C") ? "global" : kind];
  const overrides = [has("S") && "set", has("R") && "reset"].filter(Boolean).join(" and ");
  return [
    isOnImplicitClock(box) ? `${title} on the implicit clock` : title,
    ...(overrides ? [`with an asynchronous ${overrides}`] : []),
    // BLIF's "don't care" and "unknown" both promise nothing.
    init < 2 ? `that starts at ${init}` : "that has no start value",
  ].join(" ");
}

export function instancesByModel(boxes: Box[]): Map<string, Box[]> {
  const models = new Map<string, Box[]>();
  for (const box of boxes.filter(({ kind }) => kind === "blackbox"))
    if (!models.get(box.model)?.push(box)) models.set(box.model, [box]);
  return models;
}
