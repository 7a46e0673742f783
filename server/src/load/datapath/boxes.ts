// Library cells become the gates and flip-flops that they are made of. Black boxes stay outside.
import { isBlackbox } from "../../formats/cells/cell";
import { Diagnostics } from "../../formats/diagnostics";
import { flatten } from "../../formats/flatten";
import type { Module } from "../../formats/module";
import { firstGate, type Netlist } from "../../netlist/netlist";
import { NeedsGates, quote } from "../../runtime/errors";
import type { BoxInstance } from "../rtl/boxes";
import type { Checked } from "../rtl/check";
import { Bit, type Rtlil, type Signal } from "../rtl/rtlil";
import { constantSignal } from "./logic";

export interface BoxPin {
  /** With the model and its parameters, since only equal boxes give equal outputs. */
  name: string;
  direction: "input" | "output";
  signal: Signal;
}

/** Adds the cells of library cells to the design, and gives the pins of the black boxes. */
export function expandBoxes({ rtlil, boxes, cut, drivers }: Checked): BoxPin[] {
  const connected = new Map(boxes.map((box) => [box, new Map<string, Signal>()]));
  for (const { box, pin, names } of cut) {
    const bits = box.pins[pin];
    connected.get(box)?.set(pin, names ? bits : bits.map((bit) => drivers.valueOf(bit, undefined)));
  }
  const netlists = new Map<Module, Netlist>();
  return [...connected].flatMap(([box, pins]) => {
    const { module } = box;
    if (isBlackbox(module)) return pinsOf(box, pins);
    if (!netlists.has(module)) netlists.set(module, flatten(module, new Diagnostics()).netlist);
    addGates(rtlil, box, netlists.get(module) as Netlist, pins);
    return [];
  });
}

function pinsOf({ name, module }: BoxInstance, pins: Map<string, Signal>): BoxPin[] {
  const values = module.parameters.map((one) => `${one.name}=${one.value}`);
  const model = [module.name, ...values].join(", ");
  return module.ports.flatMap(({ name: pin, direction }) => {
    const signal = pins.get(pin);
    return signal ? { name: `${name}.${pin} (${model})`, direction, signal } : [];
  });
}

function addGates(
  rtlil: Rtlil,
  box: BoxInstance,
  netlist: Netlist,
  pins: Map<string, Signal>,
): void {
  const add = (type: string, own: Record<string, Signal>, parameters = {}): unknown =>
    rtlil.cells.push({ type, name: `$cell${rtlil.cells.length}`, parameters, pins: own });
  const bits = new Array<number>(netlist.size).fill(Bit.Zero);
  const outputAt = (position: number): Signal => [bits[netlist.outputs[position]]];
  for (const { name, direction, bits: own } of netlist.ports)
    if (direction === "input")
      own.forEach((input, at) => (bits[input + 1] = pins.get(name)?.[at] ?? Bit.Zero));
  for (const { kind, init, outputs } of netlist.boxes) {
    if (!/^(re|fe|ah|al)$/.test(kind))
      throw new NeedsGates(
        `The cell ${quote(box.module.name)} holds state that is no flip-flop or latch.`,
      );
    const node = outputs[0].net + 1;
    const attributes = { init: `1'${"01xx"[init]}` };
    bits[node] = rtlil.addWire(`\\${box.name}.${netlist.names[node]}`, 1, { attributes }).first;
  }
  for (let node = firstGate(netlist); node < netlist.size; node++) {
    bits[node] = rtlil.addWire(`$gate${rtlil.wires.length}`, 1).first;
    const S = [bits[netlist.fanin0[node]], bits[netlist.fanin1[node]]];
    add("$bmux", { A: constantSignal(netlist.table[node], 4), S, Y: [bits[node]] });
  }
  for (const { kind, inputs, outputs } of netlist.boxes) {
    const { D, C, S, R } = Object.fromEntries(inputs.map(({ name, net }) => [name, outputAt(net)]));
    const level = String(Number(kind === "re" || kind === "ah"));
    const isEdged = kind === "re" || kind === "fe";
    const forced = S || R ? { SET: S ?? [Bit.Zero], CLR: R ?? [Bit.Zero] } : undefined;
    add(
      isEdged ? "$dffsr" : "$dlatchsr",
      { D, Q: [bits[outputs[0].net + 1]], [isEdged ? "CLK" : "EN"]: C, ...forced },
      { CLK_POLARITY: level, EN_POLARITY: level, SET_POLARITY: "1", CLR_POLARITY: "1" },
    );
  }
  for (const { name, direction, bits: own } of netlist.ports) {
    const Y = pins.get(name);
    if (direction === "output" && Y) add("$buf", { A: own.flatMap(outputAt), Y });
  }
}
