export const DRAWING_FORMATS = ["dot", "gv", "svg", "pdf"] as const;
export type DrawingFormat = (typeof DRAWING_FORMATS)[number];

export function drawingFormatOf(file: string): DrawingFormat | undefined {
  return DRAWING_FORMATS.find((format) => file.toLowerCase().endsWith(`.${format}`));
}
