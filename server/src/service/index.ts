// All that the command line, the API and the language server may ask of the rest: one function a
// command, which checks its options, does the work and delivers the result.

export { approximate, approximateAndWrite, explore } from "./approximate";
export type { Caller } from "./caller";
export { check } from "./check";
export { compare } from "./compare";
export { convert, simplify } from "./convert";
export { bytesElsewhere, textInPlace } from "./deliver";
export { describeBudget, describeSubject, isApproximate } from "./describe";
export {
  designBytesElsewhere,
  designEdits,
  designReferenceCopy,
  requireOwnFiles,
  saveDesignIn,
  sourceIn,
} from "./design-edits";
export { regionAt } from "./design-region";
export { designReport } from "./design-report";
export { designIn } from "./design-settings";
export { analyse, budgetStatus, findRoles } from "./documents";
export { doubtsOf } from "./doubts";
export { draw, drawing, drawOrders } from "./draw";
export { type Held, heldOf, heldResult, writeHeld } from "./held";
export { generate, searchAdders } from "./generate";
export { image, previewImages } from "./image";
export { identify, verify } from "./multipliers";
export { open, openGates, openPair, openSubject } from "./open";
export { type CommandName, OPTIONS, type OptionsOf } from "./options";
export { searchOptionsFrom, type Settings, settingsFrom } from "./settings";
export { sweep } from "./sweep";
export { testbench } from "./testbench";
export { voltages } from "./voltages";
export { weights } from "./weights";

// The steps that the editor takes one at a time, with the user's answers between them.
export type { BudgetStatus } from "../approximate/stated-budget";
export { PRESETS } from "../arithmetic/design/costs";
export { checkWidth, parseSearchLimits, parseTarget } from "../arithmetic/design/targets";
export { ordersFor } from "../drawing/batch";
export type { Subject as DrawingSubject } from "../drawing/scene";
export { Studio } from "../drawing/studio";
export { findTask, sceneTask } from "../drawing/tasks";
export { changedInputs, type FileAccess, type Input } from "../formats/files";
export { save } from "../formats/save";
export { describeReading } from "../load/datapath/load";
export { type DesignReading, readDesign } from "../load/forms";
export { decodeNetlist, type Opened, openedOf, readGates } from "../load/open";
export { errorOf, hasErrors } from "../load/read";
export {
  isRtl,
  readRtlFile,
  type RtlFile,
  rtlFileOf,
  type Subject,
  subjectOf,
} from "../load/rtl-file";
export { splitLimits } from "../metrics/limits";
export { referenceCopy } from "../rewrite/flat-copy";

// Results in words.
export { costLines, inputsText } from "../arithmetic/design/design";
export {
  candidateLines,
  identificationLines,
  verificationLines,
} from "../arithmetic/recognition/report";
