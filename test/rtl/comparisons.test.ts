import assert from "node:assert/strict";
import { elaborate } from "../../server/src/load/elaborate";
import { soundCircuit } from "../../server/src/load/read";
import { applyTable, firstGate, variableWord } from "../../server/src/netlist/netlist";

const RELATIONS: Record<string, (left: number, right: number) => boolean> = {
  "<": (left, right) => left < right,
  "<=": (left, right) => left <= right,
  ">": (left, right) => left > right,
  ">=": (left, right) => left >= right,
};

/** Operands of four bits whose top bits are constant, each with its value for the input `a`. */
const OPERANDS: [text: string, value: (a: number) => number][] = [
  ["{2'b00, a}", (a) => a],
  ["{2'b01, a}", (a) => 4 + a],
  ["{2'b10, a}", (a) => 8 + a],
  ["{2'b11, a}", (a) => 12 + a],
  ["4'd2", () => 2],
  ["4'd13", () => 13],
];

describe("comparisons in RTL", () => {
  it("are right where constant bits decide them, signed or not", () => {
    const cases = Object.entries(RELATIONS).flatMap(([operator, holds]) =>
      ["$unsigned", "$signed"].flatMap((cast) => {
        const numberOf = (bits: number): number =>
          cast === "$signed" && bits > 7 ? bits - 16 : bits;
        return OPERANDS.flatMap(([left, leftValue]) =>
          OPERANDS.map(([right, rightValue]) => ({
            text: `${cast}(${left}) ${operator} ${cast}(${right})`,
            holds: (a: number) => holds(numberOf(leftValue(a)), numberOf(rightValue(a))),
          })),
        );
      }),
    );
    const text = [
      `module relations (input [1:0] a, output [${cases.length - 1}:0] y);`,
      ...cases.map((one, index) => `  assign y[${index}] = ${one.text};`),
      "endmodule",
    ].join("\n");
    const { netlist } = soundCircuit(elaborate({ path: "relations.v", text }, {}));
    const { size, table, fanin0, fanin1, outputs, ports } = netlist;
    const rows = [0, variableWord(0, 0), variableWord(1, 0)];
    for (let node = firstGate(netlist); node < size; node++)
      rows[node] = applyTable(table[node], rows[fanin0[node]], rows[fanin1[node]]);
    const wrong = cases.filter(({ holds }, index) =>
      [0, 1, 2, 3].some((a) => ((rows[outputs[ports[1].bits[index]]] >> a) & 1) !== +holds(a)),
    );
    assert.deepEqual(
      wrong.map((one) => one.text),
      [],
    );
  });
});
