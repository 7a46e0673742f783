// The values that instances and flags give to parameters.
import { constantVector, type Vector } from "../../netlist/bit-vectors";
import { TRUE } from "../../netlist/xag";
import { quote } from "../../runtime/errors";
import { constantText } from "../cells/parameters";
import { Diagnostics, ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import { Module } from "../module";
import type { Place } from "../source";
import { Evaluator } from "./evaluator";
import type { Lowering, Override } from "./lowering";
import { parseExpression } from "./parser";
import { Scope } from "./scope";
import { Behavioural, type Connection, type Expression } from "./syntax";

type Evaluating = Pick<Lowering, "evaluator" | "scope">;

/** What one entry of an instance's `#(…)` sets: nothing, if it is `.NAME()`. */
export function overrideOf(lowering: Evaluating, connection: Connection): Override[] {
  const { pin, value } = connection;
  const place = lowering.scope.placeOf(connection);
  if (!value && !pin) throw new Behavioural(place, "a skipped parameter");
  return value ? [{ ...parameterValue(lowering, value, place), name: pin?.name }] : [];
}

/** A value for a parameter of the top, such as `8` or `"on"`. Throws a `ReadFault` at `place`. */
export function topOverride(name: string, text: string, place: Place): Override {
  const diagnostics = new Diagnostics();
  const source = { path: place.source.path, text };
  const module = new Module(name, { source, start: 0, end: 0 });
  const scope = new Scope(module, { bits: LIMITS.flatSize }, false);
  const evaluator = new Evaluator(scope, diagnostics);
  try {
    const override = parameterValue({ scope, evaluator }, parseExpression(source), place);
    if (diagnostics.list.length === 0 && !/^\d*'/.test(override.literal ?? ""))
      return { ...override, name };
  } catch (error) {
    if (!(error instanceof ReadFault || error instanceof Behavioural)) throw error;
  }
  const message = `${quote(text)} is no value for ${quote(name)}. Give a Verilog constant, such as 8, 4'b1010 or "text".`;
  throw new ReadFault("bad-directive", place, message);
}

/** A real number's text, if the expression is one, its negative, or a parameter that holds one. */
function realText(scope: Scope, expression: Expression): string | undefined {
  if (expression.kind === "real") return expression.text;
  if (expression.kind === "reference" && !expression.first) {
    const isReal = scope.signals.get(expression.name)?.bits.length === 0;
    return isReal ? scope.find(expression, false).literal : undefined;
  }
  if (expression.kind !== "unary" || expression.operator !== "-") return undefined;
  const operand = realText(scope, expression.operand);
  return operand && `-${operand}`.replace("--", "");
}

/** A constant expression, before it meets the type of the parameter that takes it. */
export function parameterValue(
  { evaluator, scope }: Evaluating,
  value: Expression,
  place: Place,
): Override {
  const real = realText(scope, value);
  if (real !== undefined) return { bits: [], signed: true, literal: real, place };
  // An x may well be meant, as for a flip-flop's start value. Only logic that reads it is warned of.
  if (value.kind === "number" && !value.fills)
    return {
      bits: constantVector(value.value, value.width),
      signed: value.signed,
      literal: value.text,
      place,
    };
  const source = value.kind === "reference" && !value.first ? scope.find(value, false) : undefined;
  if (source?.isParameter)
    return { bits: source.bits, signed: source.signed, literal: source.literal, place };
  const at = (width: number): Vector => evaluator.assigned(value, width);
  const { width, signed } = evaluator.typeOf(value);
  const bits = at(width);
  if (bits.some((bit) => bit > TRUE))
    throw new ReadFault("syntax", place, "A parameter's value must be constant.");
  const keyOf = (part: Expression): unknown => {
    if (part.kind === "unary") return [part.operator, keyOf(part.operand)];
    if (part.kind === "binary") return [part.operator, ...part.operands.map(keyOf)];
    if (part.kind === "choice")
      return [
        ...part.branches.flatMap(({ condition, value }) => [condition, value]),
        part.otherwise,
      ].map(keyOf);
    const type = evaluator.typeOf(part);
    const fills = part.kind === "number" && part.fills;
    return `${fills ? "'" : ""}${constantText({ ...type, bits: evaluator.assigned(part, type.width) })}`;
  };
  return { bits, signed, formula: { at, key: JSON.stringify(keyOf(value)) }, place };
}
