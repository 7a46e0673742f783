// Turns what a user can see into data that is compared with the fixtures of `0.1.0/`.
// Those fixtures are what was released. Never record or edit them: a later release adds its own.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

export const releasedPath = (name) => path.join(__dirname, "0.1.0", name);
export const released = (name) => JSON.parse(fs.readFileSync(releasedPath(name), "utf8"));

/** What is in `promised` and not in `actual`. Keys and members of lists may be added. */
function losses(actual, promised, at) {
  if (typeof promised !== "object" || promised === null) {
    const [was, is] = [promised, actual].map((value) => JSON.stringify(value));
    return was === is ? [] : [`${at} was ${was}, and is ${is}`];
  }
  if (typeof actual !== "object" || actual === null) return [`${at} is gone`];
  if (Array.isArray(promised))
    return promised.filter((one) => !actual.includes(one)).map((one) => `${at} has lost ${one}`);
  return Object.keys(promised).flatMap((key) => losses(actual[key], promised[key], `${at}/${key}`));
}

export function assertKeeps(actual, promised) {
  assert.deepEqual(losses(actual, promised, ""), []);
}

/** The keys of these objects are names from the circuit. */
const BY_NAME = /(^|\.)(nets|words|bitErrorRates|input)$/;

/** Each key path of JSON data with its type, as `error.wce.value: string`. */
export function shapeOf(data) {
  const lines = new Set();
  function visit(value, at) {
    const type = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
    if (at && value !== undefined) lines.add(`${at}: ${type}`);
    if (type === "array") for (const item of value) visit(item, `${at}[]`);
    if (type !== "object") return;
    for (const [key, item] of Object.entries(value))
      visit(item, BY_NAME.test(at) ? `${at}.*` : at ? `${at}.${key}` : key);
  }
  visit(data, "");
  return [...lines].sort();
}

/** `<file...>` as `<...>`: whether a value is needed and may be several, but not what it is called. */
const arity = (placeholder) => placeholder.replace(/^(.).*?(\.\.\.)?(.)$/, "$1$2$3");

/** The arguments and flags that a `--help` lists. Defaults that are prose are left out. */
export function usageOf(help) {
  const [usage] = /^Usage: .*/m.exec(help);
  const operands = usage.replace("[options]", "").match(/[<[]\S+/g) ?? [];
  const entries = help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)(?: ([<[]\S+))?(.*(?:\n {3,}.*)*)/gm);
  const flags = [...entries].map(([, short, name, value, rest]) => {
    const about = rest.replace(/\s+/g, " ");
    const choices = /choices: ((?:"[^"]+"(?:, )?)+)/.exec(about)?.[1].match(/[^", ]+/g);
    const usual = /default: "?([^\s")]+)"?\)/.exec(about)?.[1];
    return [name, { short, takes: value ? arity(value) : "nothing", choices, default: usual }];
  });
  return { arguments: operands.map(arity).join(" "), flags: Object.fromEntries(flags) };
}
