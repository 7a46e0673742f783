import fs from "node:fs";
import { correctComparisons } from "./correct-comparisons.mjs";
import { lowerExceptions } from "./lower-exceptions.mjs";

const PACKAGE = "node_modules/@yowasp/yosys/gen";
const TAR_BLOCK = 512;

function fileInTar(tar, wanted) {
  const field = (at, length) => tar.toString("latin1", at, at + length).replace(/\0.*/s, "");
  for (let at = 0; at < tar.length;) {
    const size = parseInt(field(at + 124, 12), 8);
    if (field(at, 100) === wanted) return tar.subarray(at + TAR_BLOCK, at + TAR_BLOCK + size);
    at += TAR_BLOCK * (1 + Math.ceil(size / TAR_BLOCK));
  }
  throw new Error(`@yowasp/yosys no longer holds ${wanted}.`);
}

/** Builds dist/yosys: the program, and the only one of its data files that we use. */
export function buildYosys() {
  fs.rmSync("dist/yosys", { recursive: true, force: true });
  fs.mkdirSync("dist/yosys");
  const resources = fs.readFileSync(`${PACKAGE}/yosys-resources.0.tar`);
  fs.writeFileSync("dist/yosys/techmap.v", fileInTar(resources, "techmap.v"));
  const program = lowerExceptions(fs.readFileSync(`${PACKAGE}/yosys.core.wasm`));
  fs.writeFileSync("dist/yosys/yosys.wasm", correctComparisons(program));
}
