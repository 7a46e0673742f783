// Two circuits as one set of parts, with their differences marked.
import { type Face, isLogic, type Lead, type Part } from "../../../common/drawing/picture";
import type { Netlist } from "../netlist/netlist";
import type { Job } from "../runtime/job";
import { Matching } from "./match";
import { nodeWords } from "./parts";

export interface Diff {
  /** Those of the exact circuit in their order, then the added ones. Rewiring may close cycles. */
  parts: Part[];
  /** The same parts with their values on one input, given in the exact circuit's order. */
  withValues(pattern: Uint8Array): Part[];
}

function faceOf({ name, shape, operator, inverts }: Part): Face {
  return { name, shape, operator, inverts };
}

const keyOf = ({ part, inverted }: Lead): number => 2 * part + Number(Boolean(inverted));

export function diffOf(exactNetlist: Netlist, approximateNetlist: Netlist, job: Job): Diff {
  const matching = new Matching(exactNetlist, approximateNetlist, job);
  const { exact, approximate } = matching;
  const [before, after] = [exact.diagram.parts, approximate.diagram.parts];
  const added = [...after.keys()].filter((part) => approximate.partners[part] < 0);
  const placeOf = approximate.partners.slice();
  added.forEach((part, index) => (placeOf[part] = before.length + index));
  const leadsOf = (part: number): Lead[] =>
    after[part].inputs.map((lead) => ({ ...lead, part: placeOf[lead.part] }));
  const marked = (leads: Lead[], mark: Lead["mark"]): Lead[] =>
    leads.map((lead) => ({ ...lead, mark }));

  const parts = before.map((part, index): Part => {
    const partner = exact.partners[index];
    if (partner < 0) return { ...part, mark: "removed", inputs: marked(part.inputs, "removed") };
    const leads = leadsOf(partner);
    const [old, current] = [part.inputs, leads].map((list) => new Set(list.map(keyOf)));
    const inputs = [
      ...part.inputs.flatMap((lead) =>
        current.has(keyOf(lead)) ? [lead] : marked([lead], "removed"),
      ),
      ...marked(
        leads.filter((lead) => !old.has(keyOf(lead))),
        "added",
      ),
    ];
    const isSame = !isLogic(part) || matching.isUnchanged(partner);
    const mark = isSame ? undefined : after[partner].shape === "constant" ? "tied" : "rewired";
    return { ...part, inputs, mark, after: faceOf(after[partner]) };
  });
  for (const part of added) {
    const inputs = marked(leadsOf(part), "added");
    parts.push({ ...after[part], inputs, mark: "added", after: faceOf(after[part]) });
  }

  const withValues = (pattern: Uint8Array): Part[] => {
    const paired = Array.from({ length: pattern.length }, (_, input) => {
      const partner = approximate.partners[approximate.partOfNode.get(input + 1) as number];
      return pattern[exact.diagram.nodes[partner] - 1];
    });
    const [first, second] = [
      nodeWords(exactNetlist, pattern),
      nodeWords(approximateNetlist, paired),
    ];
    return parts.map((part, index) => {
      const partner = exact.partners[index] ?? added[index - before.length];
      return {
        ...part,
        value: index < before.length ? first[exact.diagram.nodes[index]] & 1 : undefined,
        after: part.after && {
          ...part.after,
          value: second[approximate.diagram.nodes[partner]] & 1,
        },
      };
    });
  };
  return { parts, withValues };
}
