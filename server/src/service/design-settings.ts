// The settings that say what a design is. Each is a list, and stands for the directive of its name.
import path from "node:path";
import { type DesignName, type DirectiveFlags, PATH_NAMES } from "../formats/directives";

const FROM_FOLDER = "A relative path counts from the workspace folder.";

/** By their keys under `inexact.design.`. */
export const DESIGN_SETTINGS = {
  defines: {
    directive: "define",
    help: "Verilog macros to define, such as `FAST` or `WIDTH=8`. A file's own `define` directive wins.",
  },
  parameters: {
    directive: "parameter",
    help: "Parameters of the top module, such as `WIDTH=8`. One that the top lacks is passed over, and a file's own `parameter` directive wins.",
  },
  includeFolders: {
    directive: "include",
    help: `Folders to search for included files, packages and modules. ${FROM_FOLDER}`,
  },
  fileLists: {
    directive: "files",
    help: `A simulator's lists of the design's files, with \`+incdir+\` and \`+define+\`. ${FROM_FOLDER}`,
  },
  libraries: {
    directive: "library",
    help: `Liberty or genlib cell libraries, for the files that name none. ${FROM_FOLDER}`,
  },
} satisfies Record<string, { directive: DesignName; help: string }>;

/** Reads a client's `inexact.design`. One text is taken as a list of it, and what is no text is left out. */
export function designFrom(section: unknown): DirectiveFlags {
  const entries = Object.entries(DESIGN_SETTINGS).map(([key, { directive }]) => {
    const stored = [(section as Record<string, unknown> | null | undefined)?.[key]].flat();
    const texts = stored.flatMap((one) => (typeof one === "string" && one.trim()) || []);
    return [directive, texts] as const;
  });
  return Object.fromEntries(entries.filter(([, texts]) => texts.length > 0));
}

/** The same with each path made absolute, for a file of this workspace folder. */
export function designIn(folder: string, design: DirectiveFlags): DirectiveFlags {
  const resolve = (file: string): string =>
    path.resolve(folder, file.replaceAll("\\", "/").replace(/^\$\{workspaceFolder\}/, "."));
  return Object.fromEntries(
    Object.entries(design).map(([name, texts]) => [
      name,
      PATH_NAMES.some((one) => one === name) ? texts.map(resolve) : texts,
    ]),
  );
}
