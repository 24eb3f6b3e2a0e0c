// A uniform bed of fixed spheres, through which the flow solver drives a fluid.
import {
  type Backend,
  createSuspension,
  createTwoFluid,
  type DragLaw,
  type DragLawName,
  type Flow,
  latticeSites,
  type TransferOptions,
  type Triple,
  type TwoFluidOptions,
} from '../../../solver/index.js';
import type { PackedBed } from '../../oracles/packed-bed.js';

export interface FrozenBed extends PackedBed {
  readonly solidFraction: number;
  readonly superficialVelocity: number;
}

export const particleModels = ['discrete particles', 'colliding parcels', 'MP-PIC', 'two-fluid model'] as const;
export type ParticleModel = (typeof particleModels)[number];

export const areSpheres = (particles: ParticleModel): boolean => particleModels.indexOf(particles) < 2;

export interface Blowing {
  readonly drag: DragLawName | DragLaw;
  readonly particles: ParticleModel;
  readonly transfer?: TransferOptions;
  /** Along which the fluid flows. Default: 0, which is x. */
  readonly axis?: number;
  /** The fall of pressure per length that is expected, which sets the time scale. */
  readonly expected: number;
  /** The step, in times for the drag to stop the fluid. */
  readonly stiffness: number;
}

const layers = 6;
const mostSteps = 200;
const density = 2500;

/** The particles at each site of the lattice. The last two models divide a step that convection could not take, so they get wide cells. */
const weights = { 'discrete particles': 1, 'colliding parcels': 27, 'MP-PIC': 1e6, 'two-fluid model': 1e6 };

/** Of the particles, or of their parcels. */
export const spacingOf = ({ diameter, solidFraction }: FrozenBed, particles: ParticleModel): number =>
  diameter * Math.cbrt((Math.PI * weights[particles]) / (6 * solidFraction));

interface Frozen {
  readonly flow: Flow;
  /** Of the fluid on each real particle, given the fall of pressure per length around each cell. */
  readForces(gradients: number[]): Promise<Triple[]>;
}

async function ofSpheres(
  flow: TwoFluidOptions['flow'],
  bed: FrozenBed,
  blowing: Blowing,
  sites: Triple[],
): Promise<Frozen> {
  const { drag, transfer, particles } = blowing;
  const weight = weights[particles];
  const suspension = await createSuspension({
    flow,
    particles: sites.map((position) => ({ position, radius: bed.diameter / 2, density, weight, fixed: true })),
    coupling: 'volumetric',
    forces: { drag },
    transfer,
    ...(particles === 'colliding parcels' && { contacts: { stiffness: 100 } }),
    ...(particles === 'MP-PIC' && { particleStress: { pressure: 100, packingLimit: 0.7 } }),
  });
  return { flow: suspension.flow, readForces: () => suspension.readForces() };
}

async function ofContinuum(
  flow: TwoFluidOptions['flow'],
  { diameter, solidFraction }: FrozenBed,
  { drag, axis = 0 }: Blowing,
): Promise<Frozen> {
  const model = await createTwoFluid({
    flow,
    drag,
    solids: { diameter, density, fraction: solidFraction, fixed: true },
  });
  const volume = (Math.PI * diameter ** 3) / 6;
  return {
    flow: model.flow,
    async readForces(gradients) {
      const drags = [await model.read('dragX'), await model.read('dragY'), await model.read('dragZ')];
      return Array.from(drags[0].values, (_, cell) => {
        const gradient = gradients[Math.min(layers - 2, Math.floor(cell / 2 ** axis) % layers)];
        const part = (along: number): number =>
          volume * (drags[along].values[cell] / solidFraction + (along === axis ? gradient : 0));
        return [part(0), part(1), part(2)];
      });
    },
  };
}

/** The fall of pressure per length between each two cells, the force on each sphere, and the stiffness reached. */
export async function blowThrough(
  backend: Backend,
  bed: FrozenBed,
  blowing: Blowing,
): Promise<{ gradients: number[]; forces: Triple[]; reached: number }> {
  const { particles, axis = 0, expected, stiffness } = blowing;
  const { solidFraction, superficialVelocity, fluidDensity, viscosity } = bed;
  const width = 2 * spacingOf(bed, particles);
  const turned = (along: number, across: number): Triple => [
    axis === 0 ? along : across,
    axis === 1 ? along : across,
    axis === 2 ? along : across,
  ];
  const options = {
    backend,
    grid: { cells: turned(layers, 2), size: turned(layers * width, 2 * width) },
    fluid: { density: fluidDensity, viscosity },
    boundaries: { ['xyz'[axis]]: [{ type: 'inflow', velocity: turned(superficialVelocity, 0) }, { type: 'open' }] },
    pressureSolver: { tolerance: 1e-13 },
  };
  const { flow, readForces } =
    particles === 'two-fluid model'
      ? await ofContinuum(options, bed, blowing)
      : await ofSpheres(options, bed, blowing, latticeSites({ cells: turned(2 * layers, 4), spacing: width / 2 }));
  const stoppingTime = (fluidDensity * superficialVelocity) / ((1 - solidFraction) * expected);
  // Drag steadies a long step only if it outweighs convection and viscosity, which a law far out of its range may not.
  const stable = await flow.stableStep();
  const steady = 5 * stable;
  const longest = areSpheres(particles) ? (stoppingTime < steady ? Number.POSITIVE_INFINITY : steady) : 0.9 * stable;
  const step = Math.min(longest, stiffness * stoppingTime);
  const stride = 2 ** axis;
  const stepOn = async (): Promise<number[]> => {
    await flow.step(step);
    const { values } = await flow.read('pressure');
    return Array.from(
      { length: layers - 1 },
      (_, layer) => (values[layer * stride] - values[(layer + 1) * stride]) / width,
    );
  };
  // The particles feel the pressure of the step before, and so does the fluid of MP-PIC, whose start must then die away.
  let [before, gradients] = [await stepOn(), await stepOn()];
  const isChanging = (): boolean => gradients.some((own, layer) => Math.abs(own - before[layer]) > 1e-9 * expected);
  while (particles === 'MP-PIC' && flow.steps < mostSteps && isChanging())
    [before, gradients] = [gradients, await stepOn()];
  return { gradients, forces: await readForces(gradients), reached: step / stoppingTime };
}
