import { readBytes } from "../../../formats/files";
import { InputError } from "../../../runtime/errors";
import { type Chunk, chunksOf, colourKeyOf, fileOf, hasAllRows, SIGNATURE } from "./png-chunks";

/** Eight bits a sample, row by row. */
export interface Picture {
  width: number;
  height: number;
  /** One for grey; three for red, green and blue. */
  planes: Uint8Array[];
  /** Absent where all is opaque. */
  opacity?: Uint8Array;
}

export const MOST_PIXELS = 25_000_000;

export async function loadPicture(file: string): Promise<Picture> {
  const bytes = readBytes(file);
  const text = bytes.toString("latin1", 0, 16);
  if (!text.startsWith(SIGNATURE))
    throw new InputError(`${file} is not a PNG image. Save it as one.`);
  const damaged = new InputError(`${file} is a damaged or incomplete PNG image.`);
  if (bytes.length < 24 || !text.endsWith("IHDR")) throw damaged;
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  if (width * height === 0) throw damaged;
  if (width * height > MOST_PIXELS) {
    throw new InputError(
      `${file} has ${width} × ${height} pixels, and the limit is ${MOST_PIXELS / 1e6} million. Scale it down.`,
    );
  }
  const channels = await channelsOf(chunksOf(bytes)).catch(() => undefined);
  if (!channels) throw damaged;
  const [red, green, blue, opacity] = channels;
  const isGrey = Buffer.compare(red, green) === 0 && Buffer.compare(red, blue) === 0;
  return {
    width,
    height,
    planes: isGrey ? [red] : [red, green, blue],
    opacity: opacity.every((value) => value === 255) ? undefined : opacity,
  };
}

/** Red, green, blue and opacity. Undefined if rows are missing. */
async function channelsOf(chunks: Chunk[]): Promise<Uint8Array[] | undefined> {
  if (!hasAllRows(chunks)) return undefined;
  const { PNG } = await import("pngjs");
  // The decoder blackens the pixels that a colour key makes transparent, and a filter reads them.
  const key = colourKeyOf(chunks);
  const keyed = PNG.sync.read(fileOf(chunks)).data;
  const colours = key ? PNG.sync.read(fileOf(chunks.filter((one) => one !== key))).data : keyed;
  return [colours, colours, colours, keyed].map((data, channel) => {
    const plane = new Uint8Array(data.length / 4);
    for (let pixel = 0; pixel < plane.length; pixel++) plane[pixel] = data[pixel * 4 + channel];
    return plane;
  });
}

export async function encodePicture({ width, height, planes, opacity }: Picture): Promise<Buffer> {
  const { PNG } = await import("pngjs");
  const channels = opacity ? [...planes, opacity] : planes;
  const png = new PNG();
  Object.assign(png, { width, height, data: Buffer.alloc(width * height * channels.length) });
  channels.forEach((plane, channel) => {
    for (let pixel = 0; pixel < plane.length; pixel++)
      png.data[pixel * channels.length + channel] = plane[pixel];
  });
  const colorType = ([0, 4, 2, 6] as const)[channels.length - 1];
  return PNG.sync.write(png, {
    colorType,
    inputColorType: colorType,
    inputHasAlpha: opacity !== undefined,
    filterType: 4,
    deflateLevel: 3,
  });
}
