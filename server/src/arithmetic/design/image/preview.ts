import type {
  FilterResult,
  ImageOptions,
  Preview,
  View,
} from "../../../../../common/arithmetic/image";
import { decimalText, fraction } from "../../../../../common/fraction";
import type { Netlist } from "../../../netlist/netlist";
import { InputError } from "../../../runtime/errors";
import type { Task } from "../../../runtime/workers";
import { arithmeticOf, filtered, type FilterName, FILTERS } from "./filters";
import { operatorOf } from "./operator";
import { encodePicture, loadPicture, type Picture } from "./png";
import { samplePictures } from "./sample";

export interface PreviewRequest extends ImageOptions {
  netlist: Netlist;
  /** By default, each that uses the circuit's kind of operation. */
  filters?: FilterName[];

  views: readonly View[];
  /** Larger images are scaled down to this many pixels a side, once they are measured. */
  largestSide?: number;
}

export const DEFAULT_ALPHA = 0.6;

/** Runs a circuit inside image filters, beside exact arithmetic. */
export const previewTask = {
  name: "previewOnImage",
  async run(request: PreviewRequest): Promise<Preview> {
    const { netlist, files, kind, views, largestSide, alpha = DEFAULT_ALPHA } = request;
    const operator = operatorOf(netlist, kind);
    const usable = (Object.keys(FILTERS) as FilterName[]).filter(
      (name) => name !== "multiply" || operator.kind === "multiplier",
    );
    const filters = request.filters ?? usable;
    if (filters.some((name) => !usable.includes(name)))
      throw new InputError(
        `That filter adds nothing. For an adder, use one of ${usable.join(", ")}.`,
      );
    const notices: string[] = [];
    const needed = Math.max(...filters.map((name) => FILTERS[name].images));
    const [first, second] = await inputPictures(files, needed, notices);
    const { width, height, opacity } = first;
    const results: FilterResult[] = [];
    for (const filter of filters) {
      const channels = Math.max(
        ...[first, second].slice(0, FILTERS[filter].images).map(({ planes }) => planes.length),
      );
      const [exact, approximate] = [true, false].map((isExact) => {
        const arithmetic = arithmeticOf(operator, isExact);
        return Array.from({ length: channels }, (_, channel) => {
          const inputs = [first, second].map(({ planes }) => planes[channel] ?? planes[0]);
          return filtered(FILTERS[filter], inputs, width, arithmetic, Math.round(alpha * 255));
        });
      });
      const { difference, ...figures } = compared(exact, approximate);
      const images: FilterResult["images"] = {};
      for (const view of views) {
        const planes = { exact, approximate, difference }[view];
        const picture = {
          width,
          height,
          planes,
          opacity: view === "difference" ? undefined : opacity,
        };
        images[view] = await encodePicture(shrunk(picture, largestSide));
      }
      results.push({ filter, about: FILTERS[filter].about, ...figures, images });
    }
    return { reading: operator.reading, notices, width, height, results };
  },
} satisfies Task<PreviewRequest, Preview>;

/** Two pictures of one size. */
async function inputPictures(
  files: string[],
  needed: number,
  notices: string[],
): Promise<Picture[]> {
  if (files.length > needed)
    throw new InputError(
      `This takes ${needed === 1 ? "one image" : "two images"}, not ${files.length}.`,
    );
  if (files.length === 0) return samplePictures();
  const first = await loadPicture(files[0]);
  if (needed === 1) return [first, first];
  if (files.length === 1) {
    notices.push("The second image is the first one, mirrored.");
    return [
      first,
      resampled(
        first,
        first.width,
        first.height,
        (x) => first.width - 1 - x,
        (y) => y,
      ),
    ];
  }
  const pictures = [first, await loadPicture(files[1])];
  const [width, height] = (["width", "height"] as const).map((side) =>
    Math.min(...pictures.map((picture) => picture[side])),
  );
  if (pictures.every((picture) => picture.width === width && picture.height === height))
    return pictures;
  notices.push(
    `The images differ in size, so the top left ${width} × ${height} pixels of each are used.`,
  );
  return pictures.map((picture) =>
    resampled(
      picture,
      width,
      height,
      (x) => x,
      (y) => y,
    ),
  );
}

type Coordinate = (position: number) => number;

function resampled(
  picture: Picture,
  width: number,
  height: number,
  xOf: Coordinate,
  yOf: Coordinate,
): Picture {
  const take = (plane: Uint8Array): Uint8Array =>
    new Uint8Array(width * height).map(
      (_, pixel) => plane[yOf(Math.floor(pixel / width)) * picture.width + xOf(pixel % width)],
    );
  return {
    width,
    height,
    planes: picture.planes.map(take),
    opacity: picture.opacity && take(picture.opacity),
  };
}

/** Takes every so many pixels, since an average would hide the errors. */
function shrunk(picture: Picture, largestSide = Infinity): Picture {
  const step = Math.ceil(Math.max(picture.width, picture.height) / largestSide);
  if (step <= 1) return picture;
  const [width, height] = [picture.width, picture.height].map((side) => Math.ceil(side / step));
  return resampled(
    picture,
    width,
    height,
    (x) => x * step,
    (y) => y * step,
  );
}

function compared(
  exact: Uint8Array[],
  approximate: Uint8Array[],
): Pick<FilterResult, "psnr" | "mse" | "mae" | "largest"> & { difference: Uint8Array[] } {
  let [sum, squares, largest] = [0, 0, 0];
  /** For each pixel, the largest over its colours. */
  const distances = new Uint8Array(exact[0].length);
  exact.forEach((plane, channel) => {
    for (let pixel = 0; pixel < plane.length; pixel++) {
      const distance = Math.abs(plane[pixel] - approximate[channel][pixel]);
      sum += distance;
      squares += distance * distance;
      distances[pixel] = Math.max(distances[pixel], distance);
      largest = Math.max(largest, distance);
    }
  });
  const samples = exact.length * exact[0].length;
  const [mae, mse] = [sum, squares].map((total) =>
    decimalText(fraction(BigInt(total), BigInt(samples)), 10),
  );
  const psnr = String(Number((10 * Math.log10((255 * 255 * samples) / squares)).toFixed(6)));
  const difference = [distances.map((distance) => Math.round((distance * 255) / (largest || 1)))];
  return { psnr, mse, mae, largest, difference };
}
