// Whole designs from text.
import type { Design } from "../../server/src/datapath/design";
import type { DirectiveFlags } from "../../server/src/formats/directives";
import {
  type DesignLoading,
  loadDesign,
  type LoadedDesign,
} from "../../server/src/load/datapath/load";

/** With its expressions, unless `more` is given. */
export function loadedOf(
  text: string,
  flags: DirectiveFlags = {},
  more: DesignLoading = { withExpressions: true },
): LoadedDesign {
  return loadDesign({ path: "design.v", text }, { flags }, more);
}

/** With its marks. `readAs` is the exact design, if this one is to be compared with it. */
export function designOf(text: string, flags: DirectiveFlags = {}, readAs?: Design): Design {
  return loadedOf(text, flags, { readAs }).design;
}
