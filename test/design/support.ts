import assert from "node:assert/strict";
import { loadSource } from "../../server/src/formats/files";
import { read, soundCircuit } from "../../server/src/load/read";
import { truthOf } from "../support/circuits";

export const readAt = (file, flags = {}, options = {}) =>
  read(loadSource(file), { flags, ...options });

/** The outputs as a number, for each value of the inputs as a number. */
export function tableOf(result) {
  const { netlist } = soundCircuit(result);
  const number = (bits) => [...bits].reduce((sum, bit, at) => sum + Number(bit) * 2 ** at, 0);
  return truthOf(netlist).map(number);
}

export const [AND, OR, XOR, NAND, FIRST] = [
  [0, 0, 0, 1],
  [0, 1, 1, 1],
  [0, 1, 1, 0],
  [1, 1, 1, 0],
  [0, 1, 0, 1],
];

export const gate = (name, formula) =>
  `module ${name} (input a, b, output y); assign y = ${formula}; endmodule\n`;
export const user = (name, part) =>
  `module ${name} (input a, b, output y); ${part} u (a, b, y); endmodule\n`;

export const assertRefused = (result, message) =>
  assert.throws(() => soundCircuit(result), message);
export const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);

/** A two-bit adder. `carry` is the statement that drives its inner carry. */
export const adder = (
  name,
  carry = "assign c = a[0] & b[0];",
) => `module ${name} (input [1:0] a, b, output [2:0] s);
  wire c, p;
  ${carry}
  assign p = a[1] ^ b[1];
  assign s[0] = a[0] ^ b[0];
  assign s[1] = p ^ c;
  assign s[2] = a[1] & b[1] | p & c;
endmodule
`;
