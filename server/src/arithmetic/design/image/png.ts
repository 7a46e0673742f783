import { readBytes } from "../../../formats/files";
import { InputError } from "../../../runtime/errors";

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

const SIGNATURE = "\x89PNG\r\n\x1a\n";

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
  const { PNG } = await import("pngjs");
  let data: Buffer;
  try {
    ({ data } = PNG.sync.read(withoutTrailer(bytes)));
  } catch {
    throw damaged;
  }
  const [red, green, blue, opacity] = [0, 1, 2, 3].map((channel) => {
    const plane = new Uint8Array(width * height);
    for (let pixel = 0; pixel < plane.length; pixel++) plane[pixel] = data[pixel * 4 + channel];
    return plane;
  });
  const isGrey = Buffer.compare(red, green) === 0 && Buffer.compare(red, blue) === 0;
  return {
    width,
    height,
    planes: isGrey ? [red] : [red, green, blue],
    opacity: opacity.every((value) => value === 255) ? undefined : opacity,
  };
}

/** Some programs leave bytes after the last chunk, which viewers ignore and the decoder refuses. */
function withoutTrailer(bytes: Buffer): Buffer {
  for (let at = SIGNATURE.length; at + 12 <= bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    if (bytes.toString("latin1", at + 4, at + 8) === "IEND") return bytes.subarray(0, at + 12);
  }
  return bytes;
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
