// Large functions of gates, such as those that we generate, are elaborated once and then copied.
// slang would work through the whole body at every call, which is most of the time to read a result.
import type { DatapathBuilder } from "../../datapath/builder";
import { type Cell, coneOfNodes, type Node } from "../../datapath/datapath";
import type { Design, Pin } from "../../datapath/design";
import { simplify } from "../../datapath/simplify";
import { spellIdentifier } from "../../formats/verilog/keywords";
import { InputError } from "../../runtime/errors";
import type { Draft, Sheet, Stretch } from "../rtl/draft";
import type { Cell as RtlilCell, Rtlil } from "../rtl/rtlil";
import { OWN } from "./conditions";
import { valueOf } from "./logic";

/** A function with fewer bitwise operators is quick to elaborate at every call. */
const LEAST_GATES = 40;
const COUNT_BITS = 32;

/** The result first, and then each input. */
interface Formal {
  name: string;
  signed: boolean;
}

interface Body {
  formals: Formal[];
  text: string;
}

/** A body at the widths that some instance gives its result and its inputs. */
interface Variant extends Body {
  widths: number[];
}

/** `[signed] [N:0] name`, if the body means the same wherever that range has the same width. */
function formalOf(draft: Draft, { from, to }: Stretch, body: Stretch): Formal | undefined {
  const { words, pieces } = draft;
  const range = from + Number(words[from] === "signed");
  if (words[range] !== "[" || draft.after(range) !== to - 1) return undefined;
  const isNumbered = /^\[\d+:0\]$/.test(words.slice(range, to - 1).join(""));
  const selects = draft.where((word, at) => word === words[to - 1] && words[at + 1] === "[", body);
  return isNumbered || selects.length === 0
    ? { name: pieces[to - 1], signed: range > from }
    : undefined;
}

export class Bodies {
  /** By the token at which each starts. */
  private readonly bodies = new Map<Draft, Map<number, Body>>();
  private readonly variants = new Map<string, Variant>();
  private readonly variantOf = new Map<RtlilCell, Variant>();
  private readonly copies = new Map<
    Variant,
    { cells: Cell[]; cone: Node[]; inputs: Node[]; result: Node }
  >();

  get isUsed(): boolean {
    return this.bodies.size > 0;
  }

  /**
   * Puts one operator in the place of each such body. Its first operand is the inputs, and its second
   * has their widths, and a free bit so that slang never works it out.
   */
  hollow(draft: Draft): void {
    const { words, pieces } = draft;
    const starts = draft.where((word, at) => word === "function" && words[at + 1] === "automatic");
    if (starts.length === 0 || draft.unit.kind !== "module") return;
    const outside = new Set<string>();
    for (let at = 0; at < draft.length; at++) {
      if (words[at] !== "function") outside.add(words[at]);
      else {
        outside.add(words[Math.min(draft.next("(", at + 1), draft.next(";", at + 1)) - 1]);
        at = draft.after(at) - 1;
      }
    }
    const found = new Map<number, Body>();
    for (const at of starts.filter((one) =>
      /^(;|end|endfunction|endgenerate|endtask)$/.test(words[one - 1]),
    )) {
      const { to } = draft.inside(at);
      const list = draft.next("(", at + 1, to);
      const body = { from: draft.after(list) + 1, to };
      if (words[body.from - 1] !== ";" || pieces[at] !== "function") continue;
      const isForeign = (word: string, one: number): boolean =>
        /^(\*|\*\*|\/|%|\.|::|static|\$(?!(un)?signed$).*)$/.test(word) ||
        (draft.isName(one) &&
          outside.has(word) &&
          (word.startsWith("\\") || spellIdentifier(word) === word) &&
          word !== words[list - 1]);
      const gates = draft.where((word) => /^[&|^]$/.test(word), body);
      if (gates.length < LEAST_GATES || draft.where(isForeign, body).length > 0) continue;
      const inputs = draft.entries(draft.inside(list));
      const formals = [
        formalOf(draft, { from: at + 2, to: list }, body),
        ...inputs.map((one) =>
          words[one.from] === "input"
            ? formalOf(draft, { ...one, from: one.from + 1 }, body)
            : undefined,
        ),
      ].filter((formal) => formal !== undefined);
      if (inputs.length === 0 || formals.length <= inputs.length) continue;
      found.set(body.from, { formals, text: draft.textOf(body) });
      const [result, ...names] = formals.map(({ name }) => name);
      const counts = formals.map(({ name }) => `${COUNT_BITS}'($bits(${name}))`).reverse();
      pieces[at] = `wire ${OWN}free${at}; function`;
      draft.replace(
        body,
        `${result} = {${names.reverse().join(", ")}} % {${OWN}free${at}, ${counts.join(", ")}};`,
      );
    }
    if (found.size > 0) this.bodies.set(draft, found);
  }

  /** Turns each such operator into a `$body`, whose pin A is the inputs, lowest first. */
  recognise({ cells }: Rtlil, sheet: Sheet): void {
    for (const cell of this.isUsed ? cells.filter(({ type }) => type === "$mod") : []) {
      const spot = sheet.spotIn(cell.src);
      const body = spot && this.bodies.get(spot.draft)?.get(spot.at);
      if (!body) continue;
      const { A, B, Y } = cell.pins;
      const widths = body.formals.map((_, at) =>
        Number(valueOf(B.slice(at * COUNT_BITS, (at + 1) * COUNT_BITS))),
      );
      const key = `${sheet.drafts.indexOf(spot.draft)} ${spot.at} ${widths}`;
      if (!this.variants.has(key)) this.variants.set(key, { ...body, widths });
      this.variantOf.set(cell, this.variants.get(key) as Variant);
      cell.type = "$body";
      cell.pins = {
        A: A.slice(
          0,
          widths.slice(1).reduce((sum, width) => sum + width),
        ),
        Y: Y.slice(0, widths[0]),
      };
    }
  }

  /** `load` is given a module that calls each variant once. */
  elaborate(load: (text: string) => Design): void {
    const variants = [...this.variants.values()];
    if (variants.length === 0) return;
    const portName = (variant: number, formal: number): string => `${OWN}port${variant}_${formal}`;
    const ports = variants.flatMap(({ widths }, variant) =>
      widths.map(
        (width, at) => `${at > 0 ? "input" : "output"} [${width - 1}:0] ${portName(variant, at)}`,
      ),
    );
    const blocks = variants.map(({ formals, widths, text }, variant) => {
      const [result, ...inputs] = formals.map(
        ({ name, signed }, at) => `${signed ? "signed " : ""}[${widths[at] - 1}:0] ${name}`,
      );
      const passed = inputs.map((_, at) => portName(variant, at + 1));
      return `if (1) begin : ${OWN}variant${variant}
        function automatic ${result}(${inputs.map((input) => `input ${input}`).join(", ")}); ${text} endfunction
        assign ${portName(variant, 0)} = ${formals[0].name}(${passed.join(", ")});
      end`;
    });
    const loaded = load(
      `\`default_nettype none\nmodule bodies (${ports.join(", ").replace(/put /g, "put wire ")});\n${blocks.join("\n")}\nendmodule`,
    );
    const pins = loaded.outputs.map(({ name, node }): Pin => ({ name, node, kind: "output" }));
    const {
      datapath,
      inputs,
      pins: results,
    } = simplify({ ...loaded, words: [], pins }, undefined, { narrows: false }).design;
    if (datapath.registers.length + datapath.memories.length > 0)
      throw new InputError("A function has a table or state.");
    let first = 0;
    variants.forEach((variant, at) => {
      const own = inputs.slice(first, (first += variant.widths.length - 1)).map(({ node }) => node);
      const result = results[at].node;
      this.copies.set(variant, {
        cells: datapath.cells,
        cone: coneOfNodes(datapath, [result]),
        inputs: own,
        result,
      });
    });
  }

  /** The result of a `$body`. `bitsOf` gives some of the bits of its pin A. */
  copy(
    body: RtlilCell,
    builder: DatapathBuilder,
    bitsOf: (from: number, to: number) => Node,
  ): Node {
    const copy = this.copies.get(this.variantOf.get(body) as Variant);
    if (!copy) throw new Error("The body of a function has not been elaborated.");
    const { cells, cone, inputs, result } = copy;
    let from = 0;
    const nodes = new Map(
      inputs.map((input) => [input, bitsOf(from, (from += cells[input].width))]),
    );
    for (const node of cone.filter((one) => !nodes.has(one))) {
      const cell = cells[node];
      const operands = cell.operands.map((operand) => nodes.get(operand) as Node);
      const [first] = operands;
      if (cell.op === "slice") nodes.set(node, builder.slice(first, cell.index, cell.width));
      else if (cell.op === "extend")
        nodes.set(node, builder.resize(first, cell.width, cell.signed));
      else if (cell.op === "concat") nodes.set(node, builder.concat(operands));
      else nodes.set(node, builder.add(cell.op, cell.width, operands, cell));
    }
    return nodes.get(result) as Node;
  }
}
