// How the second circuit of a pair is read.
import type { Circuit } from "../formats/circuit";
import { DESIGN_NAMES, type DirectiveFlags } from "../formats/directives";
import { InputError } from "../runtime/errors";
import type { ReadOptions } from "./context";

/** The flags that say what a design is. They hold for both circuits. */
export function designFlags({ flags = {} }: ReadOptions): DirectiveFlags {
  return Object.fromEntries(
    DESIGN_NAMES.flatMap((name) => (flags[name]?.length ? [[name, flags[name]]] : [])),
  );
}

/** Whether a flag or a setting has a say in what the design is, so that its text alone does not. */
export function hasDesignSettings(options: ReadOptions): boolean {
  const given = { ...options.defaults, ...designFlags(options) };
  return Object.values(given).some((values) => values?.length);
}

/** What a netlist or a file of RTL says of itself. */
export type Stating = Pick<Circuit, "source" | "directives" | "reference"> & {
  top: { name: string };
};

/** For the partner of a circuit that was read with `options`. The words are the first circuit's alone. */
export function partnerOptions({ top, directives }: Stating, options: ReadOptions): ReadOptions {
  const { access, defaults, oneWord, signed } = options;
  return {
    access,
    defaults,
    oneWord,
    signed,
    flags: { ...designFlags(options), ports: options.flags?.ports },
    partner: { top: { name: top.name, isNamed: directives.top.length > 0 } },
  };
}

/** Refuses a flag that fits neither circuit. Each map is a reading's `passedOver`. */
export function requireFit(first: Map<string, string>, second: Map<string, string>): void {
  for (const [flag, message] of first) if (second.has(flag)) throw new InputError(message);
}
