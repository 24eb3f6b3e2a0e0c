import { createTwoFluid, dragLawNames, InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { bedQuantities, publishedDrag } from '../../oracles/drag-laws.js';
import { kineticTheory } from '../../oracles/kinetic-theory.js';
import { number, timeAxis } from '../flow/shared.js';
import {
  airParameters,
  fluidOf,
  fractionParameter,
  glassBeads,
  solidsOf,
  solidsParameters,
  temperatureParameter,
  vanDerHoef,
} from './shared.js';

const fall = 100;

export default defineCase({
  id: 'tfm/cooling',
  title: 'Cooling of a uniform granular gas',
  purpose:
    "Solids at rest lose their granular temperature to inelastic collisions and to the drag of the fluid. Without a fluid this is Haff's law. It tests both losses, and the order of the step. Here β is the drag coefficient and y = 2(1 + e)φg, with the radial distribution at contact g.",
  equations: [
    String.raw`\frac{ds}{dt} = a\,s + b, \qquad s = \theta^{-1/2}, \qquad a = \frac{\beta}{\phi\,\rho_p}, \qquad b = \frac{2(1 - e)\,y}{d\sqrt\pi}`,
  ],
  sources: [`${vanDerHoef}, Eqs. 61 and 81-83`],
  parameters: {
    ...solidsParameters(glassBeads),
    ...airParameters,
    solidFraction: fractionParameter(0.3, 1e-6, 0.639),
    temperature: temperatureParameter(0.01),
    drag: parameter.choice('beetstra', ['none', ...dragLawNames.filter((name) => name !== 'constant')], {
      description: 'Drag law',
    }),
  },
  variants: [
    { name: 'in a gas', tier: 'quick' },
    { name: 'in a vacuum', tier: 'quick', params: { drag: 'none' } },
  ],
  validate({ restitution, drag }) {
    if (restitution === 1 && drag === 'none') throw new InputError('elastic spheres without drag do not cool');
  },
  async run({ params, backend, check, plot, values }) {
    const { solidFraction, temperature, particleDensity, diameter, drag } = params;
    const factor = drag === 'none' ? 0 : publishedDrag(drag, solidFraction, 0);
    const byDrag =
      (bedQuantities(factor, solidFraction)['relaxation-rate'] * params.viscosity) / (particleDensity * diameter ** 2);
    const byCollisions =
      (await kineticTheory(params))(solidFraction, 1).collisionalDissipation / (3 * particleDensity * solidFraction);
    const timeOf = (ratio: number): number => {
      const [start, rise] = [temperature ** -0.5, (Math.sqrt(ratio) - 1) * temperature ** -0.5];
      return byDrag > 0 ? Math.log1p((byDrag * rise) / (byDrag * start + byCollisions)) / byDrag : rise / byCollisions;
    };
    /** The temperature at 20 times, between which the exact one falls by equal factors, as it does in each step. */
    const cool = async (steps: number): Promise<number[]> => {
      const model = await createTwoFluid({
        flow: { backend, grid: { cells: [1, 1, 1], size: [0.01, 0.02, 0.03] }, fluid: fluidOf(params) },
        solids: { ...solidsOf(params), fraction: solidFraction, temperature },
        drag: drag === 'none' ? false : drag,
      });
      const history: number[] = [];
      for (let count = 1; count <= steps; count++) {
        await model.step(timeOf(fall ** (count / steps)) - model.time);
        if (count % (steps / 20) === 0) history.push((await model.read('granularTemperature')).values[0]);
      }
      return history;
    };
    // The error is about 2.1 / steps by collisions alone, and 10.6 / steps by drag alone.
    const dragShare = byDrag / (byDrag + byCollisions * Math.sqrt(temperature / fall));
    const counts = [100, 200, 400, 20 * Math.ceil(125 + 500 * dragShare)];
    const histories: number[][] = [];
    for (const steps of counts) histories.push(await cool(steps));
    const ends = histories.map((history) => history[19]);
    const study = {
      sizes: counts.map((steps) => 1 / steps),
      errors: ends.map((end) => Math.abs((fall * end) / temperature - 1)),
    };
    values({ temperature: ends[3] });
    check.near('temperature', ends[3], {
      expected: temperature / fall,
      relative: 1e-3,
      metric: `In m²/s², when the exact one has fallen a hundredfold, after ${counts[3]} steps`,
      evidence: 'exact',
      reason: 'The steps are so many that their error, of first order, is just below this.',
    });
    check.order('order in time', study, {
      expected: 1,
      within: 0.05,
      metric: 'From the errors at that time in the two finest runs',
      evidence: 'exact',
      reason: 'The losses are implicit with the coefficients of the start of the step, which is of first order.',
    });
    const ratios = histories[3].map((_, index) => fall ** ((index + 1) / 20));
    plot.curves('Granular temperature', { x: timeAxis, y: { label: 'θ', unit: 'm²/s²', logarithmic: true } }, [
      { label: 'computed', style: 'points', x: ratios.map(timeOf), y: histories[3] },
      {
        label: 'exact',
        style: 'line',
        x: [0, ...ratios.map(timeOf)],
        y: [1, ...ratios].map((ratio) => temperature / ratio),
      },
    ]);
    plot.convergence('Error at the end', { x: number('1 / steps'), y: number('relative error') }, 1, { θ: study });
  },
});
