import { createHash, randomUUID } from 'node:crypto';
import { type FileHandle, open, rename, rm } from 'node:fs/promises';
import { z } from 'zod';
import type { Ranks } from '../compute/ranks/ranks.js';
import { InputError } from '../input.js';
import type { StoredArray } from './state.js';

const signature = 'Plumbline checkpoint\n';
const format = 1;
const longestHeader = 2 ** 20;
const digestBytes = 32;
const chunkBytes = 2 ** 24;

// The list of arrays comes last, so that each can be written as soon as it is read from the back end.
const headerSchema = z.object({ format: z.int(), kind: z.string() });
const indexSchema = z.array(z.tuple([z.string(), z.int().nonnegative()]));

/** Writes beside the target and renames, so that whatever happens the path holds the old file or the whole new one. */
export async function writeArrays(
  path: string,
  kind: string,
  arrays: AsyncIterable<[name: string, pieces: Iterable<Float64Array>]>,
): Promise<void> {
  const draft = `${path}.${randomUUID()}.tmp`;
  const hash = createHash('sha256');
  let file: FileHandle | undefined;
  try {
    const handle = await open(draft, 'wx');
    file = handle;
    const put = async (bytes: Uint8Array): Promise<void> => {
      for (let first = 0; first < bytes.length; first += chunkBytes)
        hash.update(bytes.subarray(first, first + chunkBytes));
      await handle.writeFile(bytes);
    };
    await put(Buffer.from(`${signature}${JSON.stringify({ format, kind })}\n`));
    const index: [string, number][] = [];
    for await (const [name, pieces] of arrays) {
      let length = 0;
      for (const values of pieces) {
        length += values.length;
        await put(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
      }
      index.push([name, length]);
    }
    await put(Buffer.from(`\n${JSON.stringify(index)}`));
    await handle.writeFile(hash.digest());
    await handle.sync();
    await handle.close();
    await rename(draft, path);
  } catch (error) {
    await file?.close();
    await rm(draft, { force: true }).catch(() => {});
    const { code } = error as NodeJS.ErrnoException;
    throw code
      ? new InputError(`${path}: the checkpoint cannot be written (${code}); any earlier one is untouched`)
      : error;
  }
}

export interface Stored {
  readonly kind: string;
  readonly arrays: ReadonlyMap<string, StoredArray>;
}

/** Checks the whole file, and then lets `use` read its arrays. Of several ranks, only the first checks all of it. */
export async function readArrays(path: string, use: (stored: Stored) => Promise<void>, ranks?: Ranks): Promise<void> {
  const refuse = (reason: string): never => {
    throw new InputError(`${path}: ${reason}`);
  };
  const file = await open(path).catch(({ code }) => refuse(`the checkpoint cannot be opened (${code})`));
  try {
    const stats = await file.stat();
    const bytesAt = async (position: number, length: number): Promise<Buffer> => {
      const bytes = Buffer.alloc(length);
      for (let done = 0; done < length; done += chunkBytes)
        await file.read(bytes, done, Math.min(chunkBytes, length - done), position + done);
      return bytes;
    };
    const damaged = (): never => refuse('the checkpoint is truncated or damaged');
    const parse = <Value>(schema: z.ZodType<Value>, text: string): Value => {
      try {
        return schema.parse(JSON.parse(text));
      } catch {
        return damaged();
      }
    };
    const head = stats.isFile() ? (await bytesAt(0, Math.min(stats.size, 1024))).toString('latin1') : '';
    if (!head.startsWith(signature))
      refuse(head && signature.startsWith(head) ? 'the checkpoint is truncated' : 'this is not a Plumbline checkpoint');
    const [, line] = head.split('\n');
    const header = parse(headerSchema, line);
    if (header.format > format) refuse(`checkpoint format ${header.format} needs a newer version of Plumbline`);
    const end = Math.max(0, stats.size - digestBytes);
    const hash = createHash('sha256');
    for (let position = 0; position < end && !ranks?.rank; position += chunkBytes)
      hash.update(await bytesAt(position, Math.min(chunkBytes, end - position)));
    const broken = Number(!ranks?.rank && !hash.digest().equals(await bytesAt(end, digestBytes)));
    if (ranks?.maximum(broken) ?? broken) damaged();
    const tail = (await bytesAt(Math.max(0, end - longestHeader), Math.min(end, longestHeader))).toString();
    const arrays = new Map<string, StoredArray>();
    let position = signature.length + line.length + 1;
    for (const [name, length] of parse(indexSchema, tail.slice(tail.lastIndexOf('\n')))) {
      const start = position;
      const read = async (first = 0, beyond = length): Promise<Float64Array> => {
        const { buffer, byteOffset } = await bytesAt(start + 8 * first, 8 * (beyond - first));
        return new Float64Array(buffer, byteOffset, beyond - first);
      };
      arrays.set(name, { length, read });
      position += 8 * length;
    }
    if (position > end) damaged();
    await use({ kind: header.kind, arrays });
  } finally {
    await file.close();
  }
}
