// What a file defines and uses, from its tokens alone, so that it is known of any Verilog.
import { firstIndex } from "../../runtime/bisect";
import type { Place } from "../source";
import { Token } from "./lexer";
import { type Preprocessor, spellToken } from "./preprocessor";

export type UnitKind = "module" | "interface" | "package" | "primitive" | "program" | "loose";

/** A definition. What a file has outside all of them is one unit, of kind `loose`. */
export class Unit {
  name = "";
  /** The names of what it instantiates, each where it first does. */
  readonly instances = new Map<string, Place>();
  /** The names that may be packages or interfaces. */
  readonly mentions = new Map<string, Place>();
  /** The parameters that an instance can set. */
  readonly parameters: string[] = [];
  /** In the order of its header. */
  readonly ports: string[] = [];
  hasPorts = false;
  hasOutputs = false;
  /** Whether it only declares its ports. */
  isStub = true;
  /** Whether it is marked as a cell, or gives timing as a cell's model does. */
  isModel = false;
  /** Whether it has switches, pulls or the like, which only a simulator gives a meaning. */
  needsSimulator = false;
  /** After preprocessing, without comments or attributes. Empty unless it was asked for. */
  text = "";
  private readonly offsets: number[] = [];
  private readonly places: Place[] = [];

  constructor(
    readonly kind: UnitKind,
    /** Of its name. */
    public place: Place,
  ) {}

  /** The token of the user's file that gave this offset of `text`. */
  placeAt(offset: number): Place {
    const { offsets, places } = this;
    return places[firstIndex(offsets.length, (at) => offsets[at] > offset) - 1] ?? this.place;
  }

  append(tokens: Preprocessor): void {
    const place = originOf(tokens);
    const last = this.places.at(-1);
    const isNewLine =
      last &&
      (last.source !== place.source ||
        /[\r\n]/.test(place.source.text.slice(last.end, place.start)));
    if (last && (tokens.isSpaced || isNewLine)) this.text += isNewLine ? "\n" : " ";
    this.offsets.push(this.text.length);
    this.places.push(place);
    this.text += spellToken(tokens);
  }
}

const words = (list: string): Set<string> => new Set(list.split(/\s+/));

const KINDS = new Map<string, UnitKind>([
  ["module", "module"],
  ["macromodule", "module"],
  ["interface", "interface"],
  ["package", "package"],
  ["primitive", "primitive"],
  ["program", "program"],
]);
const DECLARING = words(`input output inout wire reg logic tri uwire parameter localparam specparam
  timeunit timeprecision import specify endmodule ;`);
const SIMULATOR_ONLY = words(`nmos pmos cmos rnmos rpmos rcmos tran tranif0 tranif1 rtran rtranif0
  rtranif1 bufif0 bufif1 notif0 notif1 pullup pulldown tri0 tri1 trireg force deassign glbl`);
/** Reserved words that could else be taken for a module's or an instance's name. */
const RESERVED = new Set([
  ...DECLARING,
  ...words(`always always_comb always_ff always_latch and assert assign assume automatic begin bit buf
  byte case casex casez cover default defparam else end endcase endfunction endgenerate endspecify
  endtask enum for foreach function generate genvar if iff initial inside int integer longint modport
  nand negedge nor not or packed posedge priority real repeat return shortint signed static struct
  supply0 supply1 task typedef union unique unsigned var void while xnor xor`),
]);
/** After these, a name is a label, a delay, an event or a member. */
const NO_TYPE_FOLLOWS = words(". @ # :: function task automatic label");

const BEFORE_TASK = words("task automatic static void");

function originOf({ origin: { source, start, end } }: Preprocessor): Place {
  return { source, start, end };
}

/** Watches a file's tokens go by, and notes its units. */
export class Outline {
  readonly units: Unit[] = [];
  readonly loose: Unit;
  private unit: Unit;
  private stage: "name" | "header" | "body" | "ended" = "body";
  /** The keyword that ends the unit. */
  private closer = "endmodule";
  private depth = 0;
  /** The first word of the statement, and the last token that is no name. */
  private head = "";
  private last = "";
  /** `parameter` or `localparam`, inside such a declaration. */
  private declaring = "";
  private hasParameterList = false;
  private isInSpecify = false;
  /** How many names in a row were seen last, the last two of them, and the token before them. */
  private run = 0;
  private readonly names: (Place & { text: string })[];
  private beforeRun = "";
  /** The tasks and functions that the unit declares. */
  private readonly tasks = new Set<string>();
  /** The names that start a statement with a list, which are instances unless they are tasks. */
  private readonly nameless = new Map<string, Place>();

  constructor(
    private readonly tokens: Preprocessor,
    private readonly keepsText: boolean,
  ) {
    this.unit = this.loose = new Unit("loose", { source: tokens.source, start: 0, end: 0 });
    this.names = [0, 1].map(() => ({ ...this.loose.place, text: "" }));
    tokens.observer = (): void => this.see();
  }

  private see(): void {
    const { kind, text } = this.tokens;
    const word = kind === Token.Word || kind === Token.Symbol ? text : "";
    if (this.stage === "ended" && word !== ":" && this.last !== ":")
      [this.unit, this.stage] = [this.loose, "body"];
    if (kind === Token.Word && this.opens(text)) return;
    if (this.keepsText) this.unit.append(this.tokens);
    if (this.stage === "ended") this.last = word;
    else if (this.stage === "name") this.takeName(word);
    else if (kind === Token.Escaped || (kind === Token.Word && !RESERVED.has(text)))
      this.seeName(word);
    else this.seeOther(word);
  }

  private opens(word: string): boolean {
    const kind = KINDS.get(word);
    const isInside = this.unit !== this.loose;
    if (!kind || (isInside && kind !== "module") || /^(virtual|extern|typedef)$/.test(this.head))
      return false;
    this.unit = new Unit(kind, originOf(this.tokens));
    this.unit.isModel = this.tokens.isInCellDefine;
    this.closer = `end${kind}`;
    this.units.push(this.unit);
    [this.stage, this.depth, this.run, this.head, this.declaring] = ["name", 0, 0, word, ""];
    this.hasParameterList = this.isInSpecify = false;
    if (this.keepsText) this.unit.append(this.tokens);
    return true;
  }

  private takeName(word: string): void {
    if (word === "automatic" || word === "static") return;
    this.unit.name = this.tokens.text;
    this.unit.place = originOf(this.tokens);
    [this.stage, this.last] = ["header", ""];
  }

  private seeName(word: string): void {
    const { unit, names } = this;
    if (word === this.closer) return this.close();
    if (SIMULATOR_ONLY.has(word)) unit.needsSimulator = true;
    if (this.head === "") this.begin(word || "\\");
    if (this.stage === "header" && this.depth > 0 && !this.declaring) unit.hasPorts = true;
    if (this.last === "label") return void (this.last = "");
    if (this.run++ === 0) this.beforeRun = this.last;
    const name = names[0];
    const { source, start, end } = this.tokens.origin;
    // This runs for every name of a netlist, so it makes no new object.
    name.text = this.tokens.text;
    name.source = source;
    name.start = start;
    name.end = end;
    names[0] = names[1];
    names[1] = name;
  }

  private seeOther(word: string): void {
    const { unit } = this;
    if (word === "endmodule") return this.close();
    if (this.run > 0 && !this.isInSpecify) this.endRun(word);
    if (this.head === "") this.begin(word);
    switch (word) {
      case "(":
      case "[":
      case "{":
        if (this.stage === "header" && this.depth === 0 && word === "(") {
          this.declaring = this.last === "#" ? "parameter" : "";
          this.hasParameterList ||= this.last === "#";
        }
        this.depth++;
        break;
      case ")":
      case "]":
      case "}":
        // The semicolons in the head of a loop have already set it to 0.
        this.depth = Math.max(this.depth - 1, 0);
        break;
      case "=":
        if (!this.declaring && !this.isInSpecify && this.head !== "specparam") unit.isStub = false;
        break;
      case ";":
        if (this.stage === "header" && this.head !== "import") this.stage = "body";
        [this.head, this.declaring] = [this.stage === "header" ? "module" : "", ""];
        if (this.stage === "body") this.depth = 0;
        break;
      case "import":
        this.head = word;
        break;
      case "parameter":
      case "localparam":
        // After a list in the header, those of the body are local.
        this.declaring = this.stage === "body" && this.hasParameterList ? "localparam" : word;
        break;
      case "output":
      case "inout":
        if (this.head !== "function" && this.head !== "task") unit.hasOutputs = true;
        break;
      case "specify":
        this.isInSpecify = unit.isModel = true;
        break;
      case "endspecify":
        [this.isInSpecify, this.head] = [false, ""];
    }
    this.last =
      word === ":" && /^(begin|end|endfunction|endtask)$/.test(this.last) && this.run === 0
        ? "label"
        : word;
    this.run = 0;
  }

  private begin(head: string): void {
    this.head = head;
    if (!DECLARING.has(head) && !this.isInSpecify) this.unit.isStub = false;
  }

  /** Tells from the token after some names what they were. */
  private endRun(word: string): void {
    const { unit, names, run, beforeRun } = this;
    const { 0: before, 1: last } = names;
    // After a block's label, a second name before `#` is a module's.
    const mayBeType = run > (word === "#" ? 1 : 2) || !NO_TYPE_FOLLOWS.has(beforeRun);
    const atTop = this.depth === 0 && this.stage === "body";
    if (BEFORE_TASK.has(beforeRun) && run === 1) this.tasks.add(last.text);
    if (word === "::") note(unit.mentions, last);
    else if (word === "=" && this.declaring === "parameter") {
      if (this.depth === Number(this.stage === "header")) unit.parameters.push(last.text);
    } else if (this.stage === "header") {
      if (this.depth === 1 && !this.declaring && /^[,)]$/.test(word)) unit.ports.push(last.text);
      if (mayBeType && (run > 1 || word === ".")) note(unit.mentions, word === "." ? last : before);
    } else if (!atTop || !mayBeType) return;
    else if (word === "#") note(unit.instances, last);
    else if (run > 1 && (word === "(" || word === "[")) note(unit.instances, before);
    // An instance of a user's primitive needs no name, and so looks like the call of a task.
    else if (word === "(" && this.head === last.text) note(this.nameless, last);
  }

  private close(): void {
    for (const [name, place] of this.nameless)
      if (!this.tasks.has(name) && !this.unit.instances.has(name))
        this.unit.instances.set(name, place);
    this.nameless.clear();
    this.tasks.clear();
    [this.stage, this.last, this.head, this.run, this.declaring] = ["ended", "", "", 0, ""];
  }
}

function note(
  uses: Map<string, Place>,
  { text, source, start, end }: Place & { text: string },
): void {
  if (!uses.has(text)) uses.set(text, { source, start, end });
}
