import {
  type Backend,
  createRandom,
  createSuspension,
  dragLaw,
  latticeSites,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { overTime, type Run, stated } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { difference, largestMagnitude, mean, sum } from '../../oracles/norms.js';

interface Setup {
  readonly massLoading: number;
  readonly diameter: number;
  readonly fluidDensity: number;
  readonly viscosity: number;
}

const cells = 4;
/** In diameters. */
const spacing = 5;
/** Along no axis, and slow enough to stay within a cell. */
const direction = [2 / 3, -1 / 3, 2 / 3];

const massOf = ({ massLoading, fluidDensity, diameter }: Setup): number =>
  massLoading * fluidDensity * (spacing * diameter) ** 3;
const responseTimeOf = (setup: Setup): number => massOf(setup) / (3 * Math.PI * setup.viscosity * setup.diameter);

/** The slip after each step over the initial one, and the largest change of the total momentum over its size. */
async function relax(backend: Backend, setup: Setup, places: Triple[], step: number, steps: number) {
  const { diameter, fluidDensity: density, viscosity } = setup;
  const [mass, size] = [massOf(setup), cells * spacing * diameter];
  const speed = (0.02 * spacing * diameter) / responseTimeOf(setup);
  const [x, y, z] = direction.map((share) => share * speed);
  // The stress moves no net momentum. It is weakened to be stable in long steps, and the drag is kept as it is.
  const thinning = Math.max(1, (10 * viscosity * step) / (density * (spacing * diameter) ** 2));
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [cells, cells, cells], size: [size, size, size] },
      fluid: { density, viscosity: viscosity / thinning },
    },
    particles: places.map((position) => ({ position, radius: diameter / 2, mass, velocity: [x, y, z] })),
    coupling: 'two-way',
    forces: { drag: dragLaw('stokes', { scale: thinning }) },
  });
  const slips: number[] = [];
  let drift = 0;
  for (let taken = 0; taken < steps; taken++) {
    await suspension.step(step);
    const [spheres, fluid] = [await suspension.particles.read(), await suspension.flow.totals()];
    const ofParticles = direction.map((_, axis) => mean(spheres.map(({ velocity }) => velocity[axis])) / speed);
    const ofFluid = fluid.momentum.map((momentum) => momentum / (fluid.mass * speed));
    slips.push(sum(difference(ofParticles, ofFluid).map((slip, axis) => slip * direction[axis])));
    const total = ofParticles.map((velocity, axis) => velocity + ofFluid[axis] / setup.massLoading);
    drift = largestMagnitude([drift, ...difference(total, direction)]);
  }
  return { slips, drift };
}

const secondOrder = {
  expected: 2,
  within: 0.2,
  metric: 'Order of the largest error of the slip between the two finest steps',
  evidence: 'exact',
  reason: 'The mass that the particles lend to the fluid makes the exchange of second order.',
} as const;

const slipCriterion = {
  tolerance: 2e-4,
  metric: 'Largest error of the slip over the initial one, at the finest step',
  evidence: 'exact',
  reason: 'Five times the error of the midpoint rule with 40 steps to the time of decay.',
} as const;

export default defineCase({
  id: 'coupling/momentum-exchange',
  title: 'Particles and fluid come to one velocity',
  purpose:
    'A uniform cloud of particles moves through fluid at rest in a periodic box, and drags it along. This tests that what the particles lose the fluid gains, the order of the two-way coupling, and that in steps far longer than the response time the slip dies away without changing sign. The particles have the velocity v and the Stokes response time τ_p, and the fluid the velocity u. Where a step is too long for the viscous stress, that is weakened and the drag is kept.',
  equations: [
    String.raw`\dot v = \frac{u - v}{\tau_p}, \qquad \dot u = M\,\frac{v - u}{\tau_p}, \qquad v - u = v_0\,e^{-(1 + M)\,t/\tau_p}`,
  ],
  sources: [
    'Wu, Berrouk and Nandakumar (2009), Three-dimensional discrete particle model for gas-solid fluidized beds on unstructured mesh, Eqs. 28 and 31',
  ],
  parameters: {
    massLoading: parameter.between(1, 1e-3, 1e3, {
      description: 'Mass of the particles over that of the fluid',
      symbol: 'M',
    }),
    diameter: parameter.positive(1e-4, { description: 'Diameter', symbol: 'd', unit: 'm' }),
    fluidDensity: parameter.positive(1.2, {
      description: 'Density of the fluid',
      symbol: String.raw`\rho`,
      unit: 'kg/m³',
    }),
    viscosity: parameter.positive(1.8e-5, { description: 'Dynamic viscosity', symbol: String.raw`\mu`, unit: 'Pa s' }),
  },
  variants: [1, 0.1, 10].map((massLoading) => ({ name: `M = ${massLoading}`, tier: 'quick', params: { massLoading } })),
  judging(params) {
    const decayTime = responseTimeOf(params) / (1 + params.massLoading);
    const error = (run: Run): number => largestMagnitude(run.get('slip').errors);
    return {
      setUp: [
        `A periodic box of fluid at rest holds a particle of ${stated(massOf(params))} kg at the centre of each cubic cell of side ${stated(spacing * params.diameter)} m.`,
        'All start with the same small velocity. Stokes drag acts both ways; there is no gravity, and the particles take up no room.',
        `The limit is meant for a method of second order, with steps of ${stated(decayTime / 40)} s.`,
      ],
      coordinates: [overTime(2 * decayTime)],
      quantities: [
        {
          name: 'slip',
          description: 'velocity of the particles less that of the fluid, over its initial value',
          unit: '',
          at: (time) => Math.exp(-time / decayTime),
        },
      ],
      judge(trial) {
        trial.check.small('slip', error(trial.finest), slipCriterion);
        trial.study('slip', error, secondOrder);
      },
    };
  },
  async run({ params, backend, check, plot, values }) {
    const responseTime = responseTimeOf(params);
    const decayTime = responseTime / (1 + params.massLoading);
    const width = spacing * params.diameter;
    const lattice = latticeSites({ cells: [cells, cells, cells], spacing: width });
    const counts = [10, 20, 40, 80];
    const runs: Awaited<ReturnType<typeof relax>>[] = [];
    for (const count of counts) runs.push(await relax(backend, params, lattice, (2 * decayTime) / count, count));
    const errors = runs.map(({ slips }) =>
      largestMagnitude(slips.map((slip, index) => slip - Math.exp((-2 * (index + 1)) / slips.length))),
    );
    const study = { sizes: counts.map((count) => (2 * decayTime) / count), errors };
    values({ slip: runs[3].slips[79] });
    check.order('order', study, secondOrder);
    check.small('slip', errors[3], slipCriterion);

    const random = createRandom(1);
    const scattered = lattice.map(
      (): Triple => [cells * width * random(), cells * width * random(), cells * width * random()],
    );
    const stiff = await relax(backend, params, lattice, 10 * responseTime, 5);
    const uneven = [
      await relax(backend, params, scattered, decayTime / 5, 20),
      await relax(backend, params, scattered, 10 * responseTime, 5),
    ];
    check.small('momentum', largestMagnitude([...runs, stiff, ...uneven].map(({ drift }) => drift)), {
      tolerance: 1e-12,
      metric: 'Largest relative change of the total, on the lattice and at random places, in short and long steps',
      evidence: 'conservation',
      reason: 'Round-off.',
    });
    const reversals = stiff.slips.map((slip, index) => Math.max(0, -slip, slip - 0.01 * (stiff.slips[index - 1] ?? 1)));
    check.small('monotone in long steps', largestMagnitude(reversals), {
      tolerance: 1e-12,
      metric: 'How far the slip falls below zero, or stays above 1 % of what it was, in any step of 10 τ_p',
      evidence: 'exact',
      reason: 'The exact slip keeps its sign, and falls to less than 5e-5 of itself in such a step.',
    });

    const times = (count: number): number[] =>
      Array.from({ length: count }, (_, index) => (2 * decayTime * (index + 1)) / count);
    plot.curves('Slip', { x: { label: 'Time', unit: 's' }, y: { label: 'Slip over the initial one', unit: '' } }, [
      { label: 'exact', style: 'line', x: times(200), y: times(200).map((time) => Math.exp(-time / decayTime)) },
      { label: `computed in ${counts[0]} steps`, style: 'points', x: times(counts[0]), y: runs[0].slips },
    ]);
    plot.convergence(
      'Error against time step',
      { x: { label: 'Time step', unit: 's' }, y: { label: 'Largest error of the slip', unit: '' } },
      2,
      { slip: study },
    );
  },
});
