import { describePlace, ReadFault } from "../diagnostics";
import type { Source } from "../source";
import type { Cell } from "./cell";
import { expressionPins } from "./expression";

const HEAD = /^(GATE|LATCH)\s+"?([^\s"]+)"?/;
const BODY = /^\s+(\S+)\s+([^\s=]+)\s*=([^;]+);([^]*)$/;
const PIN = /PIN\s+\S+\s+\S+\s+\S+\s+\S+\s+(\S+)\s+\S+\s+(\S+)\s+\S+/g;
const EXPECTED = "Expected 'GATE name area pin=function;'.";

/**
 * The gates of a genlib file. As in ABC, two gates of one name are one cell with two outputs. A gate
 * that cannot be read is listed with its fault, unless none can be read.
 */
export function readGenlib(source: Source): Cell[] {
  const text = source.text.replace(/#[^\r\n]*|\\(?=[ \t]*[\r\n])/g, (blank) =>
    " ".repeat(blank.length),
  );
  // A pin may be called GATE too, but then no name and area follow.
  const heads =
    /(?<![^\s;])(?:GATE|LATCH)\s+(?!(?:INV|NONINV|UNKNOWN)\s+\S+\s+\S+\s+[\d.]|[*&+|^;)])/g;
  const starts = [...text.matchAll(heads)].map((match) => match.index);
  const cells = new Map<string, Cell>();
  let firstFault: ReadFault | undefined;
  starts.forEach((start, index) => {
    const entry = text.slice(start, starts[index + 1]);
    const [head = "", keyword, name = ""] = HEAD.exec(entry) ?? [];
    const [, area, output, formula, pins] = BODY.exec(entry.slice(head.length)) ?? [];
    const cell: Cell = cells.get(name) ?? { name, inputs: [], outputs: {}, notation: "genlib" };
    cells.set(name, cell);
    if (keyword === "LATCH") {
      cell.unsupported = "the latches of a genlib file are not read. Write it as a '.latch'";
    } else if (!(Number(area) >= 0)) {
      const place = { source, start, end: start + 4 };
      firstFault ??= new ReadFault("bad-library", place, EXPECTED);
      cell.fault = `${describePlace(place)} ${EXPECTED}`;
    } else {
      const delays = [...pins.matchAll(PIN)].flatMap(([, rise, fall]) => [rise, fall]);
      const delay = delays.reduce((most, one) => Math.max(most, Number(one) || 0), 0);
      cell.figures ??= { area: Number(area), delay, energy: 0, leakage: 0 };
      cell.inputs = [...new Set([...cell.inputs, ...expressionPins(formula)])];
      cell.outputs[output] ??= formula;
    }
  });
  if (firstFault && ![...cells.values()].some(({ figures }) => figures)) throw firstFault;
  return [...cells.values()];
}
