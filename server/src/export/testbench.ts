import { abs } from "../../../common/fraction";
import type { Source } from "../formats/source";
import { overrideList } from "../formats/verilog/header";
import { spellIdentifier } from "../formats/verilog/keywords";
import { writeVerilog } from "../formats/verilog/writer";
import { read, type ReadOptions, soundCircuit } from "../load/read";
import { requireReference } from "../load/reference";
import { statedTrace, traceOf } from "../load/traces";
import { compare } from "../metrics/compare";
import type { Worst } from "../metrics/findings";
import { boundsOf, type Limit, meansOf, wholePart } from "../metrics/limits";
import { isWorstCase, METRICS } from "../metrics/metrics";
import { buildMiter, pairing } from "../metrics/miter";
import { bitLength } from "../netlist/bit-vectors";
import type { Netlist, Port } from "../netlist/netlist";
import { joinedPorts } from "../netlist/vectors";
import {
  binaryWord,
  bitWeight,
  checkWidths,
  isBinary,
  keptOutputs,
  outputRange,
  type Word,
} from "../netlist/words";
import { InputError } from "../runtime/errors";
import type { Task } from "../runtime/workers";
import {
  exactVerdicts,
  QUANTITIES,
  realText,
  sampledVerdicts,
  tallyLines,
  UNDECIDED,
} from "./bench-means";
import { EXHAUSTIVE_INPUTS, stimulusOf } from "./bench-stimulus";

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
  const port = (portName: string, direction: Port["direction"], members: number[]): Port => ({
    name: portName,
    direction,
    bits: members,
    range: { msb: members.length - 1, lsb: 0 },
    signed: false,
  });
  return writeVerilog({
    ...netlist,
    name,
    outputs: Int32Array.from(outputs, (output) => netlist.outputs[output]),
    outputNames: bits.map((bit) => `y[${bit}]`),
    ports: [port("x", "input", inputs), port("y", "output", bits)],
    supplies: undefined,
    parameters: undefined,
    boxes: [],
    words: [binaryWord("y", bits, false)],
  });
}

/** Some bits of a vector, given lowest first, as one expression. */
function sliceOf(vector: string, bits: number[]): string {
  const runs: [low: number, high: number][] = [];
  for (const bit of bits) {
    const run = runs.at(-1);
    if (run?.[1] === bit - 1) run[1] = bit;
    else runs.push([bit, bit]);
  }
  const parts = runs.map(([low, high]) => `${vector}[${high > low ? `${high}:` : ""}${low}]`);
  return `{${parts.reverse().join(", ")}}`;
}

function valueOf(word: Word, vector: string, width: number): string {
  const slice = sliceOf(vector, word.bits);
  if (isBinary(word)) return word.signed ? `$signed(${slice})` : slice;
  const terms = word.bits.map((bit, position) => {
    const weight = bitWeight(word, position);
    return `${weight < 0n ? "-" : "+"} (${vector}[${bit}] ? ${width}'sd${abs(weight)} : 0)`;
  });
  return terms.join("\n        ");
}

/** The user's own module, with its ports in the order that `convert` writes them. */
function ownInstance({ ports, supplies = [], parameters = [], boxes }: Netlist): string[] {
  if (boxes.length > 0)
    return [
      'initial $fatal(1, "FAIL: -DDUT cannot reach the pins of latches and black boxes. Check the copy.");',
    ];
  const values = joinedPorts(ports).map(({ direction, bits }) =>
    sliceOf(direction === "input" ? "x" : "given", bits),
  );
  const nets = supplies.map(({ name, position }, index) => {
    values.splice(position, 0, `rail${index}`);
    return `supply${/GND|VSS|VNB|VPW$/i.test(name) ? 0 : 1} rail${index};`;
  });
  return [...nets, `\`DUT${overrideList(parameters)} dut (${values.join(", ")});`];
}

/** The body of the task that compares the outputs on the present input. */
function checkLines({ words, outputNames }: Netlist, limits: Limit[], width: number): string[] {
  const failIf = (condition: string, message: string): string =>
    `if (${condition}) $fatal(1, "FAIL: ${message} on input 'h%h", x);`;
  const kept = keptOutputs(words, outputNames.length).map((bit) => {
    const name = outputNames[bit].replace(/["\\]/g, "\\$&").replaceAll("%", "%%");
    return failIf(`exact[${bit}] !== given[${bit}]`, `kept output ${name} is wrong`);
  });
  const worstCases = limits
    .filter(({ metric }) => isWorstCase(metric))
    .map(({ metric, most }) => {
      const [{ value }, bound] = [QUANTITIES[METRICS[metric].limit.quantity], wholePart(most)];
      return failIf(`${value} > ${bitLength(bound) + 2}'sd${bound}`, `${metric} is over ${bound}`);
    });
  return [
    "#1 distance = 0;",
    "size = 0;",
    "hamming = 0;",
    ...words.flatMap((word) => [
      `a = ${valueOf(word, "exact", width)};`,
      `b = ${valueOf(word, "given", width)};`,
      "distance = distance + (a > b ? a - b : b - a);",
      "size = size + (a < 0 ? -a : a);",
    ]),
    "if (exact != given)",
    "  for (position = 0; position < OUTPUTS; position = position + 1) hamming = hamming + (exact[position] ^ given[position]);",
    failIf("^given === 1'bx", "an output is undefined"),
    ...kept,
    ...worstCases,
    "if (distance > worst) worst = distance;",
  ];
}

/** The verdicts on sampled means. They end the run if one can be neither passed nor failed. */
function sampledLines({ words }: Netlist, limits: Limit[], found: Worst | undefined): string[] {
  const means = meansOf(limits);
  if (means.length === 0) return [];
  const allowed = boundsOf(limits, words).distance;
  return [
    `far = ${realText(Number(allowed))};`,
    ...(found?.isProved && found.value < allowed
      ? [
          "`ifndef DUT",
          `far = ${realText(Number(found.value))}; // As Inexact proved of the copy.`,
          "`endif",
        ]
      : []),
    '$display("Means allow for unseen errors of up to %g", far);',
    ...sampledVerdicts(means),
    ...UNDECIDED,
  ];
}

function indented(lines: string[], indent: number): string {
  return lines.map((line) => " ".repeat(indent) + line).join("\n");
}

/**
 * A self-contained Verilog testbench that checks a circuit against its reference and budget. It says
 * what it checked, and ends with PASS, a fatal FAIL, or UNDECIDED. `found` is the worst case, as far
 * as it is known. Means are of `trace`, if there is one.
 */
export function testbench(
  netlist: Netlist,
  reference: Netlist,
  limits: Limit[],
  { found, trace }: { found?: Worst; trace?: Uint8Array[] } = {},
): string {
  const { inputCount, words, outputs } = netlist;
  const notices: string[] = [];
  const paired = pairing(netlist, reference, notices);
  const base = netlist.name.replace(/\W/g, "_");
  const [bench, dut, gold] = ["testbench", "copy", "reference"].map((part) =>
    spellIdentifier(`${base}_${part}`),
  );
  const width = bitLength(outputRange(words)) + 2;
  const means = meansOf(limits);
  const stimulus = stimulusOf(
    netlist,
    means.length > 0,
    found?.pattern ? [found.pattern] : [],
    trace,
  );
  const watched = [
    ...limits.filter(({ metric }) => isWorstCase(metric)).map(({ metric }) => metric),
    ...(keptOutputs(words, outputs.length).length > 0 ? ["the kept outputs"] : []),
  ];
  const count = stimulus.checked.includes("%0d") ? ", VECTORS" : "";
  const verdicts = [
    ...(watched.length > 0
      ? [`$display("Checked ${watched.join(" and ")} on ${stimulus.checked}"${count});`]
      : []),
    ...(stimulus.tallied
      ? exactVerdicts(means, stimulus.tallied)
      : sampledLines(netlist, limits, found)),
  ];
  const comments = [
    `Checks ${base} against its reference and budget.`,
    "Run: iverilog -o bench THIS_FILE && vvp bench",
    "To check a Verilog module in place of the copy below, add -DDUT=MODULE and its files.",
    ...notices,
  ];
  return `${comments.map((comment) => `// ${comment}`).join("\n")}
module ${bench};
  localparam OUTPUTS = ${outputs.length};
  reg [${inputCount - 1}:0] x;
  wire [OUTPUTS-1:0] exact, given;
  reg signed [${width - 1}:0] a, b, distance, size, worst = 0;
  integer vector, position, hamming, undecided = 0;
${indented([...stimulus.declarations, ...tallyLines(means)], 2)}

  ${gold} reference (x, exact);
\`ifdef DUT
${indented(ownInstance(netlist), 2)}
\`else
  ${dut} dut (x, given);
\`endif

  task check;
    begin
${indented(checkLines(netlist, limits, width), 6)}
    end
  endtask

  initial begin
${indented([...stimulus.statements, ...verdicts], 4)}
    $display("PASS: the worst error seen is %0d", worst);
    $finish;
  end
endmodule

${flatModule(netlist, `${base}_copy`, [...Array(inputCount).keys()], [...outputs.keys()])}
${flatModule(reference, `${base}_reference`, paired.inputs, paired.outputs)}`;
}

export const NEEDS_BUDGET =
  "A testbench needs the comments 'inexact: reference FILE' and 'inexact: budget wce=N', or the flags of those names.";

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
    if (!reference || budget.length === 0) throw new InputError(NEEDS_BUDGET);
    if (netlist.inputCount === 0 || netlist.outputs.length === 0)
      throw new InputError("A testbench needs a circuit with inputs and outputs.");
    checkWidths(netlist.words);
    const trace = traceOf(statedTrace(circuit), netlist, options.access);
    if (netlist.inputCount <= EXHAUSTIVE_INPUTS)
      return testbench(netlist, reference, budget, { trace });
    const miter = buildMiter(netlist, netlist, reference);
    const { wce } = (await compare(miter, { metrics: ["wce"] }, job.within(3000))).found;
    return testbench(netlist, reference, budget, { found: wce, trace });
  },
};
