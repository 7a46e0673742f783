// Circuits for tests, and a plain evaluator that shares no code with the engines.
import assert from "node:assert/strict";
import fc from "fast-check";
import { loadSource } from "../../server/src/formats/files";
import { positionAt } from "../../server/src/formats/source";
import { read, soundCircuit } from "../../server/src/load/read";
import { bitWeight } from "../../server/src/netlist/words";

export const circuitOf = (text, options = {}) =>
  soundCircuit(read({ path: "test", text }, options));
export const netlistOf = (text, options = {}) => circuitOf(text, options).netlist;
export const netlistAt = (file, options = {}) =>
  soundCircuit(read(loadSource(file), options)).netlist;

/** The outputs for the input whose bits spell `pattern`, with one node forced if given. */
export function outputsOf(netlist, pattern, forced = undefined) {
  const values = [0];
  for (let node = 1; node < netlist.size; node++) {
    const row = values[netlist.fanin0[node]] + 2 * values[netlist.fanin1[node]];
    const isInput = node <= netlist.inputCount;
    values[node] = isInput
      ? Number((BigInt(pattern) >> BigInt(node - 1)) & 1n)
      : (netlist.table[node] >> row) & 1;
    if (node === forced?.node) values[node] = forced.value;
  }
  return Array.from(netlist.outputs, (node) => values[node]);
}

export const allPatterns = (netlist) =>
  Array.from({ length: 2 ** netlist.inputCount }, (_, pattern) => pattern);
export const truthOf = (netlist) =>
  allPatterns(netlist).map((pattern) => outputsOf(netlist, pattern).join(""));
export const valueOf = (word, outputs) =>
  word.bits.reduce((sum, bit, i) => sum + bitWeight(word, i) * BigInt(outputs[bit]), 0n);
export const magnitude = (value) => (value < 0n ? -value : value);

export function distanceOf(words, exact, approximate) {
  return words.reduce(
    (sum, word) => sum + magnitude(valueOf(word, approximate) - valueOf(word, exact)),
    0n,
  );
}

/**
 * Checks a text against the diagnostics that it marks itself, in comment lines such as
 * `#   ^^^^^ error undriven-net`, and returns them.
 */
export function checkDiagnostics(text, options = {}) {
  const expected = [];
  let subject = 0;
  text.split("\n").forEach((line, index) => {
    const mark = /^\s*(?:#|\/\/)\s*(\^+) (\w+) ([\w-]+)$/.exec(line);
    if (mark)
      expected.push(`${subject}:${line.indexOf("^")}+${mark[1].length} ${mark[2]} ${mark[3]}`);
    else subject = index;
  });
  const source = { path: "test", text };
  const { diagnostics } = read(source, options);
  const found = diagnostics.map(({ start, end, severity, code }) => {
    const { line, character } = positionAt(source, start);
    return `${line}:${character}+${end - start} ${severity} ${code}`;
  });
  assert.deepEqual(found, expected, diagnostics.map((one) => one.message).join("\n"));
  return diagnostics;
}

const gate = fc.record({
  picks: fc.array(fc.nat(), { minLength: 2, maxLength: 3 }),
  truth: fc.oneof(
    fc.constantFrom(0x96, 0xe8, 0x88, 0x66, 0xee, 0x77),
    fc.integer({ min: 1, max: 254 }),
  ),
});

/**
 * Small reconvergent circuits, as `{ inputs, gates, outputs, directives }`. Their words may be
 * signed, several, or of any weights, and an output may be kept.
 */
export function randomCircuits({ maxInputs = 7, maxGates = 24 } = {}) {
  return fc
    .record({
      inputCount: fc.integer({ min: 2, max: maxInputs }),
      gates: fc.array(gate, { minLength: 4, maxLength: maxGates, size: "max" }),
      taps: fc.array(fc.nat(), { minLength: 3, maxLength: 6 }),
      reading: fc.constantFrom("plain", "signed", "two", "weighted", "kept"),
    })
    .map(({ inputCount, gates, taps, reading }) => {
      const inputs = Array.from({ length: inputCount }, (_, index) => `x${index}`);
      const nets = [...inputs];
      const recent = (pick, span) => nets[nets.length - 1 - (pick % Math.min(nets.length, span))];
      const made = gates.map(({ picks, truth }, index) => {
        const fanins = [
          ...new Set(picks.map((pick, position) => recent(pick, position === 0 ? 4 : 12))),
        ];
        nets.push(`g${index}`);
        return { name: `g${index}`, fanins, truth };
      });
      const outputs = taps.map((_, index) => `y${index}`);
      taps.forEach((tap, index) =>
        made.push({ name: outputs[index], fanins: [recent(tap, 16)], truth: 2 }),
      );
      const directives = {
        plain: [],
        signed: ["word y signed"],
        two: ["word u signed = y0 y1", `word v = ${outputs.slice(2).join(" ")}`],
        weighted: [
          `word w = ${outputs.map((name, index) => `${name}*${[3, -4, 1, 10, -1, 6][index]}`).join(" ")}`,
        ],
        kept: ["keep y1"],
      }[reading];
      return { inputs, gates: made, outputs, directives };
    });
}

function minterms({ fanins, truth }) {
  const rows = Array.from({ length: 2 ** fanins.length }, (_, row) => row).filter(
    (row) => (truth >> row) & 1,
  );
  return rows.map((row) => fanins.map((_, input) => (row >> input) & 1));
}

export function asBlif({ inputs, gates, outputs, directives }) {
  return [
    ...directives.map((directive) => `# inexact: ${directive}`),
    ".model random",
    `.inputs ${inputs.join(" ")}`,
    `.outputs ${outputs.join(" ")}`,
    ...gates.flatMap((one) => [
      `.names ${one.fanins.join(" ")} ${one.name} # about ${one.name}`,
      ...minterms(one).map((bits) => `${bits.join("")} 1`),
    ]),
    ".end",
  ].join("\n");
}

/** In a mix of styles: `assign`, `wire` with a value, and instances with two outputs. */
export function asVerilog({ inputs, gates, outputs, directives }) {
  const formula = (one) =>
    minterms(one)
      .map(
        (bits) => `(${bits.map((bit, input) => (bit ? "" : "~") + one.fanins[input]).join(" & ")})`,
      )
      .join(" | ") || "1'b0";
  const [body, modules] = [[], []];
  for (let index = 0; index < gates.length; index++) {
    const pair = gates.slice(index, index + 2);
    const [one] = pair;
    if (outputs.includes(one.name)) {
      body.push(`assign ${one.name} = ${formula(one)};`);
    } else if (index % 4 === 0 && !outputs.includes(pair[1].name)) {
      const names = pair.map(({ name }) => name);
      const reads = [...new Set(pair.flatMap(({ fanins }) => fanins))].filter(
        (net) => !names.includes(net),
      );
      const assigns = pair.map((part) => `assign ${part.name} = ${formula(part)};`).join(" ");
      modules.push(`module part${index} (input ${reads}, output ${names}); ${assigns} endmodule`);
      body.push(`wire ${names}; part${index} u${index} (${reads}, ${names}); // about ${names[0]}`);
      index++;
    } else {
      const head = index % 2 ? `wire ${one.name}` : `wire ${one.name}; assign ${one.name}`;
      body.push(`${head} = /* about ${one.name} */ ${formula(one)};`);
    }
  }
  return [
    ...directives.map((directive) => `// inexact: ${directive}`),
    `module random (input ${inputs}, output ${outputs});`,
    ...body.map((line) => `  ${line}`),
    "endmodule",
    ...modules,
  ].join("\n");
}

/** A ripple-carry adder `s = a + b`, with the carry into each bit of `cut` dropped. */
export function adderBlif(width, cut = []) {
  const bus = (name, count) =>
    Array.from({ length: count }, (_, bit) => `${name}[${bit}]`).join(" ");
  const lines = [
    ".model adder",
    `.inputs ${bus("a", width)} ${bus("b", width)}`,
    `.outputs ${bus("s", width + 1)}`,
    ".names c0",
  ];
  for (let bit = 0; bit < width; bit++) {
    const carry = bit === width - 1 ? `s[${width}]` : `c${bit + 1}`;
    lines.push(
      `.names a[${bit}] b[${bit}] p${bit}`,
      "01 1",
      "10 1",
      `.names p${bit} c${bit} s[${bit}]`,
      "01 1",
      "10 1",
    );
    lines.push(
      ...(cut.includes(bit + 1)
        ? [`.names ${carry}`]
        : [`.names a[${bit}] b[${bit}] c${bit} ${carry}`, "11- 1", "1-1 1", "-11 1"]),
    );
  }
  return `${lines.join("\n")}\n.end\n`;
}
