import type { ParticleSnapshot } from '../verification/harness/results.js';
import { colouring, grey, sketchRaster, white } from './colour-map.js';
import type { Sketch } from './figure.js';
import { counted } from './numbers.js';
import { fraction, scaleFor } from './scale.js';

/** Along the longer side: a little more than the PNG file has room for. */
const mostPixels = 900;
/** In pixels: the least radius that is drawn, and the least that has room for a rim. */
const radii = { least: 1, rimmed: 3 };

/** Draws particles as discs, into an image like that of a colour map. */
export function sketchSnapshot(snapshot: ParticleSnapshot): Sketch {
  const { discs, quantity, omitted } = snapshot;
  const [x, y] = [snapshot.x, snapshot.y].map((axis) => scaleFor({ ...axis, logarithmic: false }, axis.range));
  const spans = [x, y].map(({ min, max }) => max - min);
  const [width, height] = spans.map((span) => Math.ceil(mostPixels * Math.max(0.2, span / Math.max(...spans) || 1)));
  const tints = colouring(
    quantity,
    discs.map((disc) => disc[3]),
  );
  const rows = Array.from({ length: height }, () => new Uint8Array(width).fill(white));
  let lost = 0;
  for (const [across, up, radius, value] of discs) {
    if (across === null || up === null || radius === null) {
      lost++;
      continue;
    }
    const [centreX, centreY] = [width * fraction(x, across), height * (1 - fraction(y, up))];
    const [wide, high] = [width, height].map((pixels, axis) => Math.max(radii.least, (radius * pixels) / spans[axis]));
    const fill = (inset: number, colour: number): void => {
      for (let row = Math.max(0, Math.floor(centreY - high)); row < Math.min(height, centreY + high); row++) {
        const reach = (wide - inset) * Math.sqrt(1 - ((row + 0.5 - centreY) / (high - inset)) ** 2);
        const [first, end] = [centreX - reach, centreX + reach].map((edge) => Math.max(0, Math.round(edge)));
        if (reach > 0) rows[row].fill(colour, first, end);
      }
    };
    const rim = Math.min(wide, high) >= radii.rimmed ? 1 : 0;
    if (rim > 0) fill(0, grey);
    fill(rim, tints.shade(value));
  }
  const remarks = [
    discs.length === 0 && 'No particles.',
    omitted > 0 && `${discs.length} of ${discs.length + omitted} particles are shown.`,
    lost > 0 && `${counted(lost, 'particle')} not drawn: not finite.`,
    tints.remark('particle'),
  ];
  return sketchRaster(snapshot, tints, { x, y, rows, remarks, smooth: true });
}
