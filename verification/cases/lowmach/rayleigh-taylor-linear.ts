import { createFlow, flowBytesPerCell } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { overTime, stated } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { checkGrowth, growthWindow, judgeGrowth, showPlane, speed } from '../flow/shared.js';

const grounds = {
  relative: 0.01,
  reason: 'the error of the stencil is about 0.1 %; the Boussinesq rate is 5.5 % higher at the default parameters',
};

function modeOf({ densityRatio, gravity, wavelength }: Record<'densityRatio' | 'gravity' | 'wavelength', number>) {
  const [steepness, wavenumber] = [Math.log(densityRatio), (2 * Math.PI) / wavelength];
  const rate = Math.sqrt(
    (gravity * steepness * wavenumber ** 2) / (wavenumber ** 2 + Math.PI ** 2 + steepness ** 2 / 4),
  );
  return { steepness, wavenumber, rate };
}

export default defineCase({
  id: 'lowmach/rayleigh-taylor-linear',
  title: 'Linear Rayleigh-Taylor instability',
  purpose:
    'A fluid whose density rises exponentially with height overturns at a known rate. It tests buoyancy, and tells full inertia from the Boussinesq approximation. It is inviscid, between free-slip walls 1 m apart. Only the velocity is disturbed at first, so the growth at the rate σ takes a while to set in.',
  equations: [
    String.raw`\rho = e^{\beta y}, \qquad v \propto e^{\sigma t - \beta y/2}\sin\pi y\,\cos kx, \qquad \sigma^2 = \frac{g\beta k^2}{k^2+\pi^2+\beta^2/4}`,
  ],
  sources: [],
  parameters: {
    densityRatio: parameter.between(20, 1.001, 1e3, {
      description: 'density at the top over that at the bottom',
      symbol: String.raw`e^\beta`,
    }),
    gravity: parameter.positive(1, { description: 'acceleration of gravity', symbol: 'g', unit: 'm/s²' }),
    wavelength: parameter.between(2, 0.5, 4, { description: 'period along x', symbol: String.raw`2\pi/k`, unit: 'm' }),
    cells: parameter.count(32, 24, { description: 'cells over the height; twice as many lie along x' }),
  },
  memory: ({ cells }) => 2 * cells ** 2 * flowBytesPerCell.variable,
  judging(params) {
    const { steepness, rate } = modeOf(params);
    return {
      setUp: [
        `An inviscid fluid without diffusion lies between free-slip walls at y = 0 and 1 m, periodic over ${params.wavelength} m along x, under gravity along −y.`,
        `Its density is exp(βy) kg/m³ with β = ${stated(steepness)}.`,
        'Start with v = 1e-6 exp(−βy/2) sin(πy) cos(kx) m/s, and the u that makes the velocity free of divergence.',
      ],
      coordinates: [overTime(growthWindow[1] / rate, growthWindow[0] / rate)],
      quantities: [
        { name: 'v', aliases: ['vrms', 'amplitude'], description: 'RMS of the vertical velocity', unit: 'm/s' },
      ],
      judge(trial) {
        const { places, values } = trial.finest.get('v');
        judgeGrowth(trial, places[0], [...values], rate, grounds);
      },
    };
  },
  async run(context) {
    const { densityRatio, gravity, wavelength, cells } = context.params;
    const { steepness, wavenumber, rate } = modeOf(context.params);
    const envelope = (y: number): number => 1e-6 * rate * Math.exp((-steepness * y) / 2);
    const flow = await createFlow({
      backend: context.backend,
      grid: { cells: [2 * cells, cells, 1], size: [wavelength, 1, 1] },
      boundaries: { y: { type: 'slip' } },
      fluid: { model: 'mixture', densities: [1, densityRatio], viscosity: 0, diffusion: 0 },
      gravity: [0, -gravity, 0],
      initial: {
        scalar: (_, y) => (1 - densityRatio ** -y) / (1 - 1 / densityRatio),
        velocity: [
          (x, y) =>
            (-envelope(y) *
              (Math.PI * Math.cos(Math.PI * y) - (steepness / 2) * Math.sin(Math.PI * y)) *
              Math.sin(wavenumber * x)) /
            wavenumber,
          (x, y) => envelope(y) * Math.sin(Math.PI * y) * Math.cos(wavenumber * x),
          0,
        ],
      },
      pressureSolver: { tolerance: 1e-12 },
    });
    await checkGrowth(context, flow, rate, grounds);
    showPlane(context.plot, 'The mode', await flow.read('velocityY'), speed('v'));
  },
});
