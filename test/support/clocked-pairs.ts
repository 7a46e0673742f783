// Small whole designs in pairs: one text, with an exact and an approximate expression.
import { loadDesign } from "../../server/src/load/datapath/load";
import type { DesignClaim } from "../../server/src/proof/design/claim";

export interface ClockedPair {
  texts: [exact: string, approximate: string];
  claim(wce: number): DesignClaim;
}

/** Each `«exact¦approximate»` in the text is a place where the two differ. */
export function clockedPair(text: string): ClockedPair {
  const side = (which: string): string => text.replace(/«(.*?)¦(.*?)»/gs, which);
  const texts: ClockedPair["texts"] = [side("$1"), side("$2")];
  const exact = loadDesign({ path: "exact.v", text: texts[0] }, {}).design;
  const approximate = loadDesign({ path: "small.v", text: texts[1] }, {}, { readAs: exact }).design;
  return {
    texts,
    claim: (wce) => ({ exact, approximate, limits: { total: BigInt(wce), each: [] } }),
  };
}

/** Each addition loses up to 3. */
export const accumulator = (directives: string): string => `
  ${directives}
  module m (input clk, clear, en, input [3:0] a, output reg [15:0] y);
    always @(posedge clk) if (clear) y <= 0; else if (en) y <= y + «a¦(a & 4'hc)»;
  endmodule`;

/** Its error is the low four bits of `a`, one cycle later. */
export const delayedSum = (directives = ""): string => `
  ${directives}
  module m (input clk, rst_n, mode, input [23:0] a, b, output reg [24:0] y, output reg valid, was);
    always @(posedge clk or negedge rst_n)
      if (!rst_n) {y, valid, was} <= 0;
      else begin
        y <= «a¦(a & ~24'hf)» + b;
        valid <= !a[3];
        was <= mode;
      end
  endmodule`;
