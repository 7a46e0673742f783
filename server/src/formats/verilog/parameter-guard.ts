// A result is proved for one value of each parameter. A guard stops every tool at any other.
import { spellIdentifier } from "./keywords";

/** How the name of the module that a guard instantiates starts. No file defines it. */
export const GUARD_MODULE = "inexact_result_holds_only_for_";

export interface GuardedParameter {
  name: string;
  /** A Verilog constant: `8`, `4'b1010`, `-8'sd3`, `1.5` or `"on"`. */
  value: string;
  /** Whether the same number with another width or sign must be stopped too. */
  isTypeFixed?: boolean;
}

/**
 * Lines for the end of a module's body, without indentation. They are Verilog-2001, which has no
 * `$error`: a wrong value instantiates a missing module, whose name is the message.
 */
export function guardLines(parameters: GuardedParameter[]): string[] {
  if (parameters.length === 0) return [];
  const labels = new Set<string>();
  const guards = parameters.flatMap((parameter) => {
    const { name, value } = parameter;
    let label = `inexact_guard_${plain(name)}`;
    while (labels.has(label)) label += "_";
    labels.add(label);
    return valueGuard(
      differs(spellIdentifier(name), parameter),
      `${plain(name)}_${equalTo(value)}`,
      label,
    );
  });
  return [
    "// This logic was proved for these parameter values only. Any other is an error.",
    ...guards,
  ];
}

/** A macro that must be defined or not, or that must have this value if it is defined. */
export type GuardedMacro = { name: string } & ({ isDefined: boolean } | { value: string });

/** The same for macros. Guards that `body` has already are left out. */
export function macroGuardLines(macros: GuardedMacro[], body: string): string[] {
  const guards = macros.flatMap((macro) => {
    const { name } = macro;
    const state =
      "value" in macro ? equalTo(macro.value) : macro.isDefined ? "defined" : "undefined";
    const cause = `macro_${name}_${state}`;
    if (body.includes(`${GUARD_MODULE}${cause} `)) return [];
    const label = `inexact_guard_${cause}`;
    const lines =
      "value" in macro
        ? valueGuard(differs(`(\`${name})`, macro), cause, label)
        : [`  ${GUARD_MODULE}${cause} ${label} ();`];
    return [`\`${state === "defined" ? "ifndef" : "ifdef"} ${name}`, ...lines, "`endif"];
  });
  const remark =
    "// This logic was proved with the macros as they stand here. Any other way is an error.";
  return guards.length > 0 ? [remark, ...guards] : [];
}

function plain(text: string): string {
  return text.replace(/\W+/g, "_").replace(/^_|_$/g, "");
}

function equalTo(value: string): string {
  return `equal_to_${plain(value.replace(/^-/, "minus_")).slice(0, 40)}`;
}

function valueGuard(condition: string, cause: string, label: string): string[] {
  return [`generate if (${condition})`, `  ${GUARD_MODULE}${cause} ${label} ();`, "endgenerate"];
}

function differs(spelt: string, { value, isTypeFixed }: GuardedParameter): string {
  const isStringOrReal = /^"|^[^']*[.eE][^']*$/.test(value);
  if (isStringOrReal) return `${spelt} != ${value}`;
  if (!isTypeFixed) return `${spelt} !== ${value}`;
  // Equal numbers have equal complements only at one width, and only a signed number can be negative.
  const isSigned = /^[^']*$|'s/i.test(value);
  return [
    `$unsigned(${spelt}) !== $unsigned(${value})`,
    `$unsigned(~${spelt}) !== $unsigned(~(${value}))`,
    `(1 ? -1 : ${spelt}) ${isSigned ? ">" : "<"} 0`,
  ].join(" || ");
}
