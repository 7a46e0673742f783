import { abs, decimalText, toNumber } from "../../../common/fraction";
import type { Circuit } from "../formats/circuit";
import type { Source } from "../formats/source";
import { spellIdentifier } from "../formats/verilog/keywords";
import { vectorPorts, writeVerilog } from "../formats/verilog/writer";
import { read, type ReadOptions, soundCircuit } from "../load/read";
import { requireReference } from "../load/reference";
import { compare } from "../metrics/compare";
import { meansOf, wholePart } from "../metrics/limits";
import type { Quantity } from "../metrics/metric";
import { isWorstCase, LIMIT_NAMES, METRICS } from "../metrics/metrics";
import { buildMiter, pairing } from "../metrics/miter";
import { bitLength, numberFromBits } from "../netlist/bit-vectors";
import type { Netlist } from "../netlist/netlist";
import { inferWords, keptOutputs, outputRange } from "../netlist/words";
import { InputError } from "../runtime/errors";
import type { Task } from "../runtime/workers";

const EXHAUSTIVE_INPUTS = 16;
const RANDOM_VECTORS = 20_000;

/** Each quantity in the variables of the testbench. */
const QUANTITIES: Record<Quantity, string> = {
  distance: "distance",
  square: "distance * distance",
  relative: "distance / (size > 0 ? size : 1)",
  flips: "hamming",
  wrong: "(hamming > 0)",
};
const MEANS = LIMIT_NAMES.filter((name) => !isWorstCase(name));

/** The logic of a netlist as a module from the vector `x` to the vector `y`, with latches cut out. */
function flatModule(
  netlist: Netlist,
  name: string,
  inputPlaces: number[],
  outputs: number[],
): string {
  const inputs: number[] = [];
  inputPlaces.forEach((place, input) => (inputs[place] = input));
  const bits = [...outputs.keys()];
  const port = (
    portName: string,
    direction: "input" | "output",
    members: number[],
  ): Netlist["ports"][0] => ({
    name: portName,
    direction,
    bits: members,
    range: { msb: members.length - 1, lsb: 0 },
    signed: false,
  });
  return writeVerilog({
    ...netlist,
    name,
    names: netlist.names.map((own, node) =>
      node > 0 && node <= netlist.inputCount ? `x[${inputPlaces[node - 1]}]` : own,
    ),
    outputs: Int32Array.from(outputs, (output) => netlist.outputs[output]),
    outputNames: bits.map((bit) => `y[${bit}]`),
    ports: [port("x", "input", inputs), port("y", "output", bits)],
    boxes: [],
    words: inferWords([{ name: "y", bits, signed: false, isBus: true }], false),
  });
}

/**
 * A self-contained Verilog testbench that checks a circuit against its reference and budget, and
 * ends with PASS or a fatal FAIL. `hardest` are inputs to try besides, such as the worst case.
 */
function testbench(
  { netlist, budget: limits, format }: Circuit,
  reference: Netlist,
  hardest: Uint8Array[],
): string {
  // A netlist in another format meets Icarus as `convert` writes it.
  const ports = format === "verilog" ? netlist.ports : vectorPorts(netlist);
  const { inputCount, words, outputs } = netlist;
  const paired = pairing(netlist, reference);
  const base = netlist.name.replace(/\W/g, "_");
  const [bench, dut, gold] = ["testbench", "copy", "reference"].map((part) =>
    spellIdentifier(`${base}_${part}`),
  );
  const width = bitLength(outputRange(words)) + 2;
  const isExhaustive = inputCount <= EXHAUSTIVE_INPUTS;
  const valueOf = (word: Netlist["words"][0], bus: string): string =>
    word.bits
      .map(
        (bit, position) =>
          `${word.weights[position] < 0n ? "-" : "+"} (${bus}[${bit}] ? ${width}'sd${abs(word.weights[position])} : 0)`,
      )
      .join("\n        ");
  const failIf = (condition: string, message: string): string =>
    `if (${condition}) $fatal(1, "FAIL: ${message} on input 'h%h", x);`;
  const worstChecks = limits
    .filter(({ metric }) => isWorstCase(metric))
    .map(({ metric, most }) => {
      const bound = wholePart(most);
      return failIf(
        `${QUANTITIES[METRICS[metric].limit.quantity]} > ${bitLength(bound) + 2}'sd${bound}`,
        `${metric} is over ${bound}`,
      );
    });
  const meanChecks = (isExhaustive ? meansOf(limits) : []).map(
    ({ metric, most }) =>
      `if (${metric} > ${(toNumber(most) * (1 + 1e-9)).toExponential()}) $fatal(1, "FAIL: ${metric} is %f, over ${decimalText(most, 6)}", ${metric});`,
  );
  const share = netlist.probabilities
    ?.map(
      (one, input) =>
        `(x[${input}] ? ${toNumber(one).toExponential()} : ${(1 - toNumber(one)).toExponential()})`,
    )
    .join(" * ");
  const stimulus = isExhaustive
    ? [
        `for (vector = 0; vector < ${2 ** inputCount}; vector = vector + 1) begin`,
        "  x = vector;",
        "  check;",
        "end",
      ]
    : [
        ...hardest.map(
          (pattern) => `x = ${inputCount}'h${numberFromBits(pattern).toString(16)}; check;`,
        ),
        `for (vector = 0; vector < ${RANDOM_VECTORS}; vector = vector + 1) begin`,
        `  repeat (${Math.ceil(inputCount / 32)}) x = {x, $random};`,
        "  check;",
        "end",
      ];
  const slice = (bus: string, bits: number[]): string =>
    `{${bits
      .map((bit) => `${bus}[${bit}]`)
      .reverse()
      .join(", ")}}`;
  const indented = (lines: string[], indent: number): string =>
    lines.map((line) => " ".repeat(indent) + line).join("\n");
  return `// Checks ${base} against its reference and budget, on ${isExhaustive ? "every input" : "the worst case and random inputs; limits on means are not checked"}.
// Run: iverilog -o bench THIS_FILE && vvp bench
// To check a Verilog module in place of the copy below, add -DDUT=MODULE and its files.
module ${bench};
  reg [${inputCount - 1}:0] x;
  wire [${outputs.length - 1}:0] exact, given;
  reg signed [${width - 1}:0] a, b, distance, size, worst = 0;
  integer vector, position, hamming;
  real share, ${MEANS.map((name) => `${name} = 0`).join(", ")};

  ${gold} reference (x, exact);
\`ifdef DUT
  \`DUT dut (${ports.map(({ direction, bits }) => slice(direction === "input" ? "x" : "given", bits)).join(", ")});
\`else
  ${dut} dut (x, given);
\`endif

  task check;
    begin
      #1 distance = 0;
      size = 0;
      hamming = 0;
${indented(
  words.flatMap((word) => [
    `a = ${valueOf(word, "exact")};`,
    `b = ${valueOf(word, "given")};`,
    "distance = distance + (a > b ? a - b : b - a);",
    "size = size + (a < 0 ? -a : a);",
  ]),
  6,
)}
      for (position = 0; position < ${outputs.length}; position = position + 1) hamming = hamming + (exact[position] ^ given[position]);
${indented([failIf("^given === 1'bx", "an output is undefined"), ...keptOutputs(words, outputs.length).map((bit) => failIf(`exact[${bit}] !== given[${bit}]`, `kept output ${bit} is wrong`)), ...worstChecks], 6)}
      if (distance > worst) worst = distance;
      share = ${share ?? (2 ** -Math.min(inputCount, 64)).toExponential()};
${indented(
  MEANS.map((name) => `${name} = ${name} + share * ${QUANTITIES[METRICS[name].limit.quantity]};`),
  6,
)}
    end
  endtask

  initial begin
${indented([...stimulus, ...meanChecks], 4)}
    $display("PASS: the worst error seen is %0d", worst);
    $finish;
  end
endmodule

${flatModule(netlist, `${base}_copy`, [...Array(inputCount).keys()], [...outputs.keys()])}
${flatModule(reference, `${base}_reference`, paired.inputs, paired.outputs)}`;
}

export interface TestbenchRequest {
  source: Source;
  options: ReadOptions;
}

export const testbenchTask: Task<TestbenchRequest, string> = {
  name: "testbench",
  async run({ source, options }, job) {
    const circuit = soundCircuit(read(source, options));
    const { netlist, budget } = circuit;
    const reference = await requireReference(circuit, options, job);
    if (!reference || budget.length === 0) {
      throw new InputError(
        "A testbench needs the comments 'inexact: reference FILE' and 'inexact: budget wce=N', or the flags of those names.",
      );
    }
    if (netlist.inputCount === 0 || netlist.outputs.length === 0)
      throw new InputError("A testbench needs a circuit with inputs and outputs.");
    const { wce } = (
      await compare(buildMiter(netlist, netlist, reference), { metrics: ["wce"] }, job.within(3000))
    ).found;
    return testbench(circuit, reference, wce?.pattern ? [wce.pattern] : []);
  },
};
