import { createRandom, createSuspension, type Grid, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { three } from '../../oracles/frames.js';
import { sum } from '../../oracles/norms.js';
import { axes, Staggered } from '../../oracles/staggered.js';
import { gaussian, sharesAlong } from '../../oracles/transfer-shares.js';
import { seedParameter } from '../flow/frames.js';
import { shortStep, termsOf, unevenGrid } from '../flow/terms.js';
import { fluid, gravity, volumeOf } from './spheres.js';

const [stream, addedMass] = [[0.4, -0.2, 0.3] as const, 0.5];

/** Of the third degree along each axis, as formulas and as a function. */
const cubicFormulas = ['x^3 + y^3 z', 'y^3 - x z^3', 'z^3 + x^3 y^2'] as const;
const cubicAt = ([x, y, z]: Triple): Triple => [x ** 3 + y ** 3 * z, y ** 3 - x * z ** 3, z ** 3 + x ** 3 * y ** 2];

/** So wide that it is mirrored in both sides, again and again. */
const deviation = 0.5;

/** The share of a particle per length, in each cell along an axis. */
function mirroredBell(grid: Grid, axis: number, place: number): number[] {
  const row = { centres: grid.centres[axis], widths: grid.widths[axis], periodic: false };
  return sharesAlong(row, gaussian(deviation), place, 8).map((share, cell) => share / row.widths[cell]);
}

export default defineCase({
  id: 'coupling/estimates',
  title: 'Estimators and wide kernels, against their definitions',
  purpose:
    'Unequal parcels lie at random places on unequal cells. Both estimators of the solid fraction and of the force are compared with their sums, evaluated plainly. The four-point kernel must interpolate a cubic exactly, right up to the sides, to every tracer that is not fixed, and its deposit must keep the moments of a cubic. A Gaussian must be that of its images in the sides. The first sum is the conventional estimate in cell c, and the second the improved one. Parcel p has n_p particles, each with the volume or force f_p, and gives the cell the share W. ν is the number density in its element e, the box between eight centres of cells.',
  equations: [
    String.raw`f_c = \sum_p \frac{W_{cp}\,n_p f_p}{V_c}, \qquad f_c = \frac{\sum_p W_{cp}\,\nu_{e(p)}\,f_p}{\sum_p W_{cp}}, \quad \nu_e = \sum_{q \in e} \frac{n_q}{V_e}`,
  ],
  sources: [
    'Garg, Narayanan and Subramaniam (2009), A numerically convergent Lagrangian-Eulerian simulation method for dispersed two-phase flows, section 4',
  ],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [random, terms, { size }] = [createRandom(params.seed), termsOf(context), unevenGrid];
    const parcels = Array.from({ length: 200 }, (_, index) => ({
      position: three((axis) => size[axis] * random()),
      velocity: three(() => (index % 7 === 0 ? 0 : random() - 0.5)),
      ...{ radius: 0.02 + 0.02 * random(), mass: 1e-3 * (1 + random()), weight: 1 + random(), fixed: index % 7 === 0 },
    }));
    const suspension = await createSuspension({
      ...{ flow: { backend, grid: unevenGrid, fluid, gravity }, particles: parcels, coupling: 'one-way' },
      ...{ prescribed: { velocity: stream }, forces: { drag: 'stokes', addedMass } },
    });
    await suspension.step(1e-4 * shortStep);
    const { widths, centres } = suspension.flow.grid;
    const grid = new Staggered(widths);
    type Parcel = (typeof parcels)[0];
    const forceOn = (parcel: Parcel, axis: number): number => {
      const displaced = fluid.density * volumeOf(parcel);
      const steady =
        6 * Math.PI * fluid.viscosity * parcel.radius * (stream[axis] - parcel.velocity[axis]) -
        displaced * gravity[axis];
      const acceleration = parcel.fixed
        ? 0
        : (steady + parcel.mass * gravity[axis]) / (parcel.mass + addedMass * displaced);
      return steady - addedMass * displaced * acceleration;
    };
    // An element lies between eight centres, around a corner of the cells.
    const elementOf = ({ position }: Parcel): Triple =>
      three((axis) => centres[axis].filter((centre) => centre <= position[axis]).length % centres[axis].length);
    const crowding = new Map<string, number>();
    for (const parcel of parcels)
      crowding.set(
        `${elementOf(parcel)}`,
        (crowding.get(`${elementOf(parcel)}`) ?? 0) + parcel.weight / grid.volume(elementOf(parcel), 0, 1, 2),
      );
    const counted = grid.deposit(parcels, () => 1);
    for (const estimator of ['conventional', 'improved'] as const) {
      const estimate = (amount: (parcel: Parcel) => number): number[] => {
        if (estimator === 'conventional')
          return grid.places.map(grid.deposit(parcels, (parcel) => parcel.weight * amount(parcel)));
        const scaled = grid.deposit(
          parcels,
          (parcel) => (crowding.get(`${elementOf(parcel)}`) as number) * amount(parcel),
        );
        return grid.places.map((cell) => scaled(cell) / counted(cell) || 0);
      };
      const { solidFraction, force } = await suspension.estimate({ estimator });
      terms.atOnce(`solid fraction, ${estimator}`, solidFraction.values, estimate(volumeOf));
      terms.atOnce(
        `force, ${estimator}`,
        force.flatMap(({ values }) => [...values]),
        axes.flatMap((axis) => estimate((parcel) => forceOn(parcel, axis))),
      );
    }

    const open = { type: 'open' } as const;
    const traced = await createSuspension({
      flow: { backend, grid: { ...unevenGrid, cells: [7, 6, 5] }, fluid, boundaries: { x: open, y: open, z: open } },
      ...{
        particles: parcels,
        coupling: 'one-way',
        tracers: true,
        transfer: { kernel: 'four-point' },
        prescribed: { velocity: cubicFormulas },
      },
    });
    await traced.step(shortStep);
    const tracers = await traced.particles.read();
    terms.atOnce(
      'a cubic at the parcels',
      tracers.flatMap(({ velocity }) => velocity),
      tracers.flatMap(({ position, fixed }) => (fixed ? [0, 0, 0] : cubicAt(position))),
    );
    const bell = (await traced.estimate({ transfer: { kernel: 'gaussian', deviation } })).solidFraction;
    const shares = tracers.map(({ position }) => three((axis) => mirroredBell(traced.flow.grid, axis, position[axis])));
    terms.atOnce(
      'a wide Gaussian between sides',
      bell.values,
      new Staggered(traced.flow.grid.widths).places.map((cell) =>
        sum(
          tracers.map((parcel, index) =>
            axes.reduce(
              (product, axis) => product * shares[index][axis][cell[axis]],
              (parcel.weight ?? 1) * volumeOf(parcel),
            ),
          ),
        ),
      ),
    );
    // Next to a side the deposit is mirrored, which keeps the volume alone.
    const inner = traced.flow.grid.centres;
    await traced.particles.remove(
      tracers
        .filter(({ position }) =>
          axes.some((axis) => position[axis] < inner[axis][1] || position[axis] > (inner[axis].at(-2) as number)),
        )
        .map(({ identity }) => identity),
    );
    const [{ solidFraction }, left] = [await traced.estimate(), await traced.particles.read()];
    const volumes = solidFraction.volumes();
    terms.atOnce(
      'moments of the deposit',
      axes.map((axis) =>
        sum(
          solidFraction
            .map((...place) => cubicAt(place)[axis])
            .map((value, cell) => value * solidFraction.values[cell] * volumes[cell]),
        ),
      ),
      axes.map((axis) =>
        sum(left.map((parcel) => (parcel.weight ?? 1) * volumeOf(parcel) * cubicAt(parcel.position)[axis])),
      ),
    );
    terms.show();
  },
});
