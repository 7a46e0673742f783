import { quote } from "../../runtime/errors";
import { isBlackbox } from "../cells/cell";
import { Role } from "../module";
import type { Lowering } from "./lowering";
import type { Item } from "./syntax";

/** Gives each bit of a `tri0` or `tri1` that nothing drives its value. The rest are plain wires. */
export function addPulls({ module, scope, environment }: Lowering, items: Item[]): void {
  const pulls = items
    .filter((item) => item.kind === "declaration")
    .filter(({ pull }) => pull !== undefined);
  if (pulls.length === 0) return;
  const { net, role, statement, count } = module.mentions;
  const drivers = new Map<number, number>();
  for (let row = 0; row < count; row++)
    if (role.data[row] === Role.Drives) drivers.set(net.data[row], statement.data[row]);
  const boxes = new Set(
    module.instances.flatMap((one) => (isBlackbox(one.module) ? one.statement : [])),
  );
  for (const item of pulls) {
    module.fixedStatements.add(module.beginStatement(item.start, item.end));
    for (const declarator of item.names) {
      for (const bit of scope.signals.get(declarator.name)?.bits ?? []) {
        if (boxes.has(drivers.get(bit >> 1) ?? -1)) {
          const message = `A black box may leave ${quote(declarator.name)} to its pull, and three-state logic is not supported. Make it a wire if the box always drives it.`;
          environment.diagnostics.add("unsupported", scope.placeOf(declarator), message);
        }
        if (drivers.has(bit >> 1) || module.uncertainNets.has(bit >> 1)) continue;
        module.mention(bit >> 1, declarator.start, declarator.end, Role.Drives);
        module.drive(bit >> 1, item.pull ?? 0, false);
      }
    }
  }
}
