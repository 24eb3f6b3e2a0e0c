import {
  type Backend,
  createRandom,
  createSuspension,
  dragLaw,
  type Flow,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { three } from '../../oracles/frames.js';
import { axes, Staggered, type Values } from '../../oracles/staggered.js';
import { seedParameter } from '../flow/frames.js';
import { readMotion, shortStep, type Terms, termsOf, unevenGrid } from '../flow/terms.js';
import { fluid, gravity, volumeOf } from './spheres.js';

const { size } = unevenGrid;
const [addedMass, step] = [0.5, 0.3];
/** The stress is weakened by this, and the drag is kept as it is. */
const thinning = 1e12;
const stillFluid = {
  grid: unevenGrid,
  fluid: { ...fluid, viscosity: fluid.viscosity / thinning },
  pressureSolver: { tolerance: 1e-13 },
};

/** The force per volume on each face that has set a fluid of this density moving, in one step from rest. */
async function forceOnFaces(flow: Flow, density: Values): Promise<number[]> {
  const { grid, velocity } = await readMotion(flow);
  const pressure = grid.field((await flow.read('pressure')).values);
  return grid.onFaces(
    (face, axis) =>
      (grid.onFace(density, face, axis) * velocity[axis](face)) / step + grid.slopeOnFace(pressure, face, axis),
  );
}

/** All is so slow that nothing leaves its place, and the step is linear. */
async function checkLending(backend: Backend, random: () => number, sampling: 'step' | 'sub-step', terms: Terms) {
  const slow = 1e-10;
  const pull = three((axis) => slow * gravity[axis]);
  const particles = Array.from({ length: 30 }, (_, index) => ({
    position: three((axis) => size[axis] * random()),
    velocity: three(() => (index % 5 === 0 ? 0 : slow * (2 * random() - 1))),
    ...{ radius: 0.01 + 0.01 * random(), mass: 5e-4 * (1 + random()), fixed: index % 5 === 0 },
  }));
  const suspension = await createSuspension({
    ...{ flow: { backend, ...stillFluid, gravity: pull }, particles, coupling: 'two-way', sampling },
    ...{ forces: { drag: dragLaw('stokes', { scale: thinning }), addedMass }, stepsPerResponse: 1 },
  });
  await suspension.step(step);
  const [motion, { steps }] = [await readMotion(suspension.flow), suspension.stepper];
  const { grid } = motion;
  const solids = grid.deposit(particles, volumeOf);
  const meanDecay = (exponent: number): number => (exponent > 0 ? (1 - Math.exp(-exponent)) / exponent : 1);
  const bodies = particles.map((sphere) => {
    const { position, velocity, radius, mass, fixed } = sphere;
    const [drag, displaced] = [6 * Math.PI * fluid.viscosity * radius, fluid.density * volumeOf(sphere)];
    const rate = fixed ? 0 : drag / (mass + addedMass * displaced);
    const [ofFluid, perSubStep] = [displaced / grid.interpolate(solids, position), (rate * step) / steps];
    const fluidRate = (fixed ? drag : rate * mass) / ofFluid;
    const time = step * (1 + perSubStep ** 2 / 10);
    const lent = ofFluid * (meanDecay(rate * time) / meanDecay((rate + fluidRate) * time) - 1);
    const lost = 1 - ((2 - perSubStep) / (2 + perSubStep)) ** steps;
    const inFrozenField = three((axis) => lost * (((mass - displaced) * pull[axis]) / drag - velocity[axis]));
    const kick = three((axis) => (lent * grid.interpolate((cell) => motion.centred(cell, axis), position)) / mass);
    return {
      ...{ position, lent },
      velocity: three((axis) => (fixed ? 0 : velocity[axis] + inFrozenField[axis] + kick[axis])),
      reaction: three((axis) => (fixed ? 0 : (mass - displaced) * pull[axis] - (mass * inFrozenField[axis]) / step)),
      force: three(
        (axis) => (mass * (inFrozenField[axis] + kick[axis])) / step - (fixed ? displaced : mass) * pull[axis],
      ),
    };
  });
  terms.byDifference(
    `velocities, sampled each ${sampling}`,
    (await suspension.particles.read()).flatMap(({ velocity }) => velocity),
    bodies.flatMap(({ velocity }) => velocity),
  );
  terms.byDifference(
    `forces, sampled each ${sampling}`,
    (await suspension.readForces()).flat(),
    bodies.flatMap(({ force }) => force),
  );
  terms.byDifference(
    `estimated force, sampled each ${sampling}`,
    (await suspension.estimate()).force.flatMap(({ values }) => [...values]),
    axes.flatMap((axis) => grid.places.map(grid.deposit(bodies, ({ force }) => force[axis]))),
  );
  const carried = grid.deposit(bodies, ({ lent }) => lent);
  const reaction = three((axis) => grid.deposit(bodies, (body) => body.reaction[axis]));
  terms.byDifference(
    `reaction, sampled each ${sampling}`,
    await forceOnFaces(suspension.flow, (cell) => fluid.density + carried(cell)),
    grid.onFaces((face, axis) => grid.onFace(reaction[axis], face, axis)),
  );
}

/** Fast parcels of so little weight that the fluid hardly moves. Many cross a seam. */
async function checkPath(backend: Backend, random: () => number, terms: Terms): Promise<void> {
  const particles = Array.from({ length: 30 }, () => ({
    position: three((axis) => size[axis] * random()),
    velocity: three(() => 2 * random() - 1),
    ...{ radius: 0.01, mass: 0.01, weight: 1e-9 * (1 + random()) },
  }));
  const suspension = await createSuspension({
    ...{ flow: { backend, ...stillFluid }, particles, coupling: 'two-way', implicitDrag: false },
    forces: { drag: dragLaw('stokes', { scale: thinning }) },
  });
  await suspension.step(step);
  const [grid, forces] = [new Staggered(suspension.flow.grid.widths), await suspension.readForces()];
  const halfway = (await suspension.particles.read()).map(({ position, velocity, weight = 1 }, index) => ({
    position: three((axis) => (position[axis] - (step / 2) * velocity[axis] + size[axis]) % size[axis]),
    reaction: forces[index].map((force) => -weight * force),
  }));
  const reaction = three((axis) => grid.deposit(halfway, (parcel) => parcel.reaction[axis]));
  terms.byDifference(
    'reaction at the middle of the path',
    await forceOnFaces(suspension.flow, () => fluid.density),
    grid.onFaces((face, axis) => grid.onFace(reaction[axis], face, axis)),
  );
}

/** A linear velocity, which the sides of one axis also give, and a pressure that is quadratic along it. */
async function checkSides(backend: Backend, random: () => number, terms: Terms): Promise<void> {
  const [cells, radius, mass] = [5, 0.05, 0.01];
  const [computed, expected]: number[][] = [[], []];
  for (const axis of axes) {
    const [name, width, slopes] = ['xyz'[axis], size[axis] / cells, three(() => 1 + random())];
    const velocity = three((other) => `${slopes[other]} * (1 + ${name})`);
    // In cells: where a particle is, and where the gradient is taken that it feels.
    const places = [
      [random() / 2, 1],
      [2.2, 2.2],
      [cells - random() / 2, cells - 1],
    ];
    const suspension = await createSuspension({
      flow: {
        ...{ backend, fluid, grid: { cells: [cells, cells, cells], size } },
        boundaries: { [name]: { type: 'inflow', velocity } },
      },
      particles: places.map(([at]) => ({
        position: three((other) => (other === axis ? at * width : size[other] * random())),
        ...{ radius, mass },
      })),
      ...{ coupling: 'one-way', forces: { drag: 'stokes' }, prescribed: { velocity, pressure: `30 ${name}^2` } },
    });
    await suspension.step(shortStep);
    computed.push(...(await suspension.particles.read()).flatMap((sphere) => sphere.velocity));
    const forceAt = ([at, felt]: number[]): Triple =>
      three(
        (other) =>
          6 * Math.PI * fluid.viscosity * radius * slopes[other] * (1 + at * width) -
          (other === axis ? volumeOf({ radius }) * 60 * felt * width : 0),
      );
    expected.push(...places.flatMap(forceAt).map((force) => (force * shortStep) / mass));
  }
  terms.byDifference('drag and pressure next to a side', computed, expected);
}

export default defineCase({
  id: 'coupling/one-step',
  title: 'One step of the exchange, particle by particle',
  purpose:
    'Unequal particles, some of them fixed, lie at random on unequal cells in a fluid at rest, and take one step of several response times. Each must lend the fluid the mass that the rule gives, and take its kick; each face must get its share of the reaction, without the buoyancy, from the middle of the path. Next to a side, a particle must feel the velocity given there, and a one-sided pressure gradient. A particle of mass m and volume V lends m′, feels the force F, and gives a cell the share W. M is the mass of fluid per particle around it, λ_p and λ_f are the rates at which drag slows the particle and that fluid, and δt is a sub-step of the step Δt.',
  equations: [
    String.raw`m' = M\left(\frac{E(\lambda_p T)}{E((\lambda_p + \lambda_f)\,T)} - 1\right), \quad E(x) = \frac{1 - e^{-x}}{x}, \quad T = \Delta t\left(1 + \frac{(\lambda_p\,\delta t)^2}{10}\right)`,
    String.raw`\Bigl(\rho + \sum_p \frac{W m'}{V_c}\Bigr)\frac{\Delta\mathbf u}{\Delta t} + \nabla p = -\sum_p \frac{W\,(\mathbf F + \rho V\mathbf g)}{V_c}, \qquad \Delta\mathbf v_\text{kick} = \frac{m'}{m}\,\Delta\mathbf u`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    await checkSides(backend, random, terms);
    await checkPath(backend, random, terms);
    for (const sampling of ['sub-step', 'step'] as const) await checkLending(backend, random, sampling, terms);
    terms.show();
  },
});
