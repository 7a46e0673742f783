import { colourOf } from "../../../common/drawing/paint";
import {
  type Lead,
  MARK_LEGEND,
  markClass,
  type Part,
  visible,
} from "../../../common/drawing/picture";

/** Characters. Graphviz refuses a quoted string of more than 16 kB. */
const LONGEST_NAME = 1000;

/** Graphviz expands backslash escapes and HTML entities in a label, even a quoted one. */
function quoted(...lines: string[]): string {
  const escaped = lines.map((line) =>
    visible(line.length > LONGEST_NAME ? `…${line.slice(-LONGEST_NAME)}` : line)
      .replace(/["\\]/g, "\\$&")
      .replaceAll("&", "&amp;"),
  );
  return `"${escaped.join("\\n")}"`;
}

function nodeAttributes(part: Part): string {
  const { name, shape, operator, mark, after } = part;
  if (shape === "input") return `label=${quoted(operator, name)}, shape=circle`;
  if (shape === "output") return `label=${quoted(operator, name)}, shape=doublecircle`;
  if (!mark) return `label=${quoted(operator, name)}`;
  const change = after && after.operator !== operator ? ` → ${after.operator}` : "";
  const label = quoted(operator + change, name, `(${MARK_LEGEND.labels[markClass(part)]})`);
  const style = mark === "removed" ? ', style="filled,dashed"' : "";
  return `label=${label}, fillcolor="${colourOf("marks", markClass(part))}"${style}`;
}

function edgeAttributes({ inverted, mark }: Lead): string {
  const attributes = [
    ...(inverted ? ["arrowhead=odot"] : []),
    ...(mark === "removed" ? [`color="${colourOf("marks", 1)}"`, "style=dashed"] : []),
    ...(mark === "added" ? [`color="${colourOf("marks", 4)}"`, "penwidth=2"] : []),
  ];
  return attributes.length > 0 ? ` [${attributes.join(", ")}]` : "";
}

/**
 * The circuit for Graphviz, in the convention of the Blif2GV translator: circles for inputs, double
 * circles for outputs, and boxes with operator and name. Names appear in labels only.
 */
export function writeDot(parts: Part[], title: string): string {
  const sameRank = (shape: string, rank: string): string[] => {
    const ids = parts.flatMap((part, index) => (part.shape === shape ? [`g${index}`] : []));
    return ids.length > 0 ? [`  { rank=${rank}; ${ids.join("; ")} }`] : [];
  };
  return [
    "digraph circuit {",
    `  label=${quoted(title)}`,
    "  node [style=filled, fillcolor=white, shape=box, fontname=Helvetica]",
    ...parts.map((part, index) => `  g${index} [${nodeAttributes(part)}]`),
    ...sameRank("input", "source"),
    ...sameRank("output", "sink"),
    ...parts.flatMap(({ inputs }, index) =>
      inputs.map((lead) => `  g${lead.part} -> g${index}${edgeAttributes(lead)}`),
    ),
    "}",
    "",
  ].join("\n");
}
