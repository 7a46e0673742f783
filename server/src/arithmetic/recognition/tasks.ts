import type { Identification, Verification } from "../../../../common/arithmetic/multipliers";
import type { Netlist } from "../../netlist/netlist";
import type { Task } from "../../runtime/workers";
import { identify } from "./identify";
import { gateRoles, type Roles } from "./roles";
import { verify, type VerifyRequest } from "./verify";

export const verifyTask: Task<VerifyRequest, Verification, string> = {
  name: "verify",
  run: verify,
};

export const rolesTask: Task<Netlist, Roles> = { name: "roles", run: gateRoles };

export const identifyTask: Task<Netlist, Identification> = { name: "identify", run: identify };

export const recognitionTasks = [verifyTask, rolesTask, identifyTask];
