import { createFlow, createRandom, type Flow, type FlowOptions, flowBytesPerCell } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { difference, largestMagnitude, mean } from '../../oracles/norms.js';
import { type Context, densityAxis, literature, showPlane, speed, timeAxis } from '../flow/shared.js';

type Params = Record<'viscosity' | 'diffusivity' | 'gravity' | 'contrast' | 'cells' | 'seed', number>;

/** A gas of unit mean density, whose temperature is one over the density. */
function gasAtRest(
  { viscosity, diffusivity, gravity }: Params,
  density: (x: number, y: number, z: number) => number,
): Pick<FlowOptions, 'fluid' | 'gravity' | 'initial'> {
  return {
    fluid: { model: 'gas', gasConstant: 1, heatCapacity: 3.5, pressure: 1, viscosity, conductivity: 3.5 * diffusivity },
    gravity: [0, 0, -gravity],
    initial: { scalar: (x, y, z) => 1 / density(x, y, z) },
  };
}

export default defineCase({
  id: 'turbulence/buoyancy-driven',
  title: 'Turbulence driven by buoyancy',
  purpose:
    'Random blobs of light and heavy gas start from rest, stir the box and mix away. The budget of the kinetic energy must close throughout, and one weak wave of density must follow linear theory. K is the kinetic energy per volume, ε its dissipation and ρ₀ the mean density. The wave has a = 1e-4 and k = 1/m. The set-up is chosen here, and nothing is compared with the paper.',
  equations: [
    String.raw`\frac{\mathrm{d}K}{\mathrm{d}t} = \langle(\rho-\rho_0)\,\mathbf{g}\cdot\mathbf{u}\rangle + \langle p\nabla\cdot\mathbf{u}\rangle - \varepsilon`,
    String.raw`\rho = \rho_0(1+a\cos kx) \quad\Rightarrow\quad w = -ga\cos kx\,\frac{e^{-\kappa k^2t} - e^{-\nu k^2t}}{(\nu-\kappa)k^2}`,
  ],
  sources: [literature.pouransari],
  parameters: {
    viscosity: parameter.between(0.01, 0.005, 0.2, {
      description: 'kinematic viscosity at the mean density',
      symbol: String.raw`\nu`,
      unit: 'm²/s',
    }),
    diffusivity: parameter.between(0.014, 0.005, 0.2, {
      description: 'thermal diffusivity at the mean density',
      symbol: String.raw`\kappa`,
      unit: 'm²/s',
    }),
    gravity: parameter.positive(2, { description: 'acceleration of gravity', symbol: 'g', unit: 'm/s²' }),
    contrast: parameter.between(0.5, 0.01, 0.7, {
      description: 'largest departure of the density from its mean, relative',
    }),
    cells: parameter.count(64, 32, { description: 'cells along each axis', symbol: 'N' }),
    seed: parameter.count(1, 0, { description: 'seed of the density' }),
  },
  variants: [{ tier: 'standard' }],
  memory: ({ cells }) => cells ** 3 * flowBytesPerCell.variable,
  async run(context) {
    await followWave(context);
    await stir(context);
  },
});

async function followWave({ params, backend, check, plot }: Context & { params: Params }): Promise<void> {
  const { viscosity, diffusivity, gravity } = params;
  const amplitude = 1e-4;
  const flow = await createFlow({
    backend,
    grid: { cells: [32, 1, 1], size: [2 * Math.PI, 1, 1] },
    ...gasAtRest(params, (x) => 1 + amplitude * Math.cos(x)),
  });
  const times = Array.from({ length: 20 }, (_, index) => (index + 1) / 20 / Math.max(viscosity, diffusivity));
  const lag = (time: number): number =>
    viscosity === diffusivity ? time : -Math.expm1((diffusivity - viscosity) * time) / (viscosity - diffusivity);
  const exact = times.map((time) => -gravity * amplitude * Math.exp(-diffusivity * time) * lag(time));
  const computed: number[] = [];
  for (const time of times) {
    await flow.advanceTo(time);
    const w = await flow.read('velocityZ');
    computed.push(2 * mean(w.map(Math.cos).map((weight, cell) => weight * w.values[cell])));
  }
  check.small('weak wave', largestMagnitude(computed.map((value, index) => value / exact[index] - 1)), {
    tolerance: 0.01,
    metric: 'largest relative error of the amplitude of w, on 32 cells, while νk²t and κk²t are below 1',
    evidence: 'exact',
    reason: 'the error of the stencil is 0.3 %',
  });
  plot.curves('Amplitude of the weak wave', { x: timeAxis, y: speed('w') }, [
    { label: 'computed', style: 'points', x: times, y: computed },
    { label: 'linear theory', style: 'line', x: times, y: exact },
  ]);
}

async function stir({ params, backend, check, plot, values }: Context & { params: Params }): Promise<void> {
  const { cells, gravity, contrast } = params;
  const random = createRandom(params.seed);
  const waves = Array.from({ length: 40 }, () => ({
    number: [0, 1, 2].map(() => Math.floor(9 * random()) - 4),
    phase: 2 * Math.PI * random(),
  })).filter(({ number }) => Math.hypot(...number) >= 2);
  const noise = (x: number, y: number, z: number): number =>
    waves.reduce((total, { number: [a, b, c], phase }) => total + Math.cos(a * x + b * y + c * z + phase), 0);
  const flow = await createFlow({
    backend,
    grid: { cells: [cells, cells, cells], size: [2 * Math.PI, 2 * Math.PI, 2 * Math.PI] },
    ...gasAtRest(params, (x, y, z) => 1 + contrast * Math.tanh(noise(x, y, z) / Math.sqrt(waves.length))),
  });
  const states = [await stateOf(flow, gravity)];
  const budget = { time: [] as number[], growth: [] as number[], sources: [] as number[] };
  const timeScale = Math.min(1 / Math.sqrt(gravity * contrast), 0.05 / Math.max(params.viscosity, params.diffusivity));
  await flow.advanceTo(15 * timeScale, {
    safety: 0.25,
    afterStep: async () => {
      const [before, after] = [states[states.length - 1], await stateOf(flow, gravity)];
      const { values: pressure } = await flow.read('pressure');
      const expansionWork = mean(
        pressure.map((value, cell) => (value * (before.divergence[cell] + after.divergence[cell])) / 2),
      );
      before.divergence = new Float64Array(0);
      states.push(after);
      budget.time.push(flow.pressureTime);
      budget.growth.push((after.energy - before.energy) / flow.lastStep);
      budget.sources.push(
        (before.buoyancy + after.buoyancy - before.dissipation - after.dissipation) / 2 + expansionWork,
      );
      if (before.time < 3 * timeScale && after.time >= 3 * timeScale)
        showPlane(plot, 'Density in a horizontal plane, near the peak', await flow.read('density'), densityAxis);
    },
  });
  const column = (name: 'time' | 'energy' | 'buoyancy' | 'dissipation'): number[] => states.map((state) => state[name]);
  const peakEnergy = Math.max(...column('energy'));
  values({ peakEnergy, finalEnergy: states[states.length - 1].energy });
  check.small(
    'budget of the kinetic energy',
    largestMagnitude(difference(budget.growth, budget.sources)) / Math.max(...column('buoyancy')),
    {
      tolerance: 0.01,
      metric: 'largest imbalance in any step, over the peak of the work of buoyancy',
      evidence: 'conservation',
      reason: 'the terms are averaged over each step by the trapezoidal rule',
    },
  );
  check.atMost('decay', states[states.length - 1].energy / peakEnergy, {
    limit: 0.5,
    metric: 'final over peak kinetic energy',
    evidence: 'conservation',
    reason: 'the energy rises from zero, and must fall once the blobs have mixed',
  });
  plot.curves('Kinetic energy', { x: timeAxis, y: { label: 'K', unit: 'J/m³' } }, [
    { label: 'K', style: 'line', x: column('time'), y: column('energy') },
  ]);
  plot.curves('Budget of the kinetic energy', { x: timeAxis, y: { label: 'rate', unit: 'W/m³' } }, [
    ...(['buoyancy', 'dissipation'] as const).map(
      (label): Curve => ({ label, style: 'line', x: column('time'), y: column(label) }),
    ),
    { label: 'dK/dt', style: 'line', x: budget.time, y: budget.growth },
    { label: 'sum of the sources', style: 'dashed', x: budget.time, y: budget.sources },
  ]);
}

async function stateOf(
  flow: Flow,
  gravity: number,
): Promise<Record<'time' | 'energy' | 'buoyancy' | 'dissipation', number> & { divergence: Float64Array }> {
  const { volume } = flow.grid;
  const { mass, momentum, kineticEnergy, dissipation } = await flow.totals();
  const buoyancy = (-gravity * (momentum[2] - mass * mean((await flow.read('velocityZ')).values))) / volume;
  return {
    time: flow.time,
    energy: kineticEnergy / volume,
    buoyancy,
    dissipation: dissipation / volume,
    divergence: (await flow.read('divergence')).values,
  };
}
