// What directives, flags, settings and file lists say a design is.
import type { Place } from "./source";

/** Who said something. A default is a setting of the editor, which holds for every file. */
export type Origin = "default" | "file" | "flag";

/** A macro or a parameter of the top, with its value as Verilog text. */
export interface Setting {
  name: string;
  value: string;
  place: Place;
  origin: Origin;
}

export interface NamedFile {
  path: string;
  place: Place;
}

export interface Setup {
  top?: Place & { text: string };
  /** A top that was meant for another circuit, or for many. It holds here if this file has it. */
  partnerTop?: { name: string; isNamed: boolean };
  /** Whether flags hold for another circuit too, so that one may name what this circuit lacks. */
  isPaired: boolean;
  defines: Map<string, Setting>;
  parameters: Map<string, Setting>;
  includeFolders: string[];
  /** In the order that they are compiled. */
  sources: NamedFile[];
  /** A file list's `-v` files and `-y` folders, which only give the modules that are missing. */
  libraryFiles: string[];
  libraryFolders: string[];
  /** Reading fills these in: the flags that named what this circuit lacks, and why each did not fit. */
  passedOver: Map<string, string>;
  /** The folders in which included files were found. */
  foundIn: Set<string>;
  /** The modules that could each be the top, if the one that was taken is a guess. */
  tops?: string[];
}

export function emptySetup(): Setup {
  return {
    isPaired: false,
    defines: new Map(),
    parameters: new Map(),
    includeFolders: [],
    sources: [],
    libraryFiles: [],
    libraryFolders: [],
    passedOver: new Map(),
    foundIn: new Set(),
  };
}
