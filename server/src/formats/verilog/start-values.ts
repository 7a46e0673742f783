// Yosys's flip-flop cells have no start value of their own: it is an attribute of the net they drive.
import { variantOf } from "../cells/cell";
import { blifConstant } from "../cells/parameters";
import type { Module } from "../module";
import type { Lowering } from "./lowering";

const INIT = /(?:\(\*|,)\s*init\s*=\s*(\d+(?:'s?[bodh][\da-fxz_]+)?)\s*(?:,|\*\))/i;

const cache = new WeakMap<Lowering, Map<number, number>>();

/** The value of each net that is declared with `(* init = … *)`, where that is no x. */
function startValues(lowering: Lowering): Map<number, number> {
  let values = cache.get(lowering);
  if (values) return values;
  cache.set(lowering, (values = new Map()));
  const { syntax, scope } = lowering;
  for (const item of syntax.items) {
    if (item.kind !== "declaration" || item.names.length === 0) continue;
    const constant = INIT.exec(syntax.source.text.slice(item.start, item.names[0].start))?.[1];
    for (const { name } of constant ? item.names : []) {
      const bits = scope.signals.get(name)?.bits ?? [];
      const digits = blifConstant((constant ?? "").replace(/^\d+'/, `${bits.length}'`));
      bits.forEach((bit, position) => {
        const digit = digits.at(-1 - position) ?? "0";
        if (digit !== "x") values.set(bit >> 1, Number(digit));
      });
    }
  }
  return values;
}

/** The cell as it starts when it drives these nets. `outputs` are pairs, as an instance has them. */
export function withStartValues(lowering: Lowering, cell: Module, outputs: number[]): Module {
  if (!cell.isCell || !cell.name.startsWith("$") || cell.boxes.length === 0) return cell;
  const values = startValues(lowering);
  const starts = new Map<number, number | undefined>();
  for (let pair = 0; pair < outputs.length; pair += 2)
    starts.set(outputs[pair], values.get(outputs[pair + 1]));
  if ([...starts.values()].every((start) => start === undefined)) return cell;
  const boxes = cell.boxes.map((box) => ({ ...box, init: starts.get(box.outputs[0].net) ?? 3 }));
  return variantOf(cell, { boxes });
}
