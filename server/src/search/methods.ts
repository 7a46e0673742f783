// The table of methods.
import { anneal } from "./anneal/anneal";
import { mus } from "./pruning/mus";
import { probabilistic } from "./pruning/probabilistic";
import { prune } from "./pruning/prune";

export const METHODS = { anneal, prune, probabilistic, mus };
export type MethodName = keyof typeof METHODS;
