// The slang front end in our Yosys decides <, <=, > and >= early where constant bits allow it. It
// subtracts with no bit for the borrow, and so takes `b < 8'd200` for false when b has four bits.
// Later versions subtract one bit wider, in `RTLILBuilder::Biop`. This makes ours do the same.

const bytesOf = (...instructions) => Buffer.from(instructions.join("").replaceAll(" ", ""), "hex");

/** The larger of the operands' widths. */
const WIDTH = "20 0a 20 0b 20 0a 20 0b 4a 1b";
/** Its store, and a way round the loop for a width of 0, which an earlier test has ruled out. */
const STORE = "22 10 41 01 4e 0d 00 0c 01";
/** Adds 1 and stores that, padded with `nop` to the same length. */
const STORE_ONE_MORE = "41 01 6a 21 10 01 01 01 01";
/** What follows: the position of the top bit, and a test of the operator. */
const SEQUEL = "0b 20 10 41 7f 6a 21 11 20 02 41 b3 7e 6a";

/** Changes the module in place, and returns it. */
export function correctComparisons(wasm) {
  const faulty = bytesOf(WIDTH, STORE, SEQUEL);
  const at = wasm.indexOf(faulty);
  if (at < 0 || at !== wasm.lastIndexOf(faulty))
    throw new Error(
      "@yowasp/yosys has changed. Leave out correctComparisons if test/rtl/comparisons.test.ts passes without it.",
    );
  bytesOf(WIDTH, STORE_ONE_MORE, SEQUEL).copy(wasm, at);
  return wasm;
}
