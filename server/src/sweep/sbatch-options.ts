// The user's own options for sbatch, and which of them suit the job that merges the front.
import { InputError, quote } from "../runtime/errors";

/** Options that the sweep sets itself, or that would keep `sbatch` from submitting and returning. */
const RESERVED = /^(-a|-W|--(array|wrap|wait|test-only)(=|$))/;

/** Options that say how large a task is, or what it waits for. The merge needs one core. */
const TASK_ONLY = `contiguous core-spec cores-per-socket cpus-per-gpu cpus-per-task dependency
  distribution exclusive extra-node-info gpu-bind gpu-freq gpus gpus-per-node gpus-per-socket
  gpus-per-task gres gres-flags mem-per-gpu mincpus nodes ntasks ntasks-per-core ntasks-per-gpu
  ntasks-per-node ntasks-per-socket segment sockets-per-node spread-job switches tasks-per-node
  thread-spec threads-per-core tres-bind tres-per-task use-min-nodes`.split(/\s+/);

/** The same by their letters, which may follow those of switches in one word. */
const TASK_ONLY_LETTERS = /^-([HOQsv]*)[BGNScdmn]/;

/** Splits options as a shell would, with quotes but without expansion. */
export function splitOptions(texts: string[]): string[] {
  const words = texts.flatMap((text) => {
    const word = /(?:[^\s"']|"[^"]*"|'[^']*')+/g;
    if (text.replace(word, "").trim())
      throw new InputError(`A quote is not closed in ${quote(text)}.`);
    return (text.match(word) ?? []).map((one) => one.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
  });
  const reserved = words.find((word) => RESERVED.test(word));
  if (reserved) {
    throw new InputError(
      `${quote(reserved)} cannot be passed to sbatch. Shape the array with --slurm-tasks and --slurm-running.`,
    );
  }
  return words;
}

/** sbatch takes any start of a long name that fits no other. `--mem` is a whole name. */
function isTaskOnly(word: string): boolean {
  const name = /^--([^=]+)/.exec(word)?.[1];
  if (name === undefined) return TASK_ONLY_LETTERS.test(word);
  return name !== "mem" && TASK_ONLY.some((whole) => whole.startsWith(name));
}

export function mergeOptions(words: string[]): string[] {
  let drops = false;
  return words.flatMap((word) => {
    // A word without a dash is the value of the option before it.
    if (word.startsWith("-")) drops = isTaskOnly(word);
    const switches = TASK_ONLY_LETTERS.exec(word)?.[1];
    return switches ? [`-${switches}`] : drops ? [] : [word];
  });
}

/** sbatch also takes options from variables, as `--gpus-per-node` from `SBATCH_GPUS_PER_NODE`. */
export function mergeEnvironment(environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const dropped = new Set(
    [...TASK_ONLY, "array-inx"].map((name) => `SBATCH_${name.toUpperCase().replaceAll("-", "_")}`),
  );
  return Object.fromEntries(Object.entries(environment).filter(([name]) => !dropped.has(name)));
}
