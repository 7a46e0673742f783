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
  const plain = (text: string): string => text.replace(/\W+/g, "_").replace(/^_|_$/g, "");
  const labels = new Set<string>();
  const guards = parameters.flatMap((parameter) => {
    const { name, value } = parameter;
    let label = `inexact_guard_${plain(name)}`;
    while (labels.has(label)) label += "_";
    labels.add(label);
    const shown = plain(value.replace(/^-/, "minus_")).slice(0, 40);
    return [
      `generate if (${differs(parameter)})`,
      `  ${GUARD_MODULE}${plain(name)}_equal_to_${shown} ${label} ();`,
      "endgenerate",
    ];
  });
  return [
    "// This logic was proved for these parameter values only. Any other is an error.",
    ...guards,
  ];
}

function differs({ name, value, isTypeFixed }: GuardedParameter): string {
  const spelt = spellIdentifier(name);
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
