import assert from "node:assert/strict";
import { folder } from "../folder";

/** Three outputs that copy three inputs. */
const WIRES = `.model wires
.inputs a b c
.outputs y[0] y[1] y[2]
.names a y[0]
1 1
.names b y[1]
1 1
.names c y[2]
1 1
.end
`;
/** The same, with y[2] tied to 0. */
const TIED = WIRES.replace(".names c y[2]\n1 1", ".names y[2]");

const WAYS = {
  "a comment": (directives) => [directives.map((one) => `# inexact: ${one}\n`).join(""), ""],
  "a flag": (directives) => [
    "",
    directives.map((one) => one.replace(/(\S+) (.*)/, "--$1 '$2'")).join(" "),
  ],
};

for (const [way, state] of Object.entries(WAYS)) {
  /** Runs a command on `in.blif`, which holds the text under these directives. */
  function run(line, directives, text = WIRES, status = 0) {
    const [comments, flags] = state(directives);
    const files = { "in.blif": comments + text, "wires.blif": WIRES, "tied.blif": TIED };
    return folder(files).json(`${line} ${flags}`, status);
  }

  describe(`a released directive, given as ${way}`, () => {
    it("word orders and weighs the bits", async () => {
      const { nets } = await run("weights in.blif", ["word w = y[2] y[1] y[0]*-16"]);
      assert.deepEqual([nets.a.low, nets.b.low, nets.c.low], ["-16", "2", "1"]);
    });

    it("word gives a bus its sign", async () => {
      const { nets } = await run("weights in.blif", ["word y signed"]);
      assert.equal(nets.c.low, "-4");
    });

    it("keep holds outputs exact, and may be repeated", async () => {
      const { nets } = await run("weights in.blif", ["keep y[0]", "keep y[2]"]);
      const kept = Object.keys(nets).filter((name) => nets[name].feedsKeptOutput);
      assert.deepEqual(kept.filter((name) => name.length === 1).sort(), ["a", "c"]);
    });

    it("probability weighs the inputs, and a later one wins", async () => {
      const directives = ["probability *=1/3", "probability a=0.1 c=25%"];
      const { error } = await run("compare in.blif tied.blif --metrics er", directives);
      assert.equal(error.er.value, "0.25");
    });

    it("library gives cells their area", async () => {
      const text = ".inputs a b\n.outputs y\n.gate xor2 A=a B=b Y=y\n";
      const { libraryCosts } = await run("check in.blif", ["library cells.genlib"], text);
      assert.equal(libraryCosts[0].area, 5);
    });

    it("reference names what errors count from", async () => {
      const directives = ["reference wires.blif", "budget wce=4"];
      const { budgets } = await run("check in.blif", directives, TIED);
      assert.deepEqual([budgets[0].verdict, budgets[0].error.wce.value], ["holds", "4"]);
    });

    it("budget limits each of seven figures", async () => {
      const budget = "budget wce=3 med=1 mse=1 er=0.1 mred=0.1 mhd=0.1 maxhd=0";
      const { diagnostics } = await run("check in.blif", ["reference wires.blif", budget], TIED, 1);
      assert.equal(diagnostics.filter(({ severity }) => severity === "error").length, 7);
    });

    it("top chooses the model", async () => {
      const other = ".model other\n.inputs p\n.outputs q\n.names p q\n0 1\n.end\n";
      const { nets } = await run("weights in.blif", ["top other"], WIRES + other);
      assert.deepEqual(Object.keys(nets).sort(), ["p", "q"]);
    });
  });
}

describe("a released directive", () => {
  it("follows // in Verilog, and may end in a remark", async () => {
    const text = `// inexact: word y signed // two's complement
      module m (input [1:0] a, output [1:0] y);
        assign y = a;
      endmodule`;
    const { nets } = await folder({ "in.v": text }).json("weights in.v");
    assert.equal(nets["a[1]"].low, "-2");
  });
});
