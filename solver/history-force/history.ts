import type { Bound } from '../compute/backend.js';
import type { Moment } from '../coupling/forces.js';
import type { Particles } from '../particles/particles.js';
import type { Surroundings } from '../particles/stepper.js';
import type { Vector, VectorField } from '../particles/vector.kernel.js';
import {
  advanceMode,
  closePassage,
  type Memory,
  type Mode,
  openPassage,
  type Passage,
  recallMode,
  resumeHistory,
} from './history.kernel.js';

const [slowest, fastest] = [-18, 13];

/**
 * 1/√(πs) = ∫ √λ exp(−λs) d(ln λ)/π, by the trapezoidal rule in unit steps of ln λ. The first and the last mode stand
 * for all beyond them as well, whose first two moments they have.
 */
export const historyModes = Array.from({ length: fastest - slowest + 1 }, (_, index) => {
  const rate = Math.exp(slowest + index);
  const weight = Math.sqrt(rate) / Math.PI;
  const [first, second] = [-1 / Math.expm1(-1 / 2), -1 / Math.expm1(-3 / 2)];
  if (index === 0) return { rate: (rate * second) / first, weight: weight * first };
  if (index === fastest - slowest) return { rate: (rate * first) / second, weight: (weight * first ** 2) / second };
  return { rate, weight };
});

/** Three numbers for each mode, and what is kept beside them. */
export const historyBytes = 8 * (3 * historyModes.length + 15);

/** The history force, at a cost that does not grow with the history. */
export class HistoryForce {
  private readonly memory: Bound<Memory>;
  private readonly passage: Bound<Passage>;
  private readonly modes: Bound<Mode>[];

  constructor(
    private readonly particles: Particles,
    private readonly gravity: Vector,
  ) {
    const scratch = () => particles.backend.reals(particles.capacity);
    const vectors = (): VectorField => ({ x: scratch(), y: scratch(), z: scratch() });
    this.passage = { span: scratch(), weight: scratch(), known: vectors(), change: vectors() };
    this.memory = {
      radius: particles.attachReals('history/radius'),
      slip: particles.attachVectors('history/slip'),
      force: particles.attachVectors('history/force'),
    };
    this.modes = historyModes.map((mode, index) => ({ ...mode, values: particles.attachVectors(`history/${index}`) }));
  }

  /** Adds itself to the other forces, which have just been found. */
  addTo({ force, drag, addedMass }: Surroundings, { samples, share, elapsed, motion }: Moment): void {
    const { memory, passage, modes, gravity } = this;
    const { backend, stored: count, radius } = this.particles;
    const range = { count, cost: 4 };
    const values = { memory, passage, motion, radius, gravity, samples, share, elapsed, force, drag, addedMass };
    if (elapsed === 0) {
      backend.run(resumeHistory, range, values);
      return;
    }
    backend.run(openPassage, range, values);
    for (const mode of modes) backend.run(recallMode, range, { memory, passage, mode });
    backend.run(closePassage, range, values);
    for (const mode of modes) backend.run(advanceMode, range, { memory, passage, mode });
  }
}
