// Two designs as one: the exact design, with a site and a proved lemma wherever the other differs.
import { type Cell, faninOf, isSource, type Node } from "../../../datapath/datapath";
import { type Design, mapNodes } from "../../../datapath/design";
import { isZero, spanOf } from "../../../datapath/interval";
import { simplify } from "../../../datapath/simplify";
import { quote } from "../../../runtime/errors";
import type { Job } from "../../../runtime/job";
import type { Paired } from "../lemma";
import { join, type Joint, Unpaired } from "./joint";
import { Matcher, OUT_OF_TIME } from "./matcher";
import { checkPorts, pinsOf, stateUnder, wordsOf } from "./roots";
import { basesOf, rebuild } from "./wiring";

const isSite = ({ op }: Cell): boolean => op === "site";

/**
 * Both designs are as they were read, marks and all. In the result, the words, the pins and all
 * that they depend on stand for both designs. Other nodes only stand for the exact one. A `reason`
 * is a sentence. Throws an `InputError` if the ports differ.
 */
export function pairDesigns(
  exact: Design,
  approximate: Design,
  job: Job,
): Paired | { reason: string } {
  checkPorts(exact, approximate);
  try {
    const joint = join(exact, approximate);
    const matcher = new Matcher(joint, job);
    const design = simplified(pairAll(joint, matcher), matcher);
    const sites = design.datapath.cells.filter(isSite);
    const lemmas = sites.map((cell, index) => {
      const site = matcher.sites.all[cell.index];
      const lemma = site.lemma();
      if (!lemma) throw new Unpaired(job.stopped ? OUT_OF_TIME : unbounded(joint, site.exact));
      cell.index = index;
      return isZero(lemma.error) ? undefined : lemma;
    });
    // An exception is about the bits that are read, which a register in between would hide.
    if (!lemmas.some((lemma) => lemma?.exception)) return { design, lemmas };
    return { design: simplify(design, isSite, { cutsRegisters: true }).design, lemmas };
  } catch (error) {
    if (!(error instanceof Unpaired)) throw error;
    job.throwIfCancelled();
    return { reason: error.message };
  }
}

/**
 * The operator after a site only reads the bits that the site's true values need. Its lemma is for
 * any operands, and may need one bit more. Cut to the bits that are read, it would not say which
 * of two integers its range is about, so such a site stays whole.
 */
function simplified(paired: Design, { sites }: Matcher): Design {
  const { design, used } = simplify(paired, isSite);
  const wholes = paired.datapath.cells.flatMap((cell, node) => {
    if (!isSite(cell) || used[node] === 0 || used[node] === cell.width) return [];
    const { ranges, exception } = sites.all[cell.index].lemma() ?? {};
    return ranges && !exception && spanOf(ranges.exact) >> BigInt(used[node]) === 1n ? [node] : [];
  });
  return wholes.length > 0 ? simplify(paired, isSite, { wholes }).design : design;
}

/**
 * By induction over the cycles: the state of the result is that of either design, as its sites are
 * read.
 */
function pairAll(joint: Joint, matcher: Matcher): Design {
  const { builder, exact } = joint;
  const { registers, memories } = builder.datapath;
  const [otherWords, otherPins] = [wordsOf(joint), pinsOf(joint)];
  const state = stateUnder(joint, [...otherWords, ...otherPins.filter((pin) => pin !== undefined)]);

  const paired: Node[] = [];
  const pair = (ours: Node, theirs = ours): Node =>
    paired[paired.push(matcher.pair(ours, theirs)) - 1];
  const words = exact.words.map(({ node }, at) => pair(node, otherWords[at]));
  const pins = exact.pins.map(({ node }, at) => pair(node, otherPins[at]));
  const nexts = new Map(
    state.registers.map((index) => {
      const ours = registers[index].next;
      const { next, from } = joint.registers.get(index) ?? { next: ours, from: 0 };
      // The approximate design never reads the bits that it lacks, so they may hold anything.
      const [to, width] = [from + builder.widthOf(next), builder.widthOf(ours)];
      const parts = [pair(builder.slice(ours, from, to - from), next)];
      if (from > 0) parts.unshift(builder.slice(ours, 0, from));
      if (to < width) parts.push(builder.slice(ours, to, width - to));
      return [index, parts.length > 1 ? builder.concat(parts) : parts[0]];
    }),
  );
  const writes = new Map(
    state.memories.map((index) => {
      const others = joint.memories.get(index)?.writes ?? [];
      const own = memories[index].writes.map(({ enable, address, data }, at) => ({
        enable: pair(enable, others[at].enable),
        address: pair(address, others[at].address),
        data: pair(data, others[at].data),
      }));
      return [index, own];
    }),
  );

  for (const [index, next] of nexts) registers[index].next = next;
  for (const [index, own] of writes) memories[index].writes = own;
  const images = imagesOf(joint, matcher, faninOf(builder.datapath, paired));
  const design = mapNodes(exact, (node) => images[node]);
  design.words.forEach((word, at) => (word.node = words[at]));
  design.pins.forEach((pin, at) => (pin.node = pins[at]));
  return {
    ...design,
    signals: new Map([...exact.signals].map(([name, node]) => [name, images[node]])),
  };
}

/** For each node of the exact design, one with its exact value. It is one in use, if there is one. */
function imagesOf(
  { builder, firstApproximate }: Joint,
  matcher: Matcher,
  isUsed: Uint8Array,
): Node[] {
  const standIns = new Map(matcher.standIns.filter(([, made]) => isUsed[made]));
  const images: Node[] = [];
  for (let node = 0; node < firstApproximate; node++) {
    const cell = builder.cell(node);
    const operands = cell.operands.map((operand) => images[operand]);
    const stays = isUsed[node] || isSource(cell);
    images.push(standIns.get(node) ?? (stays ? node : rebuild(builder, cell, operands)));
  }
  return images;
}

/** Names the first signal that the node is a part of. */
function unbounded({ builder, exact, firstApproximate }: Joint, site: Node): string {
  const { datapath } = builder;
  const names = new Map([...exact.signals].map(([name, node]) => [node, name]));
  for (const { name, next } of datapath.registers) if (!names.has(next)) names.set(next, name);
  const above = new Set([site, ...basesOf(datapath, [site])]);
  for (let node = 0; node < firstApproximate; node++)
    if (datapath.cells[node].operands.some((operand) => above.has(operand))) above.add(node);
  const name = [...above].map((node) => names.get(node)).find((one) => one !== undefined);
  return `The two designs differ in ${name ? `the logic of ${quote(name)}` : "some logic"}, which is too large or too irregular for any of our methods to bound the difference.`;
}
