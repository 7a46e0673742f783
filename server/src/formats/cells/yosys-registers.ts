// Yosys's flip-flops and latches of any width: `$dff` and its kin.
import type { Vector } from "../../netlist/bit-vectors";
import type { Literal } from "../../netlist/xag";
import type { CellBuilder, Primitive, Storage } from "./cell-builder";

/** The control pins of each cell. */
const CONTROLS = new Map(
  Object.entries({
    $ff: [],
    $dff: ["CLK"],
    $dffe: ["CLK", "EN"],
    $adff: ["CLK", "ARST"],
    $adffe: ["CLK", "EN", "ARST"],
    $sdff: ["CLK", "SRST"],
    $sdffe: ["CLK", "EN", "SRST"],
    $sdffce: ["CLK", "EN", "SRST"],
    $dffsr: ["CLK", "SET", "CLR"],
    $dffsre: ["CLK", "EN", "SET", "CLR"],
    $dlatch: ["EN"],
    $adlatch: ["EN", "ARST"],
    $dlatchsr: ["EN", "SET", "CLR"],
  } as Record<string, string[]>),
);

/** A control pin's bits, active high. */
function active(cell: CellBuilder, pin: string, width: number): Vector {
  const polarity = cell.parameters.require(`${pin}_POLARITY`).flag(`${pin}_POLARITY`, 1);
  return cell.bus(pin, width).map((bit) => bit ^ polarity ^ 1);
}

export function yosysRegister(name: string): Primitive | undefined {
  const controls = CONTROLS.get(name);
  if (!controls) return undefined;
  const isLatch = name.includes("latch");
  return (cell) => {
    const width = cell.parameters.width("WIDTH", "D");
    const data = cell.bus("D", width);
    const [[clock], [enable], [asynchronous], [synchronous], sets, clears] = [
      "CLK",
      "EN",
      "ARST",
      "SRST",
      "SET",
      "CLR",
    ].map((pin): (Literal | undefined)[] =>
      controls.includes(pin) ? active(cell, pin, pin === "SET" || pin === "CLR" ? width : 1) : [],
    );
    const resetPin = controls.find((pin) => pin.endsWith("RST"));
    const values = resetPin ? cell.parameters.bits(`${resetPin}_VALUE`, width) : [];
    cell.register("Q", width, (q, bit): Storage => {
      const enabled = (value: Literal): Literal =>
        enable === undefined || isLatch ? value : cell.mux(enable, value, q);
      const cleared = (value: Literal): Literal =>
        synchronous === undefined ? value : cell.mux(synchronous, values[bit], value);
      return {
        isLatch,
        clock: isLatch ? enable : clock,
        next: name === "$sdffce" ? enabled(cleared(data[bit])) : cleared(enabled(data[bit])),
        set: values[bit] ? asynchronous : sets[bit],
        reset: values[bit] === 0 ? asynchronous : clears[bit],
      };
    });
  };
}
