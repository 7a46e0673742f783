// A parameter without a range takes its width and sign from its value, so `1` is not `1'b1`.
import { bitLength, constantVector, resize } from "../../netlist/bit-vectors";
import { parametersKey } from "../cells/parameters";
import { Diagnostics } from "../diagnostics";
import { LIMITS } from "../limits";
import type { Module } from "../module";
import type { Environment, Override } from "./lowering";
import { numberOf } from "./operators";
import { Behavioural } from "./syntax";

/** Wider than any parameter that an expression could be meant for, short of a memory's contents. */
const WIDE = 256;

/** Parameters times mentions of nets. Beyond it the trials take too long, and types are taken to matter. */
export const MOST_PROBED = 100_000;

/** An environment that remembers what it resolved, so that a module can be lowered again alone. */
export class RecordingEnvironment implements Environment {
  readonly diagnostics;
  readonly allowance;
  private readonly calls: { overrides: Override[]; callee?: Module }[] = [];

  constructor(private readonly outer: Environment) {
    this.diagnostics = outer.diagnostics;
    this.allowance = outer.allowance;
  }

  resolve(...request: Parameters<Environment["resolve"]>): Module | undefined {
    const callee = this.outer.resolve(...request);
    this.calls.push({ overrides: request[2], callee });
    return callee;
  }

  /** Gives the same modules in the same order, while they are asked for with equivalent values. */
  replay(): Environment {
    let next = 0;
    return {
      diagnostics: new Diagnostics(),
      allowance: { bits: LIMITS.flatSize * 4 },
      resolve: (_name, _place, overrides) => {
        const { overrides: earlier = [], callee } = this.calls.at(next++) ?? {};
        const isSame = overrides.every((one, at) => isEquivalent(one, earlier[at], at, callee));
        return isSame ? callee : undefined;
      },
    };
  }
}

function isEquivalent(a: Override, b: Override | undefined, at: number, callee?: Module): boolean {
  if (!b || parametersKey([a]) === parametersKey([b])) return b !== undefined;
  const wide = (one: Override): string =>
    (one.formula?.at(WIDE) ?? resize(one.bits, WIDE, one.signed)).join("");
  const parameter = callee?.parameters.find(({ name }, place) =>
    a.name === undefined ? place === at : name === a.name,
  );
  return numberOf(a) === numberOf(b) && wide(a) === wide(b) && !parameter?.dependsOnType?.();
}

/**
 * Whether `module` would be another circuit if a parameter had its value at another width or sign.
 * It tries the narrowest, the usual and a wide form, and the same bits with the other sign.
 */
export function dependsOnType(
  module: Module,
  value: Override,
  lowerWith: (value: Override) => Module,
): boolean {
  const number = numberOf(value);
  const least = Math.max(1, bitLength(number < 0n ? ~number : number));
  const forms = [least, least + 1, 32, least + 64]
    .flatMap((width) =>
      [false, true].map((signed) => ({ bits: constantVector(number, width), signed })),
    )
    .filter((form) => numberOf(form) === number);
  const shape = shapeOf(module);
  try {
    return [...forms, { bits: value.bits, signed: !value.signed }].some(
      (form) => shapeOf(lowerWith({ ...form, name: value.name, place: value.place })) !== shape,
    );
  } catch (error) {
    if (error instanceof Behavioural) return true;
    throw error;
  }
}

function shapeOf({ ports, operations, instances, uncertainNets }: Module): string {
  return JSON.stringify([
    ports.map(({ nets }) => nets),
    operations.view().join(),
    instances.map(({ connections }) => connections),
    uncertainNets.size,
  ]);
}
