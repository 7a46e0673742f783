// What one run of the server knows of its client.
import type { ClientCapabilities, Connection, InitializeParams } from "vscode-languageserver";
import type { InitializationOptions, Limits } from "../../../common/protocol/session";

const USUAL_LIMITS: Limits = { briefMs: 500, longMs: 120_000, megabytes: 2048 };

/** What a server is told when another starts it for one heavy document. */
export interface Assignment {
  uri: string;
  /** False once the live features have failed. The document is then read only for a command. */
  isLive: boolean;
}

export interface Session {
  connection: Connection;
  params: InitializeParams;
  client: ClientCapabilities;
  options: InitializationOptions;
  limits: Limits;
  assignment?: Assignment;
}

export function sessionOf(connection: Connection, params: InitializeParams): Session {
  const options = (params.initializationOptions ?? {}) as InitializationOptions & {
    assignment?: Assignment;
  };
  const limit = (name: keyof Limits): number => {
    const given = options.limits?.[name];
    const isValid = typeof given === "number" && given >= 0 && given < 2 ** 31;
    return isValid ? Math.floor(given) : USUAL_LIMITS[name];
  };
  return {
    connection,
    params,
    client: params.capabilities,
    options,
    limits: { briefMs: limit("briefMs"), longMs: limit("longMs"), megabytes: limit("megabytes") },
    assignment: options.assignment,
  };
}
