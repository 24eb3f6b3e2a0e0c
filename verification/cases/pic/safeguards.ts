import {
  createFlow,
  createRandom,
  createSuspension,
  dragLaw,
  type GridOptions,
  type Sphere,
} from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import type { CellBox } from '../../oracles/cell-box.js';
import { type Three, three } from '../../oracles/frames.js';
import { fluidAt, locateParcels, type Parcel, spreadOnce } from '../../oracles/particle-in-cell.js';
import { gap, seedParameter } from '../flow/frames.js';
import { shortStep, type Terms, termsOf } from '../flow/terms.js';
import { boxOf, cloudOf, ifConverged, readState, thinning, unevenBox } from './cloud.js';

type Context = CaseContext<{ seed: number }>;
const [density, packingLimit] = [1.7, 0.55];

interface Crowd {
  readonly grid: GridOptions;
  readonly periodic: Three<boolean>;
  readonly draw: (random: () => number) => Sphere[];
}

/** A thin cloud, with clumps in two corners and in the middle. */
const scattered = (sign: number, periodic: Three<boolean>): Crowd => {
  const grid = unevenBox(sign);
  const { origin, size } = grid;
  const clumps = [
    [0.07, 0.09, 0.14, 0.0105],
    [0.84, 0.8, 0.7, 0.0105],
    [0.46, 0.3, 0.42, 0.02],
  ].map((clump) => ({
    ...{ count: 12, volume: clump[3], size: three(() => 0.12) },
    corner: three((axis) => origin[axis] + clump[axis] * size[axis]),
  }));
  const clouds = [{ count: 50, volume: 0.08, corner: origin, size }, ...clumps];
  return { grid, periodic, draw: (random) => clouds.flatMap((cloud) => cloudOf(random, cloud)) };
};

const crowds: Record<string, Crowd> = {
  'between walls': scattered(1, [false, false, false]),
  'between walls, elsewhere': scattered(-1, [false, false, false]),
  'in a periodic box': scattered(1, [true, true, true]),
  // It is so far above the limit that its parcels would go further than half a cell.
  'a clump in a column': {
    grid: { cells: [1, 1, 8], size: [1, 1, 8], stretching: [1, 1, 4] },
    periodic: [true, true, false],
    draw: (random) => cloudOf(random, { count: 20, volume: 1.1, corner: [0, 0, 2], size: [1, 1, 0.4] }),
  },
};

/** Draws until, by the oracle, one pass is clearly needed and clearly enough. Further ones would magnify its small errors. */
function drawOverfilled(box: CellBox, { draw }: Crowd, random: () => number): [Sphere[], Parcel[]] {
  const fullest = (parcels: Parcel[]): number => Math.max(...locateParcels(box, parcels).fraction) / packingLimit;
  const smallestCell = Math.min(...box.cells.map(({ volume }) => volume));
  for (;;) {
    const spheres = draw(random);
    const parcels = spheres.map((sphere) => ({ velocity: three(() => 0), mass: 1, fixed: false, ...sphere }));
    const { located } = locateParcels(box, parcels);
    if (fullest(parcels) < 1.15 || located.some(({ bulk }) => bulk > 0.99 * packingLimit * smallestCell)) continue;
    const spread = spreadOnce(box, parcels, packingLimit);
    if (fullest(spread) < 0.99) return [spheres, spread];
  }
}

async function checkGuard(name: string, crowd: Crowd, { backend, params, check }: Context): Promise<void> {
  const { grid, periodic } = crowd;
  const boundaries = Object.fromEntries(
    periodic.flatMap((wraps, axis) => (wraps ? [] : [['xyz'[axis], { type: 'wall' }]])),
  );
  const flow = { backend, grid, boundaries, fluid: { density, viscosity: 1e-3 } };
  const box = boxOf(await createFlow(flow), periodic);
  const [particles, expected] = drawOverfilled(box, crowd, createRandom(params.seed));
  const suspension = await ifConverged(
    createSuspension({ flow, particles, coupling: 'volumetric', particleStress: { pressure: 1, packingLimit } }),
  );
  const fullest = suspension && Math.max(...(await suspension.readSolidFraction()).values);
  check.atMost(`${name}: convergence`, fullest ?? Number.POSITIVE_INFINITY, {
    limit: packingLimit,
    metric: 'Largest solid fraction at the start; infinite if the guard gives up',
    evidence: 'exact',
    reason: 'No cell may reach the packing limit.',
  });
  if (!suspension) return;
  const shifts = (parcels: readonly Parcel[]): number[] =>
    parcels.flatMap(({ position }, index) =>
      position.map((place, axis) => {
        const [shift, length] = [place - particles[index].position[axis], grid.size[axis]];
        return periodic[axis] ? shift - length * Math.round(shift / length) : shift;
      }),
    );
  check.small(`${name}: displacements`, gap(shifts(await suspension.particles.read()), shifts(expected)), {
    tolerance: 0.005,
    metric: 'Largest difference from the definition, over the largest value',
    evidence: 'exact',
    reason:
      'The solve leaves up to 2.2e-4 of a solid fraction in each cell, and the fullest must lose over 0.16. A few such errors add up.',
  });
}

interface Race {
  readonly fraction: number;
  readonly viscosity: number;
  /** The axis along which the parcels are fastest. Without it, they rest in a stream and most are fixed. */
  readonly along?: number;
}

const races: Record<string, Race> = {
  ...Object.fromEntries(
    three((along) => [`parcels along ${'xyz'[along]}`, { fraction: 0.02, viscosity: 1e-3, along }]),
  ),
  waves: { fraction: 0.35, viscosity: 1e-2 },
  'waves among sluggish parcels': { fraction: 0.35, viscosity: 1e-4 },
};

/** After one very short step, in which the slip is found. The fluid's own limit is several times as long. */
async function checkStableStep(name: string, race: Race, { backend, params }: Context, terms: Terms): Promise<void> {
  const { fraction, viscosity, along } = race;
  const [random, grid, rests] = [createRandom(params.seed), unevenBox(1), along === undefined];
  const cloud = cloudOf(random, {
    ...{
      count: 150,
      corner: grid.origin,
      size: grid.size,
      volume: fraction * grid.size[0] * grid.size[1] * grid.size[2],
    },
    velocity: () => three((axis) => (rests ? 0 : (axis === along ? 2 : 0.5) * (random() - 0.5))),
  });
  const suspension = await createSuspension({
    flow: {
      ...{ backend, grid, fluid: { density, viscosity: viscosity / thinning } },
      initial: { velocity: [rests ? 1 : 0, 0, 0] },
    },
    particles: rests ? cloud.map((parcel) => ({ ...parcel, fixed: !parcel.fixed })) : cloud,
    coupling: 'volumetric',
    forces: { drag: dragLaw('stokes', { scale: thinning }) },
    particleStress: { pressure: 0, packingLimit: 0.9 },
  });
  const box = boxOf(suspension.flow, [true, true, true]);
  const { parcels, velocity } = await readState(suspension, box);
  await suspension.step(shortStep);
  const { located, fraction: solids } = locateParcels(box, parcels);
  const after = await suspension.particles.read();
  const thinnest = three((axis) => Math.min(...suspension.flow.grid.widths[axis]));
  const rates = located.flatMap(({ site, radius, mass, fixed, velocity: own }, index) => {
    const crowding = box.interpolate(solids, site);
    const slip = Math.hypot(...fluidAt(velocity, site).map((fluid, axis) => fluid - own[axis]));
    const wave = (4.65 * crowding * slip) / Math.min(...thinnest);
    const response = fixed ? 0 : (6 * Math.PI * viscosity * radius * (1 - crowding)) / mass;
    const crossing = three((axis) => Math.abs(after[index].velocity[axis]) / thinnest[axis]);
    return [...crossing, Math.min(wave, Math.sqrt(wave * response))];
  });
  terms.atOnce(`stable step for ${name}`, [await suspension.flow.stableStep()], [0.5 / Math.max(...rates)]);
}

export default defineCase({
  id: 'pic/safeguards',
  title: 'The guard of the packing limit and the stable step, against their rules',
  purpose:
    'A run that ends well shows neither how far the guard moved its parcels nor whether its steps were as long as they may be. So parcels start above the limit, in boxes whose cells all differ, and must be moved apart by the least potential that makes room. Then the stable step must be that of the fastest parcel along each axis, and that of kinematic waves. The potential ψ displaces the parcels by δ; c is the fraction of free parcels, and the ceiling φc is 0.996 of the limit. A parcel has the mass m, drag coefficient K and velocity v, in fluid of velocity u, and waves cross w cells in unit time.',
  equations: [
    String.raw`\phi + \max(0, \phi - \phi_c) + \nabla\cdot(c\,\nabla\psi) \le \phi_c, \qquad \psi \ge 0, \qquad \boldsymbol\delta = -\nabla\psi`,
    String.raw`\frac{1}{2\,\Delta t} = \max\left(\frac{|v_i|}{\Delta x_i},\ \min\left(w, \sqrt{w K / m}\right)\right), \qquad w = \frac{4.65\,\phi\,|\mathbf u - \mathbf v|}{\Delta x}`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const terms = termsOf(context);
    for (const [name, crowd] of Object.entries(crowds)) await checkGuard(name, crowd, context);
    for (const [name, race] of Object.entries(races)) await checkStableStep(name, race, context, terms);
    terms.show();
  },
});
