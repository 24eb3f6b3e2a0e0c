import { type Backend, createRandom, createTwoFluid, type TwoFluid } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { publishedDrag } from '../../oracles/drag-laws.js';
import { type Three, three } from '../../oracles/frames.js';
import { trace } from '../../oracles/granular-step.js';
import { seedParameter, velocityNames } from '../flow/frames.js';
import { shortStep, type Terms, termsOf } from '../flow/terms.js';
import { readSolids } from './solids.js';

// All terms are of one size.
const fluid = { density: 1.7, viscosity: 0.01 };
const grains = { diameter: 0.3, density: 4, restitution: 0.8 };
const step = 0.4;
/** Per volume of the solids. */
const heating = 0.7;

async function stateOf(bed: TwoFluid) {
  const { motion, temperature, read } = await readSolids(bed);
  const ofFluid = await Promise.all(velocityNames.map((name) => bed.flow.read(name)));
  return {
    ofFluid: three((axis) => ofFluid[axis].values[0]),
    ofSolids: three((axis) => motion.velocity[axis]([0, 0, 0])),
    temperature: temperature([0, 0, 0]),
    cooling: (await read('collisionalDissipation'))([0, 0, 0]),
  };
}

/** One periodic cell, in which no system of equations links two places. */
async function checkCell(
  backend: Backend,
  terms: Terms,
  name: string,
  fraction: number,
  draw: (level?: number) => Three,
) {
  const [velocity, ofSolids, gravity, meanPressureGradient] = [draw(1), draw(-1), draw(), draw()];
  const bed = await createTwoFluid({
    flow: { backend, grid: { cells: [1, 1, 1], size: [1.3, 0.9, 0.6] }, fluid, gravity, initial: { velocity } },
    solids: { ...grains, fraction, temperature: 0.5, velocity: ofSolids, agitation: heating * fraction },
    drag: 'ergun',
    meanPressureGradient,
  });
  const now = await stateOf(bed);
  await bed.step(step);
  const [next, voidage] = [await stateOf(bed), 1 - fraction];
  const slip = voidage * Math.hypot(...three((axis) => now.ofFluid[axis] - now.ofSolids[axis]));
  const factor = publishedDrag('ergun', fraction, (fluid.density * grains.diameter * slip) / fluid.viscosity);
  /** β/φ. */
  const friction = (18 * fluid.viscosity * voidage * factor) / grains.diameter ** 2;
  const drag = three((axis) => friction * (next.ofFluid[axis] - next.ofSolids[axis]));
  const inertia = grains.density * (1 + trace / fraction);
  terms.atOnce(
    `momentum of the fluid ${name}`,
    three((axis) => (fluid.density * (next.ofFluid[axis] - now.ofFluid[axis])) / step),
    three((axis) => -meanPressureGradient[axis] - (fraction * drag[axis]) / voidage),
  );
  terms.atOnce(
    `momentum of the solids ${name}`,
    three((axis) => (inertia * next.ofSolids[axis] - grains.density * now.ofSolids[axis]) / step),
    three((axis) => (grains.density - fluid.density) * gravity[axis] - meanPressureGradient[axis] + drag[axis]),
  );
  terms.atOnce(
    `granular energy ${name}`,
    [(1.5 * (inertia * next.temperature - grains.density * now.temperature)) / step],
    [heating - (3 * friction + now.cooling / (fraction * now.temperature)) * next.temperature],
  );
}

/** Fluid streams through an empty column, between open ends of one pressure. */
async function checkIntake(backend: Backend, terms: Terms): Promise<void> {
  const [length, speeds] = [0.6, [0.8, -1.3]];
  const rates: number[] = [];
  for (const speed of speeds) {
    const { flow } = await createTwoFluid({
      flow: {
        backend,
        grid: { cells: [1, 1, 4], size: [1.3, 0.9, length], stretching: [1, 1, 2.5] },
        fluid,
        boundaries: { z: { type: 'open' } },
        initial: { velocity: [0, 0, speed] },
        pressureSolver: { tolerance: 1e-13 },
      },
      solids: { ...grains, fraction: 0, fixed: true },
      drag: 'ergun',
    });
    await flow.step(shortStep);
    rates.push(((await flow.read('velocityZ')).values[2] - speed) / shortStep);
  }
  terms.byDifference(
    'slowing of a stream that is drawn in',
    rates,
    speeds.map((speed) => (-speed * Math.abs(speed)) / (2 * length)),
  );
}

export default defineCase({
  id: 'tfm/uniform-step',
  title: 'One step of a uniform mixture',
  purpose:
    'Both phases start with random velocities, under gravity, a mean gradient of pressure and an agitation q. One long step, whose end a prime marks, must meet their balances with the drag and the losses of its end, by the coefficients of its start. That holds too where the solids are so few that the trace τ = 1e-12, which is added to their inertia, counts. Then a stream of speed U between open ends, L apart, must slow down by the pressure that it takes to draw fluid in from rest. Solids without any temperature must keep the least one, 1e-14 m²/s². The fluid has the fraction ε and velocity u; the solids have φ, v, the temperature θ and the dissipation γ; β is the drag coefficient.',
  equations: [
    String.raw`\rho\,\varepsilon\,\frac{\mathbf u' - \mathbf u}{\Delta t} = -\varepsilon\nabla p - \beta\,(\mathbf u' - \mathbf v'), \qquad \rho_p\frac{(\phi + \tau)\,\mathbf v' - \phi\,\mathbf v}{\Delta t} = -\phi\nabla p + \phi\,(\rho_p - \rho)\,\mathbf g + \beta\,(\mathbf u' - \mathbf v')`,
    String.raw`\tfrac32\rho_p\frac{(\phi + \tau)\,\theta' - \phi\,\theta}{\Delta t} = q - \left(3\beta + \frac\gamma\theta\right)\theta', \qquad L\,\frac{dU}{dt} = -\frac{U\,|U|}{2}`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const draw = (level = 0): Three => three(() => level + 2 * random() - 1);
    await checkCell(backend, terms, 'in a dense mixture', 0.3, draw);
    await checkCell(backend, terms, 'in a trace of solids', 3 * trace, draw);
    await checkIntake(backend, terms);
    const cold = await createTwoFluid({
      flow: { backend, grid: { cells: [1, 1, 1], size: [1, 1, 1] }, fluid },
      solids: { ...grains, fraction: 0.3, temperature: 0 },
      drag: 'ergun',
    });
    await cold.step(step);
    terms.toRoundOff('least granular temperature', [(await stateOf(cold)).temperature], [1e-14]);
    terms.show();
  },
});
