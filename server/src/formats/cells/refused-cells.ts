// Cells that are known by name, and whose logic cannot be read.

export const THREE_STATE =
  "it has a three-state or two-way pin, and a net that may float has no value to measure an error by. Take the logic between such cells as the top";

const REFUSALS: [names: RegExp, reason: string][] = [
  [/^\$(tribuf|_TBUF_)$/, THREE_STATE],
  [
    /^(OBUFT|IOBUF)\w*$|^(BUFT|BUFE|SB_IO|SB_IO_OD|SB_GB_IO|TRELLIS_IO|OBZ|MISTRAL_IO)$/,
    THREE_STATE,
  ],
  [/^sky130_fd_sc_[a-z]+__(ebufn|einv[np])(_\d+)?$|^(TBUF|TINV|TLAT)_?X\d+$/, THREE_STATE],
  [
    /^\$(div|mod|divfloor|modfloor|pow|macc|macc_v2)$/,
    "Inexact does not build this operator. In Yosys, run 'techmap' first",
  ],
  [/^\$mem(rd|wr|init)?(_v2)?$/, "Inexact does not build memories. In Yosys, run 'memory' first"],
  [/^\$fsm$/, "Inexact does not build state machines. In Yosys, run 'fsm_map' first"],
  [
    /^\$(sr|aldffe?|_SR_[NP]+_|_ALDFFE?_[NP]+_)$/,
    "Inexact has no such flip-flop. In Yosys, turn it into others with 'dfflegalize' first",
  ],
  [
    /^\$(assert|assume|cover|live|fair|check|print|initstate|equiv|(any|all)(const|seq)|anyinit|specify[23]|specrule)$/,
    "it serves verification, and is no hardware. In Yosys, delete such cells first",
  ],
];

/** Why the cell of this name cannot be used, if it is one of these. */
export function refusalOf(name: string): string | undefined {
  return REFUSALS.find(([names]) => names.test(name))?.[1];
}
