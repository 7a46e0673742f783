// A slip of the pen anywhere in a twin, which a proof must notice wherever it matters.
import type { Random } from "../../differential/random";
import { either, type Module } from "./module";

const SWAPS: Record<string, string[]> = {
  "+": ["-", "|"],
  "-": ["+"],
  "*": ["+"],
  ">>>": [">>"],
  ">": [">=", "<"],
  ">=": [">"],
  "<": ["<="],
  "==": [">="],
  "&&": ["||"],
  $signed: ["$unsigned"],
};

/** Selects and sized numbers are left whole, so that the text stays valid. */
const TOKEN = /(\w+\[[^\]]*\]|\d+'\w+|\$?\w+|>>>|>>|<<|[<>=!]=|&&|[-+*<>])/;

/** With one operator, number or input changed in the twin. */
function slipped(random: Random, text: string, inputs: string[]): string {
  const tokens = text.split(TOKEN);
  const choicesFor = (token: string, at: number): string[] => {
    if (/^\d+$/.test(token)) return [String(Number(token) + 1)];
    if (inputs.includes(token)) return inputs.filter((name) => name !== token);
    const isSign = token === "-" && !/[\w)\]»] $/.test(tokens.slice(0, at).join(""));
    return isSign ? [] : (SWAPS[token] ?? []);
  };
  const places = [...tokens.keys()].filter((at) => choicesFor(tokens[at], at).length > 0);
  if (places.length === 0) return text;
  const at = random.pick(places);
  return tokens.with(at, either(tokens[at], random.pick(choicesFor(tokens[at], at)))).join("");
}

export function addSlip(module: Module, random: Random): void {
  const { wires, registers, memories, outputs } = module;
  const inputs = module.inputs.map(({ name }) => name).filter((name) => !name.startsWith("rst"));
  const slip = (text: string): string => slipped(random, text, inputs);
  const [wire, register] = [random.pick([...wires, ...outputs]), random.pick(registers)];
  const { reset, start, branches } = register ?? {};
  const memory = random.pick(memories);
  const write = memory?.write;
  random.oneOf<unknown>([
    [5, () => (wire.value = slip(wire.value))],
    [wires.includes(wire) && 1, () => (wire.inTwin = { signed: !wire.signed })],
    [wires.includes(wire) && 1, () => (wire.inTwin = { width: wire.width + 1 })],
    [
      !!register && 4,
      () => (register.branches = branches.map(([when, value]) => [when, slip(value)])),
    ],
    [
      !!register && 2,
      () => (register.branches = branches.map(([when, value]) => [slip(when), value])),
    ],
    [!!register && 1, () => (register.inTwin = { start: start === "1" ? "0" : "1" })],
    [!!register && 0.5, () => (register.inTwin = { signed: !register.signed })],
    [!!start && 0.5, () => (register.inTwin = { width: register.width + 1 })],
    [!!reset && 1, () => reset && (reset.value = slip(reset.value))],
    [
      !!reset && 1,
      () =>
        reset && (register.inTwin = { reset: { ...reset, isAsynchronous: !reset.isAsynchronous } }),
    ],
    [!!write && 4, () => write && (write.address = either(write.address, `!${write.address}`))],
    [
      !!memory?.start && 6,
      () => (memory.inTwin = { start: memory.start?.with(1, memory.start[1] ^ 1) }),
    ],
  ]);
}
