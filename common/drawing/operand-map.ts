/** An operand's values, from the least, in `cells` runs of `step`. */
export interface Axis {
  name: string;
  cells: number;
  least: string;
  step: string;
}

export interface OperandMap {
  x: Axis;
  y: Axis;
  /** The mean error distance in each cell, row by row. The inputs of a cell count equally. */
  means: number[];
  /** How many inputs were tried in each cell. */
  inputsEach: number;
  /** Whether those were all of them. */
  isExhaustive: boolean;
  /** Whether the operands are the only inputs. */
  isComplete: boolean;
}
