import { Lattice, latticeMemory } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { overTime, type Run } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { mean } from '../../oracles/norms.js';

const samples = 6;
/** Below this, the error of second order is too small to stand out from that of the fourth. */
const leastCoefficient = 0.004;

const secondOrder = {
  expected: 2,
  within: 0.1,
  metric: 'order of the error of the decay rate',
  evidence: 'exact',
  reason: 'the scheme is of second order',
} as const;

/** The leading error of the rate on the finest lattice, and whether it is large enough to show an order. */
function leadingError({
  nodes,
  relaxationTime,
  collision,
}: {
  nodes: number;
  relaxationTime: number;
  collision: string;
}) {
  const excess = relaxationTime - 0.5;
  const coefficient = (1 / 4 + excess ** 2 - 2 * (collision === 'bgk' ? excess ** 2 : 3 / 16)) / 3;
  const square = ((2 * Math.PI) / (4 * nodes)) ** 2;
  const criterion = {
    metric: `computed rate over the exact one, less 1, on ${4 * nodes} nodes`,
    evidence: 'exact',
    expected: coefficient * square,
    tolerance: 0.1 * Math.max(Math.abs(coefficient), leastCoefficient) * square,
    reason: "the scheme's own leading error, C k², is expected, to a tenth of itself",
  } as const;
  return { criterion, showsOrder: Math.abs(coefficient) >= leastCoefficient };
}

/** Between a sample and the last, with the times in units of the exact time of decay. */
function relativeRate(times: ArrayLike<number>, amplitudes: ArrayLike<number>, first: number): number {
  const last = times.length - 1;
  return Math.log(amplitudes[first] / amplitudes[last]) / (times[last] - times[first]);
}

export default defineCase({
  id: 'lbm/shear-wave',
  title: 'Decay of a shear wave on the lattice',
  purpose:
    'A periodic shear wave decays at a rate that the viscosity alone sets. With no wall and no force, this tests collision and streaming by themselves, and shows their second order. τ⁻ is the relaxation time of the odd moments: τ itself with BGK, and otherwise such that (τ − ½)(τ⁻ − ½) = 3/16.',
  equations: [
    String.raw`u_x = U e^{-\nu k^2 t} \sin k y, \qquad k = 2\pi/L, \qquad \nu = \tfrac13\left(\tau - \tfrac12\right)`,
    String.raw`\frac{\text{computed rate}}{\nu k^2} - 1 = C k^2 + O(k^4), \qquad C = \tfrac13\left[\tfrac14 + \left(\tau - \tfrac12\right)^2 - 2\left(\tau - \tfrac12\right)\left(\tau^- - \tfrac12\right)\right]`,
  ],
  sources: [],
  parameters: {
    nodes: parameter.count(16, 16, { description: 'in a wavelength on the coarsest lattice', symbol: 'L' }),
    relaxationTime: parameter.between(0.8, 0.505, 2, { description: 'in time steps', symbol: String.raw`\tau` }),
    speed: parameter.between(1e-3, 1e-12, 0.1, { description: 'first amplitude, in lattice units', symbol: 'U' }),
    collision: parameter.choice('two-relaxation-times', ['two-relaxation-times', 'bgk'], {
      description: 'the collision',
    }),
  },
  variants: [
    { name: 'two-relaxation-times', tier: 'quick' },
    { name: 'bgk', tier: 'quick', params: { collision: 'bgk' } },
  ],
  memory: ({ nodes }) => latticeMemory([1, 4 * nodes, 1]),

  judging(params) {
    const { criterion, showsOrder } = leadingError(params);
    const error = (run: Run): number =>
      relativeRate(run.get('amplitude').places[0], run.get('amplitude').values, 0) - 1;
    return {
      setUp: [
        `In lattice units: a periodic lattice of L = ${4 * params.nodes} nodes along y starts with u = ${params.speed} sin(2πy/L).`,
        'Print 10 digits or more. For a refinement study add coarser lattices, and give 1/L of each with --sizes.',
      ],
      coordinates: [{ ...overTime(3, 1.5), description: 'steps times ν k²', unit: '' }],
      quantities: [
        {
          name: 'amplitude',
          aliases: ['u'],
          description: 'of the wave, over the first',
          unit: '',
          at: (time) => Math.exp(-time),
        },
      ],
      spacingOf: () => Number.NaN,
      judge(trial) {
        const tolerance = Math.abs(criterion.expected) + criterion.tolerance;
        const reason = 'no more than the leading error C k² of the collision that is named, and a tenth of that';
        trial.check.small('decay rate', error(trial.finest), { ...criterion, tolerance, reason });
        trial.study('rate', (run) => Math.abs(error(run)), showsOrder ? secondOrder : undefined);
      },
    };
  },

  async run({ params, backend, check, plot, values }) {
    const { nodes, relaxationTime, speed, collision } = params;
    const excess = relaxationTime - 0.5;
    const sizes = [nodes, 2 * nodes, 4 * nodes];
    const errors: number[] = [];
    const curves: Curve[] = [];
    for (const size of sizes) {
      const wavenumber = (2 * Math.PI) / size;
      const exactRate = (excess / 3) * wavenumber ** 2;
      const lattice = new Lattice(backend, { nodes: [1, size, 1], relaxationTime, collision });
      lattice.setVelocity((_, y) => [speed * Math.sin(wavenumber * y), 0, 0]);
      const interval = 2 * Math.ceil(0.25 / exactRate);
      const [x, y]: number[][] = [[], []];
      for (let sample = 0; sample < samples; sample++) {
        await lattice.advance(interval);
        const [velocity] = await lattice.velocity();
        x.push(exactRate * lattice.steps);
        y.push((2 * mean(velocity.map((value, node) => value * Math.sin(wavenumber * (node + 0.5))))) / speed);
      }
      // The first half is left out: a start from equilibrium has a kinetic transient.
      const ratio = relativeRate(x, y, samples / 2 - 1);
      errors.push(ratio - 1);
      values({ decayRate: ratio * exactRate });
      curves.push({ label: `${size} nodes`, style: 'points', x, y });
    }

    const { criterion, showsOrder } = leadingError(params);
    check.near('decay rate', errors[2], criterion);
    const study = { sizes: sizes.map((size) => 1 / size), errors: errors.map(Math.abs) };
    if (showsOrder) check.order('order', study, secondOrder);
    else check.skip('order', secondOrder, 'at this relaxation time the error of second order all but vanishes');

    const times = [0, curves[0].x[samples - 1]];
    plot.curves(
      'Amplitude',
      { x: { label: 'ν k² t', unit: '' }, y: { label: 'amplitude over the first', unit: '', logarithmic: true } },
      [{ label: 'exact', style: 'line', x: times, y: times.map((time) => Math.exp(-time)) }, ...curves],
    );
    const axes = { x: { label: 'spacing over wavelength', unit: '' }, y: { label: 'relative error', unit: '' } };
    plot.convergence('Error of the decay rate', axes, 2, { computed: study });
  },
});
