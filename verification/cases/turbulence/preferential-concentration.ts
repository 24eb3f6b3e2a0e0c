import {
  createRandom,
  createSuspension,
  type Sphere,
  type Suspension,
  suspensionBytes,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { mean, standardError } from '../../oracles/norms.js';

const stokesNumbers = [0.0625, 0.25, 0.5, 1, 4, 8];
const side = 2 * Math.PI;
/** Linear forcing makes the integral scale u³/ε about this share of the box. The resolution is checked afterwards. */
const integralShare = 0.19;
const spinUp = 12;
/** The turnovers in which the particles forget that they were spread evenly. */
const settling = 4;

/** The number of particles of each species in each of `boxes`³ boxes. */
async function countInBoxes({ particles }: Suspension, boxes: number): Promise<Float64Array[]> {
  const { position, species } = particles;
  const [x, y, z, kinds] = await Promise.all(
    [position.x, position.y, position.z, species].map((column) => particles.readColumn(column)),
  );
  const counts = stokesNumbers.map(() => new Float64Array(boxes ** 3));
  const box = (place: number): number => Math.floor((place / side) * boxes) % boxes;
  for (const [index, kind] of kinds.entries())
    counts[kind][box(x[index]) + boxes * (box(y[index]) + boxes * box(z[index]))]++;
  return counts;
}

/** Zero for points that are independent and uniform. */
function excessVariance(counts: Float64Array): number {
  const average = mean(counts);
  return (mean(counts.map((count) => (count - average) ** 2)) - average) / average ** 2;
}

export default defineCase({
  id: 'turbulence/preferential-concentration',
  title: 'Heavy particles in isotropic turbulence',
  purpose:
    'Linear forcing keeps turbulence going in a periodic cube, and six kinds of heavy particles ride in it without acting back. Vortices fling them out, most strongly when their response time is near the Kolmogorov time. The energy budget is an exact test of the forcing; the place of the peak is a finding of many simulations, and tests inertia and interpolation together.',
  equations: [
    String.raw`\partial_t \mathbf u + \mathbf u\cdot\nabla\mathbf u = -\nabla p/\rho + \nu\nabla^2\mathbf u + A\mathbf u, \qquad \langle\epsilon\rangle = 2A\langle K\rangle`,
    String.raw`\dot{\mathbf v} = (\mathbf u - \mathbf v)/\tau_p, \qquad \mathrm{St} = \tau_p\sqrt{\epsilon/\nu}, \qquad \eta = (\nu^3/\epsilon)^{1/4}`,
    String.raw`X = \frac{\operatorname{var} n - \langle n\rangle}{\langle n\rangle^2} \text{ for the counts } n \text{ in boxes of side } 4\eta`,
  ],
  sources: [
    'Pouransari, Mortazavi and Mani (2015), Parallel variable-density particle-laden turbulence simulation, section 5.3',
  ],
  parameters: {
    cells: parameter.count(64, 32, { description: 'Cells along each side', symbol: 'N' }),
    count: parameter.count(100000, 5000, { description: 'Particles of each Stokes number', symbol: 'n_p' }),
    forcing: parameter.positive(1 / 3, { description: 'Rate of the linear forcing', symbol: 'A', unit: '1/s' }),
    turnovers: parameter.count(24, 20, { description: 'Turnover times K/ε with particles', symbol: 'T' }),
    seed: parameter.count(1, 0, { description: 'Seed of the initial field and of the particles' }),
  },
  variants: [{ tier: 'extended' }],
  memory: ({ cells, count }) =>
    suspensionBytes.perCell * cells ** 3 + suspensionBytes.perParticle * stokesNumbers.length * count,
  async run({ params, backend, check, plot, values }) {
    const { cells, count, forcing, turnovers, seed } = params;
    const rmsVelocity = 3 * forcing * integralShare * side;
    // For k_max η = 1.7, if the dissipation is as expected.
    const viscosity = Math.cbrt(((3.4 / cells) ** 4 * rmsVelocity ** 3) / (integralShare * side));
    const turnover = 1 / (2 * forcing);
    const suspension = await createSuspension({
      flow: {
        backend,
        grid: { cells: [cells, cells, cells], size: [side, side, side] },
        fluid: { density: 1, viscosity },
        initial: { turbulence: { rmsVelocity, peakWavenumber: 2, seed } },
        linearForcing: forcing,
      },
      particles: [],
      capacity: stokesNumbers.length * count,
      coupling: 'one-way',
      forces: { drag: 'stokes', pressureGradient: false },
      stepsPerResponse: 1,
    });
    const { flow } = suspension;
    const history: { time: number; step: number; energy: number; dissipation: number }[] = [];
    const afterStep = async (): Promise<void> => {
      const { kineticEnergy, dissipation } = await flow.totals();
      const { time, lastStep: step, grid } = flow;
      history.push({ time, step, energy: kineticEnergy / grid.volume, dissipation: dissipation / grid.volume });
    };
    const meanSince = (start: number, name: 'energy' | 'dissipation'): number => {
      const entries = history.filter(({ time }) => time > start);
      return mean(
        entries.map((entry) => entry[name]),
        entries.map(({ step }) => step),
      );
    };
    const release = spinUp * turnover;
    await suspension.advanceTo(release, { afterStep });

    const early = meanSince(release / 3, 'dissipation');
    const responseTimes = stokesNumbers.map((stokes) => stokes * Math.sqrt(viscosity / early));
    const boxes = Math.round(side / (4 * (viscosity ** 3 / early) ** 0.25));
    const random = createRandom(seed);
    const radius = 1e-4;
    for (const [species, responseTime] of responseTimes.entries()) {
      const mass = 6 * Math.PI * viscosity * radius * responseTime;
      const place = (): Sphere => ({
        position: [side * random(), side * random(), side * random()],
        radius,
        mass,
        species,
      });
      suspension.particles.add(Array.from({ length: count }, place));
    }
    const atRelease = (await countInBoxes(suspension, boxes)).map(excessVariance);
    const samples: number[][] = [];
    let counts: Float64Array[] = [];
    for (let turn = settling; turn <= turnovers; turn++) {
      await suspension.advanceTo(release + turn * turnover, { afterStep });
      counts = await countInBoxes(suspension, boxes);
      samples.push(counts.map(excessVariance));
    }

    const [energy, dissipation] = [meanSince(release, 'energy'), meanSince(release, 'dissipation')];
    const resolution = (cells / 2) * (viscosity ** 3 / dissipation) ** 0.25;
    const stokes = responseTimes.map((time) => time * Math.sqrt(dissipation / viscosity));
    const series = stokesNumbers.map((_, species) => samples.map((sample) => sample[species]));
    const excess = series.map((samplesOfOne) => mean(samplesOfOne));
    const peak = excess.indexOf(Math.max(...excess));
    const taylorReynolds = (2 / 3) * energy * Math.sqrt(15 / (viscosity * dissipation));
    values({ energy, dissipation, resolution, taylorReynolds, peakStokes: stokes[peak], peakExcess: excess[peak] });
    check.near('energy budget', dissipation, {
      expected: 2 * forcing * energy,
      relative: 0.05,
      metric: `Mean dissipation in m²/s³ over ${turnovers} turnovers`,
      evidence: 'conservation',
      reason: 'The rest is the change of K between the ends of the window, which is less than K itself.',
    });
    check.atLeast('resolution', resolution, {
      limit: 1.5,
      metric: 'k_max η, the highest wavenumber of the grid times the Kolmogorov length',
      evidence: 'conservation',
      reason: 'The usual demand of a direct simulation that carries particles.',
    });
    check.near('peak of the clustering', stokesNumbers[peak], {
      expected: 0.75,
      tolerance: 0.25,
      metric: 'The nominal Stokes number whose mean X is largest',
      evidence: 'simulation',
      reason: 'Clustering is strongest near St = 1, and the two nearest kinds are 0.5 and 1.',
    });
    check.small('control: no clustering at release', Math.max(...atRelease.map(Math.abs)), {
      tolerance: (5 * Math.SQRT2 * boxes ** 1.5) / count,
      metric: 'Largest |X| of the random initial places',
      evidence: 'exact',
      reason: 'Five standard deviations of X for Poisson counts.',
    });

    plot.curves(
      'Clustering against Stokes number',
      { x: { label: 'Stokes number', unit: '', logarithmic: true }, y: { label: 'Excess variance X', unit: '' } },
      [{ label: 'computed', style: 'linePoints', x: stokes, y: excess, error: series.map(standardError) }],
    );
    const times = history.map(({ time }) => time);
    plot.curves('Energy budget', { x: { label: 'Time', unit: 's' }, y: { label: 'Power per mass', unit: 'm²/s³' } }, [
      { label: 'forcing, 2AK', style: 'line', x: times, y: history.map((entry) => 2 * forcing * entry.energy) },
      { label: 'dissipation', style: 'dashed', x: times, y: history.map((entry) => entry.dissipation) },
    ]);
    const faces = Array.from({ length: boxes + 1 }, (_, face) => (face * side) / boxes);
    for (const species of [0, 3]) {
      plot.picture(
        `One layer of boxes at the end, St = ${stokesNumbers[species]}`,
        {
          x: { label: 'x', unit: 'm', faces },
          y: { label: 'y', unit: 'm', faces },
          quantity: { label: 'Particles in a box', unit: '' },
        },
        counts[species].subarray(0, boxes ** 2),
      );
    }
  },
});
