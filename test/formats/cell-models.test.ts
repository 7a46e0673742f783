// Built-in cells against the simulation models that come with Yosys, both run by Icarus.
import assert from "node:assert/strict";
import path from "node:path";
import { CellFinder } from "../../server/src/formats/cells/cell-finder";
import { write } from "../../server/src/formats/formats";
import { netlistOf } from "../support/circuits";
import { itWith, output, scratch } from "../support/tools";

const MODELS = "/usr/share/yosys";
const DATA_BITS = 32;

/** An instance: a cell, its parameters, and for a name that several families use, its output pin. */
type Use = [cell: string, parameters?: Record<string, string | number>, outputPin?: string];

let seed = 1;
const random = (below: number): number => (seed = (seed * 48271) % 2147483647) % below;
const table = (width: number): string =>
  `${width}'b${Array.from({ length: width }, () => random(2)).join("")}`;
const times = <T>(count: number, make: () => T[]): T[] =>
  Array.from({ length: count }, make).flat();
const named = (names: string, parameters: () => Use[1] = () => ({}), pin?: string): Use[] =>
  names.split(/\s+/).map((name) => [name, parameters(), pin]);

/** Pins that act without a clock, each with the bit of `control` that drives it. */
function controlOf(cell: string, pin: string): number | undefined {
  const isLatch = /latch|^LD/.test(cell);
  if (!isLatch && !/dff|FF|^FD/.test(cell)) return undefined;
  if (["C", "CK", "CLK", "G"].includes(pin) || (isLatch && pin === "EN")) return 0;
  if (/^(ARST|ACLR|CLR|CLEAR|CD|LSR|R)$/.test(pin)) return 1;
  return /^(GE|PRE|PRESET|PD|SET|S)$/.test(pin) ? 2 : undefined;
}

/** One module that holds all the instances, with the names of the cells behind its output bits. */
function moduleOf(uses: Use[]): { text: string; owners: string[] } {
  const owners: string[] = [];
  const lines = uses.map(([cell, parameters = {}, outputPin], index) => {
    const settings = Object.entries(parameters).map(([name, value]) => `.${name}(${value})`);
    const head = `\\${cell} ${settings.length > 0 ? `#(${settings.join(", ")})` : ""}`;
    const place = { source: { path: "", text: "" }, start: 0, end: 0 };
    const widths = Object.entries(parameters)
      .filter(([name]) => name.endsWith("WIDTH"))
      .map(([name, value]) => {
        const bits = Array.from({ length: 8 }, (_, bit) => (Number(value) >> bit) & 1);
        return { name, bits, signed: false, place };
      });
    const pins = new Map(outputPin ? [[outputPin, 1]] : []);
    const { ports } = new CellFinder().find(cell, place, widths, pins)!;
    let next = random(DATA_BITS);
    const connections = ports.map(({ name, direction, nets }) => {
      const control = controlOf(cell, name);
      const bits = nets.map(() => {
        if (direction === "output") return `y[${owners.push(head) - 1}]`;
        return control === undefined ? `data[${next++ % DATA_BITS}]` : `control[${control}]`;
      });
      return `.${name}({${bits.join(", ")}})`;
    });
    return `${head} u${index} (${connections.join(", ")});`;
  });
  const ports = `input [${DATA_BITS - 1}:0] data, input [2:0] control, output [${owners.length - 1}:0] y`;
  return { text: `module NAME (${ports});\n${lines.join("\n")}\nendmodule\n`, owners };
}

/** Data and controls change in turn. The first steps let the flip-flops forget how they started. */
function benchOf(width: number): string {
  return `module bench;
    reg [${DATA_BITS - 1}:0] data = 0; reg [2:0] control = 0;
    wire [${width - 1}:0] expected, found;
    reg [${width - 1}:0] wrong = 0, seen = 0;
    theirs a (data, control, expected); ours b (data, control, found);
    integer step, at;
    initial begin
      for (step = 0; step < 700; step = step + 1) begin
        if (step % 2) data = step % 6 == 1 ? $random & $random & $random : $random;
        else control = control ^ (1 << {$random} % 3);
        #1 if (step >= 200) for (at = 0; at < ${width}; at = at + 1) if (expected[at] !== 1'bx) begin
          seen[at] = 1;
          if (expected[at] !== found[at]) wrong[at] = 1;
        end
      end
      $display("%b", wrong | ~seen);
    end
  endmodule`;
}

function agrees(title: string, models: string[], uses: () => Use[]): void {
  const files = models.map((name) => path.join(MODELS, name));
  itWith(["iverilog", ...files], title, () => {
    seed = 1;
    const { text, owners } = moduleOf(uses());
    const file = scratch({
      "theirs.v": text.replace("NAME", "theirs"),
      "ours.v": write(netlistOf(text.replace("NAME", "ours")), "verilog"),
      "bench.v": benchOf(owners.length),
    });
    const sources = [...["theirs.v", "ours.v", "bench.v"].map((name) => file(name)), ...files];
    const flags = ["-DNO_ICE40_DEFAULT_ASSIGNMENTS", "-I", path.dirname(files[0]), "-s", "bench"];
    output("iverilog", ["-g2012", ...flags, "-o", file("bench"), ...sources]);
    const wrong = [...output("vvp", [file("bench")]).trim()].reverse();
    assert.equal(wrong.length, owners.length);
    assert.deepEqual([...new Set(owners.filter((_, bit) => wrong[bit] !== "0"))], []);
  });
}

const size = (): number => 1 + random(5);
const bit = (): string => `1'b${random(2)}`;
const oneOf = (...options: string[]): string => `"${options[random(options.length)]}"`;
const unary = (): Use[1] => ({ A_SIGNED: random(2), A_WIDTH: size(), Y_WIDTH: size() });
const binary = (): Use[1] => ({ ...unary(), B_SIGNED: Number(random(4) > 0), B_WIDTH: size() });

function register(cell: string, pins: string): Use {
  const parameters: Use[1] = { WIDTH: 2 };
  for (const pin of pins.split(" ")) {
    parameters[`${pin}_POLARITY`] = bit();
    if (pin.endsWith("RST")) parameters[`${pin}_VALUE`] = table(2);
  }
  return [cell, parameters];
}

describe("built-in cells do what Yosys's models do", () => {
  agrees("for words of any width and sign", ["simlib.v"], () =>
    times(4, (): Use[] => [
      ...named("$not $pos $neg $logic_not $reduce_bool", unary),
      ...named("$reduce_and $reduce_or $reduce_xor $reduce_xnor", unary),
      ...named("$and $or $xor $xnor $logic_and $logic_or $add $sub $mul $alu", binary),
      ...named("$eq $ne $eqx $nex $lt $le $gt $ge $shl $shr $sshl $sshr $shift", binary),
      ...named("$mux $fa $lcu", () => ({ WIDTH: size() })),
      ...named("$pmux $demux", () => ({ WIDTH: 2, S_WIDTH: 1 + random(3) })),
      // The model of Yosys 0.23 is wrong for wider words.
      ["$bmux", { WIDTH: 1, S_WIDTH: 1 + random(3) }],
      ["$shiftx", { A_WIDTH: 5, B_WIDTH: 2, Y_WIDTH: 2 }],
      ["$slice", { OFFSET: random(3), A_WIDTH: 5, Y_WIDTH: 2 }],
      ["$concat", { A_WIDTH: size(), B_WIDTH: size() }],
      ["$lut", { WIDTH: 5, LUT: table(32) }],
      ["$sop", { WIDTH: 2, DEPTH: 3, TABLE: table(12) }],
    ]),
  );

  agrees("for registers", ["simlib.v"], () =>
    times(3, () =>
      Object.entries({
        $dff: "CLK",
        $dffe: "CLK EN",
        $adff: "CLK ARST",
        $adffe: "CLK EN ARST",
        $sdff: "CLK SRST",
        $sdffe: "CLK EN SRST",
        $sdffce: "CLK EN SRST",
        $dffsr: "CLK SET CLR",
        $dffsre: "CLK EN SET CLR",
        $dlatch: "EN",
        $adlatch: "EN ARST",
        $dlatchsr: "EN SET CLR",
      }).map(([cell, pins]) => register(cell, pins)),
    ),
  );

  agrees("for Xilinx", ["xilinx/cells_sim.v"], () => [
    ...named("GND VCC INV IBUF OBUF BUFG MUXCY XORCY MULT_AND MUXF5 MUXF7 MUXF8 MUXF9 CARRY4"),
    ...named("FDRE_1 FDSE_1 FDCE_1 FDPE_1 FDRSE LDCPE CARRY8"),
    ["CARRY8", { CARRY_TYPE: '"DUAL_CY4"' }],
    ...times(4, (): Use[] => [
      ...[1, 2, 3, 4, 5, 6].map((count): Use => [`LUT${count}`, { INIT: table(2 ** count) }]),
      ["LUT6_2", { INIT: table(64) }],
      ...Object.entries({ FDRE: "R", FDSE: "S", FDCE: "CLR", FDPE: "PRE" }).map(
        ([cell, pin]): Use => [
          cell,
          { IS_C_INVERTED: bit(), IS_D_INVERTED: bit(), [`IS_${pin}_INVERTED`]: bit() },
        ],
      ),
      ["LDCE", { IS_G_INVERTED: bit(), IS_CLR_INVERTED: bit() }],
      ["LDPE", { IS_G_INVERTED: bit(), IS_PRE_INVERTED: bit() }],
    ]),
  ]);

  agrees("for iCE40", ["ice40/cells_sim.v"], () => [
    ...named("SB_CARRY SB_GB"),
    ...times(4, () => named("SB_LUT4", () => ({ LUT_INIT: table(16) }))),
    ...["", "N", "E", "NE"].flatMap((head) =>
      ["", "SR", "R", "SS", "S"].map((tail): Use => [`SB_DFF${head}${tail}`]),
    ),
  ]);

  agrees("for ECP5", ["ecp5/cells_sim.v"], () => [
    ...named("PFUMX L6MUX21 INV", undefined, "Z"),
    ...["P", "S"].flatMap((enable) =>
      ["AX", "AY", "BX", "DX", "IX", "JX"].map((kind): Use => [`FD1${enable}3${kind}`]),
    ),
    ...times(12, (): Use[] => [
      ["LUT4", { INIT: table(16) }, "Z"],
      [
        "CCU2C",
        {
          INIT0: table(16),
          INIT1: table(16),
          INJECT1_0: oneOf("YES", "NO"),
          INJECT1_1: oneOf("YES", "NO"),
        },
      ],
      [
        "TRELLIS_FF",
        {
          CEMUX: oneOf("1", "CE", "INV"),
          CLKMUX: oneOf("CLK", "INV"),
          LSRMUX: oneOf("LSR", "INV"),
          REGSET: oneOf("SET", "RESET"),
          SRMODE: oneOf("ASYNC", "LSR_OVER_CE"),
        },
      ],
    ]),
  ]);

  agrees("for Gowin", ["gowin/cells_sim.v"], () => [
    ["VCC", {}, "V"],
    ["MUX2_LUT5"],
    ...[1, 2, 3, 4].map((count): Use => [`LUT${count}`, { INIT: table(2 ** count) }, "F"]),
    ...[0, 1, 2].map((mode): Use => ["ALU", { ALU_MODE: mode }]),
    ...["", "N"].flatMap((edge) =>
      ["", "R", "S", "C", "P"].flatMap((force) => named(`DFF${edge}${force} DFF${edge}${force}E`)),
    ),
  ]);

  const mistral = ["alm_sim", "dff_sim", "misc_sim"].map((name) => `intel_alm/common/${name}.v`);
  agrees("for Intel", mistral, () => [
    ...named("MISTRAL_NOT MISTRAL_IB MISTRAL_OB MISTRAL_CLKBUF MISTRAL_FF"),
    ...[2, 3, 4, 5, 6].map((count): Use => [`MISTRAL_ALUT${count}`, { LUT: table(2 ** count) }]),
    ["MISTRAL_ALUT_ARITH", { LUT0: table(16), LUT1: table(16) }],
  ]);
});
