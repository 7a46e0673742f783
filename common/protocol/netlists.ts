// The requests that turn one netlist into a text.
import { RequestType } from "vscode-languageserver-protocol";
import type { Simplified } from "../results";
import type { DocumentParams } from "./session";

/** The gate netlist of a document, by Yosys if it is behavioural. */
export const GATES = new RequestType<DocumentParams, string, void>("inexact/gates");

/** An AIGER file as BLIF. */
export const DECODE = new RequestType<{ uri: string; base64: string }, string, void>(
  "inexact/decode",
);

export const SIMPLIFY = new RequestType<DocumentParams, Simplified, void>("inexact/simplify");

/** It fails if `target`, the URI that the text is for, is one of the files that were read. */
export const TESTBENCH = new RequestType<DocumentParams & { target?: string }, string, void>(
  "inexact/testbench",
);

/** The verdict, as plain text. */
export const VERIFY_MULTIPLIER = new RequestType<DocumentParams, string, void>(
  "inexact/verifyMultiplier",
);

/** The input sequence that breaks a whole design's live budget: as a table, and as a VCD file. */
export const COUNTEREXAMPLE = new RequestType<DocumentParams, { text: string; vcd: string }, void>(
  "inexact/counterexample",
);
