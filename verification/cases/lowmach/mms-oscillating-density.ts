import { epsilonOf, type FieldName, type Flow, flowBytesPerCell, InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { observedOrder } from '../../oracles/convergence.js';
import { type Manufactured, manufacture } from '../../oracles/manufactured.js';
import { type Mixing, oscillatingDensity, standardMixing } from '../../oracles/manufactured-solutions.js';
import { difference, rootMeanSquare } from '../../oracles/norms.js';
import { type Context, densityAxis, literature, number, showPlane } from '../flow/shared.js';
import { manufacturedParts } from './manufactured-judging.js';
import {
  type Errors,
  lowMachEquations,
  mixingParameters,
  type Plan,
  requireUnlikeDensities,
  type Setup,
  showDensityProfile,
  startManufactured,
  studyManufactured,
} from './manufactured-study.js';

const standard = {
  ...standardMixing.oscillatingDensity,
  endTime: 0.9,
  cells: 64,
  stretching: 1,
  walls: false,
  implicitViscosity: false,
};
const viscous = { viscosity: 0.05, diffusion: 0.05, cells: 32 };
const walled = { walls: true, drift: 0, stretching: 20 };

async function planOf(params: typeof standard): Promise<Plan> {
  const { walls, stretching, implicitViscosity } = params;
  const exact = await manufacture(oscillatingDensity(params));
  const stiff = params.viscosity >= viscous.viscosity && !implicitViscosity;
  const setUp = (cells: number): Setup => ({
    grid: {
      cells: [cells, cells, 1],
      stretching: [stretching, stretching, 1],
      ...(walls ? { size: [0.5, 0.5, 1], origin: [0.25, 0.25, 0] } : { size: [1, 1, 1] }),
    },
    boundaries: walls ? { x: { type: 'slip' }, y: { type: 'slip' } } : {},
    steps: Math.ceil(
      ((stiff ? 0.75 * cells : 2.5) * cells * params.endTime * Math.max(1, params.frequency / standard.frequency)) /
        standard.endTime,
    ),
    implicitViscosity,
  });
  const tight = params.viscosity >= viscous.viscosity || stretching > 1 ? 1.8 : 1.9;
  return {
    exact,
    levels: params.cells > standard.cells ? 4 : 3,
    setUp,
    orders: { density: tight, velocityX: tight, velocityY: tight, scalar: 1.8, pressure: 1.8 },
    trials: [
      { params: standard, errors: { density: 1.5e-3, velocityX: 7.1e-5, velocityY: 7.1e-5, pressure: 4.1e-4 } },
      {
        params: { ...standard, cells: 128 },
        errors: { density: 3.6e-4, velocityX: 1.8e-5, velocityY: 1.8e-5, pressure: 1.0e-4 },
      },
      { params: { ...standard, ...viscous }, errors: {} },
      { params: { ...standard, ...walled }, errors: {} },
    ],
  };
}

/** Each is about eight times the round-off that the run has gathered. */
function floorsOf(params: typeof standard, epsilon: number, { steps, grid, lastStep }: Flow): Errors {
  const { heavyDensity, lightDensity, frequency, drift, diffusion } = params;
  const [mean, jump] = [(heavyDensity + lightDensity) / 2, Math.abs(heavyDensity - lightDensity)];
  const width = grid.size[0] / grid.cells[0];
  // Diffusion turns a rounding of the density into one of the velocity.
  const speed = Math.abs(drift) + ((jump * frequency) / 8 + diffusion / width) / mean;
  const walk = 2 * epsilon * Math.sqrt(steps);
  return {
    density: walk * mean,
    velocityX: walk * speed,
    velocityY: walk * speed,
    scalar: (walk * mean) / jump,
    // It answers within one step to a rounding of the velocity, and of the time at which the sources are taken.
    pressure: epsilon * ((8 * mean * speed * width) / lastStep + (steps * jump * frequency ** 2) / 16),
  };
}

export default defineCase({
  id: 'lowmach/mms-oscillating-density',
  title: 'Manufactured oscillating density',
  purpose:
    'A chequerboard of density drifts and oscillates in two dimensions. It tests every term of the low-Mach equations: in space, with strong viscosity, between walls on a stretched grid, and in time. Z is the mixture fraction, and the sources Q make the solution exact. The fields follow Shunn et al., with constants of this project, so the errors are not those of that paper.',
  equations: [
    ...lowMachEquations,
    String.raw`\rho = \frac{\rho_0+\rho_1}{2} - \frac{\rho_0-\rho_1}{2}\sin\xi\sin\eta\cos\pi\omega t, \qquad \xi = 2\pi(x-Ut), \qquad \eta = 2\pi(y-Ut)`,
    String.raw`\begin{pmatrix}u-U\\v-U\end{pmatrix} = \frac{(\rho_0-\rho_1)\,\omega\sin\pi\omega t}{8\rho}\begin{pmatrix}\cos\xi\sin\eta\\\sin\xi\cos\eta\end{pmatrix}, \qquad p = \tfrac12\rho(u-U)(v-U)`,
  ],
  sources: [literature.manufactured],
  parameters: {
    ...mixingParameters(standard),
    frequency: parameter.positive(standard.frequency, {
      description: 'half-periods in unit time',
      symbol: String.raw`\omega`,
      unit: '1/s',
    }),
    drift: parameter.real(standard.drift, {
      description: 'speed of the pattern along x and y',
      symbol: 'U',
      unit: 'm/s',
    }),
    endTime: parameter.positive(standard.endTime, { description: 'end time', symbol: 't', unit: 's' }),
    cells: parameter.count(standard.cells, 8, { description: 'cells along each axis of the finest grid', symbol: 'N' }),
    stretching: parameter.between(1, 1, 1000, { description: 'stretching of the grid', symbol: String.raw`\alpha` }),
    walls: parameter.flag(false, { description: 'free-slip walls around a quarter of the box' }),
    implicitViscosity: parameter.flag(false, { description: 'treat the viscosity implicitly' }),
    refine: parameter.choice('grid', ['grid', 'step'], { description: 'what the study refines' }),
  },
  variants: [
    { name: 'space', tier: 'quick' },
    { name: 'viscous', tier: 'quick', params: viscous },
    { name: 'time', tier: 'quick', params: { refine: 'step', cells: 16 } },
    { name: 'walls', tier: 'quick', params: walled },
    { name: 'implicit', tier: 'quick', params: { ...viscous, diffusion: 0.001, implicitViscosity: true, cells: 64 } },
    { name: 'fine', tier: 'standard', params: { cells: 128 } },
  ],
  float32:
    'orders and errors are judged as in float64, and the mass may drift by 8 roundings. The study stops before an error falls to about eight times the round-off of its run; an error that is smaller before the orders have set in is judged by that size.',
  obstacle({ refine, heavyDensity, lightDensity, frequency, endTime }, backend) {
    if (epsilonOf(backend) === Number.EPSILON) return undefined;
    if (refine === 'step') return 'in float32 the error of the time scheme is below round-off at any stable step';
    const contrast = Math.abs(heavyDensity - lightDensity) / (heavyDensity + lightDensity);
    return contrast * Math.min(1, frequency * endTime) < 0.01
      ? 'the density changes so little that in float32 round-off hides the errors: raise its contrast or endTime'
      : undefined;
  },
  validate(params) {
    requireUnlikeDensities(params);
    if (params.walls && params.drift !== 0) throw new InputError('with walls the pattern cannot drift; set drift=0');
  },
  memory: ({ cells }) => (4 * cells) ** 2 * flowBytesPerCell.variable,
  ...manufacturedParts(planOf),
  async run(context) {
    const { params, backend, check, plot } = context;
    const plan = await planOf(params);
    const { exact } = plan;
    if (params.refine === 'step') return studyTime(context, exact, plan.setUp(params.cells));
    const epsilon = epsilonOf(backend);
    const floors = epsilon > Number.EPSILON ? (run: Flow): Errors => floorsOf(params, epsilon, run) : undefined;
    const { flow, mass } = await studyManufactured(context, { ...plan, floors });
    check.small('drift of the mass', (await flow.totals()).mass / mass - 1, {
      tolerance: Math.max(1e-12, 8 * epsilon),
      metric: 'relative change over the run, finest grid',
      evidence: 'conservation',
      reason: 'the fluxes conserve mass to round-off',
    });
    await showDensityProfile(context, flow, exact, flow.grid.centres[1][flow.grid.cells[1] >> 3]);
    showPlane(plot, 'Density at the end time', await flow.read('density'), densityAxis);
  },
});

/** On one grid, the differences between runs with halved steps fall at the order of the time scheme. */
async function studyTime(
  { params, backend, check, plot, values }: Context & { params: Mixing & { endTime: number } },
  exact: Manufactured,
  planned: Setup,
): Promise<void> {
  const setup = { ...planned, pressureSolver: { tolerance: 1e-13 } };
  const stable = await (await startManufactured(backend, exact, params, setup)).stableStep();
  const counts = [1, 2, 4, 8].map((factor) => factor * Math.max(setup.steps, Math.ceil((2 * params.endTime) / stable)));
  const names: FieldName[] = ['density', 'velocityX'];
  const ends: Float64Array[][] = [];
  for (const count of counts) {
    const flow = await startManufactured(backend, exact, params, setup);
    await flow.advanceTo(params.endTime, { step: params.endTime / count });
    ends.push(await Promise.all(names.map(async (name) => (await flow.read(name)).values)));
  }
  const sizes = counts.slice(0, -1).map((count) => params.endTime / count);
  const studies = Object.fromEntries(
    names.map((name, field) => [
      name,
      { sizes, errors: sizes.map((_, run) => rootMeanSquare(difference(ends[run][field], ends[run + 1][field]))) },
    ]),
  );
  const order = setup.implicitViscosity ? 2 : 4;
  for (const [name, study] of Object.entries(studies)) {
    values({ [`${name}TimeOrder`]: observedOrder(study) });
    check.order(`order in time of ${name}`, study, {
      expected: order,
      atLeast: order - 0.2,
      metric: 'from the RMS differences between the three runs with the shortest steps',
      evidence: 'manufactured',
      reason: 'the order of the scheme; a stage with the wrong time or without its projection gives at most 2',
    });
  }
  plot.convergence(
    'Change on halving the step',
    { x: { label: 'time step', unit: 's' }, y: number('RMS difference, in the unit of each field') },
    order,
    studies,
  );
}
