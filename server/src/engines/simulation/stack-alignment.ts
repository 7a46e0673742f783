// V8 aligns its stack to 8 bytes, and compiled code spills 16-byte values onto it. At half of all
// call depths some of them straddle cache lines, and the code runs about a fifth slower.

/** An argument that the callee ignores moves its frame by 8 bytes. */
const PADDINGS = [[], [0]];

/** Of every `PERIOD` calls, the first `TRIALS` are timed: frames change as V8 optimises callers. */
const [TRIALS, PERIOD] = [16, 1024];

/** The same function, called at whichever alignment of the stack was faster when last timed. */
export function atFasterAlignment(run: () => void): () => void {
  const fastest = [Infinity, Infinity];
  let call = 0;
  return (): void => {
    if (call === 0) fastest.fill(Infinity);
    const isTrial = call < TRIALS;
    const way = isTrial ? call & 1 : Number(fastest[1] < fastest[0]);
    const started = isTrial ? performance.now() : 0;
    Reflect.apply(run, undefined, PADDINGS[way]);
    if (isTrial) fastest[way] = Math.min(fastest[way], performance.now() - started);
    call = (call + 1) % PERIOD;
  };
}
