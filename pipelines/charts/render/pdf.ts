import { Buffer } from "node:buffer";
import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";
import svgToPdf from "svg-to-pdfkit";
import { fontBytes } from "./fonts.ts";

/** A column of a two-column paper: 3.33 inches. */
const PAGE_WIDTH_PT = 240;

const fonts = { regular: Buffer.from(fontBytes("regular")), bold: Buffer.from(fontBytes("bold")) };

/** A vector page one column wide, with the font embedded and no clock time. */
export function toPdf(svg: string): Promise<Uint8Array> {
  const [widthPx, heightPx] = svg.match(/viewBox="0 0 ([\d.]+) ([\d.]+)"/)!.slice(1).map(Number);
  const scale = PAGE_WIDTH_PT / widthPx;
  const document = new PDFDocument({
    size: [PAGE_WIDTH_PT, heightPx * scale],
    margin: 0,
    font: fonts.regular,
    info: { Creator: "abcsim", CreationDate: new Date(0) },
  });
  document.registerFont("regular", fonts.regular).registerFont("bold", fonts.bold).scale(scale);
  svgToPdf(document, svg, 0, 0, {
    width: widthPx,
    height: heightPx,
    assumePt: true,
    fontCallback: (_family: string, isBold: boolean) => isBold ? "bold" : "regular",
  });
  document.end();
  return buffer(document);
}
