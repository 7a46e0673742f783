// The expressions of a design, from the front end's operator cells and the tokens that they span.
import type { Cell, Node } from "../../datapath/datapath";
import type { Expression } from "../../datapath/expression";
import { type Simplified, simplify } from "../../datapath/simplify";
import { positionAt } from "../../formats/source";
import { bitLength } from "../../netlist/bit-vectors";
import type { Elaboration, OperatorCell } from "./elaboration";
import type { DesignText, FileSpan, Home, Written } from "./text/design-text";
import { Families } from "./text/families";
import { type Found, Hierarchy, type Stop } from "./text/hierarchy";
import { type Seen, Slots, widerOf } from "./text/slots";
import { Statements } from "./text/statements";
import { inContext, type Syntax } from "./text/syntax";
import type { ReadUnit } from "./text/unit";

export type { DesignText } from "./text/design-text";

/** An operator cell, and what it evaluates. */
interface Evaluation {
  cell: OperatorCell;
  unit: ReadUnit;
  syntax: Syntax;
  /** For each operand, the evaluation that gives it, if one of this same expression does. */
  operands: (Evaluation | undefined)[];
  parent?: Evaluation;
}

/** The roots are in the order in which the front end made them. */
export function expressionsOf(elaboration: Elaboration): {
  expressions: Expression[];
  text: DesignText;
} {
  const { parameters, prepared, source } = elaboration;
  const hierarchy = new Hierarchy(prepared, parameters);
  const reader = new Reader(elaboration, hierarchy);
  const expressions = evaluationsOf(elaboration, hierarchy)
    .filter(({ parent }) => !parent)
    .map((root) => reader.treeOf(root));
  const { written, families } = reader;
  families.finish(written);
  const { files, units, routes } = hierarchy;
  const guards = hierarchy.guardsFor(parameters, reader.operands);
  const { sources, names } = files;
  return {
    expressions,
    text: { sources, units, routes, written, guards, names, main: source.path },
  };
}

function evaluationsOf(
  { prepared, operators, design }: Elaboration,
  hierarchy: Hierarchy,
): Evaluation[] {
  const { sheet } = prepared;
  const places = new Map<string, Pick<Evaluation, "unit" | "syntax"> | undefined>();
  const placeOf = (src: string): Pick<Evaluation, "unit" | "syntax"> | undefined => {
    const [, file, line, column] = [...src.matchAll(/([^"|:]*):[\d.]+-(\d+)\.(\d+)/g)].at(-1) ?? [];
    const first = sheet.spotIn(src.slice(src.lastIndexOf("|") + 1));
    const last = line ? sheet.spotIn(`${file}:${line}.${Number(column) - 1}`) : undefined;
    if (!first || first.draft !== last?.draft) return undefined;
    const unit = hierarchy.unitOf(first.draft);
    const syntax = unit.syntaxes.operatorAt({ from: first.at, to: last.at + 1 });
    return syntax && { unit, syntax };
  };
  const byNode = new Map<Node, Evaluation>();
  for (const cell of operators) {
    if (!places.has(cell.src)) places.set(cell.src, placeOf(cell.src));
    const place = places.get(cell.src);
    if (place?.syntax.operands.length === cell.operands.length)
      byNode.set(cell.node, { ...place, cell, operands: [] });
  }
  const { cells } = design.datapath;
  for (const evaluation of byNode.values()) {
    const { cell, unit, syntax } = evaluation;
    evaluation.operands = cell.operands.map((node, position) => {
      const child = byNode.get(lowPartOf(cells, node));
      if (!child || child.parent || child.unit !== unit) return undefined;
      let operand: Syntax | undefined = syntax.operands[position];
      // A cast that drops no bit which is needed here only changes how the result is read.
      const isWhole = cells[child.cell.node].width >= cells[node].width;
      while (operand && !operand.operator && isWhole) operand = unit.syntaxes.castOperand(operand);
      if (operand !== child.syntax) return undefined;
      child.parent = evaluation;
      return child;
    });
  }
  return [...byNode.values()];
}

/** The node whose low bits are those of this one. */
function lowPartOf(cells: Cell[], node: Node): Node {
  for (;;) {
    const { op, index, operands } = cells[node];
    if (op !== "extend" && (op !== "slice" || index > 0)) return node;
    node = operands[0];
  }
}

/** Where a tree is evaluated. */
interface Setting extends Found {
  fixed?: string;
}

class Reader {
  readonly written = new Map<string, Written>();
  /** The texts of the operands of the top's arithmetic, and whether any is read as signed. */
  readonly operands = new Map<string, boolean>();
  readonly families: Families;
  private readonly cells: Cell[];
  private readonly simplified: Simplified;
  private readonly slots = new Map<Stop, Slots>();
  private readonly statements: Statements;

  constructor(
    private readonly elaboration: Elaboration,
    private readonly hierarchy: Hierarchy,
  ) {
    const { design, prepared } = elaboration;
    this.cells = design.datapath.cells;
    this.simplified = simplify(design, ({ op }) => op === "site");
    this.families = new Families(this.cells);
    this.statements = new Statements(prepared.sheet.drafts);
  }

  treeOf(root: Evaluation): Expression {
    const setting = this.settingOf(root);
    const order = [root];
    for (const { operands } of order) order.push(...operands.filter((one) => one !== undefined));
    for (const { unit, syntax } of order) unit.spans.findInArguments(syntax);
    const signs = this.signsOf(order, setting.stop);
    const made = new Map<Evaluation, Expression>();
    for (const evaluation of order.toReversed()) {
      const { cell, unit, syntax } = evaluation;
      const signed = signs.get(evaluation) ?? false;
      const operands = evaluation.operands.map((child, position) => {
        if (child) return made.get(child) as Expression;
        const operand = syntax.operands[position];
        const isSigned = inContext(syntax).includes(operand)
          ? signed
          : cell.signed && inContext(syntax).length === 0;
        return this.expression(unit, operand, cell.operands[position], isSigned, [], setting);
      });
      made.set(evaluation, this.expression(unit, syntax, cell.node, signed, operands, setting));
    }
    return made.get(root) as Expression;
  }

  private settingOf({ cell, unit, syntax }: Evaluation): Setting {
    const { hierarchy } = this;
    const found = hierarchy.find(unit, cell.instance) ?? hierarchy.findSole(unit);
    if (!found) {
      const fixed = "its instance could not be told from the others of its module";
      return { stop: hierarchy.top, instance: cell.instance, fixed };
    }
    const isShared =
      found.stop.route > 0 && hierarchy.routes[found.stop.route].parent === undefined;
    let { fixed } = found.stop;
    if (isShared && this.elaboration.parameters.length > 0)
      fixed = "it is outside the modules, where the top's parameters cannot switch it off";
    if (this.statements.isForParameter(unit, syntax.from))
      fixed = "its function also gives a parameter its value";
    if (this.statements.isIncludedTwice(unit, syntax.from))
      fixed = "its file is included in several places";
    return { ...found, instance: isShared ? cell.instance : found.instance, fixed };
  }

  /** Whether each one's context is signed. A multiplexer's cell does not say, so its neighbours do. */
  private signsOf(order: Evaluation[], stop: Stop): Map<Evaluation, boolean> {
    const signs = new Map<Evaluation, boolean>();
    const shares = ({ syntax, parent }: Evaluation): boolean =>
      parent !== undefined && inContext(parent.syntax).includes(syntax);
    for (const one of order.toReversed()) {
      const { cell, syntax, parent } = one;
      if (syntax.operator !== "?:") signs.set(one, cell.signed && inContext(syntax).length > 0);
      const signed = signs.get(one);
      if (parent && shares(one) && signed !== undefined) signs.set(parent, signed);
    }
    for (const one of order) {
      if (signs.has(one)) continue;
      const { cell, syntax, parent, unit } = one;
      const isExtended = cell.operands.some((node) => this.cells[node].signed);
      const isInherited = parent && (shares(one) || inContext(parent.syntax).length === 0);
      const own = stop.scope.unit === unit ? this.slotsAt(stop).isSigned(syntax) : undefined;
      const inherited = isInherited && (shares(one) ? signs.get(parent) : parent.cell.signed);
      signs.set(one, isInherited && syntax.parent ? !!inherited : (own ?? isExtended));
    }
    return signs;
  }

  private expression(
    unit: ReadUnit,
    syntax: Syntax,
    node: Node,
    signed: boolean,
    operands: Expression[],
    setting: Setting,
  ): Expression {
    const { stop, instance } = setting;
    let { fixed } = setting;
    const { spans, openings } = unit;
    const exact = spans.exact(syntax) ?? spans.exact(syntax.outer);
    const span = exact ?? spans.around(syntax);
    const isOperator = operands.length > 0;
    const home = isOperator ? openings.homeBefore(syntax.from) : undefined;
    const place = `${stop.route} ${span.file} ${span.start} ${span.end}`;
    const key = exact && !fixed ? place : `${place} ${unit.draft.unit.name} ${syntax.from}`;
    const isWritten = (one: Expression): boolean => this.written.has(one.key);
    if (isOperator && !(exact && home && operands.every(isWritten)))
      fixed ??= "a macro wrote it, or an `ifdef divides it";
    const { path, text } = this.hierarchy.files.sources[span.file];
    const { line, character } = positionAt(this.hierarchy.files.sources[span.file], span.start);
    const expression: Expression = {
      operator: isOperator ? syntax.operator : undefined,
      operands,
      node,
      signed,
      used: this.simplified.used[node],
      text: text.slice(span.start, span.end),
      extent: { path, start: span.start, end: span.end, line: line + 1, column: character + 1 },
      instance,
      key,
    };
    if (isOperator && fixed) expression.fixed = fixed;
    else if (isOperator) this.noteOperator(expression, syntax, setting);
    else if (stop.route === 0 && /^([-+*/%]|[<>]=?)$/.test(syntax.parent?.operator ?? ""))
      this.operands.set(expression.text, signed || !!this.operands.get(expression.text));
    if (key === place) this.write(expression, syntax, span, stop, fixed ? undefined : home);
    return expression;
  }

  private noteOperator(expression: Expression, syntax: Syntax, { stop, pass }: Setting): void {
    const { unit } = stop.scope;
    if (syntax.operator === "*" && this.statements.asksForDsp(unit, syntax))
      expression.isForDsp = true;
    const { cells } = this.simplified.design.datapath;
    const isTied = expression.operands.some(
      ({ key, node }) =>
        this.written.get(key)?.argument.kind === "signal" &&
        cells[this.simplified.nodeOf(node) ?? -1]?.op === "constant",
    );
    this.families.add(stop, syntax, { expression, inherited: pass, isTied });
  }

  private write(
    { key, node, signed }: Expression,
    syntax: Syntax,
    span: FileSpan,
    stop: Stop,
    home: Home | undefined,
  ): void {
    const slots = this.slotsAt(stop);
    const seen = this.seen(node, signed);
    const known = this.written.get(key);
    if (known && (known.call || !home)) {
      known.argument = widerOf(known.argument, slots.argument(syntax, seen));
      if (known.call) known.call.result = widerOf(known.call.result, slots.result(syntax, seen));
      return;
    }
    const { unit } = stop.scope;
    const call = home && {
      result: slots.result(syntax, seen),
      isAlone: !syntax.parent || unit.spans.exact(syntax.outer)?.start !== span.start,
      mayWiden: slots.mayWiden(syntax),
      isCompound: syntax.isCompound === true,
      statement: this.statements.around(unit, syntax),
      home,
    };
    this.written.set(key, {
      route: stop.route,
      span,
      argument: slots.argument(syntax, seen),
      call,
    });
  }

  private seen(node: Node, signed: boolean): Seen {
    const { op, width, value, operands } = this.cells[node];
    if (op === "extend") return { width, signed, own: this.cells[operands[0]].width };
    if (op !== "constant") return { width, signed, own: width };
    const number = signed ? BigInt.asIntN(width, value) : value;
    return { width, signed, own: bitLength(number < 0n ? ~number : number) + Number(signed) };
  }

  private slotsAt(stop: Stop): Slots {
    let slots = this.slots.get(stop);
    if (!slots) this.slots.set(stop, (slots = new Slots(stop.scope)));
    return slots;
  }
}
