const words = (list: string): Set<string> => new Set(list.trim().split(/\s+/));

export const PRIMITIVES = words("and nand or nor xor xnor buf not");

export const DIRECTIONS = ["input", "output", "inout"] as const;

export const NET_TYPES = words("wire tri tri0 tri1 uwire supply0 supply1");

/** Reserved words of structural Verilog. */
export const STRUCTURAL = new Set([
  ...PRIMITIVES,
  ...NET_TYPES,
  ...words(`module macromodule endmodule input output inout assign parameter localparam signed integer
    specify endspecify scalared vectored defparam generate initial primitive real reg`),
]);

/** Reserved words that put a file beyond this reader, wherever they stand. */
export const BEHAVIOURAL = words(`
  always always_comb always_ff always_latch endgenerate genvar for if else case
  casex casez endcase begin end function endfunction task endtask realtime time
  event endprimitive table posedge negedge while repeat forever wait fork join bufif0 bufif1
  notif0 notif1 nmos pmos cmos rnmos rpmos rcmos tran tranif0 tranif1 rtran rtranif0 rtranif1 pullup
  pulldown wand wor triand trior trireg strong0 strong1 pull0 pull1 weak0 weak1 highz0
  highz1 typedef endinterface endpackage endclass endprogram endconfig modport`);

/** SystemVerilog words that do so only at the start of a statement: older files use them as names. */
export const SYSTEM_VERILOG = words(`
  import export interface package class program virtual struct union enum bit byte int shortint
  longint string var const assert assume cover property sequence bind final alias let timeunit
  timeprecision extern checker covergroup clocking default config`);

const OTHER_RESERVED = words(`
  automatic cell deassign design disable edge endtable force ifnone incdir include instance large
  liblist library logic medium noshowcancelled pulsestyle_ondetect pulsestyle_onevent release
  showcancelled small specparam unsigned use do ref type this new null super void static return
  break continue before bins dist expect inside local packed priority protected pure rand solve
  tagged unique with within context constraint cross extends matches throughout global soft weak strong`);

/** A name as Verilog must spell it. An escaped one ends with the space that closes it. */
export function spellIdentifier(name: string): string {
  const isReserved = [STRUCTURAL, BEHAVIOURAL, SYSTEM_VERILOG, OTHER_RESERVED].some((set) =>
    set.has(name),
  );
  return /^[A-Za-z_][\w$]*$/.test(name) && !isReserved ? name : `\\${name} `;
}
