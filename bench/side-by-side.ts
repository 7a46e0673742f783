// Simulates a design's own text and a result's on the same inputs, with none of our logic in between.
import path from "node:path";
import { run, scratch } from "../test/support/tools";

const CYCLES = 8000;
/** Each starts with a reset, and has each one-bit input mostly low or mostly high. */
const STRETCH = 200;
/** These are not compared, since Verilator has no x to show what has not been loaded yet. */
const RESET_CYCLES = 8;

function benchOf({ name, inputs, outputs, datapath }) {
  const widthOf = ({ node }) => datapath.cells[node].width;
  const clock = inputs.find(({ role }) => role === "clock")?.name;
  const driven = inputs.filter((port) => port.name !== clock);
  const drawn = (port, at) => {
    if (port.role?.endsWith("reset"))
      return `cycle % ${STRETCH} ${port.role === "reset" ? "<" : ">="} ${RESET_CYCLES / 2}`;
    if (widthOf(port) === 1) return `(draw(0) % 8 == 0) ^ leaning[${at % 16}]`;
    return `{${Array(Math.ceil(widthOf(port) / 16)).fill("draw(0)")}}`;
  };
  return `module bench;
    ${inputs.map((port) => `reg [${widthOf(port) - 1}:0] ${port.name} = 0;`).join("\n")}
    ${outputs.map((port) => `wire [${widthOf(port) - 1}:0] ${port.name};`).join("\n")}
    ${name} dut (${[...inputs, ...outputs].map((port) => `.${port.name}(${port.name})`)});
    reg [63:0] state = 1;
    function [15:0] draw(input unused);
      begin
        state = state * 64'd6364136223846793005 + 1;
        draw = state[63:48];
      end
    endfunction
    reg [15:0] leaning;
    integer cycle;
    initial begin
      for (cycle = 0; cycle < ${CYCLES}; cycle = cycle + 1) begin
        if (cycle % ${STRETCH} == 0) leaning = draw(0);
        ${driven.map((port, at) => `${port.name} = ${drawn(port, at)};`).join("\n")}
        #1 $display("= ${outputs.map(() => "%b").join(" ")}", ${outputs.map((port) => port.name)});
        #1 ${clock} = 1;
        #1 ${clock} = 0;
      end
      $finish;
    end
  endmodule`;
}

/** For each simulator, the commands that build and run `files`, with other modules from `folder`. */
const SIMULATORS = {
  Icarus: (files, folder, at) => [
    ["iverilog", "-g2012", "-s", "bench", "-y", folder, "-Y", ".sv", "-o", at("sim"), ...files],
    ["vvp", "-n", at("sim")],
  ],
  Verilator: (files, folder, at) => [
    [
      ...[
        "verilator",
        "--binary",
        "--top",
        "bench",
        "-Wno-fatal",
        "-Wno-BLKANDNBLK",
        "--timescale",
        "1ns/1ps",
      ],
      ...[
        "-MAKEFLAGS",
        "OPT_FAST=-O0 OPT_GLOBAL=-O0",
        "-y",
        folder,
        "--Mdir",
        at("made"),
        ...files,
      ],
    ],
    [at("made/Vbench")],
  ],
};

/** Each cycle's outputs, as the bits of each port. Undefined if the simulator refuses the text. */
function outputsIn(commandsOf, files, folder, bench) {
  const at = scratch({ "bench.sv": bench });
  let printed = "";
  for (const [command, ...words] of commandsOf([...files, at("bench.sv")], folder, at)) {
    const { status, stdout } = run(command, words, { cwd: folder });
    if (status !== 0) return undefined;
    printed = stdout;
  }
  const lines = printed.split("\n").filter((line) => line.startsWith("= "));
  return lines.slice(RESET_CYCLES).map((line) => line.split(" ").slice(1));
}

/** The largest error as a share of its word's bound, or what is wrong. */
function verdictOf({ words, outputs }, bounds, exact, approximate) {
  const inWords = new Set(words.flatMap(({ bits }) => bits.map(String)));
  let most = 0;
  for (const [cycle, ports] of exact.entries()) {
    const isKept = (port, text) =>
      [...text].every(
        (bit, at) =>
          inWords.has(`${port},${text.length - 1 - at}`) || bit === approximate[cycle][port][at],
      );
    const wrong = outputs.find((_, port) => !isKept(port, ports[port]));
    if (wrong) return `FAILS: ${wrong.name} differs`;
    for (const [word, { bits, signed, modulo }] of words.entries()) {
      const [ours, theirs] = [ports, approximate[cycle]].map((side) =>
        bits
          .map(([port, bit]) => side[port].at(-1 - bit))
          .reverse()
          .join(""),
      );
      if (/[xz]/.test(ours)) continue;
      if (/[xz]/.test(theirs)) return `FAILS: ${words[word].name} is unknown`;
      const read = (text) =>
        (signed ? BigInt.asIntN : BigInt.asUintN)(bits.length, BigInt(`0b${text}`));
      const difference = read(theirs) - read(ours);
      const error = Math.abs(Number(modulo ? BigInt.asIntN(bits.length, difference) : difference));
      most = Math.max(most, error && error / bounds[word]);
    }
  }
  if (most === 0) return "SHOWS NOTHING: no error was seen";
  return `${most > 1 ? "FAILS" : "passes"} at ${Math.round(100 * most)}% of the bound`;
}

/** In the first simulator that takes the source. `others` are files that both designs need. */
export function sideBySide(design, bounds, file, resultFile, others) {
  const [folder, bench] = [path.dirname(file), benchOf(design)];
  for (const [name, commandsOf] of Object.entries(SIMULATORS)) {
    const exact = outputsIn(commandsOf, [...others, file], folder, bench);
    if (!exact) continue;
    const approximate = outputsIn(commandsOf, [...others, resultFile], folder, bench);
    return `${name} ${approximate ? verdictOf(design, bounds, exact, approximate) : "FAILS to compile it"}`;
  }
  return "No simulator takes the source";
}
