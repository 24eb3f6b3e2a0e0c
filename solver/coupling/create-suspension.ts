import { RadialDynamics } from '../bubbles/dynamics.js';
import { compileRadialLaw } from '../bubbles/options.js';
import { ranksOf } from '../compute/ranks/split.js';
import { assembleFlow, startFlow } from '../flow/create-flow.js';
import { isVariable } from '../flow/create-medium.js';
import type { Flow } from '../flow/flow.js';
import type { Medium } from '../flow/medium.js';
import type { Gas } from '../flow/options.js';
import type { TransportedMedium } from '../flow/transported-medium.js';
import { axes, axisNames } from '../grid/grid.js';
import type { Mesh } from '../grid/mesh.js';
import { HistoryForce, historyBytes } from '../history-force/history.js';
import { InputError, requireBetween, requireChoice, requireKeys, requireMemory, SolverError } from '../input.js';
import { Parcels } from '../parcels/parcels.js';
import type { ParticleBox } from '../particles/box.js';
import { Particles } from '../particles/particles.js';
import type { Sphere } from '../particles/sphere.js';
import { ParticleStepper } from '../particles/stepper.js';
import { vectorOf } from '../particles/vector.kernel.js';
import { CrowdedMedium } from '../pic/crowded-medium.js';
import { completeStress } from '../pic/options.js';
import { ParticleInCell } from '../pic/particle-in-cell.js';
import { completeForces, FluidForces } from './forces.js';
import { checkHeating, Heating } from './heating.js';
import { DisplacedMedium, LadenMedium } from './laden-medium.js';
import { couplings, type SuspensionOptions } from './options.js';
import { Ordering } from './ordering.js';
import { prescribeFlow } from './prescribed.js';
import { Reaction } from './reaction.js';
import { Sampling } from './sampling.js';
import { compileRadius, Sizes } from './sizes.js';
import { Suspension } from './suspension.js';
import { Transfer } from './transfer.js';

/** Upper estimates, the flow and the contacts included. */
export const suspensionBytes = { perCell: 900, perParticle: 1500 };

/** The options that only some couplings have. */
export const allowedIn = {
  prescribed: ['one-way'],
  tracers: ['one-way'],
  implicitDrag: ['two-way', 'volumetric'],
  heating: ['two-way'],
  effectiveViscosity: ['volumetric'],
  smagorinsky: ['volumetric'],
  particleStress: ['volumetric'],
};
const optionNames = [
  ...['flow', 'particles', 'coupling', 'box', 'capacity', 'contacts', 'hardSpheres', 'forces', 'transfer', 'radius'],
  ...['rayleighPlesset', 'stepsPerResponse', 'sampling', 'parcels', 'charges', ...Object.keys(allowedIn)],
];

function capacityOf({ capacity, particles }: SuspensionOptions): number {
  return capacity ?? (particles as readonly Sphere[]).length;
}

function needsEverySample({ forces, rayleighPlesset }: SuspensionOptions): boolean {
  return Boolean(forces?.history || rayleighPlesset);
}

function checkOptions(options: SuspensionOptions): void {
  requireKeys('option of a suspension', options, optionNames);
  const { flow, particles, coupling } = options;
  if (!flow?.fluid || !(Array.isArray(particles) || (particles?.[Symbol.iterator] && capacityOf(options))))
    throw new InputError(
      'a suspension needs a flow with a fluid, and a list of particles or a generator with a capacity',
    );
  requireChoice('coupling', coupling, couplings);
  for (const [name, allowed] of Object.entries(allowedIn)) {
    if (Reflect.get(options, name) && !allowed.includes(coupling))
      throw new InputError(`the option "${name}" needs ${allowed.join(' or ')} coupling`);
  }
  if ((coupling === 'volumetric' || options.prescribed) && isVariable(flow.fluid))
    throw new InputError(`${options.prescribed ? 'a prescribed flow' : 'volumetric coupling'} needs a constant fluid`);
  if (options.heating) checkHeating(options.heating, flow.fluid);
  const { referenceDensity } = flow;
  if (
    coupling === 'volumetric' &&
    referenceDensity !== undefined &&
    referenceDensity !== Reflect.get(flow.fluid, 'density')
  )
    throw new InputError('in volumetric coupling the reference density is that of the fluid');
  if (options.smagorinsky && flow.dynamicSmagorinsky)
    throw new InputError('choose either smagorinsky or dynamicSmagorinsky');
  if (options.rayleighPlesset && options.radius !== undefined)
    throw new InputError('choose either radius or rayleighPlesset');
  if (options.sampling === 'step' && needsEverySample(options))
    throw new InputError('the history force and rayleighPlesset need sampling at every sub-step');
  const resizes = options.rayleighPlesset || options.radius !== undefined;
  if (options.tracers && (options.contacts || options.hardSpheres || options.forces || resizes))
    throw new InputError('tracers feel no forces, make no contacts and keep their radius');
  const cells = flow.grid?.cells?.reduce?.((product, count) => product * count, 1) ?? 0;
  const count = capacityOf(options);
  const perCell = suspensionBytes.perCell + (options.particleStress ? 600 : 0);
  const perParticle = suspensionBytes.perParticle + (options.forces?.history ? historyBytes : 0);
  requireMemory(
    `a suspension of ${count} particles in ${cells} cells`,
    (perCell * cells + perParticle * count) / (ranksOf(flow.backend)?.size ?? 1),
  );
}

/** Periodic where the flow is, and with walls on its other sides unless `given` says otherwise. */
export function boxAround({ grid, periodic }: Pick<Mesh, 'grid' | 'periodic'>, given: ParticleBox = {}): ParticleBox {
  const entries = axes.map((axis) => {
    const name = axisNames[axis];
    const span = [grid.faces[axis][0], grid.faces[axis][grid.cells[axis]]];
    if (given[name] && (periodic[axis] || given[name].periodic))
      throw new InputError(`along ${name} the box of the particles can only move the walls of a flow that has sides`);
    return [name, given[name] ?? (periodic[axis] ? { periodic: span } : { walls: span })];
  });
  return { ...given, ...Object.fromEntries(entries) };
}

function storeParticles(mesh: Mesh, options: SuspensionOptions): Particles {
  const particles = new Particles(mesh.backend, [], {
    box: boxAround(mesh, options.box),
    capacity: capacityOf(options),
  });
  const batch: Sphere[] = [];
  for (const sphere of options.particles) if (batch.push(sphere) === 1000) particles.add(batch.splice(0));
  particles.add(batch);
  return particles;
}

function blameInput(error: unknown): never {
  throw error instanceof SolverError ? new InputError(error.message) : error;
}

/** Checks the options, and sets up particles in a flow at time 0. */
export async function createSuspension(options: SuspensionOptions): Promise<Suspension> {
  checkOptions(options);
  const {
    coupling,
    contacts,
    hardSpheres,
    tracers = false,
    implicitDrag: implicit = true,
    effectiveViscosity = false,
  } = options;
  const terms = completeForces(
    tracers ? { drag: false, pressureGradient: false } : (options.forces ?? {}),
    options.flow,
  );
  const stress = options.particleStress && completeStress(options);
  const stepsPerResponse = requireBetween('stepsPerResponse', options.stepsPerResponse ?? 3, 1, 1e6);
  const smagorinsky = requireBetween('smagorinsky', options.smagorinsky ?? 0, 0, 1);
  const pace = options.sampling ?? ((contacts || hardSpheres) && !needsEverySample(options) ? 'step' : 'sub-step');
  const once = requireChoice('sampling', pace, ['step', 'sub-step']) === 'step';
  const radiusLaw = options.radius === undefined ? undefined : await compileRadius(options.radius);
  const radialLaw =
    options.rayleighPlesset &&
    (await compileRadialLaw(options.rayleighPlesset, options.flow.backend, options.forces?.surfaceTension));
  const [reacts, volumetric] = [coupling !== 'one-way', coupling === 'volumetric'];

  let fluid!: Medium;
  const flow: Flow = await assembleFlow(options.flow, (clear, mesh, boundaries) => {
    fluid = clear;
    const Displaced = stress ? CrowdedMedium : DisplacedMedium;
    if (volumetric) return new Displaced(mesh, clear, boundaries, { effectiveViscosity, smagorinsky });
    return reacts && implicit ? new LadenMedium(mesh, clear) : clear;
  });
  const { mesh, assembly } = flow;
  const { gravity, referenceDensity } = assembly;
  const particles = storeParticles(mesh, options);
  if (stress) particles.refuseIfSplit('parcels with a particleStress');
  const transfer = new Transfer(mesh, particles, options.transfer ?? { kernel: 'trilinear' }, gravity);
  const sampling = new Sampling(flow, fluid, transfer, !reacts, {
    pressureGradient: terms.pressureGradient && !stress,
    acceleration: terms.addedMass > 0,
    vorticity: terms.lift !== 0,
  });
  const sizes = new Sizes(mesh, particles, radiusLaw, Boolean(radiusLaw ?? radialLaw));
  const swelling = { coupling, radiusRate: sizes.radiusRate.values, addedMass: terms.sizeChange * terms.addedMass };
  const bubbles = radialLaw && new RadialDynamics({ flow, particles, transfer, ...swelling }, radialLaw);
  const finest = Math.min(
    ...axes.filter((axis) => !mesh.dropsOut(axis)).map((axis) => Math.min(...mesh.grid.widths[axis])),
  );
  const model = {
    ...terms,
    gravity: vectorOf(gravity),
    buoyancy: terms.buoyant ? referenceDensity : 0,
    volumetric: Number(volumetric),
    inverseTravel: 1 / (3 * finest),
  };
  const shared = { flow, particles, transfer, sampling, sizes, bubbles };
  const history = terms.history ? new HistoryForce(particles, model.gravity) : undefined;
  const forces = new FluidForces({ ...shared, history, model, stepsPerResponse, once, reacts });
  const { charges } = options;
  const stepper = new ParticleStepper(particles, { gravity, contacts, hardSpheres, charges, surroundings: forces });
  if (tracers && stepper.charges) throw new InputError('tracers feel no forces, so they cannot carry a charge');
  const reaction = reacts ? new Reaction({ ...shared, forces, implicit }) : undefined;
  const heating =
    options.heating &&
    new Heating(
      { ...shared, forces, medium: fluid as TransportedMedium, gas: options.flow.fluid as Gas },
      options.heating,
    );
  const parcels = await Parcels.create(
    { ...shared, finest },
    stress ? { ...options, parcels: options.parcels ?? {} } : options,
  );
  const dense =
    stress &&
    new ParticleInCell(
      { ...shared, stepper, forces, terms, parcels: parcels as Parcels, viscosity: fluid.viscosity.value },
      stress,
      options.parcels,
    );
  if (!contacts && !hardSpheres) flow.parts.push(new Ordering(flow, particles, transfer));
  await sizes.update(0).catch(blameInput);
  await (dense?.place() ?? reaction?.placeSolids())?.catch(blameInput);
  await heating?.begin();
  if (options.prescribed) await prescribeFlow(flow, options.prescribed);
  else await startFlow(flow, options.flow);
  // Bubbles are filled as soon as their pressure is known. A flow that is solved ahead of them has none before its step.
  if (bubbles && (reacts || options.prescribed)) {
    sampling.pack(reaction?.solidFraction ?? mesh.uniform(0));
    forces.begin(0, 1);
    await forces.update(0).catch(blameInput);
  }
  return new Suspension({ ...shared, stepper, forces, reaction, heating, parcels, dense, tracers, once, finest });
}
