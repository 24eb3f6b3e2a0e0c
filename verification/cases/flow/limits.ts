import { type Backend, type Boundary, createFlow, createRandom, type Flow } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Verdicts } from '../../harness/judging.js';
import { three } from '../../oracles/frames.js';
import type { Motion } from '../../oracles/motion.js';
import { sum } from '../../oracles/norms.js';
import { axes, moved, overAxes, type Place, type Values } from '../../oracles/staggered.js';
import { seedParameter } from './frames.js';
import { diffusion, gravity, readState, roughStart, type Start, viscosity } from './rough.js';
import { integral } from './shared.js';
import { type Terms, termsOf, unevenGrid } from './terms.js';

const liquids = { model: 'miscible', densities: [3, 1], viscosity, diffusivity: 0 } as const;
const mixture = { model: 'mixture', densities: [3, 1], viscosity, diffusion } as const;
const verdictGrounds = { tolerance: 0, metric: 'Wrong verdicts', evidence: 'exact' } as const;

/** The match of the message with which the solver refuses for this cause, if it does. Any other error is thrown. */
async function refusal(attempt: Promise<unknown>, cause: RegExp): Promise<RegExpExecArray | undefined> {
  try {
    await attempt;
    return undefined;
  } catch (error) {
    const match = cause.exec((error as Error).message);
    if (!match) throw error;
    return match;
  }
}

/** At Z = 1.5 the density of these liquids passes through zero. */
async function checkInitialDensity(backend: Backend, { check }: Verdicts): Promise<void> {
  const [grid, count] = [{ cells: [3, 2, 2], size: unevenGrid.size } as const, 12];
  const isRefused = async (cell: number, value: number): Promise<boolean> => {
    const scalar = Array.from({ length: count }, (_, index) => (index === cell ? value : 0.5));
    const attempt = createFlow({ backend, grid, fluid: liquids, initial: { scalar } });
    return (await refusal(attempt, /density that is not positive/)) !== undefined;
  };
  let wrong = Number(await isRefused(0, 1.49));
  for (let cell = 0; cell < count; cell++) wrong += Number(!(await isRefused(cell, 1.51)));
  check.small('a negative initial density', wrong, {
    ...verdictGrounds,
    reason: 'One negative cell is refused wherever it lies, and a density just above zero is not.',
  });
}

/** The first stage takes half a step with the initial rate. */
async function checkLongStep(start: Start, { check }: Verdicts): Promise<void> {
  const flow = await createFlow({ ...start, fluid: liquids });
  const { grid, motion, density } = await readState(flow);
  const loss: Values = (cell) =>
    grid.divergence((face, axis) => motion.velocity[axis](face) * grid.onFace(density, face, axis), cell);
  const step = 4 / Math.max(...grid.places.map((cell) => loss(cell) / density(cell)));
  check.near('a step that empties a cell', Number((await refusal(flow.step(step), /density fell to (\S+);/))?.[1]), {
    expected: Math.min(...grid.places.map((cell) => density(cell) - (step / 2) * loss(cell))),
    relative: 5e-3,
    metric: 'The lowest density, as the error states it',
    evidence: 'exact',
    reason: 'The message has three digits.',
  });
}

/** Fluid enters at U and leaves at 1. The imbalance (U − 1) A is half of (U + 1) A + ∫|∇·u| at U = 3 + ∫|∇·u| / A. */
async function checkImbalance(start: Start, random: () => number, { check }: Verdicts): Promise<void> {
  const { size, cells } = unevenGrid;
  const scalar = Array.from({ length: cells[0] * cells[1] * cells[2] }, random);
  let wrong = 0;
  for (const axis of axes) {
    const stream = (speed: number): Boundary => ({
      type: 'inflow',
      velocity: three((other) => (other === axis ? speed : 0)),
    });
    const create = (ends: [Boundary, Boundary], tolerance: number): Promise<Flow> =>
      createFlow({
        ...start,
        fluid: mixture,
        boundaries: { ['xyz'[axis]]: ends },
        initial: { ...start.initial, scalar },
        pressureSolver: { tolerance },
      });
    // With an outlet nothing is dropped, so the divergence is the mixture's own expansion.
    const expansion = await (await create([stream(0), { type: 'open' }], 1e-10)).read('divergence');
    const limit = 3 + (integral(expansion, expansion.values.map(Math.abs)) * size[axis]) / sum(expansion.volumes());
    for (const margin of [-1e-6, 1e-6]) {
      const refused = await refusal(create([stream(limit + margin), stream(1)], 0.1), /cannot leave/);
      wrong += Number((refused !== undefined) !== margin > 0);
    }
  }
  check.small('volume that cannot leave', wrong, {
    ...verdictGrounds,
    reason: 'Along each axis, an inflow 1e-6 m/s above the limit is refused, and one as much below it is not.',
  });
}

/** Convection and buoyancy lie along the imaginary axis, diffusion along the real one; Runge-Kutta reaches 2.82 and 2.78. */
function stableStep({ grid, velocity }: Motion, density: Values, stiffest: number): number {
  const around = (cell: Place, axis: number): Place[] =>
    [cell, moved(cell, axis, 1)].flatMap((face) => [
      face,
      ...axes.flatMap((other) => (other === axis ? [] : [moved(face, other, -1), moved(face, other, 1)])),
    ]);
  const rates = grid.places.map((cell) => {
    const convection = overAxes(
      (axis) => Math.max(...around(cell, axis).map((face) => Math.abs(velocity[axis](face)))) / grid.width(cell, axis),
    );
    const layering = overAxes(
      (axis) => Math.abs(density(moved(cell, axis, 1)) - density(moved(cell, axis, -1))) / (2 * grid.width(cell, axis)),
    );
    const buoyancy = Math.sqrt((Math.hypot(...gravity) * layering) / density(cell));
    const decay = (stiffest / density(cell)) * overAxes((axis) => 4 / grid.width(cell, axis) ** 2);
    return Math.hypot((convection + buoyancy) / 2.82, decay / 2.78);
  });
  return 1 / Math.max(...rates);
}

/** Only the worst cell shows, so many fields are tried. */
async function checkStableStep(next: () => Start, terms: Terms): Promise<void> {
  const [computed, expected]: number[][] = [[], []];
  for (let trial = 0; trial < 16; trial++) {
    const fluid = { ...mixture, diffusion: trial % 2 ? diffusion : 0 };
    const grid = { ...unevenGrid, stretching: three(() => 1 + (trial % 4) / 2) };
    const flow = await createFlow({ ...next(), grid, fluid, gravity, pressureSolver: { tolerance: 0.01 } });
    const { motion, density } = await readState(flow);
    computed.push(await flow.stableStep());
    expected.push(stableStep(motion, density, Math.max((4 / 3) * viscosity, fluid.diffusion)));
  }
  terms.atOnce(
    'stable step',
    computed.map((step, trial) => step / expected[trial]),
    expected.map(() => 1),
  );
}

export default defineCase({
  id: 'flow/limits',
  title: 'The stable step, and what a flow refuses',
  purpose:
    'A flow that is well resolved never meets the limits that protect one that is not. Here rough random flows are put at them: a density that is negative from the start, or becomes so in too long a step, and more inflow than a box without an outlet can take. Last, the stable step is compared with the rule of the manual, in which h is the width of a cell along axis a, N a frequency of buoyancy, and ν the larger of 4/3 the kinematic viscosity and the diffusivity.',
  equations: [
    String.raw`\text{refused if } \left|\oint \mathbf u\cdot\mathbf n\,\mathrm dA - \int \nabla\cdot\mathbf u\,\mathrm dV\right| > \tfrac12\left(\oint |\mathbf u\cdot\mathbf n|\,\mathrm dA + \int |\nabla\cdot\mathbf u|\,\mathrm dV\right)`,
    String.raw`\Delta t^{-2} = \max_\text{cells}\left[\left(\frac{\sum |u_a|/h_a + N}{2.82}\right)^2 + \left(\frac{4\nu\sum h_a^{-2}}{2.78}\right)^2\right], \qquad N^2 = \frac{|\mathbf g|}{\rho}\sum|\partial_a\rho|`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const [random, terms] = [createRandom(context.params.seed), termsOf(context)];
    const next = (): Start => roughStart(context.backend, random);
    await checkInitialDensity(context.backend, context);
    await checkLongStep(next(), context);
    await checkImbalance(next(), random, context);
    await checkStableStep(next, terms);
    terms.show();
  },
});
