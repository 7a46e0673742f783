// The primary inputs and outputs of two circuits, paired as a parent module would connect them.
import type { Port } from "../../netlist/netlist";
import { groupOfPort } from "../../netlist/ports";
import { inferWords, listBriefly } from "../../netlist/words";
import { InputError, quote } from "../../runtime/errors";
import { type Bus, Partners, Side } from "./by-name";

/** By name, else by position with a notice. Throws `InputError` if neither can be. */
export function pairPorts(
  ours: Port[],
  theirs: Port[],
  direction: Port["direction"],
  notices: string[],
): Partners {
  const kind = `${direction}s`;
  const partners = new Partners(new Side(ours, direction), new Side(theirs, direction));
  partners.joinByName();
  refuseOtherWidths(partners, direction);
  if (!partners.isComplete) {
    refuseOtherDirections(partners, ours, theirs);
    refuseOtherCounts(partners, kind);
    partners.joinByName((name) => name.toLowerCase());
    if (!partners.isComplete) joinByPosition(partners, kind);
  }
  notices.push(...namingNotices(partners, kind), ...doubtNotices(partners));
  return partners;
}

function strayBits({ order }: Side, partners: number[]): number[] {
  return order.filter((bit) => partners[bit] < 0);
}

function strayNames({ ours, theirs, ofOurs, ofTheirs }: Partners): string {
  return listBriefly([
    ...strayBits(ours, ofOurs).map((bit) => ours.names[bit]),
    ...strayBits(theirs, ofTheirs).map((bit) => theirs.names[bit]),
  ]);
}

/** Our bits whose partners are declared in another place. */
function movedBits({ ours, theirs, ofOurs }: Partners): number[] {
  return ours.order.filter((bit, place) => ofOurs[bit] >= 0 && theirs.order[place] !== ofOurs[bit]);
}

function refuseOtherWidths({ ours, theirs, misfits }: Partners, direction: string): void {
  if (misfits.length === 0) return;
  const [[our, their]] = misfits;
  // `s[7:0]` with `cout` is read as one word, the same as `s[8:0]`.
  const wordWidth = ({ ports }: Side): number | undefined =>
    inferWords(ports.map(groupOfPort), false).find(({ name }) => name === our.name)?.bits.length;
  const width = Math.max(our.bits.length, their.bits.length);
  const isCarry = misfits.length === 1 && wordWidth(ours) === width && wordWidth(theirs) === width;
  if (direction === "output" && isCarry) return;
  throw new InputError(
    `The ${direction} ${quote(our.name)} has a width of ${our.bits.length} in one circuit and of ${their.bits.length} in the other. Give it one width in both.`,
  );
}

function refuseOtherDirections(partners: Partners, ourPorts: Port[], theirPorts: Port[]): void {
  for (const [side, taken, own, other] of [
    [partners.ours, partners.ofOurs, ourPorts, theirPorts],
    [partners.theirs, partners.ofTheirs, theirPorts, ourPorts],
  ] as const) {
    const opposite = (ports: Port[]): Set<string> =>
      new Set(
        ports.flatMap(({ name, direction }) =>
          direction === side.ports[0]?.direction ? [] : [stemOf(name)],
        ),
      );
    const [here, there] = [opposite(own), opposite(other)];
    const turned = strayBits(side, taken)
      .map((bit) => stemOf(side.names[bit]))
      .find((name) => there.has(name) && !here.has(name));
    if (turned !== undefined)
      throw new InputError(
        `${quote(turned)} is an input of one circuit and an output of the other.`,
      );
  }
}

function stemOf(name: string): string {
  return name.replace(/(?<=.)\[-?\d+\]$/, "");
}

function refuseOtherCounts(partners: Partners, kind: string): void {
  const [ours, theirs] = [partners.ofOurs.length, partners.ofTheirs.length];
  if (ours === theirs) return;
  throw new InputError(
    `One circuit has ${ours} ${kind} and the other has ${theirs}. Without a partner: ${strayNames(partners)}.`,
  );
}

/** Only where no name and no vector's edge speaks against the positions. */
function joinByPosition(partners: Partners, kind: string): void {
  const { ours, theirs } = partners;
  const moved = movedBits(partners).map((bit) => ours.names[bit]);
  const crossed = straddling(ours, theirs)?.map(({ name }) => quote(name));
  if (moved.length > 0 || crossed) {
    const reason = crossed
      ? `because ${crossed.join(" and ")} would overlap in part`
      : `because of ${listBriefly(moved)}`;
    throw new InputError(
      `The ${kind} cannot be paired by name, because of ${strayNames(partners)}, ` +
        `nor by position, ${reason}. Give them the same names${crossed ? " and widths" : ""}.`,
    );
  }
  ours.order.forEach((bit, place) => partners.join(bit, theirs.order[place]));
}

/** Two vectors that share some positions, although neither holds the other. */
function straddling(ours: Side, theirs: Side): [Bus, Bus] | undefined {
  const theirBusAt: (Bus | undefined)[] = theirs.order.map(() => undefined);
  for (const bus of theirs.buses.filter(({ isCertain }) => isCertain))
    for (const bit of bus.bits) theirBusAt[theirs.places[bit]] = bus;
  for (const our of ours.buses.filter(({ isCertain }) => isCertain)) {
    const shared = new Map<Bus, number>();
    for (const bit of our.bits) {
      const their = theirBusAt[ours.places[bit]];
      if (their) shared.set(their, (shared.get(their) ?? 0) + 1);
    }
    for (const [their, count] of shared)
      if (count < Math.min(our.bits.length, their.bits.length)) return [our, their];
  }
  return undefined;
}

/** Vectors of one name need no notice, whatever their ranges: a parent cannot tell them apart. */
function namingNotices(partners: Partners, kind: string): string[] {
  const { ours, theirs, ofOurs } = partners;
  const isInVector = ({ buses }: Side): Set<number> =>
    new Set(buses.flatMap(({ range, bits }) => (range ? bits : [])));
  const [ourVectors, theirVectors] = [isInVector(ours), isInVector(theirs)];
  const renamed = ours.order.find((bit) => {
    const [our, their] = [ours.names[bit], theirs.names[ofOurs[bit]]];
    const hasVector = ourVectors.has(bit) || theirVectors.has(ofOurs[bit]);
    return our !== their && !(hasVector && stemOf(our) === stemOf(their));
  });
  if (renamed === undefined) return [];
  if (movedBits(partners).length === 0)
    return [`The ${kind} have different names, so they are paired by position.`];
  const example = `${quote(ours.names[renamed])} with ${quote(theirs.names[ofOurs[renamed]])}`;
  return [`The ${kind} have different names, so those that are alike are paired, as ${example}.`];
}

function doubtNotices({ doubts }: Partners): string[] {
  if (doubts.length === 0) return [];
  const buses = listBriefly(doubts.map(({ bus }) => quote(bus.name)));
  const lowest = listBriefly(doubts.map(({ side, lowest }) => side.names[lowest]));
  return [
    `One circuit has ${buses} as single bits, and they are paired with ${lowest} lowest. ` +
      "The names do not tell a vector such as [0:3] from [3:0], so give the range in that file: 'inexact: ports NAME[MSB:LSB]'.",
  ];
}

/** What a parent could notice of ports that have the same names in both circuits. */
export function declarationNotices(ours: Port[], theirs: Port[]): string[] {
  const declared = (ports: Port[]): Map<string, Port> =>
    new Map(ports.flatMap((port) => (port.isBare ? [] : [[port.name, port]])));
  const [our, their] = [declared(ours), declared(theirs)];
  const common = [...our.keys()].filter((name) => their.has(name));
  const notices: string[] = [];
  const resigned = common.filter((name) => our.get(name)?.signed !== their.get(name)?.signed);
  if (resigned.length > 0)
    notices.push(
      `Only one circuit declares ${listBriefly(resigned.map(quote))} signed. The bits are compared, but a parent with a wider net would extend them differently.`,
    );
  if (common.length === ours.length && common.some((name, at) => name !== theirs[at].name))
    notices.push(
      "The ports are declared in different orders. They are paired by name, so the result does not hold for a parent that connects them by position.",
    );
  return notices;
}
