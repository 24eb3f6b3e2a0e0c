import type { RadialDynamics } from '../bubbles/dynamics.js';
import { type DragLawName, dragLaw } from '../closures/drag.js';
import type { Bound, Field } from '../compute/backend.js';
import { Stopwatch } from '../compute/stopwatch.js';
import type { FlowOptions } from '../flow/options.js';
import type { HistoryForce } from '../history-force/history.js';
import { InputError, requireFinite, requireKeys, requireNonNegative, requirePositive } from '../input.js';
import type { Particles } from '../particles/particles.js';
import type { Surroundings } from '../particles/stepper.js';
import type { VectorField } from '../particles/vector.kernel.js';
import { tallied, untallied } from '../particles/verlet.kernel.js';
import {
  type ForceModel,
  feelFluid,
  type Ledger,
  type Motion,
  recorded,
  recordedOnce,
  type Samples,
  unrecorded,
} from './forces.kernel.js';
import type { ForceOptions } from './options.js';
import type { Sampling } from './sampling.js';
import type { Sizes } from './sizes.js';
import type { Transfer } from './transfer.js';

export type Terms = Pick<ForceModel, 'drag' | 'addedMass' | 'lift' | 'sizeChange' | 'capillarity'> &
  Record<'buoyant' | 'pressureGradient' | 'history', boolean>;

/** Checks the options and fills in their defaults. */
export function completeForces(options: ForceOptions, { fluid, gravity = [0, 0, 0] }: FlowOptions): Terms {
  const keys = ['drag', 'buoyancy', 'pressureGradient', 'addedMass', 'lift', 'sizeChange', 'history', 'surfaceTension'];
  requireKeys('force', options, keys);
  const { drag = 'schiller-naumann', surfaceTension } = options;
  if (drag && fluid?.viscosity === 0) throw new InputError('drag needs a viscosity above zero');
  if (options.history && fluid?.viscosity === 0) throw new InputError('the history force needs a viscosity above zero');
  const law = drag === false ? dragLaw('stokes', { scale: 0 }) : drag;
  if (typeof law === 'object' && !law?.range?.basis)
    throw new InputError('the drag is not a law from dragLaw, loadModel or createModel');
  return {
    drag: typeof law === 'object' && typeof law?.formula === 'function' ? law : dragLaw(law as DragLawName),
    buoyant: options.buoyancy ?? true,
    pressureGradient: options.pressureGradient ?? true,
    history: options.history ?? false,
    addedMass: requireNonNegative('addedMass', options.addedMass ?? 0),
    lift: requireFinite('lift', options.lift ?? 0),
    sizeChange: Number(options.sizeChange ?? true),
    capillarity:
      surfaceTension === undefined ? 0 : Math.hypot(...gravity) / requirePositive('surfaceTension', surfaceTension),
  };
}

/** The start of a step, or the end of a sub-step's drift. */
export interface Moment {
  readonly samples: Bound<Samples>;
  /** Of the step. */
  readonly share: number;
  /** The sub-step, or 0 at the start. */
  readonly elapsed: number;
  readonly motion: Bound<Motion>;
}

interface Setting {
  readonly particles: Particles;
  readonly transfer: Transfer;
  readonly sampling: Sampling;
  readonly sizes: Sizes;
  readonly bubbles?: RadialDynamics;
  readonly history?: HistoryForce;
  readonly model: ForceModel;
  readonly stepsPerResponse: number;
  /** Whether the fluid is sampled only at the start of a step. */
  readonly once: boolean;
  /** Whether the fluid will be given the reaction. */
  readonly reacts: boolean;
}

/** The forces of the fluid, as the particles' stepper asks for them. */
export class FluidForces implements Surroundings {
  readonly splits = true;
  readonly force: VectorField;
  readonly drag: Field;
  readonly addedMass: Field;
  readonly impulse?: VectorField;
  readonly ledger: Bound<Ledger>;
  private readonly motion: Bound<Motion>;
  /** `sampled` is the time of the last samples, and NaN before the first of a step. */
  private readonly clock = { start: 0, step: 0, sampled: Number.NaN };
  readonly watch = new Stopwatch({ forces: 0 });
  private limit = Number.POSITIVE_INFINITY;

  constructor(private readonly setting: Setting) {
    const { particles, reacts, once } = setting;
    this.force = particles.attachVectors('fluidForce');
    this.drag = particles.attachReals('drag');
    this.addedMass = particles.attachReals('addedMass');
    if (reacts) this.impulse = particles.attachVectors('fluidImpulse');
    // A column that is never touched can be any column.
    this.ledger = {
      ambient: reacts && !once ? particles.attachVectors('ambientForce') : this.force,
      ambientImpulse: reacts ? particles.attachVectors('ambientImpulse') : this.force,
      loading: reacts ? particles.attachReals('loading') : this.drag,
    };
    const { velocity, mass, fixed } = particles;
    this.motion = { velocity, mass, fixed, impulse: this.impulse ?? this.force, tally: reacts ? tallied : untallied };
  }

  begin(start: number, step: number): void {
    Object.assign(this.clock, { start, step, sampled: Number.NaN });
    for (const { x, y, z } of this.impulse ? [this.impulse, this.ledger.ambientImpulse] : [])
      for (const column of [x, y, z]) this.setting.particles.backend.fill(column, 0);
  }

  async update(time: number): Promise<void> {
    const { clock, force, drag, addedMass, ledger } = this;
    const { particles, transfer, sampling, sizes, bubbles, history, model, once, reacts, stepsPerResponse } =
      this.setting;
    await sizes.update(time);
    const first = Number.isNaN(clock.sampled);
    if (once && !first) return;
    this.watch.start();
    transfer.locate();
    sampling.sample();
    const share = once ? 0.5 : (time - clock.start) / clock.step;
    const elapsed = once ? clock.step : first ? 0 : time - clock.sampled;
    const moment = { samples: sampling.samples, share, elapsed, motion: this.motion };
    const swelling = bubbles ? await bubbles.advance(time, clock.step, first, moment) : 0;
    const radiusRate = bubbles?.feltRate ?? sizes.radiusRate;
    const { backend, stored: count, predictedVelocity: velocity, radius, mass, fixed } = particles;
    const rate = await backend.maximum(
      feelFluid,
      { count, cost: 30 },
      {
        model,
        samples: sampling.samples,
        ...{ share, elapsed, velocity, radius, radiusRate, mass, fixed, force, drag, addedMass, ledger },
        record: reacts ? (once ? recordedOnce : recorded) : unrecorded,
      },
    );
    history?.addTo(this, moment);
    this.limit = 1 / (stepsPerResponse * particles.most(Math.max(0, rate, swelling)));
    clock.sampled = time;
    this.watch.lap('forces');
  }

  async longestStep(): Promise<number> {
    return this.limit;
  }
}
