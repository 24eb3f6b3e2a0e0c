import { createRandom, createSuspension, InputError, type Sphere, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { differFromDefaults, parameter } from '../../harness/parameters.js';
import { fittedSlope } from '../../oracles/convergence.js';
import { mean } from '../../oracles/norms.js';
import { andrewsPaper, densityOf, limitOf, timeAxis, Watch } from './column.js';

const size: Triple = [1, 0.8, 1.2];
const cells: Triple = [9, 8, 7];
const [tallestCell, gravity, share, duration, samples] = [0.18, 9.81, 0.55, 4, 40];
/** Against gravity, along no axis. */
const up: Triple = [2 / 7, -3 / 7, 6 / 7];

const heightOf = ([x, y, z]: readonly number[]): number => up[0] * x + up[1] * y + up[2] * z;
const placeAt = (shares: readonly number[]): Triple => [shares[0] * size[0], shares[1] * size[1], shares[2] * size[2]];

/** The mean height and the top of the lowest `share` of the box. */
function levelPool(): { centre: number; top: number } {
  const side = 40;
  const heights = Float64Array.from({ length: side ** 3 }, (_, site) =>
    heightOf(placeAt([1, side, side ** 2].map((stride) => ((Math.floor(site / stride) % side) + 0.5) / side))),
  ).sort();
  const count = Math.round(share * heights.length);
  return { centre: mean(heights.subarray(0, count)), top: heights[count] };
}

const parameters = {
  speed: parameter.between(3, 0, 30, { description: 'Speed of the throw', unit: 'm/s' }),
  pressure: parameter.between(0, 0, 0.1, { description: 'Scale of the stress', symbol: 'P_s', unit: 'Pa' }),
  packingLimit: limitOf(0.6),
  particleDensity: densityOf(2500),
  parcels: parameter.count(4000, 4000, { description: 'Number of parcels' }),
  seed: parameter.count(1, 0, { description: 'Of their places and sizes' }),
};

export default defineCase({
  id: 'pic/packing',
  title: 'Parcels are thrown into a corner',
  purpose:
    'A cloud of parcels of many sizes is thrown into a corner of a tilted box, with no stress until they are packed. No cell may reach the packing limit. Having no friction, they must then level out like a liquid, with a hydrostatic stress. This tests the implicit stress and the guard of the limit in three dimensions, on uneven cells. The guard moves parcels out of any cell that the stress τ has left too full. Heights are measured against gravity.',
  equations: [String.raw`\phi < \phi_{cp}, \qquad \nabla\tau = \phi\,(\rho_p - \rho_f)\,\mathbf{g}`],
  sources: [`${andrewsPaper}, Section 3`],
  parameters,
  validate({ particleDensity }) {
    if (particleDensity < 500) throw new InputError('the particles must have at least 500 kg/m³ to settle in time');
  },
  async run({ params, backend, check, plot, values }) {
    const { speed, pressure, packingLimit, particleDensity: density, parcels } = params;
    const [random, volume] = [createRandom(params.seed), share * packingLimit * size[0] * size[1] * size[2]];
    const particles = Array.from({ length: parcels }, (): Sphere => {
      // Of a size at which a packed bed lets the air out at the same speed, whatever its density and limit.
      const radius = (0.7 + 0.6 * random()) * Math.sqrt((1.2e-5 * packingLimit) / (density * (1 - packingLimit) ** 3));
      const weight = volume / parcels / ((4 / 3) * Math.PI * radius ** 3);
      const position = placeAt([random(), random(), random()]);
      return { position, velocity: [-speed * up[0], -speed * up[1], -speed * up[2]], radius, density, weight };
    });
    const wall = { type: 'wall' } as const;
    const bed = await createSuspension({
      flow: {
        backend,
        grid: { cells, size, stretching: [1.5, 1.2, 1.8] },
        fluid: { density: 1.2, viscosity: 1.8e-5 },
        boundaries: { x: wall, y: wall, z: wall },
        gravity: [-gravity * up[0], -gravity * up[1], -gravity * up[2]],
        pressureSolver: { tolerance: 1e-4 },
      },
      particles,
      coupling: 'volumetric',
      forces: { drag: 'ergun' },
      parcels: { restitution: 0 },
      particleStress: { pressure, packingLimit },
    });
    const watch = new Watch(bed, volume, packingLimit);
    const times = Array.from({ length: samples }, (_, sample) => ((sample + 1) * duration) / samples);
    const [centres, stresses, pressures]: [number[], Float64Array[], Float64Array[]] = [[], [], []];
    for (const time of times) {
      await bed.advanceTo(time, { afterStep: watch.afterStep });
      const { x, y, z } = bed.particles.position;
      centres.push(
        heightOf((await Promise.all([x, y, z].map((own) => bed.particles.readColumn(own)))).map((own) => mean(own))),
      );
      stresses.push((await bed.readParticleStress()).values);
      pressures.push((await bed.flow.read('pressure')).values);
    }
    const pool = levelPool();
    const heights = (await bed.readSolidFraction()).map((x, y, z) => heightOf([x, y, z]));
    const [stress, ofAir] = [stresses, pressures].map((all) =>
      heights.map((_, cell) => mean(all.slice(samples / 2).map((own) => own[cell]))),
    );
    const weight = packingLimit * (density - 1.2) * gravity;
    const hydrostatic = (height: number): number => weight * Math.max(0, pool.top - height);
    const deep = (all: Float64Array): number[] => [...all.filter((_, cell) => heights[cell] < pool.top - tallestCell)];
    const centre = mean(centres.slice(samples / 2));
    values({ centre, largestFraction: watch.largest, steps: bed.flow.steps });
    watch.judge(check);
    check.near('height of the centre', centre, {
      expected: pool.centre,
      tolerance: tallestCell / 8,
      metric: 'Mean over the second half of the run, against a level pool at the packing limit, in m',
      evidence: 'exact',
      reason: 'An eighth of the tallest cell.',
    });
    const fall = (field: Float64Array): number => -fittedSlope(deep(heights), deep(field));
    check.near('weight', fall(stress) + fall(ofAir), {
      expected: weight,
      relative: 0.03,
      metric:
        'Gradient of the stress and the pressure, fitted to their means over that time, a cell or more below the surface, in Pa/m',
      evidence: 'exact',
      reason: 'The surface cuts across the cells, and keeps the parcels astir.',
    });
    check.small('share of the air', fall(ofAir) / weight, {
      tolerance: 0.1,
      metric: 'The part of the weight that the pressure of the air bears',
      known:
        differFromDefaults(parameters, params) && Math.abs(fall(ofAir)) < 0.25 * weight
          ? 'With these parameters the parcels stay astir, above all in a tight packing, and the guard lifts them more.'
          : undefined,
      evidence: 'exact',
      reason:
        'At rest it is 0, but the guard lifts stirred parcels, which sink back through the air. If the stress did not act, it would be 1.',
    });
    check.near('level of the stress', mean(deep(stress)), {
      expected: mean(deep(heights).map(hydrostatic)),
      tolerance: (weight * tallestCell) / 2,
      metric: 'Mean over those cells, in Pa',
      evidence: 'exact',
      reason: 'The stress vanishes at the centre of the top cell, which is up to half a cell from the surface.',
    });
    plot.curves('Centre of the parcels', { x: timeAxis, y: { label: 'Height', unit: 'm' } }, [
      { label: 'computed', style: 'linePoints', x: times, y: centres },
      { label: 'level pool', style: 'line', x: [0, duration], y: [pool.centre, pool.centre] },
    ]);
    const span = [Math.min(...heights), pool.top, Math.max(...heights)];
    plot.curves('Stress in each cell', { x: { label: 'Height', unit: 'm' }, y: { label: 'Stress', unit: 'Pa' } }, [
      { label: 'computed', style: 'points', x: heights, y: stress },
      { label: 'hydrostatic', style: 'line', x: span, y: span.map(hydrostatic) },
    ]);
  },
});
