import { deflateSync } from 'node:zlib';
import type { Figure } from './figure.js';
import type { Gallery, TextFile } from './gallery.js';
import { type Content, embeddedJson, html } from './html.js';

/** What the page's script needs at once. The images of colour maps are in the markup. */
export interface Payload {
  readonly figures: readonly Figure[];
  readonly texts: readonly TextFile[];
}

/** Small enough to send by mail. */
const mostBytes = 9.5e6;

const packed = (value: unknown): string => deflateSync(JSON.stringify(value)).toString('base64');

/** The numbers behind each colour map, smallest first, as long as there is room. The rest is left to files. */
function packedFields({ figures, bulky }: Gallery, spare: number): Record<number, string> {
  const count = ({ field }: Figure): number =>
    !field ? 0 : 'discs' in field ? 4 * field.discs.length : field.values.length;
  const fields: Record<number, string> = {};
  let room = spare;
  for (const figure of figures.filter(({ field }) => field).sort((first, second) => count(first) - count(second))) {
    const text = room > 0 ? packed(figure.field) : '';
    room -= text.length;
    if (room > 0) fields[figures.indexOf(figure)] = text;
    else bulky.add(figure);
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
