import { InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { mean, sum } from '../../oracles/norms.js';
import { andrewsPaper, columnParameters, createColumn, densityOf, layer, limitOf, type Parcel } from './column.js';

/** The step in the solid fraction, as a share of it. */
const jump = 0.02;
/** The fronts go so far. */
const reach = 0.355;

export default defineCase({
  id: 'pic/stress-wave',
  title: 'A wave of particle stress',
  purpose:
    'Without drag or gravity, a small step in the solid fraction splits into two fronts, as in a shock tube. Their speed and the velocity between them test the law of the stress and how it acts on parcels. The stress must change the momentum only at walls. Here τ is the stress, c the speed of the fronts, v the velocity between them, and Δφ the step, 2 % of φ.',
  equations: [
    String.raw`\tau = \frac{P_s\,\phi^b}{\phi_{cp} - \phi}, \qquad c^2 = \frac{1}{\rho_p}\frac{d\tau}{d\phi}, \qquad v = \frac{c\,\Delta\phi}{2\,\phi}`,
  ],
  sources: [`${andrewsPaper}, Section 6`],
  parameters: {
    pressure: parameter.positive(5, { description: 'Scale of the stress', symbol: 'P_s', unit: 'Pa' }),
    exponent: parameter.between(1, 1, 5, { description: 'Its exponent', symbol: 'b' }),
    packingLimit: limitOf(0.7),
    solidFraction: parameter.between(0.2, 0.01, 0.6, { description: 'Mean solid fraction', symbol: String.raw`\phi` }),
    particleDensity: densityOf(1000),
    ...columnParameters('x', 80, 80, 5, 150),
  },
  variants: [
    { name: 'long steps', tier: 'quick' },
    {
      name: 'cubic law',
      tier: 'quick',
      params: { axis: 'y', pressure: 100, exponent: 3, packingLimit: 0.6, solidFraction: 0.4 },
    },
    { name: 'short steps', tier: 'standard', params: { axis: 'z', steps: 1500, parcelsPerCell: 20 } },
  ],
  validate({ solidFraction, packingLimit }) {
    if (solidFraction > 0.8 * packingLimit)
      throw new InputError('above 0.8 of the packing limit, a step of 2 % is not a small wave');
  },
  async run({ params, backend, check, plot, values, note }) {
    const { pressure, exponent, packingLimit, solidFraction, particleDensity: density, cells } = params;
    const stressAt = (fraction: number): number => (pressure * fraction ** exponent) / (packingLimit - fraction);
    const slope = stressAt(solidFraction) * (exponent / solidFraction + 1 / (packingLimit - solidFraction));
    const speed = Math.sqrt(slope / density);
    const [duration, count] = [reach / speed, cells * params.parcelsPerCell];
    const even = layer([{ diameter: 2e-3, density, fraction: solidFraction }], 0, 1, count);
    const shaped = (share: (height: number) => number): Parcel[] =>
      even.map((parcel) => ({ ...parcel, depth: parcel.depth * share(parcel.height) }));
    const shape = { ...params, fluidDensity: 1e-3 * density, viscosity: 0, gravity: 0 };
    const physics = {
      forces: { drag: false, pressureGradient: false },
      particleStress: { pressure, exponent, packingLimit },
    } as const;
    const momenta = (parcels: Parcel[], velocities: Float64Array): Float64Array =>
      velocities.map((velocity, index) => density * parcels[index].depth * velocity);

    const parcels = shaped((height) => 1 + (jump / 2) * Math.sign(0.5 - height));
    const tube = await createColumn(backend, shape, parcels, duration / params.steps, physics);
    await tube.advanceTo(duration);
    const [heights, velocities] = [await tube.heights(), await tube.velocities()];
    const between = mean(velocities.filter((_, index) => Math.abs(heights[index] - 0.5) < reach / 2));
    // The sharp fronts that hold the same momentum. Ripples behind a front shift the place of its half height.
    const front = mean(velocities) / (2 * between * duration);
    values({ speed: front, velocity: between });
    check.near('speed of the fronts', front, {
      expected: speed,
      relative: 0.02,
      metric:
        'Of sharp fronts that hold the same momentum, in m/s: the area under the velocity, over its value between the fronts and twice the time',
      evidence: 'exact',
      reason: 'The step of 2 % is not quite small, and ripples reach the middle.',
    });
    check.near('velocity between the fronts', between, {
      expected: (speed * jump) / 2,
      relative: 0.02,
      metric: 'Mean over the middle half of the stretch between them, in m/s',
      evidence: 'exact',
      reason: 'The same.',
    });
    check.near('push of the walls', sum(momenta(parcels, velocities)), {
      expected: (stressAt(solidFraction * (1 + jump / 2)) - stressAt(solidFraction * (1 - jump / 2))) * duration,
      relative: 1e-3,
      metric: 'Momentum per area at the end, in Pa s, against the impulse of the stress on the two walls',
      evidence: 'exact',
      reason: 'Only the smeared foot of a front has reached a wall.',
    });
    tube.watch.judge(check);

    const ramp = shaped((height) => (height < 0.6 ? 0.3 + height : 1e-3));
    const ring = await createColumn(
      backend,
      { ...shape, periodic: true, stretching: 2 },
      ramp,
      duration / params.steps,
      physics,
    );
    await ring.advanceTo(duration / 2);
    const inRing = momenta(ramp, await ring.velocities());
    check.small('momentum without walls', sum(inRing) / sum(inRing.map(Math.abs)), {
      tolerance: 1e-12,
      metric: 'Total over the sum of its sizes, as a ramp spreads on uneven cells in a periodic column',
      evidence: 'conservation',
      reason: 'Round-off.',
    });
    const axes = { x: { label: 'Place', unit: 'm' }, y: { label: 'Velocity', unit: 'm/s' } };
    const plateau = (speed * jump) / 2;
    plot.curves(`Parcels at ${Number(duration.toPrecision(3))} s`, axes, [
      { label: 'computed', style: 'points', x: heights, y: velocities },
      {
        label: 'exact',
        style: 'line',
        x: [0, 0.5 - reach, 0.5 - reach, 0.5 + reach, 0.5 + reach, 1],
        y: [0, 0, plateau, plateau, 0, 0],
      },
    ]);
    note(
      'Only means are judged. The fronts leave ripples, and parcels that drift through the grid without drag are unstable: noise as fine as the cells grows on the compressed side. Long steps damp it. In the variant of short steps it doubles every 0.6 s, and ends at over half of v.',
    );
  },
});
