// A front end's log as a fault in the user's words and at the user's place.
import { type Code, ReadFault } from "../../formats/diagnostics";
import { LIMITS } from "../../formats/limits";
import { quote } from "../../runtime/errors";
import type { DataFiles } from "./data-files";
import { fromAscii, type Spot } from "./draft";
import { openLoopsIn } from "./loops";
import type { Places } from "./places";

const SIMULATION_ONLY =
  "If only a simulation needs it, put it between 'synthesis translate_off' and 'synthesis translate_on' comments.";
const STEPS = LIMITS.unrolledSteps.toLocaleString("en");

/** What the constructs are called that no front end turns into gates. */
const CONSTRUCTS: [RegExp, string][] = [
  [/^(fork|join\w*)$/, "A fork"],
  [/^disable$/, "A disable statement"],
  [/^forever$/, "A forever loop"],
  [/^do$/, "A do-while loop"],
  [/^repeat$/, "A repeat loop"],
  [/^assign$/, "An assign inside a procedure"],
  [/^(real|realtime|shortreal)$/, "A real variable"],
  [/^(class|new|virtual)$/, "A class"],
  [/^string$/, "A string variable"],
  [/^event$/, "A named event"],
  [/^(program|clocking|checker|covergroup|final|randcase|alias|bind)$/, "'$1'"],
];

/** `$1` stands for the first group of the pattern. */
const KNOWN: [pattern: RegExp, code: Code, message: string][] = [
  [
    /unroll limit of (\d+)/,
    "limit-exceeded",
    "This loop does not end within the limit of $1 steps. Check that its variable is wide enough to pass its bound.",
  ],
  [
    /(type of \d+ bits is too large|exceeds? (the )?implementation limit|object size .* exceeds)/,
    "limit-exceeded",
    "This is wider than the limit of 16,777,215 bits.",
  ],
  [
    /generate loop exceeded|maximum number of steps|hit maximum step/,
    "limit-exceeded",
    `This loop does not end within the limit of ${STEPS} steps. Check its condition, which must turn false whatever the inputs are.`,
  ],
  [
    /repeats? a previous|loop generate variable .* duplicate|genvar .* duplicate/i,
    "limit-exceeded",
    "This loop never ends: its variable comes back to an earlier value.",
  ],
  [
    /array exceeded maximum size/,
    "limit-exceeded",
    `This array is past the limit of ${STEPS} instances.`,
  ],
  [
    /instantiation exceeded maximum depth|infinitely recursive/,
    "recursive-model",
    `This instance lies more than ${LIMITS.hierarchyDepth} deep. A module that instantiates itself needs a condition that ends it.`,
  ],
  [
    /multiple asynchronous loads/,
    "unsupported",
    "A register with both an asynchronous set and an asynchronous reset is supported only in plain Verilog, and this design needs SystemVerilog's reader. Make that register a black box.",
  ],
  [
    /unknown module '(.*)'/,
    "unknown-cell",
    "'$1' is neither defined nor a known cell. Name its file with --source, or its library with --library.",
  ],
  [
    /unknown (?:class or )?package '(.*)'/,
    "elaboration",
    "The package '$1' is not defined. Name its file with --source, or in a file list.",
  ],
  [/use of undeclared identifier '([^']*)'(.*)/, "undeclared-net", "'$1' is not declared$2."],
  [
    /unsupported system (?:task|function) '(.*)'/,
    "unsupported",
    `$1 has no form as gates. ${SIMULATION_ONLY}`,
  ],
  [/\$(error|fatal) encountered(.*)/, "elaboration", "The design stops itself here, with $$$1$2."],
  [
    /@\(edge\)|Multiple edge sensitive events|asynchronous load pattern|cannot be matched to any signal|mixing of implicit|if-else pattern|polarity of condition/,
    "unsupported",
    "This block is no flip-flop that can be built. Give it one clock edge, and test each other edge of its list in a leading 'if', as a reset.",
  ],
];

const UNSUPPORTED = /unsupported|unimplemented|not supported|not be synthesized|unsynthesizable/i;

/** A front end points at a construct or just inside it, and at a use of a real, not at its declaration. */
function constructAt({ draft, at }: Spot): string {
  const { words } = draft;
  for (const word of [words[at], words[at - 1]]) {
    const [pattern, name] = CONSTRUCTS.find(([one]) => one.test(word)) ?? [];
    if (pattern && name) return word.replace(pattern, name);
  }
  const statement = words.slice(words.lastIndexOf(";", at) + 1, draft.next(";", at));
  const isReal = (word: string): boolean =>
    /^\d[\d_]*[.eE]/.test(word) || /^(short)?real(time)?$/.test(words[words.indexOf(word) - 1]);
  return statement.some(isReal)
    ? "Arithmetic on real numbers"
    : `What starts at ${quote(words[at])}`;
}

/** The first error of a log, without what names the tool's own files, and where it is located. */
function errorIn(log: string): { text: string; location: string } {
  const lines = fromAscii(log).split("\n");
  const slang = lines.find((line) => /(^|: )(fatal )?error: /.test(line));
  if (slang) return { text: slang.replace(/^.*?error: | \[-[\w=-]+\]$/g, ""), location: slang };
  const last = lines.findLast((line) => line.includes("ERROR: ")) ?? "";
  const dumped = lines.findLast((line) => line.startsWith("Source line "));
  if (dumped) return { text: "unsupported", location: dumped };
  const text = last
    .replace(/^.*?ERROR: /, "")
    .replace(/\s*(at |in )?\(?\S*(design\.sv|\.cc|\.h):[\d.:-]+\)?/g, "")
    .replace(/[`']\\?([^`']*)'/g, "'$1'");
  return { text, location: last };
}

/** Why a run has failed. */
export function faultIn(
  log: string,
  places: Places,
  data: DataFiles,
  unknown: Map<string, ReadFault>,
): ReadFault {
  const loop = /found logic loop in module [^]*?(?=\nWarning|\nERROR)/.exec(log)?.[0];
  if (loop) {
    const nets = [...loop.matchAll(/^\s*wire \\(\S+)/gm)].map(([, name]) => quote(name));
    const through = nets.length > 0 ? `, through ${[...new Set(nets)].slice(0, 4).join(", ")}` : "";
    const message = `This logic forms a loop with no register in it${through}.`;
    return new ReadFault("combinational-loop", places.of(loop), message);
  }
  const { text, location } = errorIn(log);
  const spot = places.sheet.spotIn(location);
  const place = places.of(location);
  if (spot && /^\$readmem/.test(spot.draft.words[spot.at]) && /system task/.test(text))
    return data.faultAt(spot.draft, spot.at);
  const [open] = text.startsWith("unroll limit")
    ? places.sheet.drafts.flatMap((draft) => openLoopsIn(draft).map((at) => draft.placeOf(at)))
    : [];
  if (open) {
    const message = `When this loop ends depends on a signal, and it is not seen to end within ${LIMITS.openLoopSteps.toLocaleString("en")} steps. Give it a constant bound, and test the signal inside it.`;
    return new ReadFault("limit-exceeded", open, message);
  }
  const missing = unknown.get(/(?:unknown module|Module) '([^']*)'/.exec(text)?.[1] ?? "");
  if (missing) return missing;
  for (const [pattern, code, message] of KNOWN) {
    const found = pattern.exec(text)?.[0];
    if (found) return new ReadFault(code, place, found.replace(pattern, message));
  }
  if (spot && /^(unsupported( language feature)?|unsynthesizable feature)$/.test(text))
    return new ReadFault(
      "unsupported",
      place,
      `${constructAt(spot)} is not supported. ${SIMULATION_ONLY}`,
    );
  if (spot && text.startsWith("syntax error"))
    return new ReadFault(
      "elaboration",
      place,
      `${quote(spot.draft.words[spot.at])} is not expected here.`,
    );
  if (text === "" || /^(Assert|Exception|Abort)/.test(text)) {
    const message =
      "The bundled Yosys fails on this design, which may well be valid. Synthesise it to gates with another tool first.";
    return new ReadFault("unsupported", place, message);
  }
  const plain = text.replace(/ \((ignore|override) .*|[,;] (set|see) .*|[.!]$/, "");
  const sentence = `${plain[0].toUpperCase()}${plain.slice(1)}${plain.endsWith("?") ? "" : "."}`;
  return new ReadFault(UNSUPPORTED.test(text) ? "unsupported" : "elaboration", place, sentence);
}

/** `read_verilog` makes a net of any unknown name. If that net has no driver, the name is the fault. */
export function asUndeclared(fault: ReadFault, log: string): ReadFault {
  const { source, start, end } = fault.place;
  const name = source.text.slice(start, end);
  const isImplicit = log.includes(`Identifier \`\\${name}' is implicitly declared`);
  if (fault.code !== "undriven-net" || !isImplicit) return fault;
  return new ReadFault("undeclared-net", fault.place, `${quote(name)} is not declared.`);
}
