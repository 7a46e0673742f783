// The kinds of primitive that every FPGA family has, under its own names.
import type { Literal } from "../../netlist/xag";
import type { Primitive } from "./cell-builder";
import { lookUp, tableOf } from "./lookup-table";

export function numberedPins(prefix: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => prefix + index);
}

/** It is fixed, or a rewrite could put logic on the net that holds resets and enables still. */
export function constant(output: string, value: Literal): Primitive {
  return (cell) => {
    cell.fix();
    cell.output(output, value);
  };
}

export function inverter(input: string, output: string): Primitive {
  return (cell) => cell.output(output, cell.input(input) ^ 1);
}

/** A pad or a clock buffer. `electrical` names the parameters that leave its logic alone. */
export function fixedBuffer(input: string, output: string, electrical: string[] = []): Primitive {
  return (cell) => {
    cell.fix();
    cell.parameters.ignore(...electrical);
    cell.output(output, cell.input(input));
  };
}

export function multiplexer(
  select: string,
  whenTrue: string,
  whenFalse: string,
  output: string,
): Primitive {
  return (cell) =>
    cell.output(output, cell.mux(cell.input(select), cell.input(whenTrue), cell.input(whenFalse)));
}

export function lut(inputs: string[], output: string, parameter: string): Primitive {
  return (cell) => {
    const pins = inputs.map((pin) => cell.input(pin));
    cell.output(output, lookUp(cell, tableOf(cell, parameter, pins.length), pins));
  };
}
