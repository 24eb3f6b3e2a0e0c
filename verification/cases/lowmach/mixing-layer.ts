import { createFlow, flowBytesPerCell } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { shearLayer, shearMode } from '../../oracles/shear-instability.js';
import { type Context, checkGrowth, densityAxis, literature, showPlane } from '../flow/shared.js';
import { layerGas, layerLength, publishedLayer } from './shear-layer.js';

type Params = Record<'temperatureRatio' | 'wavenumber' | 'reynolds' | 'cells', number>;

export default defineCase({
  id: 'lowmach/mixing-layer',
  title: 'Mixing layer between a hot and a cold stream',
  purpose:
    'A small wave on a shear layer grows at a rate that the density ratio lowers. The extended variant follows the published layer through roll-up and pairing, at a Prandtl number of 0.75. The paper gives no initial temperature; here it is linear in the velocity. The growth rate σ comes from the inviscid equation for the pressure of a wave, whose eigenvalue is the complex speed c.',
  equations: [
    String.raw`U = u_2 + \tfrac12(1+\tanh 2y), \qquad T = \frac1\rho = 1 + (T_1-1)(U-u_2), \qquad u_2 = -\frac{1}{1+\sqrt{T_1}}`,
    String.raw`\hat p'' - \left(\frac{2U'}{U-c} + \frac{\rho'}{\rho}\right)\hat p' - k^2\hat p = 0, \qquad \sigma = k\operatorname{Im}c`,
  ],
  sources: [literature.bartholomew],
  parameters: {
    temperatureRatio: parameter.between(2, 0.2, 5, {
      description: 'temperature of the upper stream over the lower',
      symbol: 'T_1',
    }),
    wavenumber: parameter.between((8 * Math.PI) / layerLength, 0.3, 1.3, {
      description: 'of the small wave',
      symbol: 'k',
      unit: '1/m',
    }),
    reynolds: parameter.positive(400, {
      description: 'Reynolds number of the nonlinear run',
      symbol: String.raw`\mathrm{Re}`,
    }),
    cells: parameter.count(64, 32, { description: 'cells along x' }),
    regime: parameter.choice('linear', ['linear', 'nonlinear'], {
      description: 'a small inviscid wave, or the published run',
    }),
  },
  variants: [
    { name: 'linear', tier: 'standard' },
    { name: 'nonlinear', tier: 'extended', params: { regime: 'nonlinear', cells: 256 } },
  ],
  memory: ({ cells }) => 7 * cells ** 2 * flowBytesPerCell.variable,
  run: (context) => (context.params.regime === 'linear' ? growWave(context) : rollUp(context)),
});

async function growWave(context: Context & { params: Params }): Promise<void> {
  const { temperatureRatio, wavenumber, cells } = context.params;
  const { velocity, temperature } = shearLayer(temperatureRatio);
  const flow = await createFlow({
    backend: context.backend,
    grid: {
      cells: [cells, Math.round(6.25 * cells), 1],
      size: [(2 * Math.PI) / wavenumber, 20, 1],
      origin: [0, -10, 0],
    },
    boundaries: { y: { type: 'slip' } },
    fluid: layerGas(0),
    initial: {
      velocity: [(_, y) => velocity(y), (x, y) => 1e-6 * Math.cos(wavenumber * x) * Math.exp(-y * y), 0],
      scalar: (_, y) => temperature(y),
    },
  });
  const { growthRate } = shearMode(temperatureRatio, wavenumber, 10);
  await checkGrowth(context, flow, growthRate, {
    relative: 0.02,
    reason: 'the layer is 20 cells thick; uniform density would be 5 % off at the default parameters',
  });
  showPlane(context.plot, 'The mode', await flow.read('velocityY'), { label: 'v', unit: 'm/s' });
}

async function rollUp({ params, backend, check, plot, values }: Context & { params: Params }): Promise<void> {
  const flow = await createFlow({ backend, ...publishedLayer(params.temperatureRatio, params.reynolds, params.cells) });
  const { mass } = await flow.totals();
  const [coldest, hottest] = [Math.min(1, params.temperatureRatio), Math.max(1, params.temperatureRatio)];
  let overshoot = 0;
  for (let time = 2; time <= 200; time += 2) {
    await flow.advanceTo(time);
    overshoot = (await flow.read('scalar')).values.reduce(
      (most, value) => Math.max(most, value / hottest - 1, 1 - value / coldest),
      overshoot,
    );
    if ([24, 82, 182].includes(time))
      showPlane(plot, `Density at t = ${time}`, await flow.read('density'), densityAxis);
  }
  values({ overshoot });
  check.small('drift of the mass', (await flow.totals()).mass / mass - 1, {
    tolerance: 1e-10,
    metric: 'relative change up to t = 200',
    evidence: 'conservation',
    reason: 'conserved to round-off',
  });
  check.small('temperature outside its initial range', overshoot, {
    tolerance: 0.02,
    metric: 'largest relative excess over either bound, every second unit of time',
    evidence: 'conservation',
    reason: 'conduction makes no new extremes; the margin is for the ripples of central fluxes',
  });
}
