// Packages, structs, enums and packed arrays, as far as Icarus simulates them.
import type { Random } from "../random";
import { expression, operand, recentSignal, sizedNumber } from "./expressions";
import { anyRange, declared, fixedWidth, indented, type Scope, type Signal } from "./scope";

const MEMBERS = ["head", "middle", "tail"];
const STATES = ["IDLE", "BUSY", "DONE"];

/** The constants that a module gets by importing a package. */
export const IMPORTED: Signal[] = [{ name: "LIMIT", signed: false }];

export function packageText(random: Random, name: string): string {
  const members = MEMBERS.map((member) => {
    const range = anyRange(random.fork(), []);
    return `logic ${declared({ name: member, range, signed: false })};`;
  });
  const codes = random.shuffled([0, 1, 2, 3, 4, 5, 6, 7]);
  const states = random.chance(0.6) ? STATES.map((one, at) => `${one} = 3'd${codes[at]}`) : STATES;
  const range = { ...anyRange(random.fork(), []), width: fixedWidth(4) };
  const body = [
    `localparam LIMIT = ${sizedNumber(random)};`,
    `typedef struct packed { ${members.join(" ")} } packet_t;`,
    `typedef enum logic [2:0] { ${states.join(", ")} } state_t;`,
    `typedef logic ${declared({ name: "nibble_t", range, signed: random.chance(0.5) })};`,
  ];
  return [`package ${name};`, ...indented(body), "endpackage", ""].join("\n");
}

/** Lines that declare and drive a variable of some type, and the parts of it that may be read. */
export interface Typed {
  lines: string[];
  parts: string[];
}

export function typedVariable(random: Random, scope: Scope, name: string): Typed {
  const assign = (one: Random, left: string): string =>
    `assign ${left} = ${expression(one, scope, 2)};`;
  const driven = (one: Random, type: string, parts: string[]): Typed => {
    const targets = one.chance(0.5) ? parts : [name];
    const lines = [`${type} ${name};`, ...targets.map((target) => assign(one, target))];
    return { lines, parts: [name, ...parts] };
  };
  const packedArray = (one: Random): Typed => {
    const [outer, inner] = [one.pick(["2:1", "1:2"]), one.pick(["2:0", "0:2", "4:3"])];
    return driven(one, `logic [${outer}][${inner}]`, [`${name}[1]`, `${name}[2]`]);
  };
  const enumerated = (one: Random): Typed => {
    const [first, second, third] = one.shuffled(STATES).map((state) => `${name} = ${state};`);
    const body = [
      `if (^${recentSignal(one, scope).name}) ${first}`,
      `else if (${operand(one, scope, 1)}) ${second}`,
      `else ${third}`,
    ];
    const lines = [`state_t ${name};`, "always_comb", ...indented(body)];
    return { lines, parts: [`(${name} == ${one.pick(STATES)})`, name] };
  };
  const members = MEMBERS.map((member) => `${name}.${member}`);
  return random.oneOf([
    [1, (one) => driven(one, "nibble_t", [name])],
    [2, (one) => driven(one, "packet_t", members)],
    [2, packedArray],
    [2, enumerated],
  ]);
}
