// Makes the calls of a design's functions visible. A front end puts the body in place of a call, so
// the call and each argument get a unary plus, which changes no value, type or context.
import { type Draft, type Sheet, type Stretch, wordSet } from "../rtl/draft";
import { Bit, type Cell, numberIn, type Signal } from "../rtl/rtlil";

const VECTOR = wordSet(
  "automatic static input var wire reg logic bit signed unsigned byte shortint int longint integer",
);
/** A call that follows one of these is a statement, or has a scope before its name. */
const BEFORE_NO_VALUE = wordSet(". :: function ; begin end else ) endcase default");

/** The widths of a function's result and inputs, where they are written as numbers. */
interface Signature {
  result?: number;
  inputs: (number | undefined)[];
}

/** A unary plus that we have added. `argument` is absent for the one before the call. */
interface Plus {
  call: Signature;
  argument?: number;
}

/** The width of a plain vector's type, undefined if it is no number, or null for any other type. */
function widthOf(draft: Draft, type: Stretch): number | undefined | null {
  const { words } = draft;
  const tokens = draft.outermost(type);
  if (!tokens.every((at) => words[at] === "[" || VECTOR.has(words[at]))) return null;
  const ranges = tokens.filter((at) => words[at] === "[");
  const [, msb, lsb] =
    /^\[(\d+):(\d+)\]$/.exec(words.slice(ranges[0] ?? type.to, type.to).join("")) ?? [];
  return msb === undefined ? undefined : Math.abs(Number(msb) - Number(lsb)) + 1;
}

/** The functions with only plain vector inputs and such a result, by the token of their name. */
function signaturesIn(draft: Draft): Map<string, (Signature & { body: Stretch }) | undefined> {
  const { words } = draft;
  const signatures = new Map<string, (Signature & { body: Stretch }) | undefined>();
  for (const at of draft.where((word) => word === "function")) {
    const body = draft.inside(at);
    const name =
      Math.min(draft.next("(", body.from, body.to), draft.next(";", body.from, body.to)) - 1;
    const lists =
      words[name + 1] === "("
        ? [draft.inside(name + 1)]
        : draft
            .outermost(body)
            .filter((one) => /^(input|output|inout|ref)$/.test(words[one]))
            .map((from) => ({ from, to: draft.next(";", from) }));
    let width: ReturnType<typeof widthOf>;
    const inputs = lists
      .flatMap((list) => draft.entries(list))
      .map(({ from, to }) =>
        to - from === 1
          ? width
          : (width = draft.isName(to - 1) ? widthOf(draft, { from, to: to - 1 }) : null),
      );
    const result = widthOf(draft, { from: body.from, to: name });
    const isPlain = result !== null && !inputs.includes(null) && !signatures.has(words[name]);
    signatures.set(
      words[name],
      isPlain ? { result, inputs: inputs as Signature["inputs"], body } : undefined,
    );
  }
  return signatures;
}

export class Calls {
  private readonly pluses = new Map<Draft, Map<number, Plus>>();

  /** Edits the calls that no earlier edit has touched. */
  mark(draft: Draft): void {
    const { words, pieces } = draft;
    const signatures = signaturesIn(draft);
    const pluses = new Map<number, Plus>();
    const isPlainValue = ({ from, to }: Stretch): boolean =>
      from < to && !/^(\.|'|\{(<<|>>))/.test(words[from] + words[from + 1]);
    for (const at of draft.where((word, one) => signatures.has(word) && words[one + 1] === "(")) {
      const signature = signatures.get(words[at]);
      const list = draft.inside(at + 1);
      const values = draft.entries(list);
      if (!signature || (signature.body.from <= at && at < signature.body.to)) continue;
      const isAsked = words[at - 1] === "(" && /^(type|\$(?!(un)?signed$).*)$/.test(words[at - 2]);
      const isValue =
        !BEFORE_NO_VALUE.has(words[at - 1]) &&
        !/^[[.]$/.test(words[list.to + 1]) &&
        !isAsked &&
        !isStatement(draft, at);
      const isUntouched =
        pieces[at].trim() === words[at] &&
        pieces[list.to].startsWith(")") &&
        values.every(({ from }) => pieces[from - 1] === words[from - 1]);
      const fits =
        values.length > 0 &&
        values.length === signature.inputs.length &&
        values.every(isPlainValue);
      if (!isValue || !isUntouched || !fits) continue;
      const call = { ...signature };
      pieces[at] = `(+${pieces[at]}`;
      pluses.set(at, { call });
      values.forEach(({ from }, argument) => {
        pieces[from - 1] = argument === 0 ? "(+(" : "),+(";
        pluses.set(from - 1, { call, argument });
      });
      pieces[list.to] = `))${pieces[list.to]}`;
    }
    if (pluses.size > 0) this.pluses.set(draft, pluses);
  }

  /**
   * Turns each plus before a call into a `$call`, whose pin A is the result and whose further pins
   * are the arguments. A constant argument has left no cell, and so has no pin.
   */
  recognise(cells: Cell[], sheet: Sheet): void {
    if (this.pluses.size === 0) return;
    const passed = new Map<Signature, Signal[]>();
    for (const cell of cells.filter(({ type }) => type === "$pos")) {
      const spot = sheet.spotIn(cell.src);
      const plus = spot && /^\(?\+/.test(spot.rest) && this.pluses.get(spot.draft)?.get(spot.at);
      if (!plus) continue;
      const { call, argument } = plus;
      const earlier = passed.get(call) ?? [];
      if (argument !== undefined) {
        const signals = argument < earlier.length ? [] : earlier;
        signals[argument] = cell.pins.Y.slice(0, call.inputs[argument]);
        passed.set(call, signals);
        continue;
      }
      passed.delete(call);
      const { A, Y } = cell.pins;
      const width = call.result ?? A.length;
      const fill = numberIn(cell, "A_SIGNED") ? A[width - 1] : Bit.Zero;
      const result = A.slice(width).every((bit) => bit === fill) ? A.slice(0, width) : A;
      cell.type = "$call";
      cell.pins = { A: result, Y };
      earlier.forEach((signal, at) => (cell.pins[`P${at}`] = signal));
    }
  }
}

/** Whether a call stands alone after a label. */
function isStatement(draft: Draft, at: number): boolean {
  const { words } = draft;
  if (words[draft.after(at + 1)] !== ";") return false;
  let from = at - 1;
  while (from > 0 && !/^(;|=|<=|return)$/.test(words[from])) from--;
  return words[from] === ";";
}
