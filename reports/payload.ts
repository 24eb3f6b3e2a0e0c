import { deflateSync } from 'node:zlib';
import type { Figure } from './figure.js';
import type { Gallery, TextFile } from './gallery.js';
import { type Content, embeddedJson, html } from './html.js';
import { packNumbers } from './packed-numbers.js';

/** What the page's script needs at once. The images of colour maps are in the markup. */
export interface Payload {
  readonly figures: readonly Figure[];
  readonly texts: readonly TextFile[];
}

/** Well within the 10 MB that can be sent by mail. */
export const mostBytes = 8.8e6;

/** As JSON, with the numbers of traces and pictures packed, and deflated. client/unpack.ts undoes it. */
function packed(value: unknown): string {
  const text = JSON.stringify(value, (key, item) =>
    /^(x|y|error|values)$/.test(key) && Array.isArray(item) ? packNumbers(item) : item,
  );
  return deflateSync(text).toString('base64');
}

/** The numbers behind each colour map, smallest first, as long as there is room. The rest is left to files. */
function packedFields({ figures, bulky }: Gallery, spare: number): Record<number, string> {
  const texts = figures.flatMap(({ field }, index) => (field ? { index, text: packed(field) } : []));
  const fields: Record<number, string> = {};
  let room = spare;
  for (const { index, text } of texts.sort((first, second) => first.text.length - second.text.length)) {
    room -= text.length;
    if (room > 0) fields[index] = text;
    else bulky.add(figures[index]);
  }
  return fields;
}

/** `used` is the size of the rest of the page. */
export function embeddedData(gallery: Gallery, used: number): Content {
  const figures = gallery.figures.map(({ field: _, drawing, ...figure }) => ({
    ...figure,
    drawing: { ...drawing, map: drawing.map && { ...drawing.map, image: '' } },
  }));
  const payload = packed({ figures, texts: gallery.texts } satisfies Payload);
  return html`<script type="text/plain" id="payload">${payload}</script>
    <script type="application/json" id="fields">${embeddedJson(packedFields(gallery, mostBytes - used - payload.length))}</script>`;
}
