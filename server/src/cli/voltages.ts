import { GATE_TITLES, outcomeRows, tradeoffRows } from "../../../common/arithmetic/voltage-tables";
import { table } from "../../../common/table";
import * as service from "../service";
import { defineCommand } from "./command";

export const voltages = defineCommand({
  name: "voltages",
  description: "choose a supply voltage for each gate of an overclocked ripple adder",
  operands: [],
  options: service.OPTIONS.voltages,
  examples: [
    ["The least error for 60% of the energy", "voltages --width 16 --period 400 --energy 0.6"],
    ["The least energy for an error", "voltages --width 32 --period 600 --error 100000"],
  ],
  async run(_, { options, caller, print }) {
    const result = await service.voltages(options, caller);
    const { voltages: volts } = result.optimized;
    const bits = Array.from({ length: volts.length / 3 }, (_, bit) => [
      String(bit),
      ...volts.slice(3 * bit, 3 * bit + 3).map(String),
    ]);
    print(result, () => [
      ...table(outcomeRows(result), [1, 2, 3]),
      ...result.notices,
      "",
      "Optimized voltages",
      ...table([["bit", ...GATE_TITLES], ...bits], [0]),
      "",
      "Least average error at each energy",
      ...table(tradeoffRows(result), [0, 1, 2, 3]),
    ]);
  },
});
