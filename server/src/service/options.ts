// The table of options. Flags, settings, the API's types and the manual's tables are made from it.
import { READ_OPTIONS } from "../load/options";
import { toggle } from "../runtime/option-kinds";
import type { Given, OptionTable } from "../runtime/options";
import { APPROXIMATE_OPTIONS } from "./approximate";
import { CHECK_OPTIONS } from "./check";
import { COMPARE_OPTIONS } from "./compare";
import { CONVERT_OPTIONS } from "./convert";
import { WRITE_OPTIONS } from "./deliver";
import { DRAW_OPTIONS } from "./draw";
import { GENERATE_OPTIONS, SEARCH_ADDERS_OPTIONS } from "./generate";
import { IMAGE_OPTIONS } from "./image";
import { VERIFY_OPTIONS } from "./multipliers";
import { SWEEP_OPTIONS } from "./sweep";
import { TESTBENCH_OPTIONS } from "./testbench";
import { VOLTAGES_OPTIONS } from "./voltages";
import { WEIGHTS_OPTIONS } from "./weights";

/** By command. One that takes an opened circuit has those of `read` too, where it is opened. */
export const OPTIONS = {
  read: READ_OPTIONS,
  weights: WEIGHTS_OPTIONS,
  approximate: APPROXIMATE_OPTIONS,
  sweep: SWEEP_OPTIONS,
  compare: COMPARE_OPTIONS,
  check: CHECK_OPTIONS,
  write: WRITE_OPTIONS,
  convert: CONVERT_OPTIONS,
  testbench: TESTBENCH_OPTIONS,
  draw: DRAW_OPTIONS,
  generate: GENERATE_OPTIONS,
  searchAdders: SEARCH_ADDERS_OPTIONS,
  image: IMAGE_OPTIONS,
  voltages: VOLTAGES_OPTIONS,
  identify: {},
  verify: VERIFY_OPTIONS,
} satisfies Record<string, OptionTable>;

export type CommandName = keyof typeof OPTIONS;
export type OptionsOf<Command extends CommandName> = Given<(typeof OPTIONS)[Command]>;

/** What only the editor has. */
export const EDITOR_OPTIONS = {
  showWeights: toggle({
    usual: true,
    help: "Show each gate's error weight as an inlay hint, and as a heat mark in the gutter and the overview ruler.",
    setting: { key: "weights.show" },
  }),
  flatten: toggle({
    usual: false,
    help: "Approximating behavioural Verilog gives a flat netlist in place of your own RTL.",
    setting: { key: "approximate.flatten" },
  }),
  oneCycle: toggle({
    usual: false,
    help: "Approximates behavioural Verilog as gates, one cycle at a time: what registers take in stays exact.",
    setting: { key: "approximate.oneCycle" },
  }),
};
