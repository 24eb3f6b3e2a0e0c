import type { ParticleSnapshot, Picture } from '../verification/harness/results.js';
import { figureWidth, mapMargins } from './chart.js';
import { indexedPng } from './export/png.js';
import type { Sketch } from './figure.js';
import { counted } from './numbers.js';
import { diverging, sequential } from './palette.js';
import { drawable, fraction, type Scale, scaleFor } from './scale.js';

const levels = 253;
/** The palette ends in three colours that are in neither map. Black stands for a missing value. */
export const [white, grey, black] = [levels, levels + 1, levels + 2];
const mostPixels = 1000;
const mostAspect = 5;

function palette(colours: readonly string[]): number[][] {
  const stops = colours.map((colour) => Buffer.from(colour.slice(1), 'hex'));
  const shades = Array.from({ length: levels }, (_, level) => {
    const place = (level / (levels - 1)) * (stops.length - 1);
    const below = Math.min(Math.floor(place), stops.length - 2);
    return [...stops[below]].map((start, channel) =>
      Math.round(start + (place - below) * (stops[below + 1][channel] - start)),
    );
  });
  return [...shades, [255, 255, 255], [110, 110, 110], [0, 0, 0]];
}

/** The cell under each pixel along an axis, or -1. Even cells get one pixel each. */
function cellsAlong(faces: readonly number[], scale: Scale): Int32Array {
  const places = faces.map((face) => fraction(scale, face));
  const count = faces.length - 1;
  const even = places.every((place, index) => Math.abs(place * count - index) < 1e-3);
  const pixels = even ? Math.min(count, mostPixels) : mostPixels;
  const cells = new Int32Array(pixels).fill(-1);
  for (let cell = 0; cell < count; cell++) {
    const [start, end] = [places[cell], places[cell + 1]].map((place) => Math.max(0, Math.round(place * pixels)));
    cells.fill(cell, Math.min(start, end), Math.max(start, end));
  }
  return cells;
}

/** The colours of a quantity: `shade` gives a value's index in the palette. */
export function colouring(quantity: Picture['quantity'], values: Picture['values']) {
  const range = scaleFor(quantity, quantity.range ?? values);
  const reach = Math.max(-range.min, range.max);
  // A slight undershoot is not worth half of the colours.
  const straddles = Math.min(-range.min, range.max) > 0.02 * reach;
  const scale = straddles ? scaleFor(quantity, [-reach, reach]) : range;
  const shade = (value: number | null): number =>
    drawable(value, quantity) ? Math.round((levels - 1) * Math.min(1, Math.max(0, fraction(scale, value)))) : black;
  const missing = values.reduce((sum: number, value) => sum + Number(!drawable(value, quantity)), 0);
  const beyond = values.filter((value) => drawable(value, quantity) && (value < scale.min || value > scale.max)).length;
  const remark = (item: string): string =>
    [
      missing > 0 && `Black: ${counted(missing, item)} without a ${scale.logarithmic ? 'positive' : 'finite'} value.`,
      quantity.range && beyond > 0 && `In the end colours: ${counted(beyond, item)} beyond the scale.`,
    ]
      .filter(Boolean)
      .join(' ');
  return { scale, colours: straddles ? diverging : sequential, shade, remark };
}

interface Raster {
  readonly x: Scale;
  readonly y: Scale;
  /** Indices in the palette, from the top. */
  readonly rows: readonly Uint8Array[];
  readonly remarks: readonly (string | false)[];
  readonly smooth?: boolean;
}

/** Puts an image between its axes, beside its scale of colours. */
export function sketchRaster(
  figure: Picture | ParticleSnapshot,
  { scale, colours }: ReturnType<typeof colouring>,
  { x, y, rows, remarks, smooth }: Raster,
): Sketch {
  const image = `data:image/png;base64,${indexedPng(rows, palette(colours), !smooth).toString('base64')}`;
  // Only two lengths in one unit have a true shape.
  const comparable = figure.x.unit === figure.y.unit && !x.logarithmic && !y.logarithmic;
  const shape = comparable ? (x.max - x.min) / (y.max - y.min) : 4 / 3;
  const aspect = Math.min(mostAspect, Math.max(1 / mostAspect, shape));
  // A flat map still needs the height of its upright titles.
  const titles = 6.5 * Math.max(y.title.length, scale.title.length);
  const inner = Math.min(320, Math.max(titles, (figureWidth - mapMargins.sides) / aspect));
  return {
    title: figure.title,
    credits: figure.credits,
    field: figure,
    remark: [...remarks, Math.abs(aspect / shape - 1) > 1e-9 && 'Not to scale.'].filter(Boolean).join(' '),
    drawing: {
      height: Math.round(inner) + mapMargins.top + mapMargins.bottom,
      ...{ x, y, traces: [] },
      map: { image, scale, colours, aspect, smooth },
    },
  };
}

export function sketchPicture(picture: Picture): Sketch {
  const { quantity, values } = picture;
  const [x, y] = [picture.x, picture.y].map((axis) => scaleFor(axis, axis.faces));
  const tints = colouring(quantity, values);
  const width = picture.x.faces.length - 1;
  const cells = width * (picture.y.faces.length - 1);
  const columns = cellsAlong(picture.x.faces, x);
  const shades = Uint8Array.from(values.map(tints.shade));
  const lines = new Map<number, Uint8Array>();
  const rows = Array.from(cellsAlong(picture.y.faces, y).reverse(), (row) => {
    const line =
      lines.get(row) ??
      Uint8Array.from(
        columns.map((column) => (row < 0 || column < 0 ? black : (shades[row * width + column] ?? black))),
      );
    lines.set(row, line);
    return line;
  });
  const remarks = [
    tints.remark('cell'),
    values.length !== cells && `The results hold ${counted(values.length, 'value')} for ${counted(cells, 'cell')}.`,
  ];
  return sketchRaster(picture, tints, { x, y, rows, remarks });
}
