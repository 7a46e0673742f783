// The questions that settle a reading of a design's outputs which is only a guess.
import type { Doubt } from "../../../common/accepted";
import type { Design, DesignWord } from "../datapath/design";
import { runsIn } from "../load/datapath/reading";
import { listBriefly } from "../netlist/words";
import { quote } from "../runtime/errors";

const signOf = (signed: boolean): string => (signed ? "signed" : "unsigned");

/** Outputs with the same doubt and the same guess share one question. */
export function doubtsOf({ outputs, words }: Design): Doubt[] {
  const groups = new Map<string, { buses: string[]; lanes: DesignWord[] }>();
  const lanesOf = outputs.map((): DesignWord[] => []);
  for (const word of words) lanesOf[word.bits[0][0]].push(word);
  lanesOf.forEach((lanes, port) => {
    if (!lanes.some(({ doubt }) => doubt)) return;
    const key = JSON.stringify(lanes.map(({ doubt, signed }) => [doubt, signed]));
    const group = groups.get(key) ?? { buses: [], lanes: [] };
    group.buses.push(outputs[port].name);
    group.lanes.push(...lanes);
    groups.set(key, group);
  });
  const declared = ({ name, bits }: DesignWord, signed: boolean): string => {
    const parts = runsIn(outputs, bits).map((run) => run.name);
    const members = parts.join(" ") === name ? "" : ` = ${parts.join(" ")}`;
    return `word ${name.replace(/[\s=,]/g, "_")} ${signOf(signed)}${members}`;
  };
  return [...groups.values()].map(({ buses, lanes }) => {
    const guess = lanes.find(({ doubt }) => doubt) as DesignWord;
    const hasLanes = lanes.length > buses.length;
    const signs = [guess.signed, !guess.signed];
    // A bus with one declared lane has no inferred ones, so all of its lanes are declared.
    const asLanes = signs.map((signed) => ({
      label: hasLanes
        ? `${listBriefly(lanes.filter(({ doubt }) => doubt).map(({ name }) => name))}, each ${signOf(signed)}`
        : `${signed ? "A signed" : "An unsigned"} number`,
      directives: lanes.map((lane) => declared(lane, lane.doubt ? signed : lane.signed)),
    }));
    const asWholes = (hasLanes ? signs : []).map((signed) => ({
      label: `One ${signOf(signed)} number`,
      directives: buses.map((bus) => `word ${bus} ${signOf(signed)}`),
    }));
    const kept = { label: "No number: keep it exact", directives: [`keep ${buses.join(" ")}`] };
    return {
      question: `What ${buses.length > 1 ? "do" : "does"} ${listBriefly(buses.map((bus) => quote(bus)))} hold?`,
      reason: `Its reading is a guess, since ${guess.doubt}.`,
      choices: [...asLanes, ...asWholes, kept],
    };
  });
}
