import { byAxis, numbers, type State } from '../checkpoint/state.js';
import type { Bound, Field } from '../compute/backend.js';
import { Stopwatch } from '../compute/stopwatch.js';
import type { FluidForces, Terms } from '../coupling/forces.js';
import { packGradient } from '../coupling/sampling.kernel.js';
import type { Transfer } from '../coupling/transfer.js';
import type { Flow, FlowPart } from '../flow/flow.js';
import { axes } from '../grid/grid.js';
import { component, type Vector, varying, vectorOf } from '../grid/mesh.js';
import { FinalError, InputError, SolverError } from '../input.js';
import { unpackMean } from '../parcels/estimate.kernel.js';
import type { ParcelOptions } from '../parcels/options.js';
import type { Parcels } from '../parcels/parcels.js';
import { endsOf } from '../parcels/sides.js';
import { type Ends, meetEnds } from '../parcels/sides.kernel.js';
import type { ParticleStepper } from '../particles/stepper.js';
import type { CrowdedMedium } from './crowded-medium.js';
import { directionsOf } from './faces.js';
import type { Direction } from './faces.kernel.js';
import { Mixture } from './mixture.js';
import { findDemand, foreseeParcels, type Mixing, packFluid } from './mixture.kernel.js';
import type { ParticleStressOptions } from './options.js';
import { Packing } from './packing.js';
import { type Bodies, crossingRate, excessDensity, fly, type Responses, respond } from './parcels.kernel.js';
import { lawOf, StressEquation } from './stress.js';
import type { Law } from './stress.kernel.js';
import { findDrift, packShares, packThrust, type Thrusts } from './thrust.kernel.js';

/** A step is halved at most so many times. */
const mostHalvings = 6;

interface Setting {
  readonly flow: Flow;
  readonly stepper: ParticleStepper;
  readonly transfer: Transfer;
  readonly forces: FluidForces;
  readonly parcels: Parcels;
  readonly terms: Terms;
  readonly viscosity: number;
}

/** The multiphase particle-in-cell method (Andrews and O'Rourke 1996): drag, pressure and stress are all implicit. */
export class ParticleInCell implements FlowPart {
  readonly stress: Field;
  readonly watch = new Stopwatch({ particles: 0, stress: 0, packing: 0, parcels: 0, momentum: 0, pressure: 0 });
  private readonly equation: StressEquation;
  private readonly packing: Packing;
  /** `revision` is that of the particles when they were last deposited. */
  private readonly counters = { lastStep: 0, revision: -1, excessDensity: 0 };
  private readonly law: Law;
  private readonly medium: CrowdedMedium;
  private readonly mixture: Mixture;
  private readonly directions: Vector<Bound<Direction>>;
  private readonly bodies: Bound<Bodies>;
  private readonly overWidths: Vector<number>;
  private readonly walls: { ends: Bound<Ends>; restitution: number; weight: Field }[];
  private readonly items: Bound<Responses>;
  private readonly responses: Bound<Responses>;
  private readonly thrusts: Bound<Thrusts>;
  private readonly work: Record<'gain' | 'velocity' | 'compliance', Vector>;
  /** All that a step changes, but for the fluid's velocity, each with a copy to go back to. */
  private readonly copies: (readonly [Field, Field])[];

  constructor(
    private readonly setting: Setting,
    stress: Required<ParticleStressOptions>,
    { sides, restitution = 1, injectors = [] }: ParcelOptions = {},
  ) {
    const { flow, stepper, transfer, forces, terms } = setting;
    const { mesh, assembly } = flow;
    const { particles } = stepper;
    const { backend, position, velocity, radius, mass, fixed } = particles;
    if (injectors.length > 0 && !assembly.boundaries.has('open', 'outflow'))
      throw new InputError('injected parcels displace the fluid of a closed box; add an open or outflow boundary');
    const ends = endsOf(flow, particles, sides);
    // The marks of those that leave are not used here, and so go to a spare column.
    const weight = backend.reals(particles.capacity);
    this.walls = ends.map((ofAxis) => ({ ends: ofAxis, restitution, weight }));
    this.directions = directionsOf(flow, transfer, ends);
    this.medium = flow.medium as CrowdedMedium;
    this.mixture = new Mixture(flow, this.medium);
    [this.law, this.stress, this.equation] = [lawOf(stress), mesh.field(), new StressEquation(mesh)];
    const { directions, equation, law, mixture } = this;
    const { solids } = this.medium;
    this.packing = new Packing({ mesh, particles, transfer, directions, equation, law, solids });
    const [slip, crowding] = [particles.attachReals('slip'), particles.attachReals('crowding')];
    const gravity = vectorOf((axis) => assembly.gravity[axis]);
    const buoyancy = terms.buoyant ? assembly.referenceDensity : 0;
    this.bodies = { velocity, radius, mass, fixed, drag: forces.drag, slip, crowding, gravity, buoyancy };
    this.overWidths = vectorOf((axis) => (mesh.dropsOut(axis) ? 0 : 1 / Math.min(...mesh.grid.widths[axis])));
    this.items = { flux: transfer.onParticles(), impulse: transfer.onParticles(), present: transfer.onParticles() };
    this.responses = { flux: transfer.onCells(), impulse: transfer.onCells(), present: transfer.onCells() };
    this.thrusts = {
      fraction: solids.fraction,
      stress: this.stress,
      shares: transfer.onCells(),
      cells: transfer.onCells(),
    };
    this.work = { gain: mesh.vector(), velocity: mesh.vector(), compliance: mesh.vector() };
    this.copies = [
      ...[position, velocity, forces.impulse as Vector, mixture.flux, mixture.push].flatMap(Object.values),
      ...[forces.drag, slip, crowding, this.stress, solids.fraction, solids.rate, assembly.projection.pressure],
    ].map((field) => [field, backend.reals(field.length)]);
  }

  state(): State {
    const { mesh } = this.setting.flow;
    const { flux, push, expansion } = this.mixture;
    return {
      ...numbers(this.counters),
      stress: mesh.store(this.stress),
      flux: byAxis((axis) => mesh.store(flux[axis])),
      push: byAxis((axis) => mesh.store(push[axis])),
      expansion: mesh.store(expansion),
    };
  }

  /** Deposits parcels that are new or changed. */
  async place(): Promise<void> {
    await this.packing.requireRoom();
    await this.packing.place();
    this.medium.settle();
    const { backend, stored, counters } = this.setting.stepper.particles;
    this.counters.revision = counters.revision;
    this.counters.excessDensity = Math.max(0, await backend.maximum(excessDensity, stored, this.bodies));
  }

  /** Before the first step nothing tells how fast the parcels will be, so they are taken to fall freely. */
  async longestStep(): Promise<number> {
    const { x, y, z } = this.overWidths;
    const falling = this.counters.lastStep > 0 ? 0 : Math.hypot(...this.setting.flow.assembly.gravity);
    return Math.min(await this.stableStep(), 1 / Math.sqrt(falling * Math.max(x, y, z)));
  }

  /** No parcel, and no wave among them, is to cross more than half a cell. */
  private async stableStep(): Promise<number> {
    const { backend, stored } = this.setting.stepper.particles;
    const rate = await backend.maximum(crossingRate, stored, { bodies: this.bodies, overWidths: this.overWidths });
    return Math.min(await this.mixture.longestStep(), 0.5 / Math.max(0, rate));
  }

  async replaceStages(step: number): Promise<void> {
    const { flow, stepper, forces, parcels } = this.setting;
    const { mesh } = flow;
    const { expansion } = this.mixture;
    const { fraction } = this.medium.solids;
    const isChanged = (): boolean => this.counters.revision !== stepper.particles.counters.revision;
    this.watch.start();
    if (isChanged()) await this.place();
    forces.begin(flow.time, step);
    await this.cover(flow.time, step, 0);
    stepper.counters.time = flow.time + step;
    await parcels.renew(flow.time + step, step);
    if (isChanged()) {
      mesh.backend.copy(expansion, fraction);
      await this.packing.deposit();
      mesh.combine(expansion, -1 / step, varying(expansion), 1 / step, varying(fraction));
      await this.place();
    } else mesh.backend.fill(expansion, 0);
    this.watch.lap('parcels');
  }

  /** A step that fails is undone, and taken in two halves. */
  private async cover(time: number, step: number, halvings: number): Promise<void> {
    const { mesh, velocity } = this.setting.flow;
    const { current, next, previous } = velocity;
    for (const [field, copy] of this.copies) mesh.backend.copy(copy, field);
    try {
      await this.attempt(time, step);
    } catch (error) {
      if (!(error instanceof SolverError)) throw error;
      for (const [field, copy] of this.copies) mesh.backend.copy(field, copy);
      // The stages never write to the velocity that they start from.
      Object.assign(velocity, { start: current, current, next, previous });
      this.medium.settle();
      if (error instanceof FinalError) throw error;
      if (halvings === mostHalvings)
        throw new SolverError(`${error.message}, even in a step of ${step.toPrecision(3)} s, halved ${halvings} times`);
      for (const start of [time, time + step / 2]) await this.cover(start, step / 2, halvings + 1);
    }
  }

  private async attempt(time: number, step: number): Promise<void> {
    const { mixture, counters } = this;
    await this.depositResponses(step);
    this.watch.lap('particles');
    this.medium.load();
    // Halving could otherwise keep an unstable run finite, and wrong.
    const stable = await this.stableStep();
    if (!(step <= stable))
      throw new SolverError(`fluid and parcels are stable only in steps of ${stable.toPrecision(3)} s`);
    await mixture.convect(this.mixings(step), time, step, counters.lastStep);
    this.watch.lap('momentum');
    const mixings = this.mixings(step);
    const isStressed = await this.findStress(mixings, step);
    this.watch.lap('stress');
    await mixture.project(mixings, time, step);
    this.watch.lap('pressure');
    await this.moveParcels(step, isStressed);
    this.watch.lap('particles');
    await this.packing.place();
    this.medium.settle();
    this.watch.lap('packing');
    counters.lastStep = step;
    this.setting.stepper.counters.steps++;
  }

  private async depositResponses(step: number): Promise<void> {
    const { bodies, items, responses, medium } = this;
    const { flow, stepper, transfer, terms, viscosity } = this.setting;
    const { backend, geometry: grid, cells, ghosts } = flow.mesh;
    transfer.locate();
    const [samples, density] = [this.sampleFluid(), flow.assembly.referenceDensity];
    const range = { count: stepper.particles.stored, cost: 30 };
    const [ahead, { packingLimit }] = [Math.min(2, step / this.counters.lastStep), this.law];
    const immersion = {
      bodies,
      step,
      ahead,
      packingLimit,
      law: terms.drag,
      density,
      viscosity,
      samples,
      items,
    };
    if (!((await backend.maximum(respond, range, immersion)) < Number.POSITIVE_INFINITY))
      throw new SolverError('the drag on a parcel is not finite');
    for (const name of ['flux', 'impulse', 'present'] as const) transfer.deposit(items[name], responses[name]);
    const [field, parcels] = [medium.inertia, flow.mesh.uniform(1)];
    backend.run(unpackMean, cells, { grid, cells: responses.impulse, part: 3, parcels, field });
    ghosts.extend(field);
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

  private mixings(step: number): Vector<Bound<Mixing>> {
    const { flow, terms } = this.setting;
    return vectorOf((axis) => ({
      direction: component(this.directions, axis),
      step,
      density: flow.assembly.referenceDensity,
      pressed: Number(terms.pressureGradient),
      responses: this.responses,
      thrusts: this.thrusts,
      weight: this.counters.excessDensity * Math.abs(flow.assembly.gravity[axis]),
      velocity: component(flow.velocity.current, axis),
      push: component(this.mixture.push, axis),
      flux: component(this.mixture.flux, axis),
    }));
  }

  private async findStress(mixings: Vector<Bound<Mixing>>, step: number): Promise<boolean> {
    const { equation, work, thrusts, directions } = this;
    const { backend, geometry: grid, cells, faces } = this.setting.flow.mesh;
    const { fraction, rate } = this.medium.solids;
    backend.run(packShares, cells, { thrusts, ...directions });
    for (const axis of axes) {
      const [mixing, gain] = [component(mixings, axis), component(work.gain, axis)];
      const [compliance, conductance] = [component(work.compliance, axis), component(equation.conductance, axis)];
      backend.run(foreseeParcels, faces, {
        mixing,
        gain,
        velocity: component(work.velocity, axis),
        compliance,
        conductance,
      });
    }
    backend.run(findDemand, cells, {
      grid,
      step,
      fraction,
      rate,
      responses: this.responses,
      demand: equation.demand,
      ...work,
    });
    const isStressed = await equation.solve(this.law, fraction, this.stress);
    backend.run(packThrust, cells, { thrusts, ...directions });
    return isStressed;
  }

  private async moveParcels(step: number, isStressed: boolean): Promise<void> {
    const { bodies, overWidths } = this;
    const { flow, stepper, transfer, forces, terms } = this.setting;
    const { backend, stored: count, position, periods } = stepper.particles;
    // The responses have done their work, so their bundles are free.
    const { flux: gradient, impulse: thrust } = this.items;
    const { cells } = transfer.scratch;
    if (terms.pressureGradient) {
      const packing = { grid: flow.mesh.geometry, lines: transfer.lines, cells };
      backend.run(packGradient, flow.mesh.cells, { packing, field: flow.assembly.projection.pressure });
      transfer.interpolate(cells, gradient);
    } else backend.fill(gradient, 0);
    if (isStressed) this.applyStress(thrust);
    else backend.fill(thrust, 0);
    const [fluid, impulse] = [this.sampleFluid(), forces.impulse as Vector];
    const flight = { bodies, step, fluid, gradient, thrust, impulse, position, periods, overWidths };
    const crossed = await backend.maximum(fly, { count, cost: 8 }, flight);
    if (!(crossed <= 1)) throw new SolverError(`a parcel crosses ${crossed.toPrecision(3)} cells`);
    for (const wall of this.walls) backend.run(meetEnds, count, wall);
  }

  private applyStress(thrust: Field): void {
    const { directions, thrusts, work } = this;
    const { flow, transfer } = this.setting;
    transfer.interpolate(thrusts.cells, thrust);
    const volumes = this.packing.countMoved();
    for (const axis of axes) {
      const [direction, field] = [component(directions, axis), component(work.compliance, axis)];
      flow.mesh.backend.run(findDrift, flow.mesh.faces, { direction, thrusts, moved: component(volumes, axis), field });
    }
    this.packing.shift(work.compliance);
  }
}
