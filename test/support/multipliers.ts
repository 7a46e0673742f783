// Templates as files, before and after ABC.
import crypto from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { aigerToBlif } from "../../server/src/formats/aiger/reader";
import { write } from "../../server/src/formats/formats";
import { Builder } from "../../server/src/generators/builder";
import { multiplierTemplate } from "../../server/src/generators/template";
import { templateNetlist } from "../../server/src/generators/to-netlist";
import { read, soundCircuit } from "../../server/src/load/read";
import { constantVector } from "../../server/src/netlist/bit-vectors";
import { coneOf, translate, TRUE } from "../../server/src/netlist/xag";
import { abc, ROOT } from "./tools";

/** `resyn3` is an alias of ABC's start-up file, which packages of ABC leave out. */
export const RECIPES = {
  dc2: "dc2",
  resyn3:
    "balance; resub; resub -K 6; balance; resub -z; resub -z -K 6; balance; resub -z -K 5; balance",
};

export function saveAiger(file, template) {
  fs.writeFileSync(file, write(templateNetlist(template), "aig"));
  return file;
}

export const saveTemplate = (file, width, architecture) =>
  saveAiger(file, multiplierTemplate(width, architecture));

export function optimise(from, recipe, to) {
  abc(`read ${from}; strash; ${RECIPES[recipe]}; write_aiger -s ${to}`);
  return to;
}

const GENERATORS = ["adders", "builder", "partial-products", "template", "trees"];

/** A place for ABC's result that outlasts this run, but not a change to the templates. */
export function cachePath(width, { ppg, tree, adder }, recipe) {
  const hash = crypto.createHash("sha1").update(JSON.stringify(RECIPES));
  for (const name of GENERATORS)
    hash.update(fs.readFileSync(path.join(ROOT, `server/src/generators/${name}.ts`)));
  const folder = path.join(os.tmpdir(), `inexact-templates-${hash.digest("hex").slice(0, 8)}`);
  fs.mkdirSync(folder, { recursive: true });
  return path.join(folder, [width, ppg, tree, adder, recipe].join("_"));
}

/** A template's AIGER file after a recipe, or after "none". */
export function cachedTemplate(width, architecture, recipe) {
  const stem = cachePath(width, architecture, recipe);
  if (fs.existsSync(`${stem}.aig`)) return `${stem}.aig`;
  const partial = `${stem}.${process.pid}.aig`;
  if (recipe === "none") saveTemplate(partial, width, architecture);
  else optimise(cachedTemplate(width, architecture, "none"), recipe, partial);
  fs.renameSync(partial, `${stem}.aig`);
  return `${stem}.aig`;
}

export function readAiger(file) {
  const text = aigerToBlif(file, fs.readFileSync(file), "circuit");
  return soundCircuit(read({ path: "circuit.blif", text })).netlist;
}

export function liveGates({ builder: { graph }, outputs }) {
  const live = coneOf(graph, outputs);
  return [...live.keys()].filter((node) => live[node] && node > graph.inputCount);
}

/** A template in which `change(graph, gate, left, right)` gives what stands for one gate. */
export function mutant(template, target, change) {
  const source = template.builder.graph;
  const builder = new Builder(source.inputCount);
  const copies = Int32Array.from({ length: source.size }, (_, node) => node * 2);
  for (let node = source.inputCount + 1; node < source.size; node++) {
    const [left, right] = [source.left, source.right].map((side) => translate(copies, side[node]));
    const gate = builder.graph.gate(source.isXor[node], left, right);
    copies[node] = node === target ? change(builder.graph, gate, left, right) : gate;
  }
  return { ...template, builder, outputs: template.outputs.map((bit) => translate(copies, bit)) };
}

/** True where these literals spell this number. */
export function spells(graph, literals, value) {
  const bits = constantVector(value, literals.length);
  return literals.reduce((all, literal, i) => graph.and(all, literal ^ bits[i] ^ 1), TRUE);
}

/** A template in which one gate is inverted on a single pair of operands. */
export function trapped(template, target, a, b) {
  const input = a + (b << BigInt(template.widths[0]));
  return mutant(template, target, (graph, gate) =>
    graph.xor(gate, spells(graph, graph.inputs(), input)),
  );
}

/** The usual slips: a stuck gate, a wrong kind of gate, an inverted pin. */
export const SLIPS = [
  () => 0,
  () => 1,
  (graph, _, left, right) => graph.or(left, right),
  (graph, _, left, right) => graph.and(left ^ 1, right),
  (graph, _, left, right) => graph.xor(left, right),
];
