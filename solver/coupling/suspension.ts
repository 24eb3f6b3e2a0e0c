import type { BubbleState, RadialDynamics } from '../bubbles/dynamics.js';
import type { State } from '../checkpoint/state.js';
import type { Triple } from '../compute/backend.js';
import { Stopwatch } from '../compute/stopwatch.js';
import type { Flow, FlowPart, Stepping } from '../flow/flow.js';
import { component, varying } from '../grid/mesh.js';
import type { Snapshot } from '../grid/snapshot.js';
import { InputError, SolverError } from '../input.js';
import { type Estimate, estimateFields } from '../parcels/estimate.js';
import type { Balance, EstimateOptions } from '../parcels/options.js';
import type { Parcels } from '../parcels/parcels.js';
import type { Particles } from '../particles/particles.js';
import type { ParticleStepper } from '../particles/stepper.js';
import type { ParticleInCell } from '../pic/particle-in-cell.js';
import type { FluidForces } from './forces.js';
import { followFluid } from './forces.kernel.js';
import type { Heating } from './heating.js';
import type { Reaction } from './reaction.js';
import type { Sampling } from './sampling.js';
import { topSpeed } from './top-speed.js';
import type { Transfer } from './transfer.js';

export interface Parts {
  readonly flow: Flow;
  readonly stepper: ParticleStepper;
  readonly transfer: Transfer;
  readonly sampling: Sampling;
  readonly forces: FluidForces;
  /** Unless the coupling is one-way. */
  readonly reaction?: Reaction;
  readonly heating?: Heating;
  readonly bubbles?: RadialDynamics;
  readonly parcels?: Parcels;
  /** With a particle stress, it takes the whole step. */
  readonly dense?: ParticleInCell;
  readonly tracers: boolean;
  /** Whether the fluid is sampled only at the start of a step. */
  readonly once: boolean;
  /** The width of the thinnest cell. */
  readonly finest: number;
}

/** Particles in a flow. Make one with `createSuspension`. */
export class Suspension {
  /** Stepping it steps the particles too. */
  readonly flow: Flow;
  readonly particles: Particles;
  readonly stepper: ParticleStepper;
  /** @internal */
  readonly parts: Parts;
  private readonly watch = new Stopwatch({ particles: 0, transfer: 0, parcels: 0 });

  /** @internal */
  constructor(parts: Parts) {
    this.parts = parts;
    ({ flow: this.flow, stepper: this.stepper } = parts);
    this.particles = parts.stepper.particles;
    this.flow.parts.push(parts.dense ?? (parts.reaction ? this.leading(parts.reaction) : this.following()));
    if (parts.heating) this.flow.parts.push(parts.heating);
    if (parts.bubbles) this.flow.parts.push(parts.bubbles);
  }

  get time(): number {
    return this.flow.time;
  }

  /** Seconds spent so far in each phase. */
  get phases(): Record<string, number> {
    if (this.parts.dense) return { ...this.parts.dense.watch.spent };
    const { particles, transfer, parcels } = this.watch.spent;
    const forces = this.parts.forces.watch.spent.forces;
    return {
      particles: particles - forces,
      forces,
      transfer,
      ...(this.parts.parcels && { parcels }),
      ...this.flow.phases,
    };
  }

  /** One step of the flow, and as many sub-steps of the particles as they need. */
  step(step: number): Promise<void> {
    return this.flow.step(step);
  }

  advanceTo(time: number, stepping?: Stepping): Promise<void> {
    return this.flow.advanceTo(time, stepping);
  }

  /** @internal */
  state(): State {
    const { reaction, bubbles, parcels, dense } = this.parts;
    return {
      flow: this.flow.state(),
      ...this.stepper.state(),
      solids: reaction?.state(),
      bubbles: bubbles?.liquid.state(),
      parcels: parcels?.state(),
      particleStress: dense?.state(),
    };
  }

  async readSolidFraction(): Promise<Snapshot> {
    return this.flow.mesh.read(this.reaction('the solid fraction').solidFraction, 'cell');
  }

  /** In Pa, at the end of the last step. */
  async readParticleStress(): Promise<Snapshot> {
    if (!this.parts.dense) throw new InputError('particles have a stress only with the option "particleStress"');
    return this.flow.mesh.read(varying(this.parts.dense.stress), 'cell');
  }

  /** The mean force of the fluid on each particle over the last step, buoyancy included. */
  async readForces(): Promise<Triple[]> {
    const { impulse } = this.reaction('the force on a particle');
    const [x, y, z] = await Promise.all(
      ([0, 1, 2] as const).map((axis) => this.particles.readColumn(component(impulse, axis))),
    );
    const step = this.flow.lastStep || 1;
    return Array.from(x, (_, index) => [x[index] / step, y[index] / step, z[index] / step]);
  }

  async readTemperatures(): Promise<Float64Array> {
    if (!this.parts.heating) throw new InputError('particles have a temperature only with the option "heating"');
    return this.particles.readColumn(this.parts.heating.heat.temperature);
  }

  async readBubbles(): Promise<BubbleState[]> {
    if (!this.parts.bubbles) throw new InputError('particles are bubbles only with the option "rayleighPlesset"');
    return this.parts.bubbles.read();
  }

  /** The solid fraction and the force of the fluid on the particles, as fields. */
  estimate(options: EstimateOptions = {}): Promise<Estimate> {
    return estimateFields(this.parts, options, this.parts.parcels?.estimator);
  }

  /** What has come and gone since the start. */
  async readBalance(): Promise<Balance> {
    if (!this.parts.parcels) throw new InputError('a balance is kept only with the option "parcels"');
    return this.parts.parcels.balance();
  }

  private reaction(what: string): Reaction {
    if (this.parts.reaction) return this.parts.reaction;
    throw new InputError(`one-way coupling does not keep ${what}`);
  }

  /** The flow steps first, and the particles see it change. */
  private following(): FlowPart {
    const { flow, sampling, tracers } = this.parts;
    return {
      afterStep: async (step) => {
        await this.timed('transfer', () => sampling.pack(flow.mesh.uniform(0)));
        await this.timed('particles', () => (tracers ? this.trace(step) : this.moveParticles(step)));
        await this.timed('parcels', () => this.parts.parcels?.renew(flow.time, step));
      },
    };
  }

  /** The particles step first, in the frozen flow. */
  private leading(reaction: Reaction): FlowPart {
    const { stepper, sampling, transfer, heating, once, finest } = this.parts;
    // The reaction belongs to the middle of the path, unless the samples were too few for that to matter.
    const lag = once ? 0 : 0.5;
    return {
      beforeStep: async (step) => {
        const before = stepper.steps;
        await this.timed('transfer', () => sampling.pack(reaction.solidFraction));
        await this.timed('particles', () => this.moveParticles(step));
        await this.timed('parcels', () => this.parts.parcels?.renew(this.time + step, step));
        await this.timed('transfer', async () => {
          await reaction.placeSolids(step);
          if (lag > 0) transfer.locate(lag * step);
          reaction.give(step, stepper.steps - before);
        });
      },
      afterStep: (step) =>
        this.timed('transfer', () => {
          if (heating) transfer.locate(lag * step);
          reaction.takeBack();
        }),
      longestStep: async () =>
        Math.min(await reaction.longestStep(), (0.5 * finest) / (await topSpeed(this.particles))),
    };
  }

  private moveParticles(step: number): Promise<void> {
    this.parts.forces.begin(this.stepper.time, step);
    return this.stepper.advance(step);
  }

  /** Heun's method; the last pass only leaves the velocity at the new place. */
  private async trace(step: number): Promise<void> {
    const { transfer, sampling } = this.parts;
    const { backend, periods, position, velocity, fixed } = this.particles;
    for (const pass of [
      { share: 0, byFluid: step, byOld: 0 },
      { share: 1, byFluid: step / 2, byOld: -step / 2 },
      { share: 1, byFluid: 0, byOld: 0 },
    ]) {
      transfer.locate();
      sampling.sample();
      backend.run(followFluid, this.particles.stored, {
        samples: sampling.samples,
        periods,
        position,
        velocity,
        fixed,
        ...pass,
      });
      if (!Number.isFinite(await topSpeed(this.particles)))
        throw new SolverError('the velocity of a tracer is not finite');
    }
  }

  private async timed(phase: keyof Suspension['watch']['spent'], work: () => void | Promise<void>): Promise<void> {
    this.watch.start();
    await work();
    this.watch.lap(phase);
  }
}
