import { type ChargeOptions, Charges, createRandom, Particles, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { ewaldSum, type PointCharge } from '../../oracles/ewald.js';
import { three } from '../../oracles/frames.js';
import { gap, seedParameter } from '../flow/frames.js';

const size = [5.3, 4.1, 3.2] as const;
const corner = [-1.7, 6.2, 0.9] as const;
const externalField = [0.3, -0.5, 0.2] as const;
const count = 150;

/** Of the nearest image of each other charge. */
function nearestSum(charges: readonly PointCharge[]): { force: number[]; potential: number }[] {
  return charges.map((own) => {
    const felt = { force: [0, 0, 0], potential: 0 };
    for (const other of charges.filter((item) => item !== own)) {
      const offset = size.map(
        (length, axis) => ((own.position[axis] - other.position[axis] + 1.5 * length) % length) - length / 2,
      );
      const distance = Math.hypot(...offset);
      felt.potential += other.charge / distance;
      for (const axis of [0, 1, 2]) felt.force[axis] += (own.charge * other.charge * offset[axis]) / distance ** 3;
    }
    return felt;
  });
}

export default defineCase({
  id: 'charge/uneven-box',
  title: 'Unequal charges in a box that is no cube',
  purpose:
    'The sides of the box all differ, as do the counts of cells and of bins along them, its corner is not the origin, and the charges are unequal and leave a net charge. So no mistake of one axis for another can hide. The direct sum, Ewald’s sum and P3M each give the force and the potential at each charge. Units are such that 1/(4π ε) = 1.',
  equations: [
    String.raw`\mathbf F_i = q_i\,(\mathbf E_0 - \nabla\phi_i), \qquad \phi_i = \sum_{j,\mathbf m}{}' \frac{q_j}{|\mathbf x_i - \mathbf x_j + \mathbf m L|}`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run({ params, backend, check, plot, values }) {
    const random = createRandom(params.seed);
    // On a shaken lattice no pair is so close that its force dwarfs all others.
    const charges = Array.from({ length: count }, (_, index) => ({
      position: three(
        (axis) =>
          corner[axis] +
          (size[axis] *
            ([index % 6, Math.floor(index / 6) % 5, Math.floor(index / 30)][axis] +
              0.8 * random() +
              0.1 * (index % 3))) /
            [6, 5, 5][axis],
      ),
      charge: 2 * random() - 0.9,
    }));
    const [x, y, z] = three((axis) => ({ periodic: [corner[axis], corner[axis] + size[axis]] as const }));
    const targets = [...charges.keys()].filter((index) => index % 7 === 0);
    const [periodic, nearest] = [
      ewaldSum(charges, size, targets),
      nearestSum(charges).filter((_, index) => targets.includes(index)),
    ];
    const methods: [string, ChargeOptions, number][] = [
      ['direct', { method: 'direct' }, 1e-12],
      ['Ewald, with a short cut-off', { method: 'ewald', accuracy: 1e-11, cutOff: 1.9 }, 1e-9],
      ['Ewald, with a cut-off beyond the box', { method: 'ewald', accuracy: 1e-11, cutOff: 5 }, 1e-9],
      ['P3M', { method: 'p3m', accuracy: 1e-7, cutOff: 1.9 }, 1e-5],
    ];
    const rows: (string | number)[][] = [];
    for (const [name, options, tolerance] of methods) {
      const spheres = charges.map(({ position, charge }) => ({
        position: position as Triple,
        charge,
        radius: 1e-9,
        mass: 1,
      }));
      const sum = new Charges(new Particles(backend, spheres, { box: { x, y, z } }), {
        permittivity: 1 / (4 * Math.PI),
        externalField,
        ...options,
      });
      const [forces, potentials, exact] = [
        await sum.readForces(),
        await sum.readPotentials(),
        options.method === 'direct' ? nearest : periodic,
      ];
      const errors = [
        gap(
          targets.flatMap((index) => forces[index]),
          targets.flatMap((index, place) =>
            externalField.map((field, axis) => exact[place].force[axis] + charges[index].charge * field),
          ),
        ),
        gap(
          targets.map((index) => potentials[index]),
          exact.map(({ potential }) => potential),
        ),
      ];
      check.small(name, Math.max(...errors), {
        tolerance,
        metric: 'Largest error of a force or a potential over the largest of them, at every seventh charge',
        evidence: 'exact',
        reason: options.accuracy
          ? 'A hundred times the RMS error that is asked for, since the worst place and the potential count too.'
          : 'Round-off.',
      });
      rows.push([name, ...errors]);
      if (options.method === 'p3m') values({ energy: await sum.readEnergy() });
    }
    plot.table('Relative errors', ['Method', 'Force', 'Potential'], rows);
  },
});
