import type { Task } from "../runtime/workers";
import { sweepTask } from "./sweep";

export const sweepTasks: Task<never, unknown, never>[] = [sweepTask];
