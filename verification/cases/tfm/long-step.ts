import {
  type CorrectionSettings,
  createRandom,
  createTwoFluid,
  type GridOptions,
  type SolidsOptions,
  SolverError,
  type TwoFluid,
  type TwoFluidOptions,
} from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import { type Field, three, waves } from '../../oracles/frames.js';
import { convection, fluxOf, largestLoss, newtonsMethod, trace } from '../../oracles/granular-step.js';
import { usualEnds } from '../../oracles/kinetic-theory.js';
import { overAxes, type Place } from '../../oracles/staggered.js';
import { seedParameter } from '../flow/frames.js';
import { type Terms, termsOf, unevenGrid } from '../flow/terms.js';
import { solidsOf } from './shared.js';
import { readSolids } from './solids.js';

const grains = { diameter: 1e-6, particleDensity: 4, restitution: 0.8, radialDistribution: 'ma-ahmadi' } as const;
const { cells, size } = unevenGrid;
const count = cells[0] * cells[1] * cells[2];
const directions = [1, -1, 1] as const;
const causes = {
  'a residual above the tolerance': /correction of the solid fraction did not converge/,
  'an overdrawn cell': /a cell would lose/,
};
type Cause = keyof typeof causes;

interface Bench {
  readonly context: CaseContext<unknown>;
  readonly terms: Terms;
  readonly random: () => number;
}

/** The fluid is too light to matter, and the grains too fine for a viscosity. No step is taken again. */
function inVacuum(
  { context: { backend } }: Bench,
  solids: Omit<SolidsOptions, 'diameter' | 'density'>,
  flow: Partial<TwoFluidOptions['flow']> = {},
  correction: CorrectionSettings = {},
): Promise<TwoFluid> {
  return createTwoFluid({
    flow: {
      backend,
      grid: unevenGrid,
      fluid: { density: 1e-9, viscosity: 0 },
      initial: { velocity: solids.velocity },
      ...flow,
    },
    solids: { ...solidsOf(grains), temperature: 0, ...solids },
    drag: false,
    correction: { ...correction, mostHalvings: 0 },
  });
}

/** Takes a step, which the rules accept unless a cause is `expected`. */
async function checkVerdict(
  { context: { check } }: Bench,
  name: string,
  stepping: Promise<void>,
  reason: string,
  expected?: Cause,
): Promise<void> {
  const cause = await stepping.catch((error: unknown) => {
    const found = Object.entries(causes).find(([, text]) => error instanceof SolverError && text.test(error.message));
    if (!found) throw error;
    return found[0];
  });
  check.near(name, Number(expected ? cause === expected : cause !== undefined), {
    expected: Number(expected !== undefined),
    tolerance: 0,
    metric: `1 if the step is refused for ${expected ?? Object.keys(causes).join(' or ')}, and else 0`,
    evidence: 'exact',
    reason,
    diagnosis: cause ? `the step was refused for ${cause}` : 'the step was taken',
  });
}

/** Warm solids, from sparse to packed, stream uniformly, and their pressure evens them out. */
async function checkCorrection(bench: Bench): Promise<void> {
  const [crowding, agitation] = [waves(bench.random, size), waves(bench.random, size)];
  const contacts = { contactOnset: 0.1, contactPressure: 3 };
  const velocity = [1.1, -0.7, 0.5] as const;
  const solids = {
    ...{ ...contacts, velocity },
    fraction: (x: number, y: number, z: number) => 0.01 + 0.5 * Math.sin(1 + 1.5 * crowding(x, y, z)) ** 4,
    temperature: (x: number, y: number, z: number) => 0.03 + 0.02 * agitation(x, y, z),
  };
  const start = await inVacuum(bench, solids);
  const { grid, fraction, temperature } = await readSolids(start);
  // At the full limit, the pressure may speed the solids up so much that a cell is overdrawn.
  const step = 0.7 * (await start.flow.stableStep());
  const stream = { grid, fraction, temperature, velocity };
  const iterate = await newtonsMethod({ ...grains, ...usualEnds, ...contacts }, stream, step);
  let [expected, mostIterations] = [iterate(), 1];
  // No tolerance may exceed 0.1.
  for (; expected.residual > 0.09; mostIterations++) expected = iterate();
  const within = (factor: number): Promise<TwoFluid> =>
    inVacuum(bench, solids, {}, { tolerance: factor * expected.residual, mostIterations });
  const [loose, tight] = [await within(1.1), await within(0.9)];
  const reason = `The tolerance is 10 % to one side of the residual that Newton's method leaves after iteration ${mostIterations}, and no further one is allowed. The linear solve changes that residual far less.`;
  await checkVerdict(bench, 'residual just within the tolerance', loose.step(step), reason);
  const { velocity: reached } = (await readSolids(loose)).motion;
  bench.terms.roughly(
    "change of velocity by Newton's method",
    grid.onFaces((face, axis) => reached[axis](face) - velocity[axis]),
    grid.onFaces((face, axis) => expected.velocity(face, axis) - velocity[axis]),
  );
  const cause = 'a residual above the tolerance';
  await checkVerdict(bench, 'residual just beyond the tolerance', tight.step(step), reason, cause);
}

/** A force, for which the limit of stability makes no allowance, pushes cold solids from rest. One cell is empty. */
async function checkOverdraft(bench: Bench): Promise<void> {
  const force = three((axis) => directions[axis] * (3 - axis));
  const fractions = Array.from({ length: count }, (_, cell) => (cell === 0 ? 0 : 0.01 + 0.08 * bench.random()));
  const [short, long] = [
    await inVacuum(bench, { fraction: fractions, force }),
    await inVacuum(bench, { fraction: fractions, force }),
  ];
  const { grid, fraction } = await readSolids(short);
  const lossIn = (step: number): number => {
    const velocity = (face: Place, axis: number): number =>
      (step * force[axis]) / (grains.particleDensity * grid.onFace(fraction, face, axis));
    return largestLoss(grid, fraction, fluxOf(grid, fraction, velocity, step), step);
  };
  // The loss goes nearly as the square of the step.
  let emptying = 0.01;
  for (let loss = lossIn(emptying); Math.abs(loss - 1) > 1e-4; loss = lossIn(emptying)) emptying /= Math.sqrt(loss);
  const reason = 'The step is 0.1 % to one side of that in which the first cell loses just what it holds.';
  await checkVerdict(bench, 'cell nearly emptied', short.step(0.999 * emptying), reason);
  await checkVerdict(bench, 'cell just overdrawn', long.step(1.001 * emptying), reason, 'an overdrawn cell');
}

/** A cold sawtooth crosses the box obliquely. The faces before it fill, and those behind it empty. */
async function checkConvection(bench: Bench): Promise<void> {
  const nearlyEven: GridOptions = { cells, size, stretching: [1.2, 1.3, 1.25] };
  const velocity = three((axis): Field => {
    const shape = waves(bench.random, size);
    return (x, y, z) => ((directions[axis] * size[axis]) / cells[axis]) * (1 + 0.1 * shape(x, y, z));
  });
  const behindCrest = (place: Place): number =>
    overAxes((axis) => cells[axis] * (0.5 - directions[axis] * (place[axis] / size[axis] - 0.5)) - 0.5);
  const sawtooth: Field = (...place) => 0.05 / 4 ** behindCrest(place);
  const bed = await inVacuum(bench, { fraction: sawtooth, velocity }, { grid: nearlyEven });
  let now = await readSolids(bed);
  const { grid } = now;
  let flux = fluxOf(grid, now.fraction, (face, axis) => now.motion.velocity[axis](face), 0);
  for (const name of ['fill', 'have emptied']) {
    const [{ motion, fraction }, step] = [now, await bed.flow.stableStep()];
    const reason = 'At a Courant number of 1/2, a limited flux takes less than a cell holds.';
    await checkVerdict(bench, `longest stable step where faces ${name}`, bed.step(step), reason);
    const next = await readSolids(bed);
    const carrier = { flux, held: grid.stored((cell) => fraction(cell) + trace), step };
    bench.terms.roughly(
      `convection where faces ${name}`,
      grid.onFaces((face, axis) => {
        const held = grid.onFace(fraction, face, axis);
        return (next.motion.velocity[axis](face) * (1 + trace / held) - motion.velocity[axis](face)) / step;
      }),
      grid.onFaces((face, axis) => {
        const found = convection(motion, carrier, face, axis);
        return found.force / (grid.onFace(carrier.held, face, axis) * Math.max(1, found.entering, found.leaving));
      }),
    );
    flux = fluxOf(grid, fraction, (face, axis) => next.motion.velocity[axis](face), step);
    now = next;
  }
}

/** One cell, against a wall, is hotter than all others. */
async function checkLimit(bench: Bench): Promise<void> {
  const [gravity, hottest] = [[1, -3, 2] as const, 0.7];
  const temperature = Array.from({ length: count }, (_, cell) => (cell === count - cells[0] ? hottest : 0.1));
  const { flow } = await inVacuum(
    bench,
    { fraction: 0.2, temperature },
    { gravity, boundaries: { x: { type: 'wall' } } },
  );
  const narrowest = three((axis) => Math.min(...flow.grid.widths[axis]));
  const sound = Math.sqrt(2 * hottest * overAxes((axis) => narrowest[axis] ** -2));
  const fall = 2 * Math.sqrt(overAxes((axis) => Math.abs(gravity[axis]) / narrowest[axis]));
  bench.terms.toRoundOff('limit of stability at rest', [await flow.stableStep()], [1 / (sound + fall)]);
}

export default defineCase({
  id: 'tfm/long-step',
  title: 'A long step of the solids, against its definition',
  purpose:
    "This tests the parts of the scheme that a short step cannot show, for solids in a vacuum on cells that all differ. Newton's method for their fraction is repeated plainly, with slopes from differences, and must give the same velocity and stop at the same residual. A step must be refused just when it would overdraw a cell. Convection must be centred in time, and scaled down where a face trades more than it holds. The limit of stability must follow its rule.",
  equations: [
    String.raw`\phi' = \phi - \Delta t\,\nabla\cdot\mathbf F(\mathbf v'), \qquad \rho_p\phi\,\frac{\mathbf v' - \mathbf v}{\Delta t} = -\nabla p_s - \frac{\phi^2}{\phi^2 + 0.01^2}\,\nabla\left(K\,(\phi' - \phi) + p_c(\phi') - p_c(\phi)\right)`,
    String.raw`\phi\,\frac{\mathbf v' - \mathbf v}{\Delta t} = -\frac{\mathbf F\cdot\nabla\mathbf v}{\max(1, s_\text{in}, s_\text{out})}, \qquad \frac{1}{\Delta t_\text{max}} = \sqrt{2\theta_\text{max}\sum_a h_a^{-2}} + 2\sqrt{\sum_a |g_a|/h_a}`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const random = createRandom(context.params.seed);
    const bench: Bench = { context, terms: termsOf(context), random };
    await checkCorrection(bench);
    await checkOverdraft(bench);
    await checkConvection(bench);
    await checkLimit(bench);
    bench.terms.show();
    context.note(
      'The solids have the fraction φ, velocity v, volume flux F and granular temperature θ. Their pressure pₛ includes that of lasting contacts. A prime marks the end of the step. K is the slope in φ of the kinetic pressure in a sudden compression. The shares s are what enters and leaves the control volume of a face, over what it holds. Along each axis a, h is the width of the narrowest cell.',
    );
  },
});
