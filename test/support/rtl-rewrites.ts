// Rewrites RTL with operators whose only error is a flipped lowest bit, and asks other tools about it.
import fs from "node:fs";
import type { ChangedFile } from "../../common/design-result";
import type { Operand, Operator, Replacement } from "../../server/src/allocate/operator";
import type { Node } from "../../server/src/datapath/datapath";
import type { Design } from "../../server/src/datapath/design";
import { compute } from "../../server/src/datapath/evaluate";
import type { Expression, Site } from "../../server/src/datapath/expression";
import { lowerCone } from "../../server/src/datapath/lower";
import type { ReadOptions } from "../../server/src/load/context";
import { type LoadedDesign, loadDesign } from "../../server/src/load/datapath/load";
import { constantVector } from "../../server/src/netlist/bit-vectors";
import { Xag } from "../../server/src/netlist/xag";
import { output, run, scratch } from "./tools";

export type Texts = Record<string, string>;

/** The first text is the main file. */
export function loadTexts(texts: Texts, options: ReadOptions = {}): LoadedDesign {
  const at = scratch(texts);
  const [[name, text]] = Object.entries(texts);
  return loadDesign({ path: at(name), text }, options, { withExpressions: true });
}

export function operatorsIn(roots: Expression[]): Expression[] {
  return roots.flatMap((one) => (one.operator ? [one, ...operatorsIn(one.operands)] : []));
}

/** A site at each chosen operator. It takes in the operands for which `joins` holds. */
export function sitesOf(
  { expressions }: LoadedDesign,
  isChosen: (expression: Expression) => boolean,
  joins: (operand: Expression) => boolean = () => false,
): Site[] {
  const leavesOf = ({ operands }: Expression): Expression[] =>
    operands.flatMap((one) => (one.operator && joins(one) ? leavesOf(one) : [one]));
  const within = (root: Expression): Site[] => {
    if (!root.operator || root.fixed || root.used === 0 || !isChosen(root))
      return root.operands.flatMap(within);
    const leaves = leavesOf(root);
    return [{ root, leaves }, ...leaves.flatMap(within)];
  };
  return expressions.flatMap(within);
}

/** Evaluations with one key share an operator, but for those whose constants differ. */
export function flipping({ datapath }: Design, sites: Site[]): Replacement[] {
  const { cells } = datapath;
  const operators = new Map<string, Operator>();
  const all = (key: string): Site[] => sites.filter(({ root }) => root.key === key);
  return sites.map((site) => {
    const family = all(site.root.key);
    const operands = site.leaves.map(({ node }, at): Operand => {
      const { op, width, value, signed, operands } = cells[node];
      if (family.every(({ leaves }) => cells[leaves[at].node].op === "constant"))
        return { width, signed: false, constant: value };
      const shapeOf = ({ leaves }: Site): string => {
        const cell = cells[leaves[at].node];
        return `${cell.op} ${cell.signed} ${cells[cell.operands[0]]?.width}`;
      };
      const isExtended = op === "extend" && family.every((one) => shapeOf(one) === shapeOf(site));
      return isExtended ? { width: cells[operands[0]].width, signed } : { width, signed: false };
    });
    const used = Math.max(...family.map(({ root }) => root.used));
    const shape = operands.map((one) => `${one.width} ${one.signed} ${one.constant}`);
    const key = `${site.root.extent.start} ${site.root.text} ${used} ${shape}`;
    if (!operators.has(key)) {
      const graph = new Xag(operands.reduce((sum, { width }) => sum + width, 0));
      const inputs = graph.inputs();
      const given = new Map<Node, number[]>();
      operands.forEach(({ width, signed, constant }, at) => {
        const { node } = site.leaves[at];
        const bits = inputs.splice(0, width);
        const fill = signed ? bits[width - 1] : 0;
        const wide = Array.from({ length: cells[node].width }, (_, bit) => bits[bit] ?? fill);
        given.set(node, constant === undefined ? wide : constantVector(constant, width));
      });
      const { node } = site.root;
      const bits = lowerCone(graph, datapath, [node], (one) => given.get(one)).get(node) ?? [];
      const outputs = bits.slice(0, used).map((bit, at) => bit ^ Number(at === 0));
      const lemma = { error: { low: -1n, high: 1n } };
      operators.set(key, { kind: "flip", operands, graph, outputs, lemma, area: 0 });
    }
    return { site, operator: operators.get(key) as Operator };
  });
}

export function withChanges(texts: Texts, files: ChangedFile[]): Texts {
  const changed = (name: string): string | undefined =>
    files.find(({ path }) => path.replaceAll("\\", "/").endsWith(`/${name}`))?.text;
  return Object.fromEntries(
    Object.entries(texts).map(([name, text]) => [name, changed(name) ?? text]),
  );
}

const CYCLES = 40;

/** The same random values for any design with these inputs. A reset is active now and then. */
function stimulus({ inputs, datapath }: Design): bigint[][] {
  let state = 1n;
  return Array.from({ length: CYCLES }, (_, cycle) =>
    inputs.map(({ node, role }) => {
      if (role?.endsWith("clock")) return 0n;
      if (role) return BigInt((cycle % 25 === 0) === (role === "reset"));
      state = (state * 6364136223846793005n + 1442695040888963407n) % 2n ** 320n;
      return BigInt.asUintN(datapath.cells[node].width, state >> 40n);
    }),
  );
}

/** The outputs before each edge, in binary, with the lowest bit of each site flipped. */
export function modelled(design: Design, sites: Site[] = []): string[] {
  const { cells, registers, memories } = design.datapath;
  const flipped = new Set(sites.map(({ root }) => root.node));
  let state = registers.map(({ start }) => start ?? 0n);
  const stored = memories.map(({ start }) => start.map((word) => word ?? 0n));
  return stimulus(design).map((inputs) => {
    const values: bigint[] = [];
    const valueOf = (node: Node): bigint => values[node];
    cells.forEach((cell, node) => {
      const { op, index, operands } = cell;
      if (op === "input") values.push(inputs[design.inputs.findIndex((one) => one.node === node)]);
      else if (op === "register") values.push(state[index]);
      else if (op === "read") values.push(stored[index][Number(valueOf(operands[0]))]);
      else values.push(compute(cells, cell, valueOf) ^ BigInt(flipped.has(node)));
    });
    state = registers.map(({ next }) => values[next]);
    memories.forEach(({ writes }, index) => {
      for (const { enable, address, data } of writes)
        if (values[enable]) stored[index][Number(values[address])] = values[data];
    });
    return design.outputs
      .map(({ node }) => values[node].toString(2).padStart(cells[node].width, "0"))
      .join(" ");
  });
}

function written(texts: Texts): { files: string[]; folder: string; isNew: boolean } {
  const at = scratch(texts);
  const files = Object.keys(texts).filter((name) => /\.s?v$/.test(name));
  // A package comes before its users.
  const isPackage = (name: string): number => Number(/^package/m.test(texts[name]));
  files.sort((a, b) => isPackage(b) - isPackage(a));
  return { files, folder: at(), isNew: files.some((name) => name.endsWith(".sv")) };
}

/** The same by Icarus. `parameters` is text such as `.W(4)`. Ports may then have other widths. */
export function simulated(texts: Texts, design: Design, parameters = ""): string[] {
  const { files, folder, isNew } = written(texts);
  const { inputs, outputs, datapath, name } = design;
  const clocks = inputs.flatMap(({ role }, at) => (role?.endsWith("clock") ? [`i${at}`] : []));
  const pins = inputs.map((port, at) => `.${port.name}(i${at})`);
  const shown = outputs.map((port) => `unit.${port.name}`);
  const steps = stimulus(design).map((values) => {
    const set = values.map((value, at) => `i${at} = 320'd${value};`).join(" ");
    const edge = clocks.map((clock) => `${clock} = 1;`).join(" ");
    return `#1 ${set} #1 $display("=${shown.map(() => "%b").join(" ")}", ${shown}); ${edge}`;
  });
  const bench = `module bench;
    ${inputs.map(({ node }, at) => `reg [${datapath.cells[node].width - 1}:0] i${at};`).join(" ")}
    ${name} ${parameters && `#(${parameters})`} unit (${pins});
    initial begin ${steps.join("\n")} end
  endmodule`;
  fs.writeFileSync(`${folder}/bench.v`, bench);
  const language = isNew ? "-g2012" : "-g2001";
  output("iverilog", [language, "-s", "bench", "-o", "run", ...files, "bench.v"], { cwd: folder });
  const lines = output("vvp", ["-n", "run"], { cwd: folder }).split(/\r?\n/);
  return lines.filter((line) => line.startsWith("=")).map((line) => line.slice(1));
}

/** What Verilator says, with all its warnings on. */
export function lintOf(texts: Texts, top: string, ...flags: string[]): string[] {
  const { files, folder } = written(texts);
  const args = ["--lint-only", "-Wall", "--no-timing", "--top-module", top, ...flags, ...files];
  return run("verilator", args, { cwd: folder })
    .stderr.split("\n")
    .filter((line) => /^%(Warning|Error)/.test(line) && !line.includes("Exiting due to"));
}

/** The warnings of each kind that are more after than before. */
export function addedWarnings(before: string[], after: string[]): string[] {
  const kindOf = (line: string): string => line.split(":")[0];
  const count = (lines: string[], kind: string): number =>
    lines.filter((line) => kindOf(line) === kind).length;
  return after.filter((line) => count(after, kindOf(line)) > count(before, kindOf(line)));
}

/** What Yosys says against these files. Empty if it reads them. */
export function yosysFault(texts: Texts, top: string): string {
  const { files, folder, isNew } = written(texts);
  const script = `read_verilog ${isNew ? "-sv " : ""}${files.join(" ")}; hierarchy -check -top ${top}; proc`;
  const { status, stderr } = run("yosys", ["-q", "-p", script], { cwd: folder });
  return status === 0 ? "" : stderr;
}
