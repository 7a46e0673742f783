import path from "node:path";
import { VERIFY_MULTIPLIER } from "../../common/protocol/netlists";
import { activeNetlist } from "./editors";
import type { Commands, Services } from "./services";

export function multiplierCommands(services: Services): Commands {
  return { "inexact.verifyMultiplier": () => verifyMultiplier(services) };
}

async function verifyMultiplier({ server, reports }: Services): Promise<void> {
  const { document } = activeNetlist();
  const text = await server.requestWithProgress("Verifying the multiplier", VERIFY_MULTIPLIER, {
    uri: server.uriOf(document),
  });
  await reports.show(`Verdict on ${path.posix.basename(document.uri.path)}`, text);
}
