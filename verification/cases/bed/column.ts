// What the fluidized beds share: an upright box of soft spheres, with gas blown in through its floor.
import {
  type Backend,
  createRandom,
  createSuspension,
  dragLawNames,
  InputError,
  type Jet,
  jetInflow,
  loadModel,
  SolverError,
  type Sphere,
  type Suspension,
  type Triple,
} from '../../../solver/index.js';
import { parameter } from '../../harness/parameters.js';
import { type Factor, factorOfStated } from '../../oracles/drag-correlations.js';
import { publishedDrag } from '../../oracles/drag-laws.js';

export const gravity = 9.81;
export const stepsPerContact = 15;

interface Defaults {
  readonly endTime: number;
  readonly particleStep: number;
  readonly restitution: number;
  readonly friction: number;
  readonly drag: string;
}

export function bedParameters(defaults: Defaults) {
  return {
    endTime: parameter.positive(defaults.endTime, { description: 'Length of the run', symbol: 'T', unit: 's' }),
    particleStep: parameter.positive(defaults.particleStep, {
      description: `Step of the particles; the springs make a collision last ${stepsPerContact} of them`,
      symbol: String.raw`\Delta t_p`,
      unit: 's',
    }),
    restitution: parameter.between(defaults.restitution, 0.1, 1, { description: 'Restitution', symbol: 'e' }),
    friction: parameter.nonNegative(defaults.friction, { description: 'Friction', symbol: String.raw`\mu_c` }),
    drag: parameter.dragLaw(defaults.drag, { description: 'Drag law: a name, or a model file' }),
    seed: parameter.count(1, 0, { description: 'Seed of the packing' }),
  };
}

/** The oracle's own form of a built-in law, and a user's law as it is stated. */
export async function expectedFactor(drag: string): Promise<Factor> {
  if (dragLawNames.some((name) => name === drag)) return (solids, reynolds) => publishedDrag(drag, solids, reynolds);
  return factorOfStated((await loadModel(drag, 'drag')).stated);
}

export interface Gas {
  readonly density: number;
  readonly viscosity: number;
}

export const air: Gas = { density: 1.2, viscosity: 1.8e-5 };

export interface Column {
  /** Width, depth and height. */
  readonly size: Triple;
  readonly cells: Triple;
  readonly gas: Gas;
  /** That of the spheres. */
  readonly density: number;
  /** One for each species; that of the whole parcel, where parcels collide. */
  readonly diameters: readonly number[];
  /** The superficial velocity outside the jets. */
  readonly background: number;
  readonly jets?: readonly Jet[];
  /** Without walls at the front and the back. */
  readonly periodicDepth?: boolean;
  /** Without a lid for the particles. */
  readonly openTop?: boolean;
}

export type Settings = Defaults & { readonly seed: number };

export function sphereVolume(diameter: number): number {
  return (Math.PI * diameter ** 3) / 6;
}

/** Every pair of species gets the spring with which its collisions last equally long (Garg 2010, Eq. 28). */
export function contactsOf(
  { diameters, density }: Pick<Column, 'diameters' | 'density'>,
  { particleStep, restitution, friction }: Pick<Settings, 'particleStep' | 'restitution' | 'friction'>,
) {
  // The margin keeps round-off from adding a sub-step.
  const duration = (1 + 1e-6) * stepsPerContact * particleStep;
  const masses = diameters.map((diameter) => density * sphereVolume(diameter));
  const spring = (first: number, second: number): number =>
    (Math.PI ** 2 + Math.log(restitution) ** 2) / ((1 / masses[first] + 1 / masses[second]) * duration ** 2);
  const pairs = masses.flatMap((_, own) => [
    { species: [own, 'wall'] as const, stiffness: spring(own, own) },
    ...masses.slice(0, own + 1).map((_, other) => ({ species: [own, other] as const, stiffness: spring(own, other) })),
  ]);
  return { stiffness: spring(0, 0), restitution, friction, stepsPerContact, ...(masses.length > 1 && { pairs }) };
}

function meanInflow({ size, background, jets = [] }: Column): number {
  const area = (jet: Jet): number => ('size' in jet ? jet.size[0] * jet.size[1] : (Math.PI * jet.diameter ** 2) / 4);
  return jets.reduce((speed, jet) => speed + ((jet.speed - background) * area(jet)) / (size[0] * size[1]), background);
}

export async function createColumn(
  backend: Backend,
  column: Column,
  settings: Settings,
  particles: Sphere[],
): Promise<Suspension> {
  const { size, cells, gas, background, jets = [] } = column;
  const grid = { size, cells };
  const walls = [{ type: 'wall' }, { type: 'wall' }] as const;
  const inflow = { type: 'inflow', velocity: [0, 0, jetInflow(grid, { background, jets })] } as const;
  // Eddies above a bed draw gas back in through an open top, without bound.
  const outflow = { type: 'outflow', speed: meanInflow(column) } as const;
  return createSuspension({
    flow: {
      ...{ backend, grid, fluid: gas },
      boundaries: { x: walls, ...(!column.periodicDepth && { y: walls }), z: [inflow, outflow] },
      gravity: [0, 0, -gravity],
      pressureSolver: { tolerance: 1e-4 },
    },
    particles,
    ...(column.openTop && { box: { z: { walls: [0, Number.POSITIVE_INFINITY] } } }),
    coupling: 'volumetric',
    forces: { drag: await loadModel(settings.drag, 'drag') },
    transfer: { kernel: 'filter', width: 3 * Math.max(...column.diameters) },
    effectiveViscosity: true,
    smagorinsky: 0.17,
    contacts: contactsOf(column, settings),
  });
}

/** Spheres of one size at a solid fraction near 1/2: a face-centred lattice with random gaps, lightly shaken. */
export function looseBed({ size, density, diameters: [diameter] }: Column, count: number, seed: number): Sphere[] {
  const random = createRandom(seed);
  const [wide, deep] = [0, 1].map((axis) => Math.floor((size[axis] - diameter) / (0.72 * diameter)) + 1);
  const [alongX, alongY] = [(size[0] - diameter) / wide, (size[1] - diameter) / deep].map(
    (pitch, axis) => (pitch * [wide, deep][axis] - 0.02 * diameter) / ([wide, deep][axis] - 1),
  );
  const rise = 0.72 * diameter;
  const layers = Math.ceil((2 * count * sphereVolume(diameter)) / (size[0] * size[1] * rise));
  const sites: Triple[] = [];
  for (let site = 0; site < wide * deep * layers; site++) {
    const [i, j, k] = [site % wide, Math.floor(site / wide) % deep, Math.floor(site / (wide * deep))];
    if ((i + j + k) % 2 === 0)
      sites.push([0.51 * diameter + i * alongX, 0.51 * diameter + j * alongY, 0.51 * diameter + k * rise]);
  }
  if (sites.length < count) throw new InputError('the column is too narrow for its spheres');
  const shake = (): number => Math.sqrt(gravity * diameter) * (2 * random() - 1);
  let wanted = count;
  return sites
    .filter((_, site) => random() * (sites.length - site) < wanted && wanted-- > 0)
    .map((position) => ({ position, radius: diameter / 2, density, velocity: [shake(), shake(), shake()] }));
}

/** Steps to the end time in whole particle steps, and calls `sample` at even intervals of about `every`. */
export async function march(
  bed: Suspension,
  { endTime, particleStep }: Settings,
  every: number,
  hooks: { afterStep(): Promise<void>; sample(): Promise<void> },
): Promise<void> {
  const samples = Math.max(10, Math.round(endTime / every));
  for (let sample = 1; sample <= samples; sample++) {
    const time = (sample * endTime) / samples;
    while (time - bed.time > 1e-6 * particleStep) {
      // The gas is sampled once in a step, so the step is kept to two collisions. The first has no limit to go by.
      const longest =
        bed.time === 0
          ? particleStep
          : Math.min(0.8 * (await bed.flow.stableStep()), 2 * stepsPerContact * particleStep);
      if (!(longest > 0.01 * particleStep))
        throw new SolverError(`the gas diverged: at t = ${bed.time} s its stable step is ${longest} s`);
      const left = time - bed.time;
      const even = left / Math.ceil(left / longest - 1e-6);
      const whole = Math.ceil(even / particleStep - 1e-6) * particleStep;
      await bed.step(Math.min(left, whole <= 1.1 * longest ? whole : whole - particleStep || even));
      await hooks.afterStep();
    }
    await hooks.sample();
  }
}
