import assert from "node:assert/strict";
import { addFlags } from "../../server/src/cli/flags";
import { SimulatorCommand } from "../../server/src/cli/simulator-arguments";
import { text, texts } from "../../server/src/runtime/option-kinds";

const TABLE = {
  define: texts({ help: "", flag: { short: "D" } }),
  include: texts({ help: "", flag: { short: "I" } }),
  parameter: texts({ help: "", flag: { short: "G" } }),
  output: text({ help: "", flag: { short: "o" } }),
};

function parsed(line) {
  const program = new SimulatorCommand().exitOverride();
  const command = program.command("check").argument("<files...>");
  const given = addFlags(command, TABLE);
  program.parse(["check", ...line.split(" ")], { from: "user" });
  return { files: command.args, ...given() };
}

describe("arguments as simulators take them", () => {
  it("join the flags of the same meaning, in their order", () => {
    assert.deepEqual(parsed("-DA=1 +define+B=2+C top.v -D E -Iinc +incdir+x+y/z+ -GW=8"), {
      files: ["top.v"],
      define: ["A=1", "B=2", "C", "E"],
      include: ["inc", "x", "y/z"],
      parameter: ["W=8"],
    });
  });

  it("are plain names as a flag's value, and after --", () => {
    assert.deepEqual(parsed("-o +define+A -- +incdir+B"), {
      files: ["+incdir+B"],
      output: "+define+A",
    });
  });
});
