import * as vscode from "vscode";
import type { AllocationRequest, Allocations } from "../../../common/arithmetic/voltages";
import { parseFraction, toNumber } from "../../../common/fraction";
import { ALLOCATE_VOLTAGES } from "../../../common/protocol/design";
import type { Server } from "../server";
import type { Services } from "../services";
import { Panel } from "../views/panel";
import { givenOptions, Questions } from "./questions";

export async function allocateVoltages(services: Services, given: unknown): Promise<Allocations> {
  const { server } = services;
  const request = givenOptions<AllocationRequest>(given) ?? (await askRequest(server));
  const result = await server.requestWithProgress(
    "Allocating voltages",
    ALLOCATE_VOLTAGES,
    request,
  );
  const title = `Voltages of a ${request.width}-bit adder at ${request.period} ps`;
  const panel = new Panel(services, "voltages", title, { viewColumn: vscode.ViewColumn.Active });
  panel.open({ heading: title }, { voltages: () => ({ request, result }) });
  return result;
}

async function askRequest(server: Server): Promise<AllocationRequest> {
  const ask = new Questions(server, "Allocate Voltages");
  const number = async (prompt: string, initial: string, most = Infinity): Promise<number> => {
    const parse = (text: string): number => {
      const value = parseFraction(text);
      if (value && toNumber(value) <= most) return toNumber(value);
      throw new Error(`Give a number such as ${initial}.`);
    };
    return parse(await ask.text(prompt, initial, parse));
  };
  const width = await ask.width("clocked", 16);
  const period = await number("The clock period, in picoseconds.", "400");
  const isForEnergy = await ask.pick("What should be found?", [
    { label: "The least error for an energy", value: true },
    { label: "The least energy for an error", value: false },
  ]);
  const target = isForEnergy
    ? { energy: await number("The energy, as a share of that at the highest voltage.", "60%", 1) }
    : { error: await number("The average error allowed.", "100") };
  const levels = await ask.pick(
    "How many supply voltages may there be?",
    [4, 2, 3, 5, 6, 8].map((value) => ({ label: String(value), value })),
  );
  const hasOwnGates = await ask.pick("Which gates?", [
    { label: "The paper's", description: "90 nm, 0.8 to 1.2 V", value: false },
    { label: "From a file…", description: "CSV: gate, voltage, delay, energy", value: true },
  ]);
  const [gates] = hasOwnGates ? await ask.files("Delays and energies", "csv", false) : [];
  return { width, period, ...target, levels, gates };
}
