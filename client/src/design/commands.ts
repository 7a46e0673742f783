import type { Commands, Services } from "../services";

/** Each is loaded on first use, so that activation does not wait for it. */
export function designCommands(services: Services): Commands {
  const { server } = services;
  return {
    "inexact.newAdder": async (given?: unknown) =>
      (await import("./new-circuit")).newAdder(server, given),
    "inexact.newMultiplier": async (given?: unknown) =>
      (await import("./new-circuit")).newMultiplier(server, given),
    "inexact.allocateVoltages": async (given?: unknown) =>
      (await import("./allocate-voltages")).allocateVoltages(services, given),
    "inexact.previewOnImage": async (given?: unknown) =>
      (await import("./preview-on-image")).previewOnImage(services, given),
  };
}
