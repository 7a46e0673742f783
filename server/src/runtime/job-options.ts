import { wholeNumber } from "./option-kinds";

export const MOST_JOBS = 256;

export const JOB_OPTIONS = {
  jobs: wholeNumber({
    least: 1,
    most: MOST_JOBS,
    help: "How many threads search or compare. By default, one for each core, up to 16.",
    setting: {
      key: "approximate.jobs",
      help: "How many threads search or compare. 0 uses one for each core, up to 16.",
      schema: { minimum: 0, default: 0 },
    },
  }),
  seed: wholeNumber({ least: 0, most: 2 ** 32, usual: 1, help: "The seed of the random choices." }),
};
