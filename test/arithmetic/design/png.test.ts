import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { loadPicture } from "../../../server/src/arithmetic/design/image/png";
import { scratch } from "../../support/tools";

function word(value) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value >>> 0);
  return bytes;
}

function chunk(kind, data) {
  const body = Buffer.concat([Buffer.from(kind), Buffer.from(data)]);
  let crc = -1;
  for (const byte of body) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return Buffer.concat([word(data.length), body, word(~crc)]);
}

/** `rows` are unfiltered bytes, and `extra` the chunks before them. */
function load({ width = 2, height = 1, depth = 8, type = 0, interlace = 0, extra = {} }, rows) {
  const bytes = Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", [...word(width), ...word(height), depth, type, 0, 0, interlace]),
    ...Object.entries(extra).map(([kind, data]) => chunk(kind, data)),
    chunk("IDAT", deflateSync(Buffer.from(rows.flatMap((row) => [0, ...row])))),
    chunk("IEND", []),
  ]);
  return loadPicture(scratch({ "in.png": bytes })("in.png"));
}

describe("a PNG image", () => {
  const KEYED = {
    grey: [{ extra: { tRNS: [0, 200] } }, [200, 9], [[200, 9]]],
    "two-bit grey": [{ depth: 2, extra: { tRNS: [0, 2] } }, [0b10_01_0000], [[170, 85]]],
    "16-bit grey": [{ depth: 16, extra: { tRNS: [200, 200] } }, [200, 200, 200, 201], [[200, 200]]],
    colour: [
      { type: 2, extra: { tRNS: [0, 7, 0, 8, 0, 9] } },
      [7, 8, 9, 7, 8, 1],
      [
        [7, 7],
        [8, 8],
        [9, 1],
      ],
    ],
    palette: [{ type: 3, extra: { PLTE: [90, 90, 90, 5, 5, 5], tRNS: [0] } }, [0, 1], [[90, 5]]],
  };
  for (const [kind, [header, row, expected]] of Object.entries(KEYED)) {
    it(`keeps the ${kind} of a transparent pixel`, async () => {
      const { planes, opacity } = await load(header, [row]);
      assert.deepEqual(
        planes.map((plane) => [...plane]),
        expected,
      );
      assert.deepEqual([...opacity], [0, 255]);
    });
  }

  it("is refused if rows are missing, whatever its size", async () => {
    for (const height of [2, 40_000])
      await assert.rejects(load({ height }, [[1, 2]]), /damaged or incomplete/);
  });

  it("is read if interlaced, but only with every pass", async () => {
    const [header, passes] = [{ width: 3, height: 2, interlace: 1 }, [[1], [3], [2], [4, 5, 6]]];
    assert.deepEqual([...(await load(header, passes)).planes[0]], [1, 2, 3, 4, 5, 6]);
    await assert.rejects(load(header, passes.slice(0, 3)), /damaged or incomplete/);
  });
});
