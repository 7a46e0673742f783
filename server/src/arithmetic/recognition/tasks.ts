import type { Netlist } from "../../netlist/netlist";
import type { Task } from "../../runtime/workers";
import { gateRoles, type Roles } from "./roles";
import { type Verification, verify, type VerifyRequest } from "./verify";

export const verifyTask: Task<VerifyRequest, Verification, string> = {
  name: "verify",
  run: verify,
};

export const rolesTask: Task<Netlist, Roles> = { name: "roles", run: gateRoles };

export const recognitionTasks = [verifyTask, rolesTask];
