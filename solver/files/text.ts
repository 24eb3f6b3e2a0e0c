import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../input.js';

export const mebibyte = 2 ** 20;

/** Refuses a file, or one line of it. */
export function fileError(source: string, line: number | undefined, cause: string): InputError {
  return new InputError(`${source}${line === undefined ? '' : `, line ${line}`}: ${cause}`);
}

/** A user's text in a message: on one line, short, and without control characters. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

const systemErrors: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'there is no permission to read it',
};

/** In pieces, since a pipe does not tell its size. */
function readBytes(path: string, mostBytes: number): Buffer {
  const tooLarge = (): InputError => fileError(path, undefined, `larger than the limit of ${mostBytes / mebibyte} MiB`);
  const descriptor = openSync(path, 'r');
  try {
    const { size } = fstatSync(descriptor);
    if (size > mostBytes) throw tooLarge();
    const pieces: Buffer[] = [];
    for (let total = 0; total <= mostBytes; ) {
      const piece = Buffer.allocUnsafe(Math.max(size - total, 2 ** 16));
      const count = readSync(descriptor, piece);
      if (count === 0) return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
      pieces.push(piece.subarray(0, count));
      total += count;
    }
    throw tooLarge();
  } finally {
    closeSync(descriptor);
  }
}

const otherFormats: [signature: string, advice: string][] = [
  ['504b0304', 'this is a workbook or a zip archive; save it as CSV'],
  ['d0cf11e0', 'this is a workbook; save it as CSV'],
  ['1f8b', 'this is compressed with gzip; unpack it first'],
  ['fffe0000', 'this is UTF-32; save it as UTF-8'],
  ['0000feff', 'this is UTF-32; save it as UTF-8'],
];

/** What the first bytes declare. Without a mark, UTF-16 shows in the zero bytes of its first characters. */
function declaredEncoding(start: string): string | undefined {
  if (/^(fffe|((?!00)..00){2})/.test(start)) return 'utf-16le';
  if (/^(feff|(00(?!00)..){2})/.test(start)) return 'utf-16be';
  return start.startsWith('efbbbf') ? 'utf-8' : undefined;
}

function decode(bytes: Buffer, source: string): { text: string; guessed?: true } {
  const start = bytes.toString('hex', 0, 4);
  const other = otherFormats.find(([signature]) => start.startsWith(signature));
  if (other) throw fileError(source, undefined, other[1]);
  const encoding = declaredEncoding(start);
  try {
    return { text: new TextDecoder(encoding ?? 'utf-8', { fatal: true }).decode(bytes) };
  } catch {
    if (encoding)
      throw fileError(source, undefined, `starts as ${encoding.toUpperCase()}, but is damaged or cut short`);
    // Unless it streams, Node 20 takes a short cut that reads Windows-1252 as Latin-1.
    return { text: new TextDecoder('windows-1252').decode(bytes, { stream: true }), guessed: true };
  }
}

/** Any bytes pass for Windows-1252, also those of another code page, so the user is shown what came of them. */
function describeGuess(text: string): string[] {
  const first = text.search(/[\u0080-\uffff]/);
  if (first < 0) return [];
  const sample = quoted(text.slice(first, first + 20).split('\n')[0]);
  const advice = 'if that is garbled, save the file as UTF-8';
  return [`line ${lineAt(text, first)}: not UTF-8, so read as Windows-1252, which gives ${sample}; ${advice}`];
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}

/** UTF-8, UTF-16 or Windows-1252, with any line endings. The result has line feeds, and ordinary spaces only. */
export function decodeText(bytes: Buffer, source: string, notes?: string[]): string {
  const { text: raw, guessed } = decode(bytes, source);
  const text = raw
    .replace(/\r\r\n|\r\n?/g, '\n')
    .replace(/[\u00a0\u2007\u2009\u202f]/g, ' ')
    // Files that were joined keep their byte-order marks.
    .replace(/[\u200b\ufeff]/g, '');
  // Old DOS programs end a file with Ctrl-Z.
  const body = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  const control = body.search(/[^\t\n\f -\uffff]/);
  if (control >= 0) {
    const cause = `holds the control character ${quoted(body[control])}, so this is not a text file`;
    throw fileError(source, lineAt(body, control), cause);
  }
  if (guessed) notes?.push(...describeGuess(body));
  return body;
}

/** Every file that a user writes comes in through here. A guess at its encoding is added to `notes`. */
export function readText(path: string, mostBytes = 256 * mebibyte, notes?: string[]): string {
  try {
    return decodeText(readBytes(path, mostBytes), path, notes);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw fileError(path, undefined, systemErrors[code] ?? `cannot be read (${code})`);
  }
}
