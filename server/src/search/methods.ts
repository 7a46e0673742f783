import type { MethodName } from "../../../common/choices";
import type { Method } from "./method";
import { mus } from "./pruning/mus";
import { probabilistic } from "./pruning/probabilistic";
import { prune } from "./pruning/prune";

export const PUBLISHED: Partial<Record<MethodName, Method>> = { prune, probabilistic, mus };
