// Puts a design together from its datapath, its reading and its conditions.
import type { Node } from "../../datapath/datapath";
import type { Condition, Design, Pin } from "../../datapath/design";
import { simplify } from "../../datapath/simplify";
import type { Argument } from "../../formats/directives";
import type { Word } from "../../netlist/words";
import type { Attempt } from "../rtl/attempts";
import { bitsOf, isPublic, type Signal } from "../rtl/rtlil";
import type { Bodies } from "./bodies";
import { type Conditions, OWN } from "./conditions";
import { copyHints, inferFrom } from "./inference";
import { type Given, readingLike, readingOf, runsIn, setProbabilities } from "./reading";
import { translate, type Translation } from "./translate";

/** With `like`, the only promises are the conditions of that design's words. */
export function assemble(
  attempt: Attempt,
  { conditions, bodies }: { conditions: Conditions; bodies?: Bodies },
  given: Given,
  like?: Design,
): { design: Design; translation: Translation } {
  const { rtlil, drivers, prepared, places } = attempt;
  const { promises } = given;
  conditions.refuseNewNames(rtlil, places);
  const signalOf = (text: Argument): Signal =>
    conditions.signalOf(rtlil, text).map((bit) => drivers.valueOf(bit, undefined));
  const whens = promises.when.map(({ condition }) => condition);
  const signals = new Map(
    [...whens, ...promises.assume, ...promises.exactWhen].map((text) => [text, signalOf(text)]),
  );
  const translation = translate(attempt, {
    pinned: whens.map((text) => signals.get(text) as Signal),
    watched: [...signals.values()],
    isOwn: (cell) => !conditions.has(cell.src, prepared.sheet),
    like: like?.datapath,
    bodies,
  });
  const { wiring, inputs, outputs } = translation;
  const { builder } = wiring;
  const allOf = (texts: Argument[]): Condition => ({
    text: texts.map(({ text }) => (texts.length > 1 ? `(${text})` : text)).join(" && "),
    node: texts
      .map((text) => wiring.get(signals.get(text) as Signal))
      .reduce((a, b) => builder.binary("and", a, b)),
  });
  const design: Design = {
    name: prepared.top.unit.name,
    datapath: builder.datapath,
    inputs,
    outputs,
    words: [],
    pins: [],
    assumptions: promises.assume.map((text) => allOf([text])),
    exactWhen: promises.exactWhen.map((text) => allOf([text])),
    cycles: like ? like.cycles : promises.cycles,
    signals: signalsOf(attempt, translation),
  };

  const warn = ({ name }: Word, message: string): void => {
    const wire = rtlil.wire(`\\${name}`);
    given.diagnostics.add("doubtful-word", wire ? places.ofWire(wire) : places.top, message);
  };
  if (like) copyHints(like, design);
  else setProbabilities(design, given);
  const { words, kept } = like
    ? readingLike(like, design, (text) => whens.find((one) => one.text === text) as Argument)
    : readingOf(design, given, inferFrom(design, attempt, translation), warn);
  design.words = words.map(({ when, ...word }) => ({
    ...word,
    node: builder.concat(
      runsIn(outputs, word.bits).map(({ node, from, width }) => builder.slice(node, from, width)),
    ),
    when: when.length > 0 ? allOf(when) : undefined,
  }));
  design.pins = numbered(design, [
    ...runsIn(outputs, kept).map(({ name, node, from, width }): Pin => ({
      name,
      node: builder.slice(node, from, width),
      kind: "output",
    })),
    ...design.words.flatMap(({ when }): Pin[] =>
      when ? [{ name: `when ${when.text}`, node: when.node, kind: "condition" }] : [],
    ),
    ...translation.pins,
  ]);
  return { design, translation };
}

/** Drops the pins that are given twice, as an address that is written twice is, and tells the others of one name apart. */
function numbered(design: Design, pins: Pin[]): Pin[] {
  if (new Set(pins.map(({ name }) => name)).size === pins.length) return pins;
  const { nodeOf } = simplify({ ...design, words: [], pins });
  const seen = new Map<string, Set<Node | undefined>>();
  return pins.flatMap((pin) => {
    const nodes = seen.get(pin.name) ?? new Set<Node | undefined>();
    if (nodes.has(nodeOf(pin.node))) return [];
    seen.set(pin.name, nodes.add(nodeOf(pin.node)));
    return nodes.size > 1 ? { ...pin, name: `${pin.name} (${nodes.size})` } : pin;
  });
}

/** The named wires whose bits all have a value that something reads. */
function signalsOf({ rtlil, drivers }: Attempt, { wiring }: Translation): Map<string, Node> {
  const signals = new Map<string, Node>();
  for (const wire of rtlil.wires.filter(isPublic)) {
    const bits = bitsOf(wire).map((bit) =>
      bit < drivers.cellOf.length ? drivers.rootOf(bit) : bit,
    );
    if (wiring.has(bits) && !wire.name.startsWith(OWN, 1))
      signals.set(wire.name.slice(1), wiring.get(bits));
  }
  return signals;
}
