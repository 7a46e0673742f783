import type { Source } from "../source";
import type { Cell } from "./cell";
import { figuresIn } from "./liberty-figures";
import { logicOf } from "./liberty-logic";
import { pinsOf } from "./liberty-pins";
import { groupsOf, parseLiberty, textOf } from "./liberty-syntax";

/** These say that a cell has a job besides its logic. */
const SPECIAL = ["pad_cell", "is_level_shifter", "always_on"];

/** The cells of a Liberty file. One that cannot be read is listed with its fault. */
export function readLiberty(source: Source): Cell[] {
  return parseLiberty(source).flatMap((library) => {
    const figuresOf = figuresIn(library);
    const types = groupsOf(library, "type");
    return groupsOf(library, "cell").map((group): Cell => {
      const name = group.names[0] ?? "";
      const says = (attribute: string): boolean => textOf(group, attribute) === "true";
      const faulty = (fault: string): Cell => ({ name, inputs: [], outputs: {}, fault });
      if (group.fault) return faulty(group.fault);
      try {
        const pins = pinsOf(group, types);
        // An isolation cell's job is its logic, and mappers use such cells as plain gates.
        const isIsolation = says("is_isolation_cell");
        const isFixed = !isIsolation && SPECIAL.some(says);
        return {
          name,
          ...logicOf(group, pins),
          figures: figuresOf(group, pins.pins),
          ...(pins.buses.size > 0 && { buses: pins.buses }),
          ...(pins.supplies.length > 0 && { supplies: pins.supplies }),
          ...(isFixed && { isFixed }),
          ...((isFixed || isIsolation || says("dont_use")) && { isShunned: true }),
        };
      } catch (error) {
        return faulty((error as Error).message);
      }
    });
  });
}
