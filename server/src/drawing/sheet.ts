// A picture as a page: SVG, or vector PDF.
import { createRequire } from "node:module";
import type PDFDocument from "pdfkit";
import {
  colourOf,
  type Ink,
  paintPart,
  type Pen,
  PRINT,
  wireInk,
  wirePaths,
} from "../../../common/drawing/paint";
import { MARK_LEGEND, type Picture, visible } from "../../../common/drawing/picture";
import { CHARACTER_WIDTH, FONT_SIZE } from "../../../common/drawing/symbols";
import { assetPath } from "../runtime/assets";

const LEGEND = { width: 380, height: 24 };
/** Points. PDF viewers refuse a larger page. */
const LARGEST_PAGE = 14_400;

const isDiff = ({ parts }: Picture): boolean => parts.some((part) => part.after);

function pageOf(picture: Picture): [number, number] {
  const { width, height } = picture;
  return isDiff(picture)
    ? [Math.max(width, LEGEND.width), height + LEGEND.height]
    : [width, height];
}

function paintSheet(pen: Pen, picture: Picture): void {
  const [width, height] = pageOf(picture);
  pen.path(`M0 0H${width}V${height}H0Z`, 0, 0, { fill: PRINT.paper });
  for (const wire of picture.wires) {
    const { lines, dots } = wirePaths([wire]);
    const ink = wireInk(wire, PRINT);
    pen.path(lines, 0, 0, ink);
    if (dots) pen.path(dots, 0, 0, { fill: ink.stroke });
  }
  for (const part of picture.parts) paintPart(pen, part, { side: "both", palette: PRINT });
  if (!isDiff(picture)) return;
  let x = 12;
  MARK_LEGEND.labels.forEach((label, level) => {
    const fill = colourOf("marks", level) ?? PRINT.plain;
    pen.path("M0 0h10v10h-10Z", x, picture.height, { fill, stroke: PRINT.line });
    const length = label.length * CHARACTER_WIDTH;
    pen.text(label, x + 14 + length / 2, picture.height + 5, PRINT.text);
    x += length + 28;
  });
}

function xml(text: string): string {
  const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
  return visible(text).replace(/[&<>"]/g, (letter) => entities[letter as keyof typeof entities]);
}

export function writeSvg(picture: Picture, title: string): string {
  const [width, height] = pageOf(picture);
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"` +
      ` font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="${FONT_SIZE}"` +
      ' text-anchor="middle" stroke-linejoin="round" stroke-linecap="round">',
    `<title>${xml(title)}</title>`,
  ];
  const attributes = ({ fill, stroke, width, isDashed }: Ink): string =>
    `fill="${fill ?? "none"}"` +
    (stroke ? ` stroke="${stroke}"` : "") +
    (width ? ` stroke-width="${width}"` : "") +
    (isDashed ? ' stroke-dasharray="3 3"' : "");
  const pen: Pen = {
    path(data, x, y, ink) {
      const moved = x || y ? ` transform="translate(${x} ${y})"` : "";
      lines.push(`<path d="${data}"${moved} ${attributes(ink)}/>`);
    },
    text(text, x, y, colour) {
      lines.push(`<text x="${+x.toFixed(1)}" y="${y + 2.75}" fill="${colour}">${xml(text)}</text>`);
    },
  };
  paintSheet(pen, picture);
  return [...lines, "</svg>", ""].join("\n");
}

/** The fonts that every PDF viewer has know Western letters only. Others are spelt by number. */
export function spellForPdf(name: string): string {
  return name.replace(
    /[^\x20-\x7e\xa0-\xff…]/gu,
    (letter) => `\\u{${letter.codePointAt(0)?.toString(16)}}`,
  );
}

export async function writePdf(picture: Picture, title: string): Promise<Buffer> {
  const file = assetPath("pdf/pdfkit.js");
  const { default: Document } = createRequire(file)(file) as { default: typeof PDFDocument };
  const [width, height] = pageOf(picture);
  const scale = Math.min(1, LARGEST_PAGE / width, LARGEST_PAGE / height);
  const document = new Document({
    size: [width * scale, height * scale],
    margin: 0,
    font: "Courier",
    info: { Title: visible(title), Creator: "Inexact" },
  });
  document.scale(scale).fontSize(FONT_SIZE).lineJoin("round").lineCap("round");
  const pen: Pen = {
    path(data, x, y, { fill, stroke, width, isDashed }) {
      document.save();
      if (x || y) document.translate(x, y);
      if (width) document.lineWidth(width);
      if (isDashed) document.dash(3, { space: 3 });
      if (fill) document.fillColor(fill);
      if (stroke) document.strokeColor(stroke);
      document.path(data)[fill && stroke ? "fillAndStroke" : fill ? "fill" : "stroke"]();
      document.restore();
    },
    text(text, x, y, colour) {
      const left = x - document.widthOfString(text) / 2;
      document.fillColor(colour).text(text, left, y, { lineBreak: false, baseline: "middle" });
    },
  };
  paintSheet(pen, picture);
  document.end();
  const chunks: Buffer[] = [];
  for await (const chunk of document) chunks.push(chunk as Buffer);
  return Buffer.concat(chunks);
}
