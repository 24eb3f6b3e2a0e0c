import {
  type Backend,
  createModel,
  createRandom,
  createSuspension,
  type Sphere,
  type Suspension,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { three } from '../../oracles/frames.js';
import { axes, moved, type Place, type Values } from '../../oracles/staggered.js';
import { seedParameter } from '../flow/frames.js';
import { readMotion, shortStep, type Terms, termsOf } from '../flow/terms.js';
import { stepSymbols, volumeOf } from './cloud.js';

const box = { cells: [5, 4, 3], size: [1.3, 0.9, 0.8], stretching: [1.5, 1.8, 1.3] } as const;
const fluid = { density: 1.7, viscosity: 2e-3 };
const gravity = [3, -8, 5] as const;
const [exponent, packingLimit] = [2, 0.8];

/** Viscosity would act within the first step. It is made so many times weaker, and Ergun's law is kept as it is. */
const thinning = 1e10;
const formula = `(150 * ${thinning} * phi + 1.75 * Re) / (18 * (1 - phi)^2)`;

async function start(backend: Backend, random: () => number, pressure: number, speed: number): Promise<Suspension> {
  const count = 300;
  const particles = Array.from({ length: count }, (): Sphere => {
    const radius = 0.003 + 0.003 * random();
    return {
      ...{
        position: three((axis) => box.size[axis] * random()),
        velocity: three(() => speed * (random() - 0.3)),
        radius,
        density: 3 + 5 * random(),
      },
      weight: ((0.5 + random()) * 0.2 * box.size[0] * box.size[1] * box.size[2]) / (count * volumeOf(radius)),
    };
  });
  return createSuspension({
    flow: {
      backend,
      grid: box,
      fluid: { ...fluid, viscosity: fluid.viscosity / thinning },
      gravity,
      pressureSolver: { tolerance: 1e-13 },
    },
    ...{
      particles,
      coupling: 'volumetric',
      forces: { drag: await createModel({ name: 'thinned', formula }) },
      particleStress: { pressure, exponent, packingLimit },
    },
  });
}

async function readState(suspension: Suspension) {
  const motion = await readMotion(suspension.flow);
  const { grid } = motion;
  const parcels = (await suspension.particles.read()).map((parcel) => ({
    ...parcel,
    weight: parcel.weight ?? 1,
    volume: volumeOf(parcel.radius),
  }));
  const pressure = grid.field((await suspension.flow.read('pressure')).values);
  const slope =
    (axis: number): Values =>
    (cell) =>
      (grid.slopeOnFace(pressure, cell, axis) + grid.slopeOnFace(pressure, moved(cell, axis, 1), axis)) / 2;
  return {
    ...{ grid, motion, parcels, pressure },
    fraction: grid.deposit(parcels, ({ weight, volume }) => weight * volume),
    velocities: three((axis) => grid.stored((cell) => motion.centred(cell, axis))),
    slopes: three((axis) => grid.stored(slope(axis))),
  };
}

type State = Awaited<ReturnType<typeof readState>>;

/** Each parcel's drag coefficient K, and its velocity v* + a u − b (P + G) after a step, by the backward Euler rule. */
function respond(
  { grid, parcels, fraction, velocities }: State,
  step: number,
  last?: readonly { drag: number; slip: number; crowding: number }[],
) {
  return parcels.map((parcel, index) => {
    const { position, velocity, radius, mass, volume } = parcel;
    const crowding = grid.interpolate(fraction, position);
    const present = Math.hypot(...axes.map((axis) => velocity[axis] - grid.interpolate(velocities[axis], position)));
    // After the first step, the solid fraction is extrapolated and the slip held back.
    const earlier = last?.[index] ?? { drag: 0, slip: 0, crowding };
    const solids = Math.max(0, 2 * crowding - earlier.crowding);
    const slip = present + ((0.5 * earlier.drag * step) / (mass + earlier.drag * step)) * (earlier.slip - present);
    const reynolds = (2 * radius * fluid.density * (1 - solids) * slip) / fluid.viscosity;
    const drag = (Math.PI * fluid.viscosity * radius * (150 * solids + 1.75 * reynolds)) / (3 * (1 - solids));
    const inertia = mass + drag * step;
    const free = three(
      (axis) => (mass * velocity[axis] + step * (mass - fluid.density * volume) * gravity[axis]) / inertia,
    );
    return {
      ...parcel,
      drag,
      slip,
      crowding,
      free,
      following: (drag * step) / inertia,
      yielding: (volume * step) / inertia,
    };
  });
}

/** Without any stress. All starts at rest, so that in the first step only the parcels and the pressure move it. */
async function checkDrag(suspension: Suspension, terms: Terms): Promise<void> {
  const step = 0.03;
  let [now, last]: [State, ReturnType<typeof respond> | undefined] = [await readState(suspension), undefined];
  for (const name of ['first', 'second', 'third']) {
    await suspension.step(step);
    const [next, { grid }]: State[] = [await readState(suspension), now];
    const parcels: ReturnType<typeof respond> = respond(now, step, last);
    terms.atOnce(
      `parcels in the ${name} step`,
      next.parcels.flatMap(({ velocity }) => velocity),
      parcels.flatMap(({ position, free, following, yielding }) =>
        axes.map(
          (axis) =>
            free[axis] +
            following * grid.interpolate(next.velocities[axis], position) -
            yielding * grid.interpolate(next.slopes[axis], position),
        ),
      ),
    );
    terms.atOnce(
      `forces in the ${name} step`,
      (await suspension.readForces()).flat(),
      next.parcels.flatMap(({ velocity, mass }, index) =>
        axes.map((axis) => mass * ((velocity[axis] - parcels[index].velocity[axis]) / step - gravity[axis])),
      ),
    );
    if (!last) checkFaces(now, next, parcels, step, terms);
    [now, last] = [next, parcels];
  }
}

/** On a face, the parcels beside it answer to that face's own velocity and gradient. */
function checkFaces(
  { grid, fraction }: State,
  { motion, pressure }: State,
  parcels: ReturnType<typeof respond>,
  step: number,
  terms: Terms,
): void {
  type Parcel = (typeof parcels)[0];
  const summed = (factor: (parcel: Parcel) => number): ((face: Place, axis: number) => number) => {
    const field = (part: (parcel: Parcel) => number): Values =>
      grid.deposit(parcels, (parcel) => parcel.weight * factor(parcel) * part(parcel));
    const [free, following, yielding] = [
      three((axis) => field((parcel) => parcel.free[axis])),
      field((parcel) => parcel.following),
      field((parcel) => parcel.yielding),
    ];
    return (face, axis) =>
      grid.onFace(free[axis], face, axis) +
      grid.onFace(following, face, axis) * motion.velocity[axis](face) -
      grid.onFace(yielding, face, axis) * grid.slopeOnFace(pressure, face, axis);
  };
  const [pull, flux, hold] = [
    summed(({ drag }) => drag),
    summed(({ volume }) => volume),
    grid.deposit(parcels, ({ weight, drag }) => weight * drag),
  ];
  const voidage = (face: Place, axis: number): number => 1 - grid.onFace(fraction, face, axis);
  terms.atOnce(
    'momentum of the fluid',
    grid.onFaces(
      (face, axis) =>
        voidage(face, axis) *
        ((fluid.density * motion.velocity[axis](face)) / step + grid.slopeOnFace(pressure, face, axis)),
    ),
    grid.onFaces((face, axis) => pull(face, axis) - grid.onFace(hold, face, axis) * motion.velocity[axis](face)),
  );
  terms.atOnce(
    'volume of the mixture',
    grid.places.map((cell) => grid.divergence((face, axis) => voidage(face, axis) * motion.velocity[axis](face), cell)),
    grid.places.map((cell) => -grid.divergence(flux, cell)),
  );
}

/** In a very short step the stress is that of the law. What the fluid does to a parcel is taken off its acceleration. */
async function checkStress(suspension: Suspension, pressure: number, terms: Terms): Promise<void> {
  const { grid, fraction, parcels } = await readState(suspension);
  await suspension.step(shortStep);
  const stress = grid.stored((cell) => (pressure * fraction(cell) ** exponent) / (packingLimit - fraction(cell)));
  terms.byDifference('stress', (await suspension.readParticleStress()).values, grid.places.map(stress));
  // A cell gives its parcels to its two faces in proportion to the solids beyond them.
  const thrusts = three((axis) => {
    const beyond = (cell: Place, side: number): number => fraction(moved(cell, axis, side)) + 0.02 * fraction(cell);
    const lower = grid.stored((cell) => beyond(cell, -1) / (beyond(cell, -1) + beyond(cell, 1)));
    const onFace = grid.stored((face) => {
      const given: Values = (cell) => 2 * fraction(cell) * (cell === face ? lower(cell) : 1 - lower(cell));
      return grid.slopeOnFace(stress, face, axis) / grid.onFace(given, face, axis);
    });
    return grid.stored((cell) => lower(cell) * onFace(cell) + (1 - lower(cell)) * onFace(moved(cell, axis, 1)));
  });
  const [after, forces] = [await suspension.particles.read(), await suspension.readForces()];
  terms.byDifference(
    'force of the stress',
    parcels.flatMap(({ velocity, mass, volume }, index) =>
      axes.map(
        (axis) =>
          (mass * ((after[index].velocity[axis] - velocity[axis]) / shortStep - gravity[axis]) - forces[index][axis]) /
          volume,
      ),
    ),
    parcels.flatMap(({ position }) => axes.map((axis) => -grid.interpolate(thrusts[axis], position))),
  );
}

export default defineCase({
  id: 'pic/term-by-term',
  title: 'Every term of the particle-in-cell step, against its definition',
  purpose: `Unequal parcels at random places move through a periodic box whose cells all differ. In steps about as long as their response time, parcels and fluid must obey the implicit equations of the method, evaluated plainly from their definitions. In one very short step, the stress must be that of its law, and reach the parcels as the method says. ${stepSymbols}`,
  equations: [
    String.raw`m\,\frac{\mathbf v' - \mathbf v}{\Delta t} = K\,(\mathbf u' - \mathbf v') + (m - \rho V)\,\mathbf g - V\left(\nabla p + \frac{\nabla\tau}{\phi}\right), \qquad \tau = \frac{P_s\,\phi^b}{\phi_\text{cp} - \phi}`,
    String.raw`\varepsilon\rho\,\frac{\mathbf u' - \mathbf u}{\Delta t} + \varepsilon\nabla p = \sum K\,(\mathbf v' - \mathbf u'), \qquad \nabla\cdot\left(\varepsilon\mathbf u' + \sum V\mathbf v'\right) = 0`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    await checkDrag(await start(backend, random, 0, 0), terms);
    await checkStress(await start(backend, random, 50, 1), 50, terms);
    terms.show();
  },
});
