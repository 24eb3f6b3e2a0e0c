// What the MP-PIC cases share: a closed column of parcels, and the checks that hold for every run.
import {
  type Backend,
  createModel,
  createSuspension,
  type DragLaw,
  type ForceOptions,
  type ParticleStressOptions,
  type Suspension,
  type Triple,
} from '../../../solver/index.js';
import type { CaseContext } from '../../harness/case.js';
import { type Parameter, parameter } from '../../harness/parameters.js';
import { largestMagnitude, sum } from '../../oracles/norms.js';
import type { Species } from '../../oracles/sedimentation.js';

export const andrewsPaper =
  "Andrews and O'Rourke (1996), The multiphase particle-in-cell (MP-PIC) method for dense particulate flows";
export const patankarPaper =
  'Patankar and Joseph (2001), Modeling and numerical simulation of particulate flows by the Eulerian-Lagrangian approach';

const axisNames = ['x', 'y', 'z'] as const;
type AxisName = (typeof axisNames)[number];

/** The defaults are those of Andrews and O'Rourke. */
export function fluidParameters({ fluidDensity = 1, viscosity = 0.02, gravity = 9 } = {}) {
  return {
    fluidDensity: parameter.positive(fluidDensity, {
      description: 'Density of the fluid',
      symbol: String.raw`\rho_f`,
      unit: 'kg/m³',
    }),
    viscosity: parameter.positive(viscosity, { description: 'Viscosity', symbol: String.raw`\mu`, unit: 'Pa s' }),
    gravity: parameter.positive(gravity, {
      description: gravity === 9 ? "Gravity; 9 gives the paper's Stokes speed of 0.1 m/s" : 'Gravity',
      symbol: 'g',
      unit: 'm/s²',
    }),
  };
}

export const densityOf = (value: number, whose = 'the particles'): Parameter<number> =>
  parameter.positive(value, { description: `Density of ${whose}`, symbol: String.raw`\rho_p`, unit: 'kg/m³' });
export const diameterOf = (value: number, whose = 'the particles'): Parameter<number> =>
  parameter.positive(value, { description: `Diameter of ${whose}`, symbol: 'd', unit: 'm' });
export const fractionOf = (value: number, highest: number, whose = 'the particles'): Parameter<number> =>
  parameter.between(value, 1e-6, highest, { description: `Solid fraction of ${whose}`, symbol: String.raw`\phi` });
export const limitOf = (value: number): Parameter<number> =>
  parameter.between(value, 0.55, 0.74, { description: 'Packing limit', symbol: String.raw`\phi_{cp}` });

/** `fewest` is the coarsest grid for which the tolerances are meant. */
export function columnParameters(axis: AxisName, cells: number, fewest: number, parcels: number, steps: number) {
  return {
    axis: parameter.choice(axis, axisNames, { description: 'The axis of the column' }),
    cells: parameter.count(cells, fewest, { description: 'Cells along it' }),
    parcelsPerCell: parameter.count(parcels, 3, { description: 'Parcels of each kind in a filled cell' }),
    steps: parameter.count(steps, 50, { description: 'Steps in the run' }),
  };
}

/** Andrews and O'Rourke's Eq. 6 as a user's law, with any exponent, and with (1) or without (0) its second term. */
export function andrewsLaw(exponent: number, inertial: number): Promise<DragLaw> {
  const second = inertial ? ' + (Re / (1 - phi))^(2 / 3) * (1 - phi)^(-2.78) / 6' : '';
  return createModel({ name: 'hindered', constants: { n: exponent }, formula: `(1 - phi)^(-n - 1)${second}` });
}

export interface Parcel {
  readonly height: number;
  readonly diameter: number;
  readonly density: number;
  /** Its volume over the cross-section. */
  readonly depth: number;
  readonly species?: number;
}

export interface Shape {
  readonly axis: AxisName;
  readonly cells: number;
  readonly fluidDensity: number;
  readonly viscosity: number;
  readonly gravity: number;
  /** Default 1 m. */
  readonly height?: number;
  readonly stretching?: number;
  readonly periodic?: boolean;
  /** The superficial velocity through the floor, which opens the top. */
  readonly inflow?: number;
  readonly outlet?: 'open' | 'outflow';
}

/** Evenly from `lower` to `upper`, with the species in turn. */
export function layer(species: readonly Species[], lower: number, upper: number, count: number): Parcel[] {
  const spacing = (upper - lower) / count;
  return species.flatMap(({ diameter, density, fraction }, kind) =>
    Array.from({ length: count }, (_, index) => ({
      height: lower + (index + 0.5) * spacing,
      ...{ diameter, density, depth: fraction * spacing, species: kind },
    })),
  );
}

/** Follows the fullest cell and the volume of the solids through every step. */
export class Watch {
  largest = 0;
  private drift = 0;
  private volumes?: Float64Array;

  constructor(
    private readonly bed: Suspension,
    private readonly volume: number,
    private readonly packingLimit: number,
  ) {}

  readonly afterStep = async (): Promise<void> => {
    const snapshot = await this.bed.readSolidFraction();
    this.volumes ??= snapshot.volumes();
    const held = sum(this.volumes.map((volume, cell) => volume * snapshot.values[cell]));
    this.largest = Math.max(this.largest, largestMagnitude(snapshot.values));
    this.drift = Math.max(this.drift, Math.abs(held / this.volume - 1));
  };

  judge(check: CaseContext<unknown>['check']): void {
    check.small('volume', this.drift, {
      tolerance: 1e-12,
      metric: 'Largest relative change of the volume of solids on the grid, after any step',
      evidence: 'conservation',
      reason: 'Round-off.',
    });
    check.atMost('packing limit', this.largest, {
      limit: this.packingLimit,
      metric: 'Largest solid fraction of any cell, after any step',
      evidence: 'conservation',
      reason: 'Beyond the limit the stress would change its sign.',
    });
  }
}

export interface Column {
  readonly bed: Suspension;
  readonly watch: Watch;
  readonly centres: Float64Array;
  advanceTo(time: number): Promise<void>;
  /** Of each parcel, in the order given. */
  heights(): Promise<Float64Array>;
  /** Upward. */
  velocities(): Promise<Float64Array>;
  fractions(): Promise<Float64Array>;
}

export async function createColumn(
  backend: Backend,
  shape: Shape,
  parcels: readonly Parcel[],
  /** Without it, the solver chooses. */
  step: number | undefined,
  physics: { readonly forces: ForceOptions; readonly particleStress: ParticleStressOptions },
): Promise<Column> {
  const { axis, cells, fluidDensity: density, viscosity, gravity, height = 1, stretching = 1 } = shape;
  const along = (own: number, other: number): Triple => {
    const [x, y, z] = axisNames.map((name) => (name === axis ? own : other));
    return [x, y, z];
  };
  const width = 0.3 * height;
  const { inflow = 0, outlet } = shape;
  const top = outlet === 'outflow' ? { type: outlet, speed: inflow } : { type: outlet };
  const ends = outlet ? [{ type: 'inflow', velocity: along(inflow, 0) }, top] : { type: 'wall' };
  const bed = await createSuspension({
    flow: {
      backend,
      grid: { cells: along(cells, 1), size: along(height, width), stretching: along(stretching, 1) },
      fluid: { density, viscosity },
      boundaries: shape.periodic ? {} : { [axis]: ends },
      gravity: along(-gravity, 0),
      implicitViscosity: viscosity * (step ?? 0) * (cells / height) ** 2 > 0.1 * density,
    },
    particles: parcels.map((parcel) => ({
      position: along(parcel.height, width / 2),
      radius: parcel.diameter / 2,
      density: parcel.density,
      weight: (6 * parcel.depth * width ** 2) / (Math.PI * parcel.diameter ** 3),
      species: parcel.species,
    })),
    coupling: 'volumetric',
    ...physics,
  });
  const watch = new Watch(
    bed,
    width ** 2 * sum(parcels.map(({ depth }) => depth)),
    physics.particleStress.packingLimit,
  );
  const { particles, flow } = bed;
  return {
    bed,
    watch,
    centres: flow.grid.centres[axisNames.indexOf(axis)],
    advanceTo: (time) => bed.advanceTo(time, { step, afterStep: watch.afterStep }),
    heights: () => particles.readColumn(particles.position[axis]),
    velocities: () => particles.readColumn(particles.velocity[axis]),
    fractions: async () => (await bed.readSolidFraction()).values,
  };
}

export const profileAxes = { x: { label: 'Height', unit: 'm' }, y: { label: 'Solid fraction', unit: '' } };
export const timeAxis = { label: 'Time', unit: 's' };
