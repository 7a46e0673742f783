// The expressions that `--region` or a selection lets change.
import type { Design } from "../../datapath/design";
import type { Expression } from "../../datapath/expression";
import type { Span } from "../../formats/source";
import type { DesignText } from "../../load/datapath/text/design-text";
import { closest, InputError, quote } from "../../runtime/errors";

interface Loaded {
  design: Design;
  expressions: Expression[];
  text: DesignText;
}

/**
 * A name is a signal, which stands for the expressions that drive it, or an instance. It may have `*`
 * for any text. A span of the main file chooses the operators inside it, or else the one that it is in.
 */
export function regionOfDesign(
  loaded: Loaded,
  { names, spans }: { names?: string[]; spans?: Span[] },
): (expression: Expression) => boolean {
  if (!names && !spans) return () => true;
  const all = operatorsIn(loaded.expressions);
  const chosen = new Set([
    ...(names ? named(loaded, all, names) : []),
    ...(spans ? selected(loaded.text, all, spans) : []),
  ]);
  // Nodes, unlike objects, are the same on the other side of a worker.
  const nodes = new Set([...chosen].map(({ node }) => node));
  return ({ node }) => nodes.has(node);
}

function operatorsIn(roots: Expression[]): Expression[] {
  const all = [...roots];
  for (const { operands } of all) all.push(...operands.filter(({ operator }) => operator));
  return all;
}

function selected({ main }: DesignText, all: Expression[], spans: Span[]): Expression[] {
  const own = all.filter(({ extent }) => extent.path === main);
  const found = spans.flatMap(({ start, end }) => {
    const inside = own.filter(({ extent }) => start <= extent.start && extent.end <= end);
    const around = own.filter(({ extent }) => extent.start <= start && end <= extent.end);
    const size = ({ extent }: Expression): number => extent.end - extent.start;
    const least = around.reduce((smallest, one) => Math.min(smallest, size(one)), Infinity);
    const isPartial = inside.length === 0;
    return isPartial ? around.filter((one) => size(one) === least) : inside;
  });
  if (found.length === 0) throw new InputError("The selection holds no operator.");
  return found;
}

function named({ design }: Loaded, all: Expression[], names: string[]): Expression[] {
  const byNode = new Map(all.map((one) => [one.node, one]));
  const signals = [...design.signals.keys()];
  const scopes = new Set([...signals.flatMap(scopesOf), ...all.map(({ instance }) => instance)]);
  scopes.delete("");
  const matching = (name: string, among: Iterable<string>): string[] => {
    const parts = name.split("*").map((part) => part.replace(/\W/g, "\\$&"));
    const pattern = new RegExp(`^${parts.join(".*")}(\\[-?\\d+(:-?\\d+)?\\])*$`);
    return [...among].filter((one) => pattern.test(one));
  };
  const isKnown = (name: string): boolean => matching(name, [...signals, ...scopes]).length > 0;
  // A text that names nothing as a whole may be a list.
  const listed = names.flatMap((text) =>
    isKnown(text) ? [text] : text.split(/[\s,]+/).filter(Boolean),
  );
  return listed.flatMap((name) => {
    if (!isKnown(name)) {
      const suggestion = closest(name, [...signals, ...scopes]);
      throw new InputError(
        `The region names ${quote(name)}, which is no signal and no instance.${suggestion ? ` Did you mean ${quote(suggestion)}?` : ""}`,
      );
    }
    const within = new Set(matching(name, scopes));
    const isWithin = (path: string): boolean => scopesOf(path).some((one) => within.has(one));
    const found = [
      ...all.filter(({ instance }) => isWithin(`${instance}.`)),
      ...drivers(design, byNode, matching(name, signals)),
    ];
    if (found.length > 0) return found;
    throw new InputError(
      `The region names ${quote(name)}, ${within.size > 0 ? "which has no operator in it" : "which no operator drives"}.`,
    );
  });
}

/** `a`, then `a.b`, for `a.b.c`. */
function scopesOf(path: string): string[] {
  return [...path.matchAll(/\./g)].map(({ index }) => path.slice(0, index));
}

/**
 * The nearest expressions behind these signals: through wiring, multiplexers that statements make,
 * and registers. An expression comes with those inside its leaves, and in the functions that it calls.
 */
function drivers(design: Design, byNode: Map<number, Expression>, names: string[]): Expression[] {
  const { cells, registers, memories } = design.datapath;
  const found: Expression[] = [];
  const own = new Set(names.map((name) => design.signals.get(name) as number));
  const named = new Set(design.signals.values());
  /** Before the first expression, the way may lead through other signals. */
  const [nearest, inner] = [new Set(own), new Set<number>()];
  for (const node of nearest) {
    const { op, operands, index } = cells[node];
    const behind =
      op === "register"
        ? [registers[index].next]
        : op === "read"
          ? memories[index].writes.map(({ data }) => data)
          : op === "mux"
            ? operands.slice(1)
            : op === "call"
              ? [operands[0]]
              : operands;
    if (byNode.has(node)) inner.add(node);
    else for (const one of behind) nearest.add(one);
  }
  for (const node of inner) {
    const expression = byNode.get(node);
    if (expression) found.push(expression);
    for (const operand of cells[node].operands) if (!named.has(operand)) inner.add(operand);
  }
  return found;
}
