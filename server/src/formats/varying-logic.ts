import { groupByKey, itemsOf } from "../netlist/int-list";
import { type Module, Role } from "./module";

/**
 * Keeps a rewrite from some statements that another reading of the text would replace, and from the
 * nets that it would use. All that they feed stays as it is, with all that this is computed from, and
 * no new logic may read what they feed. So a result has the same error in either reading.
 */
export function freezeAround(module: Module, statements: number[], nets: number[]): void {
  const { net, role, statement, count } = module.mentions;
  const index = (
    size: number,
    key: Int32Array,
    item: Int32Array,
    wanted: Role,
  ): ((key: number) => number[]) => {
    const groups = groupByKey(size, (emit) => {
      for (let row = 0; row < count; row++)
        if (role.data[row] === wanted && statement.data[row] >= 0) emit(key[row], item[row]);
    });
    return (one: number): number[] => [...itemsOf(groups, one)];
  };
  const [drives, reads] = [Role.Drives, Role.Reads].map((wanted) =>
    index(module.statementCount, statement.data, net.data, wanted),
  );
  const [drivers, readers] = [Role.Drives, Role.Reads].map((wanted) =>
    index(module.netNames.length, net.data, statement.data, wanted),
  );
  const frozen = new Set(statements);
  for (const one of frozen) {
    for (const driven of drives(one)) {
      module.varyingNets.add(driven);
      for (const reader of readers(driven)) frozen.add(reader);
    }
  }
  for (const driver of nets.flatMap(drivers)) frozen.add(driver);
  for (const one of frozen) for (const driver of reads(one).flatMap(drivers)) frozen.add(driver);
  for (const one of frozen) module.fixedStatements.add(one);
}
