import {
  type Backend,
  createRandom,
  createSuspension,
  type FlowOptions,
  latticeSites,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { largestMagnitude, sum } from '../../oracles/norms.js';

type Box = Pick<FlowOptions, 'grid' | 'boundaries'>;

async function fractionsOf(backend: Backend, box: Box, radius: number, places: readonly Triple[]) {
  const suspension = await createSuspension({
    flow: { backend, ...box, fluid: { density: 1, viscosity: 1 } },
    particles: places.map((position) => ({ position, radius, density: 1 })),
    coupling: 'two-way',
    transfer: { kernel: 'overlap' },
  });
  const fractions = await suspension.readSolidFraction();
  return {
    fractions: fractions.values,
    shares: fractions.volumes().map((volume, cell) => (volume * fractions.values[cell]) / radius ** 3),
  };
}

/** The volume of the unit sphere beyond three planes, by the midpoint rule over its chords along z. */
function beyond([a, b, c]: Triple): number {
  const points = 1000;
  const [stepX, stepY] = [(1 - a) / points, (1 - b) / points];
  let total = 0;
  for (let i = 0.5; i < points; i++) {
    for (let j = 0.5; j < points; j++) {
      const half = Math.sqrt(Math.max(0, 1 - (a + i * stepX) ** 2 - (b + j * stepY) ** 2));
      total += Math.max(0, half - Math.max(c, -half));
    }
  }
  return total * stepX * stepY;
}

export default defineCase({
  id: 'coupling/exact-void-fraction',
  title: 'The exact overlap of spheres and cells',
  purpose:
    'Each sphere gives each cell the volume that they really share. Corners and caps are compared with quadrature and closed forms, the shares must add up to the sphere on any grid, and a lattice of touching spheres must look uniform however it is shifted. V is the corner of a unit sphere beyond three planes, s the height of a cap, and φ the solid fraction.',
  equations: [
    String.raw`V(a, b, c) = \bigl|\{\,|\mathbf x| < 1,\; x > a,\; y > b,\; z > c\,\}\bigr|, \qquad V_\mathrm{cap} = \pi s^2\,(r - s/3), \qquad \phi_\mathrm{cubic} = \pi/6`,
  ],
  sources: [
    'Wu, Berrouk and Nandakumar (2009), Three-dimensional discrete particle model for gas-solid fluidized beds on unstructured mesh, section 4.1',
  ],
  parameters: {
    radius: parameter.positive(7.5e-4, { description: 'Radius', symbol: 'r', unit: 'm' }),
    seed: parameter.count(1, 0, { description: 'Seed of the places' }),
  },
  async run({ params, backend, check, plot, values }) {
    const { radius } = params;
    const random = createRandom(params.seed);
    const triple = (make: () => number): Triple => [make(), make(), make()];
    const cube = (cells: number, radii: number): Box['grid'] => ({
      cells: triple(() => cells),
      size: triple(() => radii * radius),
    });
    /** The share of the last of eight cells, which meet at these distances from the centre. */
    const corner = async ([a, b, c]: Triple): Promise<number> =>
      (
        await fractionsOf(backend, { grid: cube(2, 8) }, radius, [
          [(4 - a) * radius, (4 - b) * radius, (4 - c) * radius],
        ])
      ).shares[7];

    const planes: Triple[] = [[0.2, 0.3, 0.4], ...Array.from({ length: 8 }, () => triple(() => 1.2 * random() - 0.7))];
    const corners: number[] = [];
    for (const each of planes) corners.push(await corner(each));
    values({ cornerVolume: corners[0] });
    check.small('corners', largestMagnitude(corners.map((volume, index) => volume - beyond(planes[index]))), {
      tolerance: 2e-5,
      metric: 'Largest error of the volume over r³, against quadrature, for nine corners on either side of the centre',
      evidence: 'exact',
      reason: 'The error of the quadrature, which is largest where the chords vanish.',
    });
    const heights = Array.from({ length: 20 }, (_, index) => (index + 1) / 10);
    const caps: number[] = [];
    for (const height of heights) caps.push(await corner([1 - height, -2, -2]));
    const cap = (height: number): number => Math.PI * height ** 2 * (1 - height / 3);
    const closed = [
      (await corner([0, 0, 0])) - Math.PI / 6,
      ...caps.map((volume, index) => volume - cap(heights[index])),
    ];
    check.small('octant and caps', largestMagnitude(closed), {
      tolerance: 1e-12,
      metric: 'Largest error of the volume over r³',
      evidence: 'exact',
      reason: 'Round-off.',
    });

    const totals: number[] = [];
    let [lowest, highest] = [0, 0];
    for (const [cells, stretching] of [
      [2, 1],
      [5, 6],
      [16, 3],
    ]) {
      for (const sides of ['periodic', { type: 'wall' }] as const) {
        const box = {
          grid: { ...cube(cells, 6), stretching: [1, stretching, stretching] as const },
          boundaries: { x: sides, y: sides },
        };
        for (const place of [
          triple(() => 0),
          ...Array.from({ length: 4 }, () => triple(() => 6 * radius * random())),
        ]) {
          const { shares, fractions } = await fractionsOf(backend, box, radius, [place]);
          totals.push(sum(shares) / ((4 * Math.PI) / 3) - 1);
          if (sides === 'periodic')
            [lowest, highest] = [Math.min(lowest, ...fractions), Math.max(highest, ...fractions)];
        }
      }
    }
    check.small('shares add up', largestMagnitude(totals), {
      tolerance: 1e-12,
      metric: 'Largest relative error of the volume, with seams, walls, stretching and cells smaller than the sphere',
      evidence: 'conservation',
      reason: 'Round-off.',
    });
    check.small('between empty and full', largestMagnitude([lowest, highest - 1]), {
      tolerance: 1e-10,
      metric: 'Distance of the smallest fraction from 0, and of the largest from 1, in the periodic boxes',
      evidence: 'exact',
      reason: 'Some of the finest cells lie wholly inside the sphere. Their share is a difference of larger volumes.',
    });
    const departures: number[] = [];
    for (const cells of [6, 3, 2]) {
      const shift = triple(() => 2 * radius * random());
      const sites = latticeSites({ cells: [6, 6, 6], spacing: 2 * radius }).map(
        ([x, y, z]): Triple => [x + shift[0], y + shift[1], z + shift[2]],
      );
      const { fractions } = await fractionsOf(backend, { grid: cube(cells, 12) }, radius, sites);
      departures.push(largestMagnitude(fractions.map((fraction) => fraction - Math.PI / 6)));
    }
    check.small('shifted lattice', largestMagnitude(departures), {
      tolerance: 1e-10,
      metric: 'Largest departure from π/6, in cells one, two and three diameters wide',
      evidence: 'exact',
      reason: 'Round-off.',
    });

    const line = Array.from({ length: 101 }, (_, index) => index / 50);
    plot.curves(
      'A sphere entering a cell',
      { x: { label: 'Height of the cap over r', unit: '' }, y: { label: 'Volume over r³', unit: '' } },
      [
        { label: 'exact', style: 'line', x: line, y: line.map(cap) },
        { label: 'computed', style: 'points', x: heights, y: caps },
      ],
    );
  },
});
