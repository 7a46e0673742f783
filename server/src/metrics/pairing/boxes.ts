// The latches and black boxes of two circuits. The logic is cut at them, so a proof says nothing of
// the whole unless each has a partner that behaves the same.
import { constantKey, isSameConstant } from "../../netlist/constants";
import { behaviourOf, drivenNets, labelOf } from "../../netlist/boxes";
import type { Box, Netlist, Port } from "../../netlist/netlist";
import { listBriefly } from "../../netlist/words";
import { InputError, quote } from "../../runtime/errors";
import { Partners, Side, soleByKey } from "./by-name";

/** An instance without a name is called by its number, which changes when a gate above it goes. */
const NUMBERED_INSTANCE = /_\d+\./;

/** Two boxes, and for each pin of ours the place of its partner among theirs. */
export interface BoxPair {
  our: Box;
  their: Box;
  inputs: number[];
  outputs: number[];
}

/**
 * Pairs boxes by the net that they drive, and the rest in their order among those of the same kind.
 * Any such pairing is sound, as the inputs of partners must be equal. `outputs` gives the partner of
 * each of our primary outputs. Throws `InputError` if a box has no partner that behaves the same.
 */
export function pairBoxes(
  ours: Netlist,
  theirs: Netlist,
  outputs: number[],
  notices: string[],
): BoxPair[] {
  if (ours.boxes.length + theirs.boxes.length === 0) return [];
  // A register that is a port goes where the port's bit goes, which may have another name.
  const renamed = new Map(
    outputs.map((their, our) => [ours.outputNames[our], theirs.outputNames[their]]),
  );
  const byName = (isLasting: (net: string) => boolean): Named =>
    byDrivenNet(ours, theirs, (net) => (isLasting(net) ? (renamed.get(net) ?? net) : undefined));
  const all = byName(() => true);
  const { pairs, strays, free } =
    all.strays.length === 0 ? all : byName((net) => !NUMBERED_INSTANCE.test(net));
  if (ours.boxes.length !== theirs.boxes.length) {
    const names = [
      ...all.strays.map((box) => labelOf(ours, box)),
      ...all.free.map((box) => labelOf(theirs, box)),
    ];
    throw new InputError(
      `One circuit has ${ours.boxes.length} latches and black boxes, and the other has ${theirs.boxes.length}. Without a partner: ${listBriefly(names)}. Only the logic between them is compared, so both need the same.`,
    );
  }
  if (strays.some((box) => box.outputs.length > 0))
    notices.push(
      "Latches or black boxes drive nets of different names, so those of one kind are paired by position.",
    );
  return [...pairs, ...inOrder(strays, free)].map(([our, their]) => pairOf(ours, our, their));
}

/** The boxes that drive nets of the same name, and those of ours and of theirs that are left. */
interface Named {
  pairs: [Box, Box][];
  strays: Box[];
  free: Box[];
}

function byDrivenNet(
  ours: Netlist,
  theirs: Netlist,
  theirNameOf: (net: string) => string | undefined,
): Named {
  const byNet = soleByKey(
    theirs.boxes.flatMap((box) => drivenNets(theirs, box).map((net) => ({ net, box }))),
    ({ net }) => net,
  );
  const free = new Set(theirs.boxes);
  const pairs: [Box, Box][] = [];
  const strays = ours.boxes.filter((our) => {
    const their = drivenNets(ours, our)
      .flatMap((net) => theirNameOf(net) ?? [])
      .map((net) => byNet.get(net)?.box)
      .find((box) => box && free.has(box));
    if (their) pairs.push([our, their]);
    return !(their && free.delete(their));
  });
  return { pairs, strays, free: [...free] };
}

/** Those that are written alike first. The rest may differ only in spelling, which `pairOf` decides. */
function inOrder(ours: Box[], theirs: Box[]): [Box, Box][] {
  const pairs: [Box, Box][] = [];
  const exactly = (box: Box): string =>
    [
      behaviourOf(box),
      ...Object.entries(box.parameters ?? {})
        .map(([name, value]) => `${name}=${constantKey(value)}`)
        .sort(),
    ].join(" ");
  const free = new Set(theirs);
  for (const keyOf of [exactly, behaviourOf, (): string => ""]) {
    const stacks = new Map<string, Box[]>();
    for (const box of [...free].reverse()) {
      const key = keyOf(box);
      if (!stacks.get(key)?.push(box)) stacks.set(key, [box]);
    }
    ours = ours.filter((our) => {
      const their = stacks.get(keyOf(our))?.pop();
      if (their) pairs.push([our, their]);
      return !(their && free.delete(their));
    });
  }
  return pairs;
}

function pairOf(netlist: Netlist, our: Box, their: Box): BoxPair {
  const refuse = (ourPart: string, theirPart: string): InputError => {
    const what = our.kind === "blackbox" ? "black boxes" : "flip-flops or latches";
    return new InputError(
      `The ${what} differ: ${labelOf(netlist, our)} ${ourPart} in one circuit, and ${theirPart} in the other. Only the logic between them is compared, so both need the same.`,
    );
  };
  const isOtherModel = our.kind === "blackbox" && our.model !== their.model;
  if (isOtherModel || behaviourOf(our) !== behaviourOf(their))
    throw refuse(`is ${behaviourOf(our)}`, behaviourOf(their));
  const [given, others] = [our, their].map(
    (box) => new Map(Object.entries({ ...box.defaults, ...box.parameters })),
  );
  for (const name of new Set([...given.keys(), ...others.keys()])) {
    const [a, b] = [given.get(name), others.get(name)];
    const isSet = [our, their].some((box) => box.parameters?.[name]);
    if (a !== undefined && b !== undefined ? isSameConstant(a, b) : !isSet) continue;
    const setting = (value?: string): string =>
      value === undefined ? `does not set ${name}` : `has ${name} = ${value}`;
    throw refuse(`(${our.model}) ${setting(a)}`, setting(b));
  }
  const [inputs, outputs] = (["input", "output"] as const).map((direction) => {
    const partners = pairPins(our, their, direction);
    if (partners) return partners;
    const pins = (box: Box): string =>
      `has the ${direction}s ${
        listBriefly(
          box[`${direction}s`].map(({ name }) => name),
          12,
        ) || "none"
      }`;
    throw refuse(pins(our), pins(their));
  });
  our.inputs.forEach(({ name, isOpen }, place) => {
    const state = (open?: boolean): string =>
      `${open ? "leaves open" : "connects"} the pin ${name}`;
    if (Boolean(isOpen) !== Boolean(their.inputs[inputs[place]].isOpen))
      throw refuse(state(isOpen), state(!isOpen));
  });
  // A netlist from before place and route has no supply pins, so only those of both are compared.
  for (const { pin, port } of our.supplies ?? []) {
    const other = their.supplies?.find((supply) => supply.pin === pin)?.port;
    if (port !== undefined && other !== undefined && port !== other)
      throw refuse(`has ${quote(port)} on the pin ${pin}`, quote(other));
  }
  return { our, their, inputs, outputs };
}

/** By name alone, as an instance connects them. */
function pairPins(our: Box, their: Box, direction: Port["direction"]): number[] | undefined {
  if (!our.ports || !their.ports) {
    const names = their[`${direction}s`].map(({ name }) => name);
    return our[`${direction}s`].map(({ name }) => names.indexOf(name));
  }
  const partners = new Partners(new Side(our.ports, direction), new Side(their.ports, direction));
  partners.joinByName();
  return partners.isComplete ? partners.ofOurs : undefined;
}
