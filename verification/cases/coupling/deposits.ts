import {
  type Backend,
  type Coupling,
  createRandom,
  createSuspension,
  type GridOptions,
  type Sphere,
  type Suspension,
  type TransferOptions,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { three } from '../../oracles/frames.js';
import { difference, sum } from '../../oracles/norms.js';
import { axes, Staggered } from '../../oracles/staggered.js';
import { gaussian, type Kernel, lagrange, sharesAlong, slicesAlong, spline } from '../../oracles/transfer-shares.js';
import { gap, seedParameter } from '../flow/frames.js';
import { shortStep, termsOf } from '../flow/terms.js';
import { fluid, volumeOf } from './spheres.js';

const origin = [-0.45, 0.7, 0.35] as const;
const deviation = 0.07;
/** So that the void fraction is 1 to many digits, however the spheres crowd. */
const dilution = 1e-9;

interface Box {
  readonly grid: GridOptions;
  readonly periodic: Triple<boolean>;
  readonly spheres: readonly (Sphere & { readonly velocity: Triple; readonly weight: number })[];
}

function boxesOf(random: () => number): Box[] {
  const stretched = { cells: [14, 5, 4], size: [1.4, 0.45, 0.38], stretching: [1.4, 1.5, 1.6], origin } as const;
  const boxes = [
    { grid: stretched, periodic: [true, false, false] },
    { grid: stretched, periodic: [false, true, true] },
    { grid: { cells: [12, 3, 1], size: [1.2, 0.33, 0.4], origin }, periodic: [false, false, true] },
  ] as const;
  return boxes.map((box) => ({
    ...box,
    spheres: Array.from({ length: 24 }, (_, index) => {
      // The first six rest on a side or a seam, and the next six are close to one.
      const shareAlong = (axis: number): number =>
        index < 12 && axis === index % 3 ? Math.abs((index % 2) - (index < 6 ? 0 : 0.1 * random())) : random();
      return {
        position: three((axis) => origin[axis] + box.grid.size[axis] * shareAlong(axis)),
        velocity: three(() => (index < 6 ? 0 : 2 * random() - 1)),
        ...{ radius: 0.03 + 0.15 * random(), mass: 1, weight: dilution * (1 + random()), species: index % 2 },
      };
    }),
  }));
}

/** The spheres grow, and have flown straight for this long. */
function place(backend: Backend, box: Box, transfer: TransferOptions, coupling: Coupling, time = 0) {
  const [x, y, z] = box.periodic.map((periodic) => (periodic ? 'periodic' : ({ type: 'open' } as const)));
  return createSuspension({
    flow: { backend, grid: box.grid, fluid, boundaries: { x, y, z }, pressureSolver: { tolerance: 1e-10 } },
    particles: box.spheres.map((sphere) => ({
      ...sphere,
      position: three((axis) => sphere.position[axis] + time * sphere.velocity[axis]),
      radius: sphere.radius * (1 + time * (1 + (sphere.species ?? 0))),
    })),
    ...{ coupling, transfer, implicitDrag: false, radius: 'R0 * (1 + t * (1 + species))' },
  });
}

/** The volume in each cell or, for exact overlaps, in each layer of cells: as deposited, and by definition. */
async function volumesOf(suspension: Suspension, { periodic, spheres }: Box, kernel?: Kernel): Promise<number[][]> {
  const { centres, widths } = suspension.flow.grid;
  const [grid, { values }] = [new Staggered(widths), await suspension.readSolidFraction()];
  const held = grid.places.map((cell, index) => values[index] * grid.volume(cell));
  const shares = spheres.map(({ position, radius }) =>
    three((axis) => {
      const row = { centres: centres[axis], widths: widths[axis], periodic: periodic[axis] };
      return kernel ? sharesAlong(row, kernel, position[axis], 3) : slicesAlong(row, radius, position[axis]);
    }),
  );
  const total = (share: (along: Triple<number[]>) => number): number =>
    sum(spheres.map((sphere, index) => sphere.weight * volumeOf(sphere) * share(shares[index])));
  if (kernel) return [held, grid.places.map(([i, j, k]) => total(([x, y, z]) => x[i] * y[j] * z[k]))];
  const layers = axes.flatMap((axis) => Array.from(widths[axis], (_, layer) => ({ axis, layer })));
  return [
    layers.map(({ axis, layer }) => sum(held.filter((_, index) => grid.places[index][axis] === layer))),
    layers.map(({ axis, layer }) => total((along) => along[axis][layer])),
  ];
}

/** The rows of cells that the particles are in, by their place in the store, after a step. */
async function storedRows(backend: Backend, random: () => number, grid: GridOptions): Promise<number[]> {
  const spheres = Array.from({ length: 1000 }, () => ({
    position: three((axis) => origin[axis] + grid.size[axis] * random()),
    ...{ radius: 1e-3, mass: 1 },
  }));
  const { flow, particles } = await createSuspension({
    ...{ flow: { backend, grid, fluid }, particles: spheres, coupling: 'one-way' },
    prescribed: { velocity: [0, 0, 0] },
  });
  await flow.step(shortStep);
  const { centres, widths, cells } = flow.grid;
  return Array.from(await backend.read(particles.identity), (identity) => {
    const [, row, plane] = spheres[identity].position.map((at, axis) =>
      centres[axis].findIndex((centre, cell) => at < centre + widths[axis][cell] / 2),
    );
    return row + cells[1] * plane;
  });
}

export default defineCase({
  id: 'coupling/deposits',
  title: 'Every kernel of transfer, cell by cell',
  purpose:
    'Unequal spheres, some wider than three cells, lie at random places, on sides and across seams, in three boxes away from the origin. Each kernel must give each cell the volume that its definition says; the exact overlap is compared by layers of cells. As the spheres move and grow, the fluid must leave each cell at the rate at which that deposit changes. Here φ is the solid fraction, W the share of a cell along one axis, and n_p the number of particles in parcel p.',
  equations: [
    String.raw`\phi_c V_c = \sum_p n_p V_p\,W_i(x_p)\,W_j(y_p)\,W_k(z_p), \qquad \nabla\cdot\mathbf u = \partial_t\phi \quad (\phi \to 0)`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend, check } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const boxes = boxesOf(random);
    const kernels: [TransferOptions, Kernel?][] = [
      [{ kernel: 'trilinear' }, lagrange(2)],
      [{ kernel: 'four-point' }, lagrange(4)],
      [{ kernel: 'filter', width: 0 }, spline],
      [{ kernel: 'gaussian', deviation }, gaussian(deviation)],
      [{ kernel: 'overlap' }],
    ];
    for (const [transfer, kernel] of kernels) {
      const pairs: number[][][] = [];
      for (const box of boxes) pairs.push(await volumesOf(await place(backend, box, transfer, 'two-way'), box, kernel));
      const [computed, expected] = [0, 1].map((side) => pairs.flatMap((pair) => pair[side]));
      if (transfer.kernel !== 'gaussian') terms.atOnce(`volumes, ${transfer.kernel}`, computed, expected);
      else
        check.small('volumes, gaussian', gap(computed, expected), {
          tolerance: Math.exp(-12.5),
          metric: 'Largest difference from the whole Gaussian, over the largest value',
          evidence: 'exact',
          reason: 'Its height at five deviations, beyond which it is cut.',
        });
    }
    for (const [transfer] of kernels.filter(([{ kernel }]) => kernel !== 'four-point')) {
      const [outflows, rates]: number[][] = [[], []];
      for (const box of boxes) {
        const fractionAt = async (time: number) =>
          (await (await place(backend, box, transfer, 'two-way', time)).readSolidFraction()).values;
        const change = difference(await fractionAt(shortStep), await fractionAt(-shortStep));
        rates.push(...change.map((value) => value / (2 * shortStep)));
        outflows.push(...(await (await place(backend, box, transfer, 'volumetric')).flow.read('divergence')).values);
      }
      terms.byDifference(`rates, ${transfer.kernel}`, outflows, rates);
    }
    const rows = await storedRows(backend, random, boxes[0].grid);
    check.small('order in the store', rows.filter((row, index) => row < rows[index - 1]).length, {
      tolerance: 0,
      metric: 'Of 1000 particles, those that are stored after one of a later row of cells',
      evidence: 'exact',
      reason: 'The first step sorts them, so that transfers pass through the grid in order.',
    });
    terms.show();
  },
});
