import { byAxis, numbers, type State } from '../checkpoint/state.js';
import type { Bound, Field } from '../compute/backend.js';
import { Stopwatch } from '../compute/stopwatch.js';
import type { FlowPart } from '../flow/flow.js';
import { axes } from '../grid/grid.js';
import { component, type Vector, varying, vectorOf } from '../grid/mesh.js';
import { FinalError, InputError, SolverError } from '../input.js';
import type { ParcelOptions } from '../parcels/options.js';
import type { Parcels } from '../parcels/parcels.js';
import { endsOf } from '../parcels/sides.js';
import type { CrowdedMedium } from './crowded-medium.js';
import { directionsOf } from './faces.js';
import type { Direction } from './faces.kernel.js';
import { Mixture } from './mixture.js';
import { findDemand, foreseeParcels, type Mixing } from './mixture.kernel.js';
import type { ParticleStressOptions } from './options.js';
import { Packing } from './packing.js';
import { ParcelMotion, type ParcelSetting } from './parcels.js';
import { lawOf, StressEquation } from './stress.js';
import type { Law } from './stress.kernel.js';
import { findDrift, packShares, packThrust, type Thrusts } from './thrust.kernel.js';

/** A step is halved at most so many times. */
const mostHalvings = 6;

interface Setting extends ParcelSetting {
  readonly parcels: Parcels;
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
  private readonly motion: ParcelMotion;
  private readonly thrusts: Bound<Thrusts>;
  private readonly work: Record<'gain' | 'velocity' | 'compliance', Vector>;
  /** All that a step changes, but for the fluid's velocity, each with a copy to go back to. */
  private readonly copies: (readonly [Field, Field])[];

  constructor(
    private readonly setting: Setting,
    stress: Required<ParticleStressOptions>,
    { sides, restitution = 1, injectors = [] }: ParcelOptions = {},
  ) {
    const { flow, stepper, transfer, forces } = setting;
    const { mesh, assembly } = flow;
    const { particles } = stepper;
    const { backend, position, velocity } = particles;
    if (injectors.length > 0 && !assembly.boundaries.has('open', 'outflow'))
      throw new InputError('injected parcels displace the fluid of a closed box; add an open or outflow boundary');
    const ends = endsOf(flow, particles, sides);
    this.directions = directionsOf(flow, transfer, ends);
    this.medium = flow.medium as CrowdedMedium;
    this.mixture = new Mixture(flow, this.medium);
    [this.law, this.stress, this.equation] = [lawOf(stress), mesh.field(), new StressEquation(mesh)];
    const { directions, equation, law, mixture } = this;
    const { solids } = this.medium;
    this.packing = new Packing({ mesh, particles, transfer, directions, equation, law, solids });
    this.motion = new ParcelMotion(setting, this.medium, ends, restitution);
    const { drag, slip, crowding } = this.motion.bodies;
    this.thrusts = {
      fraction: solids.fraction,
      stress: this.stress,
      shares: transfer.onCells(),
      cells: transfer.onCells(),
    };
    this.work = { gain: mesh.vector(), velocity: mesh.vector(), compliance: mesh.vector() };
    this.copies = [
      ...[position, velocity, forces.impulse as Vector, mixture.flux, mixture.push].flatMap(Object.values),
      ...[drag, slip, crowding, this.stress, solids.fraction, solids.rate, assembly.projection.pressure],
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
    this.counters.revision = this.setting.stepper.particles.counters.revision;
    this.counters.excessDensity = await this.motion.largestExcessDensity();
  }

  /** Before the first step nothing tells how fast the parcels will be, so they are taken to fall freely. */
  async longestStep(): Promise<number> {
    const { x, y, z } = this.motion.overWidths;
    const falling = this.counters.lastStep > 0 ? 0 : Math.hypot(...this.setting.flow.assembly.gravity);
    return Math.min(await this.stableStep(), 1 / Math.sqrt(falling * Math.max(x, y, z)));
  }

  /** No parcel, and no wave among them, is to cross more than half a cell. */
  private async stableStep(): Promise<number> {
    const rate = await this.motion.crossingRate();
    return Math.min(await this.mixture.longestStep(), 0.5 / rate);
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
    const { mixture, motion, counters } = this;
    await motion.respond(step, counters.lastStep, this.law.packingLimit);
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
    motion.sampleForces(isStressed ? this.thrusts.cells : undefined);
    if (isStressed) this.drift();
    await motion.fly(step);
    this.watch.lap('particles');
    await this.packing.place();
    this.medium.settle();
    this.watch.lap('packing');
    counters.lastStep = step;
    this.setting.stepper.counters.steps++;
  }

  private mixings(step: number): Vector<Bound<Mixing>> {
    const { flow, terms } = this.setting;
    return vectorOf((axis) => ({
      direction: component(this.directions, axis),
      step,
      density: flow.assembly.referenceDensity,
      pressed: Number(terms.pressureGradient),
      responses: this.motion.responses,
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
      responses: this.motion.responses,
      demand: equation.demand,
      ...work,
    });
    const isStressed = await equation.solve(this.law, fraction, this.stress);
    backend.run(packThrust, cells, { thrusts, ...directions });
    return isStressed;
  }

  /** Displaces the parcels by the part of the stress that their mean force misses. */
  private drift(): void {
    const { directions, thrusts, work } = this;
    const { flow } = this.setting;
    const volumes = this.packing.countMoved();
    for (const axis of axes) {
      const [direction, field] = [component(directions, axis), component(work.compliance, axis)];
      flow.mesh.backend.run(findDrift, flow.mesh.faces, { direction, thrusts, moved: component(volumes, axis), field });
    }
    this.packing.shift(work.compliance);
  }
}
