import { type Diagnostics, ReadFault } from "../../formats/diagnostics";
import { type Drivers, inputsOf } from "./drivers";
import type { Places } from "./places";
import { Bit, type Cell, FIRST_NET, type Rtlil, type Signal } from "./rtlil";

/**
 * Decides each `===` and `!==` that has an x or a z on one side. A signal is 0 or 1, so it never equals
 * one. Yosys would take the x as a value of its choice. It must be called before `repair`.
 */
export function decideIdentities(
  design: Rtlil,
  drivers: Drivers,
  places: Places,
  warnings: Diagnostics,
): void {
  const isUnknown = (bit: number): boolean => bit === Bit.X || bit === Bit.Z;
  const settled = (bit: number): number => (drivers.isUndriven(bit) ? Bit.Z : drivers.rootOf(bit));
  // A label that is written with an x is gone by now, but one can still come from a parameter.
  const label = design.cells.find(
    ({ type, name, pins }) => type === "$eq" && name.includes("$procmux") && pins.B.some(isUnknown),
  );
  if (label) {
    const message = `A label of this case has an x or a z that is no wildcard, so it never matches. Remove the label, or use casez or casex.`;
    throw new ReadFault("unsupported", places.of(label.src), message);
  }
  for (const cell of design.cells.filter(({ type }) => type === "$eqx" || type === "$nex")) {
    const [a, b] = [cell.pins.A.map(settled), cell.pins.B.map(settled)];
    if (![...a, ...b].some(isUnknown)) continue;
    const signals = [...a, ...b].filter((bit) => bit >= FIRST_NET);
    const place = places.ofCell(cell, /^[=!]==$/);
    const mayFloat = (cell: Cell): boolean =>
      cell.type === "$tribuf" ||
      inputsOf(cell).some(([, bits]) => bits.map(settled).includes(Bit.Z));
    const floating = drivers.coneOf(signals).find(mayFloat);
    if (floating) throw places.threeState(floating.src);
    const width = Math.max(a.length, b.length);
    const at = (bits: Signal, index: number): number =>
      bits[index] ?? (cell.parameters.A_SIGNED?.endsWith("1") ? bits[bits.length - 1] : Bit.Zero);
    const pairs = Array.from({ length: width }, (_, index) => [at(a, index), at(b, index)]);
    const differs = pairs.some(
      ([one, other]) => one !== other && (isUnknown(one) || isUnknown(other)),
    );
    const known = differs
      ? [[Bit.Zero, Bit.One]]
      : [[Bit.Zero, Bit.Zero], ...pairs.filter(([one]) => !isUnknown(one))];
    cell.pins.A = known.map(([one]) => one);
    cell.pins.B = known.map(([, other]) => other);
    const size = String(known.length);
    cell.parameters = { ...cell.parameters, A_WIDTH: size, B_WIDTH: size };
    if (differs && signals.length > 0) {
      const message = `A signal is taken to be 0 or 1, never x or z, so this comparison is always ${cell.type === "$nex"}.`;
      warnings.add("unknown-value", place, message);
    }
  }
}
