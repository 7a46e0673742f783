// From a site to the circuits that may stand for it.
import { areaOfCone } from "../../datapath/area";
import type { Design } from "../../datapath/design";
import type { Site } from "../../datapath/expression";
import type { Operand } from "../operator";
import { ListedCurve } from "./listed-curve";
import { type Local, localOf } from "./local";
import { circuitsForLogic, logicOf } from "./logic";
import type { Curve } from "./points";
import { circuitsForQuotient, quotientOf } from "./quotient";
import { sumOf } from "./sum";
import { SumCurve } from "./sum-curve";
import { hasTwin, TwinCurve, twinKeyOf } from "./twin-curve";

const curves = new WeakMap<Design, Map<string, Curve | undefined>>();

/**
 * `design` has its marks. Equal sites of one design get the same object. Undefined if we know no
 * cheaper circuit for an expression of this kind. `wider` is as for `localOf`.
 */
export function curveOf(
  design: Design,
  site: Site,
  wider?: (Operand | undefined)[],
): Curve | undefined {
  const local = localOf(design, site, wider);
  if (!local) return undefined;
  const known = curves.get(design) ?? new Map<string, Curve | undefined>();
  curves.set(design, known);
  const isTwin = hasTwin(design, site, local);
  const key = isTwin ? twinKeyOf(local) : local.key;
  if (!known.has(key)) known.set(key, isTwin ? new TwinCurve(local) : curveOfLocal(local));
  return known.get(key);
}

function curveOfLocal(local: Local): Curve | undefined {
  const exactArea = (): number => areaOfCone(local.datapath, [local.root]);
  const sum = sumOf(local);
  if (sum) return new SumCurve(local, sum, exactArea());
  const quotient = quotientOf(local);
  if (quotient)
    return new ListedCurve(local, "quotient", exactArea(), (isFast) =>
      circuitsForQuotient(local, quotient, isFast),
    );
  const logic = logicOf(local);
  return (
    logic &&
    new ListedCurve(local, logic.kind, exactArea(), (isFast) =>
      circuitsForLogic(local, logic, isFast),
    )
  );
}
