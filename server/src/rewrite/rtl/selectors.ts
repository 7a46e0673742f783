// What chooses between the exact logic and a variant. In the top it is a test of the parameters. Any
// other module gains a parameter that its parent sets, so that it stays exact wherever else it is used.
import type { DesignText, Insertion, Opening } from "../../load/datapath/text/design-text";
import type { Selector } from "./calls";
import type { Names } from "./functions";
import type { Variants } from "./variants";

/** What an instantiation must give its module. */
interface Asked {
  opening: Opening;
  /** The unit that it stands in. */
  unit: number;
  /** For each variant of that unit, the variant of the module. */
  wanted: Map<number, number>;
  pass?: string;
}

const LONGEST_GUARD = 70;

/** The selectors are by unit. */
export function selectorsOf(
  { units, routes, guards }: DesignText,
  { numbers, choices }: Variants,
  names: Names,
): { selectors: Selector[]; insertions: Insertion[] } {
  const name = names.claim("APPROXIMATE");
  const insertions: Insertion[] = [];
  const open = ({ edits, file, at, before, after }: Opening, entry: string): unknown =>
    insertions.push(...edits, { file, at, text: before + entry + after });
  const own = units.map(() => new Set<number>());
  const isInstantiated = units.map(() => false);
  routes.forEach(({ unit, parent }, route) => {
    if (numbers[route] > 0) own[unit].add(numbers[route]);
    isInstantiated[unit] ||= parent !== undefined && unit > 0;
  });
  const pass = names.claim(`${name}_PASS`);
  const needsPass = choices.map((all) => all.some((choice) => choice.pass?.isInherited));
  const hasPass = units.map(() => false);
  for (let route = routes.length - 1; route > 0; route--) {
    const { unit, parent = 0, pass: own } = routes[route];
    hasPass[unit] ||= needsPass[route];
    needsPass[parent] ||= needsPass[route] && own === undefined;
  }
  const selectors = units.map(({ start, opening }, unit): Selector => {
    const variants = [...own[unit]];
    if (variants.length > 0 && isInstantiated[unit] && opening) {
      open(opening, `${name} = 0${hasPass[unit] ? `, ${pass} = 0` : ""}`);
      const testFor = (some: number[]): string =>
        some.length === variants.length
          ? `${name} != 0`
          : some.map((variant) => `${name} == ${variant}`).join(" || ");
      return { variants: [0, ...variants], testFor, pass };
    }
    if (variants.length === 0 || unit > 0 || guards.length === 0 || !start)
      return { variants, testFor: () => "1'b1" };
    const line = `\n${start.indent}`;
    const isLong = guards.join(" && ").length > LONGEST_GUARD;
    const test = guards.join(isLong ? `${line}    && ` : " && ");
    const comment =
      "// The bound was proved for these values. With any others, the logic is exact.";
    // Verilator takes an element of a table of several dimensions as a constant only in a function.
    const tester = guards.some((guard) => guard.includes("][")) && names.claim("has_proved_values");
    const lines = tester
      ? [
          `function automatic bit ${tester}();`,
          `  return ${test};`,
          "endfunction",
          `localparam ${name} = ${tester}();`,
        ]
      : [`localparam ${name} = ${test};`];
    insertions.push({ ...start, text: line + [comment, ...lines].join(line) });
    return { variants: [0, 1], testFor: () => name };
  });

  const asked = new Map<string, Asked>();
  routes.forEach(({ parent, statements }, route) => {
    if (parent === undefined || numbers[route] === 0) return;
    for (const opening of statements) {
      const key = `${opening.file} ${opening.at}`;
      const entry: Asked = asked.get(key) ?? {
        opening,
        unit: routes[parent].unit,
        wanted: new Map(),
      };
      asked.set(key, entry);
      entry.wanted.set(numbers[parent], numbers[route]);
      if (needsPass[route]) entry.pass = routes[route].pass ?? pass;
    }
  });
  for (const { opening, unit, wanted, pass: number } of asked.values()) {
    const selector = selectors[unit];
    const isPassedOn =
      isInstantiated[unit] && selector.variants.every((one) => (wanted.get(one) ?? 0) === one);
    const variant = `.${name}(${isPassedOn ? name : choiceOf(selector, wanted)})`;
    open(opening, number ? `${variant}, .${pass}(${number})` : variant);
  }
  return { selectors, insertions };
}

function choiceOf(selector: Selector, wanted: Map<number, number>): string {
  const { variants } = selector;
  if (!variants.includes(0)) return String(wanted.get(variants[0]));
  const branches = [...new Set(wanted.values())].map((number) => {
    const test = selector.testFor(variants.filter((one) => wanted.get(one) === number));
    return `${test} ? ${number} : `;
  });
  return `${branches.join("")}0`;
}
