import { type PackedNumbers, unpackNumbers } from '../packed-numbers.js';

/** In place. A reviver of `JSON.parse` would be called for every number. */
function expand(item: unknown): unknown {
  if (typeof item !== 'object' || item === null) return item;
  if ('misses' in item) return unpackNumbers(item as PackedNumbers);
  if (Array.isArray(item) && typeof item[0] === 'number') return item;
  for (const [key, inner] of Object.entries(item)) Reflect.set(item, key, expand(inner));
  return item;
}

/** Reads the stream itself: a Response would take until after the load event, at which a script may print the page. */
export async function unpack<Value>(base64: string): Promise<Value> {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  const { readable, writable } = new DecompressionStream('deflate');
  const [reader, writer, decoder] = [readable.getReader(), writable.getWriter(), new TextDecoder()];
  void writer.write(bytes);
  void writer.close();
  let text = '';
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    text += decoder.decode(piece.value, { stream: true });
  }
  return expand(JSON.parse(text)) as Value;
}
