import { type Report, reportLines } from "../../../common/figures";
import { omit, pick } from "../runtime/options";
import * as service from "../service";
import { defineCommand, WORD_FLAGS } from "./command";
import { Exit } from "./output";

export const compare = defineCommand({
  name: "compare",
  description: "measure the error of one circuit against another",
  operands: ["<exact>", "<approximate>"],
  options: { ...service.OPTIONS.compare, ...WORD_FLAGS },
  examples: [
    ["Every error figure", "compare examples/multiplier6.blif small.blif"],
    ["Prove a limit, or break it", "compare examples/multiplier6.blif small.blif --wce 1%"],
    [
      "Two of them, for a script",
      "compare examples/multiplier6.blif small.blif --metrics wce,er --json",
    ],
    [
      "On your own inputs, under a header such as a,b",
      "compare examples/multiplier6.blif small.blif --trace inputs.csv",
    ],
    [
      "Write the claim for another solver to recheck",
      "compare examples/multiplier6.blif small.blif --miter claim.cnf",
    ],
  ],
  async run([exactFile, approximateFile], { options, caller, print }) {
    const given = pick(WORD_FLAGS, options);
    const [exact, approximate] = service.openPair(exactFile, approximateFile, given, caller);
    const report = await service.compare(exact, approximate, omit(WORD_FLAGS, options), caller);
    if (report.counterexample) process.exitCode = Exit.CheckFailed;
    else if (isUndecided(report, options)) process.exitCode = Exit.Undecided;
    print(report, () => reportLines(report));
  },
});

function isUndecided(
  { error, verdict, design }: Report,
  { metrics, engine }: service.OptionsOf<"compare">,
): boolean {
  if (verdict) return verdict === "undecided";
  // A whole design's worst case is bounded, and its means are estimated.
  if (design) return error.wce?.status !== "proved";
  // One engine is not expected to give every figure, unless they are asked for by name.
  const owed = Object.entries(error).filter(
    ([name]) => metrics ?? (!engine && name !== "maxhd" && name !== "pwce"),
  );
  const isOpen = owed.some(
    ([, { status, bound }]) => status === "unknown" || (bound && engine !== "sampling"),
  );
  return isOpen || (!metrics && Object.values(error).every(({ status }) => status === "unknown"));
}
