// From a site to the circuits that may stand for it.
import { areaOfCone } from "../../datapath/area";
import type { Design } from "../../datapath/design";
import type { Site } from "../../datapath/expression";
import { type Local, localOf } from "./local";
import type { Curve } from "./points";
import { sumOf } from "./sum";
import { SumCurve } from "./sum-curve";

const curves = new WeakMap<Design, Map<string, Curve | undefined>>();

/**
 * `design` has its marks. Equal sites of one design get the same object. Undefined if we know no
 * cheaper circuit for an expression of this kind.
 */
export function curveOf(design: Design, site: Site): Curve | undefined {
  const local = localOf(design, site);
  if (!local) return undefined;
  const known = curves.get(design) ?? new Map<string, Curve | undefined>();
  curves.set(design, known);
  if (!known.has(local.key)) known.set(local.key, curveOfLocal(local));
  return known.get(local.key);
}

function curveOfLocal(local: Local): Curve | undefined {
  const sum = sumOf(local);
  return sum && new SumCurve(local, sum, areaOfCone(local.datapath, [local.root]));
}
