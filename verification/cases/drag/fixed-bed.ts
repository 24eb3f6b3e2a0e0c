import { type Backend, type DragLawName, dragLawNames, ranksOf, type TransferOptions } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { largestMagnitude, mean } from '../../oracles/norms.js';
import { bedGradient } from '../../oracles/packed-bed.js';
import {
  areSpheres,
  blowThrough,
  type FrozenBed,
  type ParticleModel,
  particleModels,
  spacingOf,
} from './frozen-bed.js';

/** Steps, in times for the drag to stop the fluid. Each is tried along another axis. */
const stiffnesses = [1, 0.01, 100];

interface Trial {
  readonly particles: ParticleModel;
  readonly drag: DragLawName;
  readonly transfer: TransferOptions;
}

/** The mean gradient, and the worst relative errors of a gradient between two cells and of the force on a particle. */
async function measure(backend: Backend, setup: FrozenBed, trial: Trial) {
  const { diameter, solidFraction, superficialVelocity } = setup;
  const exact = bedGradient(setup, trial.drag, solidFraction, superficialVelocity);
  const force = (Math.PI * diameter ** 3 * exact) / (6 * solidFraction);
  const runs: Awaited<ReturnType<typeof blowThrough>>[] = [];
  for (const [axis, stiffness] of stiffnesses.entries())
    runs.push(await blowThrough(backend, setup, { ...trial, axis, expected: exact, stiffness }));
  const misses = runs.flatMap(({ forces }, axis) =>
    forces.map((own) => Math.hypot(...own.map((part, along) => part / force - Number(along === axis)))),
  );
  return {
    ...trial,
    gradient: mean(runs[0].gradients),
    exact,
    reached: runs[2].reached,
    ofGradient: largestMagnitude(runs.flatMap(({ gradients }) => gradients.map((gradient) => gradient / exact - 1))),
    ofForce: largestMagnitude(misses),
  };
}

function otherKernels(bed: FrozenBed, particles: ParticleModel): TransferOptions[] {
  const spacing = spacingOf(bed, particles);
  return [
    { kernel: 'gaussian', deviation: 1.5 * spacing },
    { kernel: 'filter', width: 4 * spacing },
    // Spheres that overlap each other would stick out of the box.
    ...(bed.solidFraction <= Math.PI / 6 ? [{ kernel: 'overlap' } as const] : []),
  ];
}

const grounds = {
  metric: 'Largest relative error anywhere in the bed, for any law, kernel and step',
  evidence: 'exact',
  reason: 'A uniform bed has no error from the grid or the step; only that of the pressure solver remains.',
} as const;

export default defineCase({
  id: 'drag/fixed-bed',
  title: 'Flow through a frozen bed',
  purpose:
    "The flow solver drives fluid through a uniform bed of fixed particles, as discrete particles, as colliding parcels, by MP-PIC and by the two-fluid model. It takes each drag law and each transfer kernel, along each axis, in steps from far shorter to far longer than the drag takes to stop the fluid. A void fraction applied once too often or too seldom, anywhere between the law and the projection, shows in the pressure or in the force f on a particle. F is the drag on a sphere, without the force of the mean pressure gradient, over Stokes's drag at the superficial velocity U.",
  equations: [
    String.raw`-\frac{dp}{dx} = \frac{18\,\mu\,\phi\,U F(\phi, \mathrm{Re})}{(1 - \phi)\,d^2}, \qquad f = \frac{V_p}{\phi}\left|\frac{dp}{dx}\right|, \qquad \mathrm{Re} = \frac{\rho\,U d}{\mu}`,
  ],
  sources: [
    'van der Hoef, Ye, van Sint Annaland, Andrews, Sundaresan and Kuipers (2006), Multiscale modeling of gas-fluidized beds, Eqs. 40-47',
  ],
  parameters: {
    solidFraction: parameter.between(0.5, 1e-3, 0.64, { description: 'Solid fraction', symbol: String.raw`\phi` }),
    diameter: parameter.positive(1e-3, { description: 'Diameter', symbol: 'd', unit: 'm' }),
    fluidDensity: parameter.positive(1.2, {
      description: 'Density of the fluid',
      symbol: String.raw`\rho`,
      unit: 'kg/m³',
    }),
    viscosity: parameter.positive(1.8e-5, { description: 'Dynamic viscosity', symbol: String.raw`\mu`, unit: 'Pa s' }),
    superficialVelocity: parameter.positive(0.3, { description: 'Superficial velocity', symbol: 'U', unit: 'm/s' }),
    drag: parameter.choice('beetstra', dragLawNames, { description: 'The law with which every kernel is tried' }),
  },
  async run({ params, backend, check, plot, values }) {
    const results: Awaited<ReturnType<typeof measure>>[] = [];
    for (const particles of particleModels) {
      const ofSpheres = areSpheres(particles);
      const runs = ofSpheres || !ranksOf(backend);
      const trials = [
        ...dragLawNames.map((drag) => ({ drag, transfer: { kernel: 'trilinear' } as const })),
        ...(ofSpheres ? otherKernels(params, particles).map((transfer) => ({ drag: params.drag, transfer })) : []),
      ];
      const first = results.length;
      for (const trial of runs ? trials : []) results.push(await measure(backend, params, { particles, ...trial }));
      for (const [quantity, error] of [
        ['pressure gradient', 'ofGradient'],
        ['force on a particle', 'ofForce'],
      ] as const) {
        const name = particles === 'discrete particles' ? quantity : `${quantity}, ${particles}`;
        const errors = results.slice(first).map((result) => result[error]);
        if (runs) check.small(name, largestMagnitude(errors), { ...grounds, tolerance: 1e-6 });
        else check.skip(name, grounds, 'this model cannot be split over ranks');
      }
    }
    values({ pressureGradient: results[dragLawNames.indexOf(params.drag)].gradient });
    plot.table(
      'Fall of pressure',
      [
        'Model',
        'Law',
        'Kernel',
        'Computed (Pa/m)',
        'Exact (Pa/m)',
        'Error of the gradient',
        'Error of the force',
        'Longest step, in stopping times',
      ],
      results.map(({ particles, drag, transfer, gradient, exact, ofGradient, ofForce, reached }) => [
        ...[particles, drag, particles === 'two-fluid model' ? 'none' : transfer.kernel],
        ...[gradient, exact, ofGradient, ofForce, reached],
      ]),
    );
  },
});
