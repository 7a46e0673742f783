// What ties a design's nodes to the text that the front end read.
import type { Node } from "../../datapath/datapath";
import type { Design } from "../../datapath/design";
import type { ModuleParameter } from "../../formats/module";
import type { Source } from "../../formats/source";
import type { RtlDesign } from "../rtl-design";
import type { FrontEnd } from "../rtl/front-ends";
import type { Prepared } from "../rtl/prepare";

/** A cell of RTLIL that comes from a written operator. */
export interface OperatorCell {
  /** As Yosys calls it, such as `$mul`, `$neg`, `$sshr` or `$lt`. `?:` is `$mux`. */
  type: string;
  /** Its `src` attribute: a range of the sheet, from its first operand to its last. */
  src: string;
  /**
   * Its own `site` mark, at the width of its context. slang's readers of an unsigned product take
   * only as many bits as its operands can fill.
   */
  node: Node;
  /** In the order of the text, each extended to the width at which the operator takes it. */
  operands: Node[];
  /** Whether it takes its first operand as signed. False for `?:`, where the cell does not say. */
  signed: boolean;
  /** The scope of its instance, such as `gen[0].u`, as far as its pins tell. Empty in the top. */
  instance: string;
}

export interface Elaboration {
  source: Source;
  rtl: RtlDesign;
  frontEnd: FrontEnd;
  /** A call of a user's function has gained pieces around its arguments and itself. */
  prepared: Prepared;
  /** The top's, with the values in use. */
  parameters: ModuleParameter[];
  design: Design;
  /** In the order in which the front end made them. Those that no output depends on are left out. */
  operators: OperatorCell[];
}
