// The little of the PNG format that the canvas library does not offer.
import { createHash } from 'node:crypto';
import { crc32, deflateSync } from 'node:zlib';

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4, 'latin1');
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), data.length + 8);
  return bytes;
}

const signature = Buffer.from('89504e470d0a1a0a', 'hex');
const end = chunk('IEND', new Uint8Array());

const filters = { none: Buffer.of(0), up: Buffer.of(2) };

/**
 * An image of one byte a pixel, each an index into the palette. Rows run from the top. Those of a `gradual` image are
 * stored as their differences, which deflate better.
 */
export function indexedPng(
  rows: readonly Uint8Array[],
  palette: readonly (readonly number[])[],
  gradual: boolean,
): Buffer {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 3, 0, 0, 0]);
  header.writeUInt32BE(rows[0].length, 0);
  header.writeUInt32BE(rows.length, 4);
  const lines = rows.flatMap((row, index) => {
    const above = rows[index - 1];
    if (!gradual || !above) return [filters.none, row];
    return [filters.up, row === above ? new Uint8Array(row.length) : row.map((shade, column) => shade - above[column])];
  });
  return Buffer.concat([
    signature,
    chunk('IHDR', header),
    chunk('PLTE', Uint8Array.from(palette.flat())),
    chunk('IDAT', deflateSync(Buffer.concat(lines))),
    end,
  ]);
}

function seal(body: Buffer, name: string): Buffer {
  const digest = createHash('sha256').update(name).update(body).digest('hex');
  return Buffer.concat([chunk('tEXt', Buffer.from(`Plumbline\0${digest}`, 'latin1')), end]);
}

const sealLength = seal(end, '').length;

/** Marks a file as Plumbline's. The mark covers name and content, so a copy or an edited file is the user's. */
export function sealed(png: Buffer, name: string): Buffer {
  const body = png.subarray(0, -end.length);
  return Buffer.concat([body, seal(body, name)]);
}

export function isSealed(png: Buffer, name: string): boolean {
  return png.subarray(-sealLength).equals(seal(png.subarray(0, -sealLength), name));
}
