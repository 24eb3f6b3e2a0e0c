import { InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { publishedDrag } from '../../oracles/drag-laws.js';
import { mean } from '../../oracles/norms.js';
import { type Species, settlingSpeeds } from '../../oracles/sedimentation.js';
import {
  andrewsPaper,
  columnParameters,
  createColumn,
  densityOf,
  diameterOf,
  fluidParameters,
  layer,
  timeAxis,
} from './column.js';

const parameters = {
  ...fluidParameters(),
  particleDensity: densityOf(1000),
  diameter: diameterOf(2e-3),
  solidFraction: parameter.between(5.22e-4, 1e-9, 1e-3, { description: 'Solid fraction', symbol: String.raw`\phi` }),
  stretching: parameter.between(1, 1, 4, { description: 'Crowding of the cells towards the ends' }),
  ...columnParameters('z', 25, 10, 20, 800),
};
type Values = ValuesOf<typeof parameters>;

const speciesOf = ({ diameter, particleDensity, solidFraction }: Values): Species[] => [
  { diameter, density: particleDensity, fraction: solidFraction },
];

function exactSpeed(params: Values): number {
  const factor = (fraction: number, reynolds: number): number => publishedDrag('andrews', fraction, reynolds);
  return settlingSpeeds({ ...params, factor }, speciesOf(params))[0];
}

export default defineCase({
  id: 'pic/dilute-slug',
  title: 'A dilute slug falls without spreading',
  purpose:
    "A thin cloud falls through ten cells at its terminal speed. A method that carried the solid fraction on the grid would smear it; parcels must keep its length. Here v is that speed, ε = 1 − φ the voidage, and F the drag over Stokes's. F and Re are based on the superficial slip, which equals v.",
  equations: [
    String.raw`\frac{18\,\mu\,v\,F(\phi, \mathrm{Re})}{d^2} = \varepsilon\,(\rho_p - \rho_f)\,g, \qquad \varepsilon F = \varepsilon^{-2.65} + \tfrac16\,(\mathrm{Re}/\varepsilon)^{2/3}\,\varepsilon^{-1.78}`,
  ],
  sources: [`${andrewsPaper}, Section 7`],
  parameters,
  variants: [
    { name: 'even cells', tier: 'quick' },
    { name: 'uneven cells', tier: 'quick', params: { axis: 'y', stretching: 3, steps: 100 } },
  ],
  validate(params) {
    const pull = (1 - params.fluidDensity / params.particleDensity) * params.gravity;
    if (!(exactSpeed(params) ** 2 < 0.02 * pull))
      throw new InputError('the particles must sink, and reach their terminal speed within 2 cm');
  },
  async run({ params, backend, check, plot, values }) {
    const expected = exactSpeed(params);
    const duration = 0.4 / expected;
    const parcels = layer(speciesOf(params), 0.6, 0.8, Math.round(0.2 * params.cells * params.parcelsPerCell));
    const physics = { forces: { drag: 'andrews' }, particleStress: { pressure: 0, packingLimit: 0.7 } } as const;
    const column = await createColumn(backend, params, parcels, duration / params.steps, physics);
    const times = Array.from({ length: 11 }, (_, sample) => (sample * duration) / 10);
    const history: Float64Array[] = [];
    for (const time of times) {
      await column.advanceTo(time);
      history.push((await column.heights()).sort());
    }
    const [bottoms, tops] = [0, parcels.length - 1].map((end) => history.map((heights) => heights[end]));
    const speed = (mean(history[5]) - mean(history[10])) / (duration / 2);
    const length = tops[10] - bottoms[10];
    values({ speed, length });
    check.near('speed', speed, {
      expected,
      relative: 0.005,
      metric: 'Of the centre of the slug, over the second half of the fall, in m/s',
      evidence: 'exact',
      reason: 'Its ends are less hindered than a uniform cloud, by at most 4.65 φ.',
    });
    check.near('length', length, {
      expected: tops[0] - bottoms[0],
      relative: 0.02,
      metric: 'From the lowest parcel to the highest, at the end, in m',
      evidence: 'exact',
      reason: 'The lowest runs ahead by at most 4.65 φ of the fall, which is twice the length.',
    });
    column.watch.judge(check);
    const line = (start: number): number[] => times.map((time) => start - expected * time);
    plot.curves('Ends of the slug', { x: timeAxis, y: { label: 'Height', unit: 'm' } }, [
      { label: 'top', style: 'points', colour: 0, x: times, y: tops },
      { label: 'bottom', style: 'points', colour: 1, x: times, y: bottoms },
      { label: 'at the terminal speed', style: 'line', colour: 0, x: times, y: line(tops[0]) },
      { label: 'at the terminal speed', style: 'line', colour: 1, x: times, y: line(bottoms[0]) },
    ]);
  },
});
