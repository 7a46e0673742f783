/** For each node of a netlist: whether it may change, and whether new logic may name it. */
export interface Region {
  mutable: Uint8Array;
  nameable: Uint8Array;
}
