import { type Backend, createSuspension, InputError, suspensionBytes } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { ladder } from '../../oracles/convergence.js';

type Box = Record<
  'diameter' | 'particleDensity' | 'fluidDensity' | 'viscosity' | 'gravity' | 'side' | 'deviation',
  number
>;

/** In viscous times of the box, after which its slowest motion has decayed to 7e-6. */
const duration = 0.3;
/** Of a simple cubic array of point forces (Hasimoto 1959). */
const hasimoto = 2.837297;

function stokesVelocity({ diameter, particleDensity, fluidDensity, viscosity, gravity }: Box): number {
  return ((particleDensity - fluidDensity) * gravity * diameter ** 2) / (18 * viscosity);
}

/** The velocity of the fluid that the sphere feels, over its Stokes velocity. */
function exactExcess({ diameter, side, deviation }: Box): number {
  return (diameter / (2 * side)) * (1 / (deviation * Math.sqrt(Math.PI)) - hasimoto + 4 * Math.PI * deviation ** 2);
}

/** The excess of the velocity over Stokes's, step by step, relative to the mean of the fluid. */
async function drop(backend: Backend, box: Box, cells: number) {
  const { diameter, particleDensity, fluidDensity: density, viscosity, gravity, side, deviation } = box;
  const netWeight = ((particleDensity - density) * gravity * Math.PI * diameter ** 3) / 6;
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [cells, cells, cells], size: [side, side, side] },
      fluid: { density, viscosity },
      gravity: [0, 0, -gravity],
      force: [0, 0, netWeight / side ** 3],
      implicitViscosity: true,
    },
    particles: [{ position: [0.51 * side, 0.47 * side, 0.53 * side], radius: diameter / 2, density: particleDensity }],
    coupling: 'two-way',
    forces: { drag: 'stokes', addedMass: 0.5, pressureGradient: false },
    transfer: { kernel: 'gaussian', deviation: deviation * side },
    sampling: 'step',
    implicitDrag: false,
  });
  const viscousTime = (density * side ** 2) / viscosity;
  const [times, excesses]: number[][] = [[], []];
  const afterStep = async (): Promise<void> => {
    const [[{ velocity }], { momentum, mass }] = [await suspension.particles.read(), await suspension.flow.totals()];
    times.push(suspension.time);
    excesses.push((momentum[2] / mass - velocity[2]) / stokesVelocity(box) - 1);
  };
  // The implicit midpoint rule would leave the scale of the kernel ringing in steps much longer than its viscous time.
  await suspension.advanceTo(duration * viscousTime, {
    step: Math.min(1 / 256, 2 * deviation ** 2) * viscousTime,
    afterStep,
  });
  return { times, excesses, excess: excesses[excesses.length - 1] };
}

export default defineCase({
  id: 'coupling/falling-sphere-two-way',
  title: 'A sphere that rides in its own flow',
  purpose:
    'A small sphere sinks through a periodic box, and its drag sets the fluid around it in motion, so it sinks faster than Stokes says. With one Gaussian for deposit and interpolation that excess is known exactly. It tests the reaction, both transfers, the viscous stress and the pressure together. A uniform force on the fluid balances the net weight of the sphere, and v is measured against the mean of the fluid. The drag is explicit here; coupling/momentum-exchange tests the implicit one, which is the default.',
  equations: [
    String.raw`\frac{v}{v_t} = 1 + R\left(\frac{1}{s\sqrt{\pi}} - \frac{2.837297}{L} + \frac{4\pi s^2}{L^3}\right), \qquad v_t = \frac{2\,(\rho_p - \rho)\,g R^2}{9\mu}`,
  ],
  sources: ['Hasimoto (1959), J. Fluid Mech. 5, 317, for the constant of the periodic images'],
  parameters: {
    diameter: parameter.positive(5e-5, { description: 'Diameter', symbol: '2R', unit: 'm' }),
    particleDensity: parameter.positive(2500, {
      description: 'Density of the sphere',
      symbol: String.raw`\rho_p`,
      unit: 'kg/m³',
    }),
    fluidDensity: parameter.positive(1000, {
      description: 'Density of the fluid',
      symbol: String.raw`\rho`,
      unit: 'kg/m³',
    }),
    viscosity: parameter.positive(0.1, { description: 'Dynamic viscosity', symbol: String.raw`\mu`, unit: 'Pa s' }),
    gravity: parameter.positive(9.81, { description: 'Downward acceleration', symbol: 'g', unit: 'm/s²' }),
    side: parameter.positive(1.6e-3, { description: 'Side of the periodic cube', symbol: 'L', unit: 'm' }),
    deviation: parameter.between(1 / 16, 1 / 32, 1 / 8, {
      description: 'Standard deviation of the Gaussian over the side',
      symbol: 's/L',
    }),
    cells: parameter.count(64, 16, { description: 'Cells along a side of the finest of three grids', symbol: 'N' }),
  },
  variants: [{ tier: 'standard' }],
  memory: ({ cells }) => suspensionBytes.perCell * cells ** 3,
  validate(params) {
    const { diameter, particleDensity, fluidDensity, viscosity, side, deviation, cells } = params;
    if (particleDensity === fluidDensity) throw new InputError('this sphere neither sinks nor rises');
    if (Math.round(cells / 4) * deviation < 0.5)
      throw new InputError(
        `the coarsest grid must have a cell to two deviations, so cells must be at least ${Math.ceil(2 / deviation)}`,
      );
    if (diameter > 2 * deviation * side)
      throw new InputError('the radius of the sphere must be at most the deviation of the Gaussian');
    if (((particleDensity + fluidDensity / 2) * diameter ** 2) / 18 > 0.002 * fluidDensity * side ** 2)
      throw new InputError(
        'the response time must be below 0.002 viscous times of the box, or the sphere does not settle',
      );
    if ((fluidDensity * Math.abs(stokesVelocity(params)) * side) / viscosity > 0.05)
      throw new InputError(
        'the Reynolds number of the box, ρ v L / μ, must be below 0.05, or inertia hides the error of the grid',
      );
  },
  async run({ params, backend, check, plot, values }) {
    const expected = exactExcess(params);
    const grids = ladder(params.cells, 3);
    const runs = [];
    for (const cells of grids) runs.push(await drop(backend, params, cells));
    const study = {
      sizes: grids.map((cells) => params.side / cells),
      errors: runs.map(({ excess }) => Math.abs(excess / expected - 1)),
    };
    values({ excess: runs[2].excess, finalVelocity: (1 + runs[2].excess) * stokesVelocity(params) });
    for (const level of [1, 2])
      check.near(`excess on ${grids[level]}³ cells`, runs[level].excess, {
        expected,
        relative: 0.02 * (2 / (grids[level] * params.deviation)) ** 2,
        metric: 'Velocity relative to the mean of the fluid, over that of Stokes, less 1',
        evidence: 'exact',
        reason: '2 % with two cells to a deviation, and falling as the square of the cell size.',
      });
    check.order('order', study, {
      expected: 2,
      atLeast: 1.8,
      metric: 'Order of the error of that excess',
      evidence: 'exact',
      reason: 'The stencils are of second order.',
    });
    const { times } = runs[0];
    plot.curves(
      'Excess over the Stokes velocity',
      { x: { label: 'Time', unit: 's' }, y: { label: 'Excess', unit: '' } },
      [
        ...runs.map(({ excesses }, level) => ({
          label: `${grids[level]}³ cells`,
          style: 'line' as const,
          x: times,
          y: excesses,
        })),
        { label: 'exact, once steady', style: 'dashed', x: [0, times[times.length - 1]], y: [expected, expected] },
      ],
    );
    plot.convergence(
      'Error against cell size',
      { x: { label: 'Cell size', unit: 'm' }, y: { label: 'Relative error of the excess', unit: '' } },
      2,
      { excess: study },
    );
  },
});
