import {
  type Backend,
  createFlow,
  createRandom,
  type Flow,
  type FlowOptions,
  sampleFormula,
} from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import { type Field, three, waves } from '../../oracles/frames.js';
import { dynamicViscosity, Motion } from '../../oracles/motion.js';
import { mean } from '../../oracles/norms.js';
import {
  axes,
  limitedOnFace,
  moved,
  overAxes,
  type Place,
  type Staggered,
  type Values,
} from '../../oracles/staggered.js';
import { seedParameter } from './frames.js';
import { readMotion, shortStep, type Terms, termsOf, unevenGrid } from './terms.js';

const gravity = [3, -8, 5] as const;
const [viscosity, diffusion] = [0.02, 0.03];

type Start = Pick<FlowOptions, 'backend' | 'grid' | 'initial' | 'pressureSolver'>;

function randomStart(backend: Backend, random: () => number, speed = 1): Start {
  const rough = (): Field => {
    const smooth = waves(random, unevenGrid.size);
    return (x, y, z) => 0.7 * smooth(x, y, z) + 0.6 * (random() - 0.5);
  };
  const [ripple, parts] = [rough(), three(rough)];
  const velocity = three(
    (axis): Field =>
      (x, y, z) =>
        speed * parts[axis](x, y, z),
  );
  return {
    backend,
    grid: unevenGrid,
    initial: { velocity, scalar: (x, y, z) => 0.5 + 0.4 * ripple(x, y, z) },
    pressureSolver: { tolerance: 1e-13 },
  };
}

async function readState(flow: Flow): Promise<{ grid: Staggered; motion: Motion; density: Values; scalar: Values }> {
  const motion = await readMotion(flow);
  const { grid } = motion;
  const [density, scalar] = [await flow.read('density'), await flow.read('scalar')].map(({ values }) =>
    grid.field(values),
  );
  return { grid, motion, density, scalar };
}

/** Convection and buoyancy lie along the imaginary axis, diffusion along the real one; Runge-Kutta reaches 2.82 and 2.78. */
function stableStep({ grid, velocity }: Motion, density: Values, stiffest: number): number {
  const around = (cell: Place, axis: number): Place[] =>
    [cell, moved(cell, axis, 1)].flatMap((face) => [
      face,
      ...axes.flatMap((other) => (other === axis ? [] : [moved(face, other, -1), moved(face, other, 1)])),
    ]);
  const rates = grid.places.map((place) => {
    const convection = overAxes(
      (axis) =>
        Math.max(...around(place, axis).map((other) => Math.abs(velocity[axis](other)))) / grid.width(place, axis),
    );
    const layering = overAxes(
      (axis) =>
        Math.abs(density(moved(place, axis, 1)) - density(moved(place, axis, -1))) / (2 * grid.width(place, axis)),
    );
    const buoyancy = Math.sqrt((Math.hypot(...gravity) * layering) / density(place));
    const decay = (stiffest / density(place)) * overAxes((axis) => 4 / grid.width(place, axis) ** 2);
    return Math.hypot((convection + buoyancy) / 2.82, decay / 2.78);
  });
  return 1 / Math.max(...rates);
}

async function checkMeasures(start: Start, terms: Terms): Promise<void> {
  const fluid = { model: 'mixture', densities: [3, 1], viscosity, diffusion } as const;
  const flow = await createFlow({ ...start, fluid, dynamicSmagorinsky: true });
  const { grid, motion, density, scalar } = await readState(flow);
  const [eddies, totals] = [(await flow.readEddyViscosity()).values, await flow.totals()];
  terms.atOnce('eddy viscosity', eddies, grid.places.map(dynamicViscosity(motion, density)));
  const moment = (axis: number, power: number): number =>
    grid.sum(
      (face) => grid.onFace(density, face, axis) * motion.velocity[axis](face) ** power * grid.volume(face, axis),
    );
  const eddyField = grid.field(eddies);
  terms.atOnce('mass', [totals.mass], [grid.sum((cell) => density(cell) * grid.volume(cell))]);
  terms.atOnce(
    'momentum',
    totals.momentum,
    axes.map((axis) => moment(axis, 1)),
  );
  terms.atOnce('kinetic energy', [totals.kineticEnergy], [overAxes((axis) => moment(axis, 2) / 2)]);
  terms.atOnce('dissipation', [totals.dissipation], [motion.dissipation((cell) => viscosity + eddyField(cell))]);
  const expansion = grid.places.map((cell) => (1 - 1 / 3) * grid.diffusion(scalar, diffusion, cell));
  terms.atOnce('expansion of a mixture', (await flow.read('divergence')).values, expansion);
}

/** Only the worst cell shows, so many fields are tried. */
async function checkStableStep(next: () => Start, terms: Terms): Promise<void> {
  const ratios: number[] = [];
  for (let trial = 0; trial < 16; trial++) {
    const fluid = { model: 'mixture', densities: [3, 1], viscosity, diffusion: trial % 2 ? diffusion : 0 } as const;
    const grid = { ...unevenGrid, stretching: three(() => 1 + (trial % 4) / 2) };
    const flow = await createFlow({ ...next(), grid, fluid, gravity, pressureSolver: { tolerance: 0.01 } });
    const { motion, density } = await readState(flow);
    ratios.push(
      (await flow.stableStep()) / stableStep(motion, density, Math.max((4 / 3) * viscosity, fluid.diffusion)),
    );
  }
  terms.atOnce(
    'stable step',
    ratios,
    ratios.map(() => 1),
  );
}

/** For a quadratic f and a Z that is linear in each eighth of a cell, the means follow from two moments. */
async function checkAveraging(start: Start, terms: Terms): Promise<void> {
  const fluid = {
    model: 'state',
    density: '1 + 2 Z^2',
    viscosity,
    diffusion,
    evaluation: 'quadrature',
    points: 2,
  } as const;
  const flow = await createFlow({ ...start, fluid });
  const { grid, density, scalar } = await readState(flow);
  const meanProduct = (first: Values, second: Values, cell: Place): number =>
    mean(
      Array.from({ length: 8 }, (_, eighth) => {
        const change = (values: Values, axis: number): number =>
          grid.onFace(values, moved(cell, axis, (eighth >> axis) & 1), axis) - values(cell);
        const middle = (values: Values): number => values(cell) + overAxes((axis) => change(values, axis)) / 2;
        return middle(first) * middle(second) + overAxes((axis) => change(first, axis) * change(second, axis)) / 12;
      }),
    );
  terms.atOnce(
    'mean density of a cell',
    grid.places.map(density),
    grid.places.map((cell) => 1 + 2 * meanProduct(scalar, scalar, cell)),
  );
  const rate = grid.stored((cell) => grid.diffusion(scalar, diffusion, cell) / density(cell));
  const expansion = grid.places.map((cell) => (-4 * meanProduct(scalar, rate, cell)) / density(cell));
  const excess = mean(
    expansion,
    grid.places.map((cell) => grid.volume(cell)),
  );
  terms.byDifference(
    'expansion by the equation of state',
    (await flow.read('divergence')).values,
    expansion.map((value) => value - excess),
  );
}

async function checkRates(start: Start, terms: Terms, fluxes: 'central' | 'bounded'): Promise<void> {
  const fluid = { model: 'miscible', densities: [3, 1], viscosity, diffusivity: diffusion, fluxes } as const;
  const [referenceDensity, linearForcing, force] = [1.5, 2, [1, -2, 3] as const];
  const flow = await createFlow({
    ...start,
    fluid,
    gravity,
    referenceDensity,
    linearForcing,
    force,
    dynamicSmagorinsky: true,
  });
  const { grid, motion, density } = await readState(flow);
  const [eddies, { mass, momentum }] = [grid.field((await flow.readEddyViscosity()).values), await flow.totals()];
  await flow.step(shortStep);
  const [after, pressure] = [await readState(flow), grid.field((await flow.read('pressure')).values)];
  const massFlux = three((axis) =>
    grid.stored((face) => {
      const speed = motion.velocity[axis](face);
      return (
        speed *
        (fluxes === 'central' ? grid.onFace(density, face, axis) : limitedOnFace(grid, density, speed, face, axis))
      );
    }),
  );
  const gain = grid.stored((cell) => grid.diffusion(density, diffusion, cell));
  terms.byDifference(
    `continuity, ${fluxes} fluxes`,
    grid.places.map((cell) => (after.density(cell) - density(cell)) / shortStep),
    grid.places.map((cell) => gain(cell) - grid.divergence((face, axis) => massFlux[axis](face), cell)),
  );
  const computed = grid.onFaces((face, axis) => {
    const [before, later] = [{ density, motion }, after].map(
      (state) => grid.onFace(state.density, face, axis) * state.motion.velocity[axis](face),
    );
    return (later - before) / shortStep + grid.slopeOnFace(pressure, face, axis);
  });
  const expected = grid.onFaces((face, axis) => {
    const [own, speed] = [grid.onFace(density, face, axis), motion.velocity[axis](face)];
    const drive =
      force[axis] + (own - referenceDensity) * gravity[axis] + linearForcing * own * (speed - momentum[axis] / mass);
    return (
      drive +
      grid.onFace(gain, face, axis) * speed +
      motion.forceOn((cell) => viscosity + eddies(cell), massFlux, face, axis)
    );
  });
  terms.byDifference(`momentum, ${fluxes} fluxes`, computed, expected);
}

/** So slow a flow is linear and needs no pressure, and the first iteration already solves the midpoint rule. */
async function checkImplicit({ initial, ...start }: Start, terms: Terms): Promise<void> {
  const [fluid, step] = [{ density: 1.7, viscosity: 0.3 }, 1];
  const flow = await createFlow({ ...start, fluid, initial: { velocity: initial?.velocity }, implicitViscosity: true });
  const before = await readMotion(flow);
  await flow.step(step);
  const [after, { grid }] = [await readMotion(flow), before];
  const middle = new Motion(
    grid,
    three((axis) => (face) => (before.velocity[axis](face) + after.velocity[axis](face)) / 2),
  );
  terms.byDifference(
    'a long step with implicit viscosity',
    grid.onFaces((face, axis) => (fluid.density * (after.velocity[axis](face) - before.velocity[axis](face))) / step),
    grid.onFaces((face, axis) =>
      middle.forceOn(
        () => fluid.viscosity,
        three(() => () => 0),
        face,
        axis,
      ),
    ),
  );
}

export default defineCase({
  id: 'flow/term-by-term',
  title: 'Every term of the flow, against its definition',
  purpose:
    'Rough random fields fill a periodic box whose cells all differ, so that no term vanishes and none equals another. What the solver reports, and the rates at which one very short step changes them, are compared with the discrete equations, evaluated plainly from their definitions. This shows that the solver does what its manual says; that those equations converge is shown by the manufactured solutions.',
  equations: [
    String.raw`\partial_t\rho + \nabla\cdot\mathbf m = D\nabla^2\rho, \qquad \partial_t(\rho\mathbf u) + \nabla p = \nabla\cdot(\tau - \mathbf m\mathbf u) + (\rho - \rho_0)\,\mathbf g + A\rho\,(\mathbf u - \bar{\mathbf u}) + \mathbf f + \mathbf u\,D\nabla^2\rho`,
    String.raw`\mu_t = \rho\,|S|\,\frac{\widehat{L:M}}{\widehat{M:M}}, \qquad M = 2\,\widehat{\rho|S|S} - 8\,\hat\rho\,|\tilde S|\tilde S`,
    String.raw`\Delta t^{-2} = \max\;\left(\frac{\sum |u_a|/h_a + N}{2.82}\right)^2 + \left(\frac{4\nu\sum h_a^{-2}}{2.78}\right)^2`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context: CaseContext<{ seed: number }>) {
    const [random, terms] = [createRandom(context.params.seed), termsOf(context)];
    const next = (speed?: number): Start => randomStart(context.backend, random, speed);
    await checkMeasures(next(), terms);
    await checkStableStep(next, terms);
    await checkAveraging(next(), terms);
    for (const fluxes of ['central', 'bounded'] as const) await checkRates(next(), terms, fluxes);
    await checkImplicit(next(1e-10), terms);
    // From the tables of the error function, which is the one function of formulas that the solver sums itself.
    const tabled = [
      [-1, -0.8427007929497149],
      [0.5, 0.5204998778130465],
      [2, 0.9953222650189527],
      [7, 1],
    ];
    terms.toRoundOff(
      'erf in a formula',
      await sampleFormula(
        context.backend,
        'erf(x)',
        tabled.map(([x]) => ({ x })),
      ),
      tabled.map(([, value]) => value),
    );
    terms.show();
  },
});
