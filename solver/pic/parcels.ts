import type { Bound, Field } from '../compute/backend.js';
import type { FluidForces, Terms } from '../coupling/forces.js';
import { packGradient } from '../coupling/sampling.kernel.js';
import type { Transfer } from '../coupling/transfer.js';
import type { Flow } from '../flow/flow.js';
import { type Vector, vectorOf } from '../grid/mesh.js';
import { SolverError } from '../input.js';
import { unpackMean } from '../parcels/estimate.kernel.js';
import { type Ends, meetEnds } from '../parcels/sides.kernel.js';
import type { ParticleStepper } from '../particles/stepper.js';
import type { CrowdedMedium } from './crowded-medium.js';
import { packFluid } from './mixture.kernel.js';
import { type Bodies, crossingRate, excessDensity, fly, type Responses, respond } from './parcels.kernel.js';

export interface ParcelSetting {
  readonly flow: Flow;
  readonly stepper: ParticleStepper;
  readonly transfer: Transfer;
  readonly forces: FluidForces;
  readonly terms: Terms;
  readonly viscosity: number;
}

/** The parcels' part of a step: how they would respond to the fluid and the stress, and then their flight. */
export class ParcelMotion {
  readonly bodies: Bound<Bodies>;
  /** One over the thinnest cell along each axis. */
  readonly overWidths: Vector<number>;
  /** On the grid. */
  readonly responses: Bound<Responses>;
  private readonly items: Bound<Responses>;
  /** P and G at the parcels. By then the responses have done their work, so these are two of their bundles. */
  private readonly felt: Record<'gradient' | 'thrust', Field>;
  private readonly walls: { ends: Bound<Ends>; restitution: number; weight: Field }[];

  constructor(
    private readonly setting: ParcelSetting,
    private readonly medium: CrowdedMedium,
    ends: readonly Bound<Ends>[],
    restitution: number,
  ) {
    const { flow, stepper, transfer, forces, terms } = setting;
    const { mesh, assembly } = flow;
    const { particles } = stepper;
    const { backend, velocity, radius, mass, fixed } = particles;
    // The marks of those that leave are not used here, and so go to a spare column.
    const weight = backend.reals(particles.capacity);
    this.walls = ends.map((ofAxis) => ({ ends: ofAxis, restitution, weight }));
    const [slip, crowding] = [particles.attachReals('slip'), particles.attachReals('crowding')];
    const gravity = vectorOf((axis) => assembly.gravity[axis]);
    const buoyancy = terms.buoyant ? assembly.referenceDensity : 0;
    this.bodies = { velocity, radius, mass, fixed, drag: forces.drag, slip, crowding, gravity, buoyancy };
    this.overWidths = vectorOf((axis) => (mesh.dropsOut(axis) ? 0 : 1 / Math.min(...mesh.grid.widths[axis])));
    this.items = { flux: transfer.onParticles(), impulse: transfer.onParticles(), present: transfer.onParticles() };
    this.responses = { flux: transfer.onCells(), impulse: transfer.onCells(), present: transfer.onCells() };
    this.felt = { gradient: this.items.flux, thrust: this.items.impulse };
  }

  async largestExcessDensity(): Promise<number> {
    const { backend, stored } = this.setting.stepper.particles;
    return Math.max(0, await backend.maximum(excessDensity, stored, this.bodies));
  }

  /** The most cells that a parcel, or a wave among them, crosses in unit time. */
  async crossingRate(): Promise<number> {
    const { bodies, overWidths } = this;
    const { backend, stored } = this.setting.stepper.particles;
    return Math.max(0, await backend.maximum(crossingRate, stored, { bodies, overWidths }));
  }

  /** Finds the drag, and deposits the responses and the mass that they lend to the fluid. */
  async respond(step: number, lastStep: number, packingLimit: number): Promise<void> {
    const { bodies, items, responses, medium } = this;
    const { flow, stepper, transfer, terms, viscosity } = this.setting;
    const { backend, geometry: grid, cells, ghosts } = flow.mesh;
    transfer.locate();
    const [samples, density] = [this.sampleFluid(), flow.assembly.referenceDensity];
    const range = { count: stepper.particles.stored, cost: 30 };
    const ahead = Math.min(2, step / lastStep);
    const immersion = { bodies, step, ahead, packingLimit, law: terms.drag, density, viscosity, samples, items };
    if (!((await backend.maximum(respond, range, immersion)) < Number.POSITIVE_INFINITY))
      throw new SolverError('the drag on a parcel is not finite');
    for (const name of ['flux', 'impulse', 'present'] as const) transfer.deposit(items[name], responses[name]);
    const [field, parcels] = [medium.inertia, flow.mesh.uniform(1)];
    backend.run(unpackMean, cells, { grid, cells: responses.impulse, part: 3, parcels, field });
    ghosts.extend(field);
  }

  /** Takes the gradient of the pressure to the parcels, and the bundle of G if there is any stress. */
  sampleForces(thrusts?: Field): void {
    const { gradient, thrust } = this.felt;
    const { flow, transfer, terms } = this.setting;
    const { backend, geometry: grid } = flow.mesh;
    const { cells } = transfer.scratch;
    if (terms.pressureGradient) {
      const packing = { grid, lines: transfer.lines, cells };
      backend.run(packGradient, flow.mesh.cells, { packing, field: flow.assembly.projection.pressure });
      transfer.interpolate(cells, gradient);
    } else backend.fill(gradient, 0);
    if (thrusts) transfer.interpolate(thrusts, thrust);
    else backend.fill(thrust, 0);
  }

  async fly(step: number): Promise<void> {
    const { bodies, overWidths } = this;
    const { stepper, forces } = this.setting;
    const { backend, stored: count, position, periods } = stepper.particles;
    const [fluid, impulse] = [this.sampleFluid(), forces.impulse as Vector];
    const flight = { bodies, step, fluid, ...this.felt, impulse, position, periods, overWidths };
    const crossed = await backend.maximum(fly, { count, cost: 8 }, flight);
    if (!(crossed <= 1)) throw new SolverError(`a parcel crosses ${crossed.toPrecision(3)} cells`);
    for (const wall of this.walls) backend.run(meetEnds, count, wall);
  }

  private sampleFluid(): Field {
    const { flow, transfer } = this.setting;
    const { backend, geometry: grid, everything } = flow.mesh;
    const { cells, items } = transfer.scratch;
    const [velocity, { fraction }] = [flow.velocity.current, this.medium.solids];
    backend.run(packFluid, everything, { grid, lines: transfer.lines, velocity, fraction, cells });
    transfer.interpolate(cells, items, true);
    return items;
  }
}
