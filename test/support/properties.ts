// Settings of the property tests. Each process that runs tests loads this first.
import fc from "fast-check";

fc.configureGlobal({
  seed: Number(process.env.INEXACT_SEED ?? 2026),
  numRuns: Number(process.env.INEXACT_RUNS ?? 100),
});
