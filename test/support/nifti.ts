/** Writes and reads NIfTI for the tests, straight from the standard's byte offsets and with none of src/. */
import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { write } from "./files.js";

export const TYPES = {
  Uint8: 2,
  Int16: 4,
  Int32: 8,
  Float32: 16,
  Float64: 64,
  Int8: 256,
  Uint16: 512,
  Uint32: 768,
  BigInt64: 1024,
  BigUint64: 1280,
};
export const RAS = [
  [2, 0, 0, -20],
  [0, 2, 0, -18],
  [0, 0, 2, -16],
];
export const SHAPE = [20, 18, 16];

/** The header and the voxels apart. Options not given make a little-endian float32 NIfTI-1 with an sform. */
export function niftiParts(values, options = {}) {
  const {
    shape = SHAPE,
    type = "Float32",
    little = true,
    version = 1,
    paired = false,
    sform = RAS,
    qform = null,
    extensions = [],
  } = options;
  const {
    slope = 1,
    inter = 0,
    intent = [0],
    descrip = "",
    units = 2,
    pixdim = [1, 2, 2, 2],
    datatype = TYPES[type],
  } = options;
  const size = version === 1 ? 348 : 540;
  const header = Buffer.alloc(size + 4 + extensions.reduce((total, { text }) => total + 8 + text.length, 0));
  const view = new DataView(header.buffer, header.byteOffset);
  const widthOf = (kind) => Number(/\d+/.exec(kind)) / 8;
  const put = (places, numbers) => {
    const [offset, kind] = places.slice(2 * version - 2);
    for (const [i, number] of numbers.entries())
      view[`set${kind}`](offset + i * widthOf(kind), kind.startsWith("Big") ? BigInt(number) : number, little);
  };
  put([0, "Int32", 0, "Int32"], [size]);
  put([40, "Int16", 16, "BigInt64"], [shape.length, ...shape, 1, 1, 1, 1, 1, 1].slice(0, 8));
  put([56, "Float32", 80, "Float64"], intent.slice(1));
  put([68, "Int16", 504, "Int32"], [intent[0]]);
  put([70, "Int16", 12, "Int16"], [datatype, 8 * widthOf(type)]);
  put([76, "Float32", 104, "Float64"], pixdim);
  put([108, "Float32", 168, "BigInt64"], [paired ? 0 : header.length]);
  put([112, "Float32", 176, "Float64"], [slope, inter]);
  put([123, "Uint8", 500, "Int32"], [units]);
  put([252, "Int16", 344, "Int32"], [qform ? 1 : 0, sform ? 4 : 0]);
  put([256, "Float32", 352, "Float64"], qform ?? []);
  put([280, "Float32", 400, "Float64"], sform?.flat() ?? []);
  header.write(descrip, version === 1 ? 148 : 240, "latin1");
  if (!options.analyze)
    header.write(
      `n${paired ? "i" : "+"}${version}${version === 2 ? "\0\r\n\x1a\n" : ""}`,
      version === 1 ? 344 : 4,
      "latin1",
    );
  if (options.origin) put([253, "Int16"], options.origin);
  let at = size + 4;
  for (const { code, text } of extensions) {
    header[size] = 1;
    put([at, "Int32", at, "Int32"], [8 + text.length, code]);
    at += 8 + header.write(text, at + 8, "latin1");
  }
  const data = Buffer.alloc(values.length * widthOf(type));
  const voxels = new DataView(data.buffer, data.byteOffset);
  for (let i = 0; i < values.length; i++)
    voxels[`set${type}`](i * widthOf(type), type.startsWith("Big") ? BigInt(values[i]) : values[i], little);
  return { header, data };
}

export function niftiBytes(values, options = {}) {
  return Buffer.concat(Object.values(niftiParts(values, options)));
}

/** Writes an image in the container that its name calls for. */
export function writeNifti(name, values, options = {}, folder = undefined) {
  const pack = (bytes) => (/\.gz$/i.test(name) ? gzipSync(bytes) : bytes);
  if (!/\.hdr/i.test(name)) return write(name, pack(niftiBytes(values, options)), folder);
  const { header, data } = niftiParts(values, { ...options, paired: true });
  const path = write(name, pack(header), folder);
  write(path.replace(".hdr", ".img").replace(".HDR", ".IMG"), pack(data), "/");
  return path;
}

/** The voxels of one of our own outputs. */
export function readOutput(path) {
  const bytes = gunzipSync(readFileSync(path));
  const isFirst = bytes.readInt32LE(0) === 348;
  const Type = { 2: Uint8Array, 8: Int32Array, 16: Float32Array }[bytes.readInt16LE(isFirst ? 70 : 12)];
  return new Type(Uint8Array.from(bytes.subarray(isFirst ? 352 : 544)).buffer);
}

export function afniExtension(attributes) {
  const body = Object.entries(attributes).map(
    ([name, value]) => `<AFNI_atr ni_type="String" atr_name="${name}" >\n ${value}\n</AFNI_atr>`,
  );
  return [{ code: 4, text: `<?xml version='1.0' ?><AFNI_attributes>${body.join("")}</AFNI_attributes>` }];
}
