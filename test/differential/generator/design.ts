// A design as a user has it: a folder of files, and the options that say how to read it.
import type { Random } from "../random";
import { anyModule, type MadeModule, settingsOf } from "./modules";
import { conditional } from "./nets";
import { type Dialect, WIDTHS } from "./scope";
import { packageText } from "./system-verilog";

/** Yosys takes most of the time of a run, so this share decides its cost. */
const BEHAVIOURAL_SHARE = 0.27;

export interface Design {
  /** By their paths in the design's folder, as are all paths here. */
  files: Record<string, string>;
  /** The file of the top module. */
  main: string;
  top: MadeModule;
  dialect: Dialect;
  options: Record<"top" | "parameter" | "define" | "include" | "files", string[]>;
  /** What a simulator is given to the same effect. */
  compiled: { files: string[]; defines: string[]; includes: string[] };
}

interface Macros extends Pick<Dialect, "switches" | "macros" | "widths"> {
  /** A header that every file includes, and the lines that start the main file. */
  header: string[];
  prelude: string[];
  /** Those that are defined from outside. */
  defines: string[];
}

function anyMacros(random: Random, tag: string): Macros {
  const made: Macros = {
    switches: [],
    macros: [],
    widths: [],
    header: [],
    prelude: [],
    defines: [],
  };
  const { switches, header, prelude, defines } = made;
  random.some(3, 0.55, (one, index) => {
    const name = `${["FAST", "SMALL", "SAFE"][index]}_${tag}`;
    switches.push(name);
    one.oneOf<unknown>([
      [3, () => undefined],
      [2, () => prelude.push(`\`define ${name}`)],
      [1.5, () => header.push(`\`define ${name}`)],
      [2, () => defines.push(name)],
      [0.5, () => prelude.push(`\`define ${name}`, `\`undef ${name}`)],
    ]);
  });
  random.some(1, 0.3, (one) => {
    const [name, { least, most }] = [`BITS_${tag}`, WIDTHS];
    const usual = one.between(least, most);
    const [set] = one.some(1, 0.5, (other) => other.between(least, most));
    header.push(`\`ifndef ${name}`, `  \`define ${name} ${usual}`, "`endif");
    if (set) defines.push(`${name}=${set}`);
    made.widths.push({ text: `\`${name}`, least, value: set ?? usual, isSigned: true });
  });
  random.some(1, 0.3, (one) => {
    const name = `MIX_${tag}`;
    const definition = (other: Random): string[] => [
      `\`define ${name}(x, y) ${other.pick(["(x ^ y)", "x & ~y", "y | x", "(x ? y : ~y)"])}`,
    ];
    header.push(
      ...(switches.length > 0 ? conditional(one, switches, definition) : definition(one)),
    );
    made.macros.push({ name: `\`${name}`, arity: 2 });
  });
  return made;
}

function anyDialect(random: Random, tag: string, { switches, macros, widths }: Macros): Dialect {
  const isBehavioural = random.chance(BEHAVIOURAL_SHARE);
  const packageName = random.chance(0.25) && isBehavioural ? `types_${tag}` : undefined;
  const [clocking] = random.some(isBehavioural ? 1 : 0, 0.6, (one) => ({
    isResetLow: one.chance(0.5),
    startsInReset: one.chance(0.4),
  }));
  return {
    parent: `parent_${tag}`,
    isBehavioural,
    packageName,
    clocking,
    switches,
    macros,
    widths,
  };
}

/** Every global name ends in `tag`, so that a simulator can take many designs at once. */
export function anyDesign(random: Random, tag: string): Design {
  const macros = anyMacros(random.fork(), tag);
  const dialect = anyDialect(random.fork(), tag, macros);
  const { packageName, isBehavioural } = dialect;
  const ending = packageName ? "sv" : "v";
  const main = `top.${ending}`;
  const hasList = random.chance(0.25);
  const headerFolder = random.pick(["", "", "include/"]);
  const [files, header] = [{} as Design["files"], `macros_${tag}.vh`];
  if (macros.header.length > 0) {
    const guard = `MACROS_${tag}`;
    const lines = [`\`ifndef ${guard}`, `\`define ${guard}`, ...macros.header, "`endif", ""];
    files[headerFolder + header] = lines.join("\n");
  }
  const inclusion = macros.header.length > 0 ? [`\`include "${header}"`] : [];

  const [inMain, others, modules] = [[] as string[], [] as string[], [] as MadeModule[]];
  random.some(2, isBehavioural ? 0.4 : 0.6, (one, index) => {
    const module = anyModule(one.fork(), `${["leaf", "stage"][index]}_${tag}`, dialect, [
      ...modules,
    ]);
    modules.push(module);
    if (!one.chance(0.6)) return inMain.push(module.text);
    const file = `${hasList ? "rtl/" : ""}${one.pick([module.name, `parts${index}`])}.${ending}`;
    files[file] = [...inclusion, module.text].join("\n");
    others.push(file);
  });
  const top = anyModule(random.fork(), `top_${tag}`, dialect, modules);
  // A module that nothing uses may also instantiate the top, with other parameters.
  const spare = random.some(
    1,
    0.2,
    (one) => anyModule(one, `spare_${tag}`, dialect, [...modules, top]).text,
  );
  const texts = random.shuffled([top.text, ...inMain, ...spare]);
  // An `ifdef` may leave out the only instance of a module, which could then be the top.
  const isSurelyUsed = (name: string): boolean =>
    top.text.replace(/`if[^]*`endif/, "").includes(name);
  const needsTop =
    spare.length > 0 ||
    modules.some(({ name, text }) => inMain.includes(text) && !isSurelyUsed(name));

  const packages: string[] = [];
  const packageSource = packageName && packageText(random.fork(), packageName);
  if (packageSource && random.chance(0.6)) {
    packages.push(`${packageName}.sv`);
    files[packages[0]] = packageSource;
  } else if (packageSource) texts.unshift(packageSource);
  files[main] = [...macros.prelude, ...inclusion, ...texts].join("\n");

  // Siblings are compiled after the main file, and see its macros. A list gives its own order.
  const isMainLast = hasList && random.chance(0.5) && (!packageName || packages.length > 0);
  const order = [...packages, ...(isMainLast ? [...others, main] : [main, ...others])];
  const includes = inclusion.length > 0 && headerFolder ? ["include"] : [];
  const listedDefines = hasList ? macros.defines.filter(() => random.chance(0.6)) : [];
  if (hasList) {
    const lines = [
      ...(inclusion.length > 0 ? [`+incdir+${includes[0] ?? "."}`] : []),
      ...listedDefines.map((define) => `+define+${define}`),
      ...order,
    ];
    files["design.f"] = `${lines.join("\n")}\n`;
  }
  const options = {
    top: needsTop ? [top.name] : [],
    parameter: settingsOf(top).map(({ name, value }) => `${name}=${value}`),
    define: macros.defines.filter((define) => !listedDefines.includes(define)),
    include: hasList ? [] : includes,
    files: hasList ? ["design.f"] : [],
  };
  const compiled = { files: order, defines: macros.defines, includes: [".", ...includes] };
  return { files, main, top, dialect, options, compiled };
}
