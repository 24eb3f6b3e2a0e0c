// One bed of spheres in air, by three models that share the box, the grid, the inflow and the drag law.
import {
  type Backend,
  createRandom,
  createSuspension,
  createTwoFluid,
  type Flow,
  InputError,
  latticeSites,
  loadModel,
  type Snapshot,
  type Sphere,
  type Triple,
} from '../../../solver/index.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { archimedes, carryingReynolds, type Factor } from '../../oracles/drag-correlations.js';
import { mean } from '../../oracles/norms.js';
import { extrapolate } from './balance.js';
import { air, contactsOf, gravity, sphereVolume, stepsPerContact } from './column.js';

export const rungs = { discrete: 'discrete particles', 'mp-pic': 'MP-PIC', 'two-fluid': 'two-fluid model' } as const;
export type RungName = keyof typeof rungs;
export const rungNames = Object.keys(rungs) as RungName[];

export const ladderParameters = {
  diameter: parameter.between(5e-4, 2e-4, 1e-3, { description: 'Diameter', symbol: 'd', unit: 'm' }),
  particleDensity: parameter.between(2500, 500, 1e4, {
    description: 'Density of the spheres',
    symbol: String.raw`\rho_p`,
    unit: 'kg/m³',
  }),
  restitution: parameter.between(0.9, 0.5, 0.99, {
    description: 'Restitution, of the discrete particles and in the kinetic theory',
    symbol: 'e',
  }),
  parcelsPerCell: parameter.count(9, 6, { description: 'MP-PIC: at the start; a packed cell holds 1.4 times as many' }),
  drag: parameter.dragLaw('beetstra', { description: 'Drag law: a name, or a model file' }),
  seed: parameter.count(1, 0, { description: 'Seed of the start' }),
};
export type Ladder = ValuesOf<typeof ladderParameters> & {
  /** The cells that the bed fills at the start. The column is twice as high. */
  readonly filled: Triple;
};

/** In a narrower box, discrete particles rise as flat plugs in place of making bubbles. */
export const usualBed: Triple = [12, 2, 19];
/** The inflow of the fluidized bed, over that of the onset. */
export const usualRatio = 1.5;
export const diametersPerCell = 4;
/** At the start, on a body-centred lattice. */
export const spheresPerCell = 54;
export const packingLimit = 0.64;
/** The onset of fluidization is that of a bed of this solid fraction. */
export const packedSolids = 0.6;
export const friction = 0.1;
/** Soft enough to bear next to none of a fluidized bed, which is what the gas is to do. */
export const particleStress = { pressure: 1, exponent: 3, packingLimit };
const looseSolids = (spheresPerCell * sphereVolume(1)) / diametersPerCell ** 3;

/** 1 at a diameter of 0.5 mm. Times that grow with it keep the overlaps, and the number of bubbles in a run. */
export function timeScale({ diameter }: Pick<Ladder, 'diameter'>): number {
  return Math.sqrt(diameter / 5e-4);
}

/** The height that the spheres would have without gaps. */
export function solidHeight({ diameter, filled }: Ladder): number {
  return looseSolids * filled[2] * diametersPerCell * diameter;
}

export function weightPerArea(ladder: Ladder): number {
  return solidHeight(ladder) * (ladder.particleDensity - air.density) * gravity;
}

export function onsetVelocity({ diameter, particleDensity }: Ladder, factor: Factor): number {
  const grains = { diameter, particleDensity, fluidDensity: air.density, viscosity: air.viscosity, gravity };
  const reynolds = carryingReynolds(factor, packedSolids, archimedes(grains));
  if (!(reynolds > 0)) throw new InputError(`at no velocity does the drag law carry a bed of φ = ${packedSolids}`);
  return (reynolds * air.viscosity) / (air.density * diameter);
}

/** From floor to top, given the mean pressure of each layer. */
export function dropOver(pressure: readonly number[]): number {
  const last = pressure.length - 1;
  return extrapolate(pressure[0], pressure[1]) - extrapolate(pressure[last], pressure[last - 1]);
}

/** The bed in one model. */
export interface Rung {
  readonly flow: Flow;
  /** Particles, parcels or none. */
  readonly followed: number;
  advanceTo(time: number, afterStep?: () => unknown): Promise<void>;
  readSolidFraction(): Promise<Snapshot>;
  phases(): Record<string, number>;
}

/** Off their sites, and shaken, so that they do not pack as a crystal. */
function spheresOf({ diameter, particleDensity: density, filled, seed }: Ladder): Sphere[] {
  const random = createRandom(seed);
  const shaken = ([x, y, z]: Triple, most: number): Triple => [
    x + most * (2 * random() - 1),
    y + most * (2 * random() - 1),
    z + most * (2 * random() - 1),
  ];
  const spacing = (diametersPerCell * diameter) / 3;
  const cells: Triple = [3 * filled[0], 3 * filled[1], 3 * filled[2]];
  return latticeSites({ kind: 'body-centred', cells, spacing, lower: [0, 0, 0.21 * diameter] }).map((site) => ({
    position: shaken(site, 0.04 * diameter),
    velocity: shaken([0, 0, 0], Math.sqrt(gravity * diameter)),
    radius: diameter / 2,
    density,
  }));
}

/** At random places within each cell. */
function parcelsOf({ diameter, particleDensity: density, filled, parcelsPerCell, seed }: Ladder): Sphere[] {
  const random = createRandom(seed);
  const spacing = diametersPerCell * diameter;
  const near = (centre: number): number => centre + spacing * (random() - 0.5);
  return latticeSites({ cells: filled, spacing }).flatMap(([x, y, z]) =>
    Array.from(
      { length: parcelsPerCell },
      (): Sphere => ({
        position: [near(x), near(y), near(z)],
        radius: diameter / 2,
        density,
        weight: spheresPerCell / parcelsPerCell,
      }),
    ),
  );
}

/** Uneven by up to 5 %, since an even continuum would stay so. */
function fractionOf({ filled: [wide, deep, high], seed }: Ladder): Float64Array {
  const random = createRandom(seed);
  const uneven = Array.from({ length: wide * deep * high }, () => 0.95 + 0.1 * random());
  const scale = looseSolids / mean(uneven);
  return Float64Array.from({ length: 2 * uneven.length }, (_, cell) => scale * (uneven[cell] ?? 0));
}

/** The sides are periodic: at a wall the models differ by their wall laws, which would hide how they differ in the bulk. */
export async function createRung(backend: Backend, name: RungName, ladder: Ladder, inflow: number): Promise<Rung> {
  const { diameter, particleDensity: density, restitution, filled } = ladder;
  const [cells, width] = [[filled[0], filled[1], 2 * filled[2]] as const, diametersPerCell * diameter];
  // Central fluxes need an outflow and an eddy viscosity above the bed. The two-fluid model has limited ones, and neither.
  const top = name === 'two-fluid' ? ({ type: 'open' } as const) : ({ type: 'outflow', speed: inflow } as const);
  const flow = {
    backend,
    grid: { cells, size: [cells[0] * width, cells[1] * width, cells[2] * width] },
    fluid: air,
    boundaries: { z: [{ type: 'inflow', velocity: [0, 0, inflow] }, top] },
    gravity: [0, 0, -gravity],
    pressureSolver: { tolerance: 1e-4 },
  } as const;
  const drag = await loadModel(ladder.drag, 'drag');
  if (name === 'two-fluid') {
    const solids = { diameter, density, restitution, packingLimit, fraction: fractionOf(ladder) };
    const bed = await createTwoFluid({ flow, solids, drag });
    return {
      flow: bed.flow,
      followed: 0,
      advanceTo: (time, afterStep) => bed.advanceTo(time, { afterStep }),
      readSolidFraction: () => bed.read('solidFraction'),
      phases: () => bed.phases,
    };
  }
  const particleStep = 2e-5 * timeScale(ladder);
  const bed = await createSuspension({
    ...{ flow, coupling: 'volumetric', forces: { drag }, smagorinsky: 0.17 },
    ...(name === 'discrete'
      ? {
          particles: spheresOf(ladder),
          contacts: contactsOf({ diameters: [diameter], density }, { particleStep, restitution, friction }),
        }
      : { particles: parcelsOf(ladder), particleStress, parcels: { sides: { z: 'reflect' } } }),
  });
  // As in the other beds, discrete particles sample the gas at least once in two collisions.
  const longestStep = name === 'discrete' ? 2 * stepsPerContact * particleStep : undefined;
  return {
    flow: bed.flow,
    followed: bed.particles.count,
    advanceTo: (time, afterStep) => bed.advanceTo(time, { longestStep, afterStep }),
    readSolidFraction: () => bed.readSolidFraction(),
    phases: () => bed.phases,
  };
}
