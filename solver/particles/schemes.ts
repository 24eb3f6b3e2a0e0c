// The integrators of the literature, for comparison with velocity Verlet.
import type { Bound } from '../compute/backend.js';
import type { Particles } from './particles.js';
import { accelerate, correct, drift, kick, type Motion, type Weights } from './schemes.kernel.js';
import type { Vector, VectorField } from './vector.kernel.js';

export type Turning = Readonly<Record<'predictedSpin' | 'angularAcceleration', VectorField>>;

/** Drifts for a fraction of the step at one weighted velocity, kicks to another, finds the forces, and may correct. */
interface Stage {
  readonly fraction: number;
  readonly drift: Partial<Weights>;
  readonly kick: Partial<Weights>;
  readonly correct?: Partial<Weights>;
}

/** Of the step h, and its ratio w to the last one; w = 0 starts afresh. */
const schemes = {
  // Garg 2010, Eqs 42-44.
  euler: (h) => [{ fraction: 1, drift: { rate: 1, change: h }, kick: { rate: 1, change: h } }],
  // Garg 2010, Eqs 45-47.
  'adams-bashforth': (h, w) => [
    {
      fraction: 1,
      drift: { rate: 1 + w / 2, oldRate: -w / 2 },
      kick: { rate: 1, change: h * (1 + w / 2), oldChange: (-h * w) / 2 },
    },
  ],
  // Capecelatro 2013, section 5.1.
  midpoint: (h) => [
    { fraction: 0.5, drift: { rate: 1 }, kick: { rate: 1, change: h / 2 } },
    { fraction: 0.5, drift: { rate: 2, oldRate: -1 }, kick: { oldRate: 1, change: h } },
  ],
  // Van der Hoef 2006, section III.B.6. The corrector v + h (2 a' + 5 a - a'')/6 is rewritten with the predictor in place of a''.
  beeman: (h, w) => [
    {
      fraction: 1,
      drift: { rate: 1, change: h * (1 / 2 + w / 6), oldChange: (-h * w) / 6 },
      kick: { rate: 1, change: h * (1 + w / 2), oldChange: (-h * w) / 2 },
      correct: { rate: 1 / 3, oldRate: 2 / 3, change: h / 3, oldChange: h / 3 },
    },
  ],
} satisfies Record<string, (h: number, w: number) => Stage[]>;

export type Integrator = 'verlet' | keyof typeof schemes;
export const integrators = ['verlet', ...Object.keys(schemes)] as Integrator[];

const none: Weights = { rate: 0, change: 0, oldRate: 0, oldChange: 0 };

export class Scheme {
  /** The last step, or zero if the old values are not to be trusted. */
  readonly counters = { lastStep: 0 };
  private readonly parts: { motion: Bound<Motion>; predicted: VectorField }[];
  private readonly force: VectorField;

  constructor(
    private readonly name: keyof typeof schemes,
    private readonly particles: Particles,
    private readonly gravity: Vector,
    contacts?: { readonly force: VectorField; readonly turning?: Turning },
  ) {
    const part = (
      name: string,
      rate: VectorField,
      change: VectorField,
      predicted: VectorField,
    ): Scheme['parts'][0] => ({
      motion: {
        rate,
        change,
        oldRate: particles.attachVectors(`old${name}`),
        oldChange: particles.attachVectors(`old${name}Change`),
      },
      predicted,
    });
    const turning = contacts?.turning;
    this.force = contacts?.force ?? particles.attachVectors('contactForce');
    this.parts = [
      part('Velocity', particles.velocity, particles.attachVectors('acceleration'), particles.predictedVelocity),
    ];
    if (turning) this.parts.push(part('Spin', particles.spin, turning.angularAcceleration, turning.predictedSpin));
  }

  async takeStep(step: number, findForces: (step: number, squaredSpeed: number) => Promise<void>): Promise<void> {
    const { particles, parts, counters, gravity, force } = this;
    const { backend, count, position, periods, mass, fixed } = particles;
    const [{ motion }] = parts;
    const findAcceleration = (): void =>
      backend.run(accelerate, count, { gravity, force, mass, fixed, acceleration: motion.change });
    // Extrapolating from a far shorter step would magnify its errors.
    const ratio = step <= 4 * counters.lastStep ? step / counters.lastStep : 0;
    counters.lastStep = step;
    for (const stage of schemes[this.name](step, ratio) as Stage[]) {
      findAcceleration();
      const drifting = { position, periods, step: stage.fraction * step, motion, weights: { ...none, ...stage.drift } };
      const squaredSpeed = await backend.maximum(drift, count, drifting);
      for (const part of parts) backend.run(kick, count, { weights: { ...none, ...stage.kick }, ...part });
      await findForces(drifting.step, squaredSpeed);
      if (!stage.correct) continue;
      findAcceleration();
      for (const part of parts) backend.run(correct, count, { weights: { ...none, ...stage.correct }, ...part });
    }
  }
}
