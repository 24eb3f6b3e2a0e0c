import { type Backend, createRandom, createSuspension, type Sphere } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { HalfIntegral } from '../../oracles/basset-modes.js';
import { three } from '../../oracles/frames.js';
import { seedParameter } from '../flow/frames.js';
import { termsOf } from '../flow/terms.js';

const [density, viscosity] = [1.3, 0.02];
const gravity = [0.3, -0.8, 0.5] as const;
const stream = [0.2, 0.1, -0.3] as const;
/** So short that each is one sub-step. */
const steps = [0.002, 0.004, 0.001, 0.003];

interface Problem {
  readonly addedMass: number;
  /** Of the radii, relative to those at the start. */
  readonly growth: number;
  /** Of the stream, likewise. */
  readonly surge: number;
}

type Ball = Required<Pick<Sphere, 'position' | 'velocity' | 'radius' | 'mass' | 'fixed'>>;

/** One component of the velocity at the end. */
function exactVelocity({ addedMass, growth, surge }: Problem, ball: Ball, axis: number): number {
  if (ball.fixed) return 0;
  const radiusAt = (time: number): number => ball.radius * (1 + growth * time);
  const inertia = ball.mass + (addedMass * density * 4 * Math.PI * ball.radius ** 3) / 3;
  const slipAt = (time: number, velocity: number): number =>
    radiusAt(time) * (velocity - stream[axis] * (1 + surge * time));
  let [time, velocity, history] = [0, ball.velocity[axis], new HalfIntegral()];
  for (const step of steps) {
    const [area, before] = [radiusAt(time) * radiusAt(time + step), slipAt(time, velocity)];
    const historyWith = (next: number): HalfIntegral =>
      history.after((step * viscosity) / (density * area), before, slipAt(time + step, next));
    const imbalance = (next: number): number =>
      inertia * (next - velocity) -
      step * ball.mass * gravity[axis] +
      3 * Math.PI * viscosity * step * (before + slipAt(time + step, next)) +
      6 * Math.PI * density * area * (historyWith(next).value - history.value);
    // It is linear in the new velocity.
    const next = imbalance(0) / (imbalance(0) - imbalance(1));
    [time, velocity, history] = [time + step, next, historyWith(next)];
  }
  return velocity;
}

async function computeVelocities(
  backend: Backend,
  { addedMass, growth, surge }: Problem,
  particles: Ball[],
): Promise<number[]> {
  const suspension = await createSuspension({
    flow: { backend, grid: { cells: [2, 2, 2], size: [4, 4, 4] }, fluid: { density, viscosity }, gravity },
    particles,
    coupling: 'one-way',
    prescribed: { velocity: three((axis) => `${stream[axis]} * (1 + ${surge} * t)`) },
    forces: { drag: 'stokes', buoyancy: false, pressureGradient: false, addedMass, history: true },
    ...(growth > 0 && { radius: `R0 * (1 + ${growth} * t)` }),
  });
  for (const step of steps) await suspension.step(step);
  return (await suspension.particles.read()).flatMap(({ velocity }) => velocity);
}

export default defineCase({
  id: 'particle/history-steps',
  title: 'The history force, step by step',
  purpose:
    'Unequal spheres, one of them fixed, are released with a slip into a uniform stream and take four unequal steps. Over each, the change of momentum must be the impulse of the weight, of the drag by the trapezoidal rule, and of the history force. That is a sum of 32 modes, whose rates run from exp(−18) to exp(13) in factors of e; the outermost two also stand for all beyond them. Over a step, whose ends are marked 0 and 1, the radius times the slip, q, is linear, and exp(λ Δs) is cut off after its cubic term. That this definition is close to Basset’s force is shown by particle/falling-sphere.',
  equations: [
    String.raw`(m + m_a)\,\Delta\mathbf v = m\,\mathbf g\,\Delta t - 3\pi\mu\,(\mathbf q_0 + \mathbf q_1)\,\Delta t - 6\pi\rho\,R_0 R_1\,\Delta\sum_k w_k\,\mathbf y_k`,
    String.raw`\mathbf q = R\,(\mathbf v - \mathbf u), \qquad \frac{d\mathbf y_k}{ds} = \mathbf q - \lambda_k\,\mathbf y_k, \qquad \Delta s = \frac{\nu\,\Delta t}{R_0 R_1}`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const [terms, random] = [termsOf(context), createRandom(context.params.seed)];
    const balls = [false, false, true, false].map(
      (fixed): Ball => ({
        position: three(() => 4 * random()),
        velocity: three(() => (fixed ? 0 : random() - 0.5)),
        radius: 0.1 + 0.1 * random(),
        mass: 0.01 + 0.02 * random(),
        fixed,
      }),
    );
    const problems: Record<string, Problem> = {
      'with added mass': { addedMass: 0.5, growth: 0, surge: 0 },
      'growing, in a stream that speeds up': { addedMass: 0, growth: 9, surge: 20 },
    };
    for (const [name, problem] of Object.entries(problems))
      terms.atOnce(
        `velocities ${name}`,
        await computeVelocities(context.backend, problem, balls),
        balls.flatMap((ball) => three((axis) => exactVelocity(problem, ball, axis))),
      );
    terms.show();
  },
});
