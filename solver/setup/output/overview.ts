// What rank 0 gets of a split run's state, to draw it: all of a small one, and a sample of a large one.
import { packed, type Slabs } from '../../compute/ranks/slabs.js';
import { eachAxis } from '../../grid/grid.js';
import { goldenSection } from '../../random.js';
import type { Cloud } from '../kind.js';
import type { Frame } from './recorder.js';
import { cellsOf, concatenate, ranksSharing, remake } from './shares.js';

const most = { cells: 2 ** 18, particles: 2 ** 16 };

/** Of every few cells along each axis, the middle one stands for all. */
export function thinGrid({ faces, fields }: Required<Frame>['grid'], slabs: Slabs): Frame['grid'] {
  const whole = cellsOf(faces);
  let stride = 1;
  while (whole.end.reduce((product, cells) => product * Math.ceil(cells / stride), 1) > most.cells) stride++;
  const kept = eachAxis((axis) => faces[axis].filter((_, face) => face % stride === 0 || face === whole.end[axis]));
  const own = slabs.share(whole);
  const [alongX, alongY, alongZ] = eachAxis((axis) =>
    Array.from(
      kept[axis].subarray(1),
      (_, cell) => (cell * stride + Math.min(whole.end[axis], (cell + 1) * stride)) >> 1,
    ).filter((cell) => cell >= own.first[axis] && cell < own.end[axis]),
  );
  const { origin, strideY, strideZ } = packed(own);
  const places = alongZ.flatMap((k) =>
    alongY.flatMap((j) => alongX.map((i) => origin + i + j * strideY + k * strideZ)),
  );
  const thin = (values: Float64Array): Float64Array =>
    concatenate(
      slabs.funnel(
        cellsOf(kept),
        Float64Array.from(places, (place) => values[place]),
      ),
    );
  return { faces: kept, fields: fields.map((field) => ({ ...field, components: field.components.map(thin) })) };
}

export function thinCloud(cloud: Cloud): Cloud {
  const ranks = ranksSharing(cloud);
  if (!ranks) return cloud;
  const share = most.particles / ranks.sum(cloud[0].components[0].length);
  const thinned = remake(cloud, (values) =>
    concatenate(ranks.funnel(new Float64Array(values).filter((_, place) => (place * goldenSection) % 1 < share))),
  );
  return thinned.map(({ name, label, unit, components }) => ({ name, label, unit, components }));
}
