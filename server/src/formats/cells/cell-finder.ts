import { closest, quote } from "../../runtime/errors";
import { ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import type { Module } from "../module";
import type { Place, Source } from "../source";
import { type Cell, CellModule, cellModule, isBlackbox, isSupplyName, isSupplyPin } from "./cell";
import { CellBuilder, type Primitive } from "./cell-builder";
import { CellParameters, type CellUse } from "./cell-parameters";
import { commonCell } from "./common-cells";
import { fpgaCells, isEverydayName } from "./fpga-cells";
import { latchCell } from "./latch-cells";
import { readLibrary } from "./library";
import { parametersKey, type Override, type PinWidths } from "./parameters";
import { refusalOf } from "./refused-cells";
import { YOSYS_GATE_NAMES, yosysCell } from "./yosys-cells";
import { YOSYS_WORD_NAMES, yosysWordCell } from "./yosys-words";

/** The cell that a name means, and the modules that were made of it. */
interface Meaning {
  cell?: Cell;
  /** If there is no `cell`: one for each family that uses the name. */
  primitives: Primitive[];
  /** By the parameters and pins of their uses. */
  modules: Map<string, Module>;
}

/** Finds the cells that a netlist uses without defining them. */
export class CellFinder {
  private readonly library = new Map<string, Cell>();
  private readonly meanings = new Map<string, Meaning>();
  private readonly samples = new Map<Primitive, Module>();
  private readonly reported = new Set<string>();
  private readonly allowance = { nets: LIMITS.flatSize };

  /** Of two cells with one name, the first stays. */
  addLibrary(source: Source): void {
    for (const cell of readLibrary(source))
      if (!this.library.has(cell.name)) this.library.set(cell.name, cell);
    this.meanings.clear();
  }

  /** The cells of the libraries that were named. */
  get libraryCells(): Cell[] {
    return [...this.library.values()];
  }

  /** Whether the name is certain to mean a cell, so that no neighbouring file need be searched. */
  isCertain(name: string): boolean {
    return this.library.has(name) || name.startsWith("$") || latchCell(name) !== undefined;
  }

  /**
   * Whether it is a library's cell or a built-in one. With `pins`, a built-in one must have them.
   * A primitive with a name such as ALU is known by its pins alone.
   */
  knows(name: string, pins?: PinWidths): boolean {
    const { cell, primitives } = this.meaningOf(name);
    if (!cell && primitives.length === 0) return false;
    if (this.isCertain(name) || cell?.unsupported) return true;
    if (!pins) return cell !== undefined || !isEverydayName(name);
    if (!cell) return primitives.some((one) => hasPins(this.sampleOf(name, one), pins));
    const own = new Set([...cell.inputs, ...Object.keys(cell.outputs)]);
    return [...pins.keys()].every((pin) => own.has(pin) || isSupplyName(pin));
  }

  /** Whether the cell's function can depend on an instance's parameters. */
  takesParameters(name: string): boolean {
    const { cell, primitives } = this.meaningOf(name);
    return primitives.length > 0 || cell?.isBlackbox === true;
  }

  /**
   * The module for one use of a cell. Throws a `ReadFault` if the cell cannot be used so. An unknown
   * cell that connects nothing but supplies, such as a filler, is one without logic.
   */
  find(
    name: string,
    place: Place,
    overrides: Override[] = [],
    pins?: PinWidths,
    mayLackParameters = false,
  ): Module | undefined {
    const { cell, primitives, modules } = this.meaningOf(name);
    const use = { name, place, overrides, pins, mayLackParameters };
    const isUnknown =
      !cell && (primitives.length === 0 || (isEverydayName(name) && !this.knows(name, pins)));
    if (isUnknown && !(pins && [...pins.keys()].every(isSupplyName))) return undefined;
    const key =
      isUnknown || (cell && overrides.length === 0)
        ? ""
        : `${parametersKey(overrides)} ${[...(pins ?? [])].join()} ${mayLackParameters}`;
    let module = modules.get(key);
    if (module) return module;
    if (isUnknown) module = new CellModule(name);
    else if (!cell) module = CellBuilder.build(this.fitting(use, primitives), use, this.allowance);
    else if (!cell.unsupported || !this.reported.has(name)) module = this.moduleOf(cell, use);
    if (module) modules.set(key, module);
    return module;
  }

  /**
   * The cell that says more than a stub or a black box of its name does, if there is one. A built-in
   * cell that cannot be used as the instance asks says less.
   */
  insteadOfStub(...use: Parameters<CellFinder["find"]>): Module | undefined {
    const [name, , , pins] = use;
    if (this.library.has(name)) return this.find(...use);
    const isKnown = this.knows(name) && this.knows(name, pins);
    if (!isKnown || this.meaningOf(name).cell?.unsupported) return undefined;
    try {
      const module = this.find(...use);
      return module && isBlackbox(module) ? undefined : module;
    } catch (error) {
      if (error instanceof ReadFault && error.code === "unsupported") return undefined;
      throw error;
    }
  }

  /** Names to offer in completion: the library's, else those in use and Yosys's. */
  names(): string[] {
    const used = [...this.meanings].filter(([, one]) => one.modules.size > 0).map(([name]) => name);
    const yosys = [...YOSYS_GATE_NAMES, ...YOSYS_WORD_NAMES];
    return [...new Set([...used, ...(this.library.size > 0 ? this.library.keys() : yosys)])];
  }

  /** The fault to report for a name that was not found; only for its first use. */
  unknown(name: string, place: Place, defined: Iterable<string>): ReadFault | undefined {
    if (this.reported.has(name)) return undefined;
    this.reported.add(name);
    const where = this.library.size > 0 ? "in the library" : "a known cell";
    const isVerilog = /\.(s?v|vg)$/i.test(place.source.path);
    const own = isVerilog ? "If it is a module of yours, name its file with --source or -f. " : "";
    const advice = HARD_BLOCK.test(name)
      ? "If it is a hard block of an FPGA, declare its ports as a black box, or synthesise without it."
      : `${own}If it is a library cell, name the library in a comment, 'inexact: library FILE.lib', or with --library.`;
    const suggestion =
      this.reported.size > 20 ? undefined : closest(name, [...defined, ...this.library.keys()]);
    return new ReadFault(
      "unknown-cell",
      place,
      `${quote(name)} is neither defined nor ${where}. ${advice}`,
      suggestion,
    );
  }

  private meaningOf(name: string): Meaning {
    let meaning = this.meanings.get(name);
    if (!meaning) {
      const cell = this.library.get(name) ?? builtInCell(name);
      const word = yosysWordCell(name);
      const primitives = cell ? [] : word ? [word] : fpgaCells(name);
      this.meanings.set(name, (meaning = { cell, primitives, modules: new Map() }));
    }
    return meaning;
  }

  /** The primitive that has the use's pins. Failing that the first, whose pins a message will list. */
  private fitting({ name, pins }: CellUse, primitives: Primitive[]): Primitive {
    if (!pins || primitives.length === 1) return primitives[0];
    return primitives.find((one) => hasPins(this.sampleOf(name, one), pins)) ?? primitives[0];
  }

  /** An FPGA's primitive has the same pins whatever its parameters are. */
  private sampleOf(name: string, primitive: Primitive): Module {
    let sample = this.samples.get(primitive);
    if (!sample) {
      const use = { name, place: new CellModule(name).place, overrides: [] };
      sample = CellBuilder.build(primitive, use, { nets: Infinity });
      this.samples.set(primitive, sample);
    }
    return sample;
  }

  private moduleOf(cell: Cell, use: CellUse): Module {
    const { name, place } = use;
    if (cell.fault !== undefined) {
      const message = `The library's ${quote(name)} cannot be read. ${cell.fault}`;
      throw new ReadFault("bad-library", place, message);
    }
    if (cell.unsupported) {
      this.reported.add(name);
      throw new ReadFault(
        "unsupported",
        place,
        `${quote(name)} cannot be used: ${cell.unsupported}.`,
      );
    }
    // `#(0.1, 0.2)` on a gate whose function is fixed gives its delays.
    const isDelay = (one: Override): boolean => one.name === undefined && one.signed;
    const overrides = use.overrides.filter((one) => cell.isBlackbox || !isDelay(one));
    const parameters = new CellParameters({ ...use, overrides });
    const given = cell.isBlackbox ? parameters.all() : [];
    parameters.refuseUnread();
    try {
      return cellModule(cell, given);
    } catch (error) {
      const message = `The library's ${quote(name)} has an ${(error as Error).message}.`;
      throw new ReadFault("bad-library", place, message);
    }
  }
}

const HARD_BLOCK =
  /^(DSP\d|RAMB?\d|URAM\d|MMCM|PLL|MULT\d+X|DP16KD|PDPW16KD|SB_|TRELLIS_|MISTRAL_|cyclone)/;

function builtInCell(name: string): Cell | undefined {
  const unsupported = refusalOf(name);
  if (unsupported) return { name, inputs: [], outputs: {}, unsupported };
  return yosysCell(name) ?? latchCell(name) ?? commonCell(name);
}

function hasPins(module: Module, pins: PinWidths): boolean {
  return [...pins.keys()].every(
    (pin) => module.ports.some(({ name }) => name === pin) || isSupplyPin(module, pin),
  );
}
