// What a Liberty cell does: its functions and its stored bit, or else that it is a black box.
import { quote } from "../../runtime/errors";
import type { Cell, CellState } from "./cell";
import { expressionPins, replacePins } from "./expression";
import { attributeOf, type LibertyPin, type LibertyPins } from "./liberty-pins";
import { type Group, groupsOf, textOf } from "./liberty-syntax";
import { THREE_STATE } from "./refused-cells";

type Logic = Pick<Cell, "inputs" | "outputs" | "state" | "isBlackbox" | "unsupported">;

/** Functions may name pins that have functions of their own. Past this they are taken to circle. */
const LONGEST_FUNCTION = 20_000;

const functionOf = (pin: LibertyPin): string | undefined =>
  attributeOf(pin, "function") ?? attributeOf(pin, "state_function");

function canFloat(pin: LibertyPin): boolean {
  // A tie cell is given as an open drain or source that always pulls.
  const isTie = /^\s*[01]\s*$/.test(functionOf(pin) ?? "");
  const isOpen = !isTie && /open_|bus_hold/.test(attributeOf(pin, "driver_type") ?? "");
  const threeState = attributeOf(pin, "three_state")?.trim() ?? "0";
  return isOpen || pin.direction === "inout" || !["", "0"].includes(threeState);
}

/** Throws an `Error` if a pin has no direction. */
export function logicOf(cell: Group, { pins, members }: LibertyPins): Logic {
  const lost = pins.find(
    ({ direction }) => !/^(input|output|inout|internal)$/.test(direction ?? ""),
  );
  if (lost) throw new Error(`The pin ${quote(lost.name)} has no direction.`);
  const facing = (direction: string): LibertyPin[] =>
    pins.filter((pin) => pin.direction === direction);
  const inputs = facing("input").map(({ name }) => name);
  const outputsBy = (formula: (pin: LibertyPin) => string): Record<string, string> =>
    Object.fromEntries(facing("output").map((pin) => [pin.name, formula(pin)]));
  const blackbox = { inputs, outputs: outputsBy(() => ""), isBlackbox: true };
  const isDiode = textOf(cell, "antenna_diode_type") !== undefined && facing("output").length === 0;
  if (isDiode) return { inputs: pins.map(({ name }) => name), outputs: {} };
  if (pins.some(canFloat)) return { inputs, outputs: blackbox.outputs, unsupported: THREE_STATE };
  if (facing("output").length === 0) return { inputs, outputs: {} };

  const [storage, ...further] = groupsOf(cell, "ff", "latch");
  const derived = new Map(
    pins
      .filter((pin) => pin.direction !== "input" && functionOf(pin))
      .map((pin) => [pin.name, pin]),
  );
  /** A function over the inputs, `IQ` and `IQN`, for one bit of a bus or bundle. */
  const resolve = (text: string, member?: LibertyPin["member"], within: string[] = []): string => {
    let length = 0;
    return replacePins(text, (word) => {
      const variable = ["IQ", "IQN"][storage?.names.indexOf(word) ?? -1];
      const bits = members.get(word);
      const name = member && bits?.length === member.count ? bits[member.position] : word;
      const pin = derived.get(name);
      if (variable || !pin || within.includes(name) || length > LONGEST_FUNCTION)
        return variable ?? name;
      const inner = resolve(functionOf(pin) ?? "", pin.member, [...within, name]);
      length += inner.length;
      return `(${inner})`;
    }).trim();
  };
  const outputs = outputsBy((pin) => resolve(functionOf(pin) ?? "", pin.member, [pin.name]));
  const hidden = groupsOf(cell, "statetable", "ff_bank", "latch_bank", "memory", "lut");
  const isClash = storage && inputs.some((pin) => pin === "IQ" || pin === "IQN");
  if (hidden.length + further.length > 0 || isClash || Object.values(outputs).includes(""))
    return blackbox;
  // Any other name that is no input is the library's mistake, which a use of the cell reports.
  const isOpaque = (word: string): boolean =>
    !inputs.includes(word) &&
    (pins.some(({ name }) => name === word) || members.has(word.replace(/[[<].*/, "")));
  if (expressionPins(Object.values(outputs).join(" ")).some(isOpaque)) return blackbox;
  if (!storage) return { inputs, outputs };
  const stored = storedLogic(storage, outputs, resolve);
  return stored ? { inputs, ...stored } : blackbox;
}

/** Undefined for what no latch of ours does: two clocks or none, or a toggle when set and clear meet. */
function storedLogic(
  storage: Group,
  outputs: Record<string, string>,
  resolve: (text: string) => string,
): Pick<Cell, "outputs" | "state"> | undefined {
  const formula = (name: string): string | undefined =>
    resolve(textOf(storage, name) ?? "") || undefined;
  const isEdge = storage.kind === "ff";
  const [clock, next] = (isEdge ? ["clocked_on", "next_state"] : ["enable", "data_in"]).map(
    formula,
  );
  if (!clock || !next || formula("clocked_on_also") || formula("enable_also")) return undefined;
  const inverted = /^(?:!([\w[\]]+)|([\w[\]]+)')$/.exec(clock.replace(/[\s()]/g, ""));
  const isOnePin = inverted && expressionPins(clock).length === 1;
  const state: CellState = {
    kind: isEdge ? (isOnePin ? "fe" : "re") : isOnePin ? "al" : "ah",
    clock: isOnePin ? (inverted[1] ?? inverted[2]) : clock,
    next,
    set: formula("preset"),
    reset: formula("clear"),
  };
  if (!state.set || !state.reset) return { outputs, state };
  // What the bit and its inverse are while set and clear are both active. X is either.
  const [bit, inverse] = [1, 2].map((which) => textOf(storage, `clear_preset_var${which}`) ?? "X");
  if (!/^[LHX]{2}$/.test(bit + inverse)) return undefined;
  const both = `((${state.set}) & (${state.reset}))`;
  if (bit === "H" || (bit === "X" && inverse === "L"))
    state.reset = `(${state.reset}) & !(${state.set})`;
  if (bit !== inverse || bit === "X") return { outputs, state };
  const forced = bit === "H" ? `(IQN | ${both})` : `(IQN & !${both})`;
  const entries = Object.entries(outputs).map(([pin, text]): [string, string] => [
    pin,
    replacePins(text, (word) => (word === "IQN" ? forced : word)),
  ]);
  return { outputs: Object.fromEntries(entries), state };
}
