import { createFlow, flowBytesPerCell, InputError, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { fittedSlope } from '../../oracles/convergence.js';
import { length, literature, showPlane, speed } from './shared.js';

export default defineCase({
  id: 'flow/taylor-green-duct',
  title: 'A forced box feeds a duct',
  purpose:
    'A vortex grows in a periodic box, and is fed into a duct without forcing. What lies farther down entered earlier and weaker, so its energy falls exponentially along the duct. It tests the concurrent inflow and the convective outflow. The grid, the viscosity and the small amplitude are chosen here.',
  equations: [String.raw`\overline{v^2+w^2} \propto e^{-2sx}, \qquad \nu s^2 + Us = A, \qquad s \approx A/U`],
  sources: [literature.pouransari],
  parameters: {
    forcing: parameter.positive(6, { description: 'rate of the linear forcing in the box', symbol: 'A', unit: '1/s' }),
    speed: parameter.positive(10, { description: 'mean velocity', symbol: 'U', unit: 'm/s' }),
    viscosity: parameter.nonNegative(0.1, {
      description: 'kinematic viscosity',
      symbol: String.raw`\nu`,
      unit: 'm²/s',
    }),
    cells: parameter.count(32, 16, { description: 'cells across; twice as many lie along the duct' }),
  },
  variants: [{ tier: 'standard' }],
  validate({ forcing, speed, viscosity }) {
    if (forcing > 1.5 * speed || viscosity > 0.05 * speed)
      throw new InputError('the duct needs a speed above forcing / 1.5 and above 20 times the viscosity');
  },
  memory: ({ cells }) => 4 * cells ** 3 * flowBytesPerCell.constant,
  async run({ params, backend, check, plot, values }) {
    const { forcing, viscosity, cells } = params;
    const endTime = 10 / params.speed;
    // The vortex must stay weak: its pressure varies along the duct, and drives a flow that the formula leaves out.
    const amplitude = 1e-5 * params.speed * Math.min(1, Math.exp(6 - forcing * endTime));
    const size: Triple = [2 * Math.PI, 2 * Math.PI, 2 * Math.PI];
    const common = {
      backend,
      grid: { cells: [2 * cells, cells, cells], size },
      fluid: { density: 1, viscosity },
      initial: { velocity: [params.speed, `${amplitude} sin(y) cos(z)`, `-${amplitude} cos(y) sin(z)`] },
    } as const;
    const box = await createFlow({ ...common, linearForcing: forcing });
    const duct = await createFlow({
      ...common,
      boundaries: {
        x: [
          { type: 'fed', from: box },
          { type: 'outflow', speed: params.speed },
        ],
      },
    });
    await duct.advanceTo(endTime);
    const [v, w] = [await duct.read('velocityY'), await duct.read('velocityZ')];
    const places = [...v.coordinates[0]];
    const energies = places.map(() => 0);
    for (const [cell, value] of v.values.entries())
      energies[cell % places.length] += (value ** 2 + w.values[cell] ** 2) / (2 * cells ** 2);
    const fitted = (_: number, index: number): boolean => places[index] >= 0.5 && places[index] <= 4;
    const slope = fittedSlope(places.filter(fitted), energies.filter(fitted).map(Math.log));
    const expected = (-4 * forcing) / (params.speed + Math.sqrt(params.speed ** 2 + 4 * viscosity * forcing));
    const atInlet = (amplitude * Math.exp((forcing - 2 * viscosity) * endTime)) ** 2 / 4;
    const exact = places.map((x) => atInlet * Math.exp(expected * x));
    values({ slope });
    check.near('slope', slope, {
      expected,
      relative: 0.02,
      metric: 'of the logarithm of the cross-stream energy, over 0.5 ≤ x ≤ 4, in 1/m',
      evidence: 'exact',
      reason: 'the error of the stencil is below 0.2 %',
    });
    check.near('energy at the inlet', energies[0], {
      expected: exact[0],
      relative: 0.02,
      metric: 'cross-stream energy per mass in the first cells, in m²/s²',
      evidence: 'exact',
      reason: 'an inflow one step late would be 15 % low',
    });
    plot.curves(
      'Cross-stream energy along the duct',
      { x: length('x'), y: { label: 'energy per mass', unit: 'm²/s²', logarithmic: true } },
      [
        { label: 'computed', style: 'points', x: places, y: energies },
        { label: 'exact', style: 'line', x: places, y: exact },
      ],
    );
    showPlane(plot, 'Cross-stream velocity', v, speed('v'));
  },
});
