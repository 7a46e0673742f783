// What the decoder gets wrong, read from the chunks of a PNG file themselves.
import { inflateSync } from "node:zlib";

export const SIGNATURE = "\x89PNG\r\n\x1a\n";

export interface Chunk {
  kind: string;
  data: Buffer;
  /** With its length, kind and checksum. */
  whole: Buffer;
}

/** Up to the last chunk. Some programs leave bytes after it, which viewers ignore. */
export function chunksOf(bytes: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = SIGNATURE.length; at + 12 <= bytes.length && chunks.at(-1)?.kind !== "IEND";) {
    const whole = bytes.subarray(at, at + 12 + bytes.readUInt32BE(at));
    chunks.push({ kind: whole.toString("latin1", 4, 8), data: whole.subarray(8, -4), whole });
    at += whole.length;
  }
  return chunks;
}

export function fileOf(chunks: Chunk[]): Buffer {
  return Buffer.concat([Buffer.from(SIGNATURE, "latin1"), ...chunks.map(({ whole }) => whole)]);
}

/** By colour type: grey, colour, palette, and the first two with opacity. */
const SAMPLES: Record<number, number> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };

/** The first column, first row, column step and row step of each pass over an interlaced image. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

/**
 * Whether the data holds every row that the header promises. The decoder would fill the rest from
 * stray memory. Throws if the data cannot be unpacked.
 */
export function hasAllRows(chunks: Chunk[]): boolean {
  const [{ data: header }] = chunks;
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  const [pixelBits, isInterlaced] = [header[8] * SAMPLES[header[9]], header[12] !== 0];
  const size = (isInterlaced ? ADAM7 : [[0, 0, 1, 1]]).reduce((sum, [x, y, across, down]) => {
    const [columns, rows] = [Math.ceil((width - x) / across), Math.ceil((height - y) / down)];
    return columns > 0 ? sum + rows * (1 + Math.ceil((columns * pixelBits) / 8)) : sum;
  }, 0);
  const packed = Buffer.concat(chunks.flatMap(({ kind, data }) => (kind === "IDAT" ? [data] : [])));
  try {
    return inflateSync(packed, { maxOutputLength: size }).length === size;
  } catch (error) {
    // Viewers ignore a surplus, and so does the decoder, unless it would have to unpack it all.
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") return !isInterlaced;
    throw error;
  }
}

/** The chunk that names one grey or one colour as transparent. A palette's opacities are none. */
export function colourKeyOf(chunks: Chunk[]): Chunk | undefined {
  const colourType = chunks[0].data[9];
  return colourType === 0 || colourType === 2
    ? chunks.find(({ kind }) => kind === "tRNS")
    : undefined;
}
