// The values that are given to macros, and to the top's parameters.
import { closest, quote } from "../runtime/errors";
import type { Diagnostics, ReadFault } from "./diagnostics";
import { type Argument, badDirective, type Directive, wholeText } from "./directives";
import type { Origin, Setting, Setup } from "./setup";

const SETTING = /^([A-Za-z_][\w$]*)\s*(?:=\s*(.*))?$/;

/** A comment may give several at once, if no value has a space in it. */
export function addSettings(
  setup: Setup,
  kind: "defines" | "parameters",
  directive: Directive,
): void {
  const { place, origin } = directive;
  const whole = wholeText(directive);
  const items = place.source.text.slice(place.start, place.end).split(/,?\s+/);
  const isList = origin === "file" && items.every((item) => SETTING.test(item));
  for (const text of isList ? items : [whole.text])
    addSetting(setup, kind, { ...whole, text }, origin);
}

export function addSetting(
  setup: Setup,
  kind: "defines" | "parameters",
  given: Argument,
  origin: Origin,
): void {
  const [, name, value] = SETTING.exec(given.text) ?? [];
  if (!name || (kind === "parameters" && !value)) {
    const wanted = kind === "defines" ? "NAME or NAME=VALUE" : "NAME=VALUE";
    throw badDirective(given, `Expected ${wanted}, such as WIDTH=8.`);
  }
  setup[kind].set(name, { name, value: value ?? "1", place: given, origin });
}

/** The settings for parameters that the top has. One that it lacks is an error, unless it may be meant for another file. */
export function parametersFor(
  top: { name: string; parameters: string[] },
  setup: Setup,
  diagnostics: Diagnostics,
): Setting[] {
  for (const { name, place, origin } of [...setup.parameters.values()]) {
    if (top.parameters.includes(name)) continue;
    setup.parameters.delete(name);
    if (origin === "default") continue;
    const message = `${quote(top.name)} has no parameter ${quote(name)} that can be set.`;
    const fault = badDirective(place, message, closest(name, top.parameters));
    passOver(`parameter ${name}`, fault, origin === "flag", setup, diagnostics);
  }
  return [...setup.parameters.values()];
}

/** Reports what does not fit this circuit, or only notes it if it may fit the other of a pair. */
export function passOver(
  flag: string,
  { code, place, message, suggestion }: ReadFault,
  isFlag: boolean,
  setup: Setup,
  diagnostics: Diagnostics,
): void {
  if (isFlag && setup.isPaired) setup.passedOver.set(flag, message);
  else diagnostics.add(code, place, message, suggestion);
}
