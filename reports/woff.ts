import { deflateSync } from 'node:zlib';

/** A TrueType font as WOFF 1.0, which holds the same tables, each deflated, in half the size. */
export function woffOf(font: Buffer): Buffer {
  const count = font.readUInt16BE(4);
  const head = Buffer.alloc(44 + 20 * count);
  const padded = (length: number): number => 4 * Math.ceil(length / 4);
  let [packedSize, fullSize] = [head.length, 12 + 16 * count];
  const tables = Array.from({ length: count }, (_, index) => {
    const [tag, checksum, start, length] = [0, 4, 8, 12].map((place) => font.readUInt32BE(12 + 16 * index + place));
    const full = font.subarray(start, start + length);
    const deflated = deflateSync(full, { level: 9 });
    const data = deflated.length < length ? deflated : full;
    for (const [place, value] of [tag, packedSize, data.length, length, checksum].entries()) {
      head.writeUInt32BE(value, 44 + 20 * index + 4 * place);
    }
    packedSize += padded(data.length);
    fullSize += padded(length);
    return Buffer.concat([data], padded(data.length));
  });
  head.write('wOFF');
  font.copy(head, 4, 0, 4);
  head.writeUInt32BE(packedSize, 8);
  head.writeUInt16BE(count, 12);
  head.writeUInt32BE(fullSize, 16);
  return Buffer.concat([head, ...tables]);
}
