// A circuit run inside image filters, beside exact arithmetic.
import type { Kind } from "./design";

export const VIEWS = ["exact", "approximate", "difference"] as const;

export type View = (typeof VIEWS)[number];

export interface ImageOptions {
  /** PNG files. Without any, the bundled images. */
  files: string[];
  /** The share of the first image in a blend. */
  alpha?: number;
  /** What the circuit is, where it is too rough to tell. */
  kind?: Kind;
}

export interface FilterResult<Png = Uint8Array> {
  filter: string;
  about: string;
  /** In decibels; `Infinity` where the images are the same. */
  psnr: string;
  mse: string;
  mae: string;
  /** The largest difference of one sample. It is white in the difference image. */
  largest: number;
  images: Partial<Record<View, Png>>;
}

export interface Preview<Png = Uint8Array> {
  reading: string;
  notices: string[];
  width: number;
  height: number;
  results: FilterResult<Png>[];
}

/** Part of the message for a circuit whose kind must be stated before it runs in a filter. */
export const UNRECOGNISED = "does not behave like an adder or a multiplier";

/** One filter's figures, and the pictures that were written. */
export interface ImageResult extends Omit<FilterResult, "images">, Omit<Preview, "results"> {
  files: string[];
}
