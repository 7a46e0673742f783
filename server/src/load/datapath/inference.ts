// The numbers on a bus, as its logic tells them.
import type { Design } from "../../datapath/design";
import type { Attempt } from "../rtl/attempts";
import type { Inference } from "./reading";
import type { Translation } from "./translate";

export function inferenceFor(
  _design: Design,
  _attempt: Attempt,
  _translation: Translation,
): Inference {
  return (bits) => [{ from: 0, to: bits.length, signed: false }];
}
