// The loops of a graph of nodes.
import type { Node } from "./datapath";

/**
 * The strongly connected components, each after those that it needs.
 * Tarjan, "Depth-First Search and Linear Graph Algorithms".
 */
export function components(needs: Map<Node, Node[]>): Node[][] {
  const found: Node[][] = [];
  const [places, open] = [new Map<Node, number>(), [] as Node[]];
  const frames: { node: Node; next: number; least: number }[] = [];
  const visit = (node: Node): void => {
    places.set(node, open.length);
    frames.push({ node, next: 0, least: open.length });
    open.push(node);
  };
  for (const root of needs.keys()) {
    if (!places.has(root)) visit(root);
    while (frames.length > 0) {
      const frame = frames[frames.length - 1];
      const source = (needs.get(frame.node) as Node[])[frame.next++];
      if (source !== undefined) {
        if (places.has(source)) frame.least = Math.min(frame.least, places.get(source) as number);
        else visit(source);
        continue;
      }
      frames.pop();
      if (frame.least === places.get(frame.node)) {
        found.push(open.splice(frame.least));
        for (const node of found[found.length - 1]) places.set(node, Infinity);
      } else
        frames[frames.length - 1].least = Math.min(frames[frames.length - 1].least, frame.least);
    }
  }
  return found;
}
