import { Buffer } from "node:buffer";
import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";
import svgToPdf from "svg-to-pdfkit";
import { PT_PER_PX } from "../layout.ts";
import { fontBytes } from "./fonts.ts";

const fonts = { regular: Buffer.from(fontBytes("regular")), bold: Buffer.from(fontBytes("bold")) };

/** A vector page of this width, with the font embedded and no clock time. */
export function toPdf(svg: string, widthPt: number): Promise<Uint8Array> {
  const [widthPx, heightPx] = svg.match(/viewBox="0 0 ([\d.]+) ([\d.]+)"/)!.slice(1).map(Number);
  const scale = Math.min(PT_PER_PX, widthPt / widthPx);
  const document = new PDFDocument({
    size: [widthPt, heightPx * scale],
    margin: 0,
    font: fonts.regular,
    info: { Creator: "abcsim", CreationDate: new Date(0) },
  });
  document.registerFont("regular", fonts.regular).registerFont("bold", fonts.bold).scale(scale);
  svgToPdf(document, svg, (widthPt / scale - widthPx) / 2, 0, {
    width: widthPx,
    height: heightPx,
    assumePt: true,
    fontCallback: (_family: string, isBold: boolean) => isBold ? "bold" : "regular",
  });
  document.end();
  return buffer(document);
}
