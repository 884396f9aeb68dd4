/** Files that are handed over as traces but are something else, told by their first bytes. */
import { Refusal } from "./refusal.ts";

export const SIGNATURE_BYTES = 512;

const EXPORT = "export the measurements as CSV";
const packed = (kind: string, command: string): string =>
  `compressed with ${kind}, and only gzip is unpacked here; unpack it with ${command}`;

/** Each pattern is matched against the bytes in Latin-1, with a full stop for each control code. */
const KINDS: readonly (readonly [RegExp, string])[] = [
  [/^PK\W\W.*(\[Content_Types]|_rels\/|xl\/|docProps|opendocument)/s, `a spreadsheet; ${EXPORT}`],
  [/^\xd0\xcf.\xe0/s, `a spreadsheet; ${EXPORT}`],
  [/^PK\.\./, "a zip archive; unzip it, and give a file or the folder"],
  [/^.{257}ustar[. ]/s, "a tar archive; unpack it with tar -xf, and give a file or the folder"],
  [/^(7z\xbc\xaf|Rar!\.)/, "a 7z or RAR archive; unpack it, and give a file or the folder"],
  [/^\xfd7zXZ/, packed("xz", "xz -dk")],
  [/^BZh\d/, packed("bzip2", "bzip2 -dk")],
  [/^\(\xb5\/\xfd/, packed("Zstandard", "zstd -d")],
  [/^\."M\./, packed("LZ4", "lz4 -d")],
  [
    /^([\xd4M][\xc3<]\xb2\xa1|\xa1\xb2[\xc3<][\xd4M]|\n\r\r\n.{4}(M<\+\.|\.\+<M))/s,
    "a packet capture (pcap), which shows traffic and not capacity; if the traffic filled the " +
    "link, export the bytes received in each interval as CSV",
  ],
  [/^(PAR1\.|ARROW1)/, `a Parquet or Arrow file; ${EXPORT}`],
  [/^SQLite format/, `an SQLite database; ${EXPORT}`],
  [/^(\x93NUMPY|\x80\.)/, `a NumPy array or a Python pickle; ${EXPORT}`],
  [/^(\x89HDF|MATLAB \d\.\d MAT)/, `an HDF5 or MATLAB file; ${EXPORT}`],
  [/^(%PDF-\d|\x89PNG|\xff\xd8\xff)/, "a picture or a PDF; give the measurements behind it"],
  [
    /^(\xef\xbb\xbf)?version https:\/\/git-lfs/,
    "a Git LFS pointer, not the data; run git lfs pull",
  ],
  [/^[\s=]*\| IO Stat/, "tshark's io,stat; write its rows as CSV, with the header start,end,bytes"],
  [/^[./]*(git)?\/annex\/objects\//, "a git-annex pointer, not the data; run git annex get"],
  [/^(\xef\xbb\xbf)?\s*<(!doctype html|html)/i, "a web page, not the data; download the raw file"],
];

export function refuseForeign(start: Uint8Array): void {
  const text = String.fromCharCode(...start).replace(/[^\t\n\r -\xff]/g, ".");
  const kind = KINDS.find(([pattern]) => pattern.test(text));
  if (kind) throw new Refusal(`is ${kind[1]}`);
}
