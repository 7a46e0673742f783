// The primitives of FPGAs. Vendors reuse names such as LUT4, so a name can have several meanings.
import type { Primitive } from "./cell-builder";
import { gowinCell } from "./gowin-cells";
import { intelCell } from "./intel-cells";
import { ecp5Cell, ice40Cell } from "./lattice-cells";
import { xilinxCell } from "./xilinx-cells";

const FAMILIES = [xilinxCell, ice40Cell, ecp5Cell, gowinCell, intelCell];

/** What each family means by this name. */
export function fpgaCells(name: string): Primitive[] {
  return FAMILIES.flatMap((family) => family(name) ?? []);
}

/** Whether a designer's own module or library is as likely to have this name as an FPGA is. */
export function isEverydayName(name: string): boolean {
  return /^(ALU|BUF|INV|DFF[A-Z]*|[IO]B|[FL]D)$/.test(name);
}
