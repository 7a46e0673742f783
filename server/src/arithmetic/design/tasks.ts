import type { Task } from "../../runtime/workers";
import { searchTask } from "./adders/pareto-set";
import { generateTask } from "./generate";
import { previewTask } from "./image/preview";
import { allocateTask } from "./voltages/allocate";

export const designTasks: Task<never, unknown, never>[] = [
  generateTask,
  searchTask,
  previewTask,
  allocateTask,
];
