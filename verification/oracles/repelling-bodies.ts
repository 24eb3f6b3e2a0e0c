// Rigid bodies in a vacuum, under the repulsion of docs/resolved.md.
import { cornersOf, cross, type Figure, offsetFrom, surfaceOf } from './body-shapes.js';
import { type Three, three } from './frames.js';
import { sum } from './norms.js';

/** Its degrees of freedom are x, y, z and the turn about z. */
export interface Mover extends Figure {
  readonly velocity: readonly number[];
  /** For each of them; infinite if it is held. */
  readonly inertia: readonly number[];
  /** Infinite if nothing is free. */
  readonly mass: number;
}

/** The box starts at the origin, and has walls along each axis whose period is 0. */
export interface Law {
  readonly size: Three;
  readonly periods: Three;
  readonly range: number;
  readonly acceleration: number;
  readonly damping: number;
}

interface Contact {
  readonly gap: number;
  /** Each is a body, with the force and the moment that a unit push gives it. */
  readonly ends: readonly (readonly [body: number, push: readonly number[]])[];
}

/** Every place where a body could touch a wall or another body. */
export function contactsOf(bodies: readonly Mover[], { size, periods }: Pick<Law, 'size' | 'periods'>): Contact[] {
  const contacts: Contact[] = [];
  const surfaces = bodies.map(surfaceOf);
  const push = (sign: number, normal: Three, lever: readonly number[]): number[] =>
    [...normal, cross(lever, normal)].map((part) => sign * part);
  for (const [body, own] of bodies.entries()) {
    const reach = (own.radius ?? 0) + (own.thickness ?? 0);
    for (const lever of own.vertices ? cornersOf(own) : [[0, 0]]) {
      const point = three((axis) => own.position[axis] + (lever.at(axis) ?? 0));
      for (const axis of [0, 1, 2]) {
        if (periods[axis] > 0 || own.mass === Infinity) continue;
        const normal = three((other) => Number(other === axis));
        contacts.push({ gap: point[axis] - reach, ends: [[body, push(1, normal, lever)]] });
        contacts.push({ gap: size[axis] - point[axis] - reach, ends: [[body, push(-1, normal, lever)]] });
      }
      for (const [other, target] of bodies.entries()) {
        // A solid round body touches at one point, so such a pair counts once.
        const solidAndRound = !target.vertices && !target.thickness;
        if (other === body || own.thickness || (solidAndRound && (own.vertices || other < body))) continue;
        if (Math.min(own.mass, target.mass) === Infinity) continue;
        const offset = offsetFrom(target, point, periods);
        const { distance, normal } = surfaces[other](offset);
        const ends = [[body, push(1, normal, lever)] as const, [other, push(-1, normal, offset)] as const];
        contacts.push({ gap: distance - reach, ends });
      }
    }
  }
  return contacts;
}

/** The force and the moment on each body, and the longest sub-step that they allow in this step. */
export function repulsionOf(bodies: readonly Mover[], law: Law, step: number): { loads: number[][]; longest: number } {
  const { range, acceleration, damping } = law;
  const [loads, frequencies] = [bodies.map(() => [0, 0, 0, 0]), bodies.map((): number[] => [])];
  for (const { gap, ends } of contactsOf(bodies, law)) {
    let [closing, mobility, lightness] = [0, 0, 0];
    for (const [body, push] of ends) {
      lightness += 1 / bodies[body].mass;
      for (const [freedom, part] of push.entries()) {
        closing -= part * bodies[body].velocity[freedom];
        mobility += part ** 2 / bodies[body].inertia[freedom];
      }
    }
    const [depth, strength] = [Math.max(0, range - gap), (2 * acceleration) / (lightness * range ** 2)];
    const frequencyAt = (own: number): number => Math.sqrt(2 * strength * Math.max(0, own) * mobility);
    // Where nothing can give way, the mobility is round-off.
    const dashpot = mobility > 1e-12 * lightness ? (2 * damping * frequencyAt(depth)) / mobility : 0;
    const force = Math.max(0, strength * depth ** 2 + dashpot * closing);
    for (const [body, push] of ends) {
      for (const [freedom, part] of push.entries()) loads[body][freedom] += force * part;
      if (bodies[body].mass < Infinity)
        frequencies[body].push(frequencyAt(range - gap + (Math.max(0, closing) * step) / 10));
    }
  }
  const limits = frequencies.flatMap((own) => [0.3 / Math.hypot(...own), 1 / (2 * damping * sum(own))]);
  return { loads, longest: Math.min(step / 10, ...limits) };
}

/**
 * One step, in sub-steps of the leapfrog rule, with the mean loads of the repulsion over it. The sub-steps feel the
 * gravity that was `foreseen`, and the final velocity the true one.
 */
export function stepApart(
  start: readonly Mover[],
  law: Law,
  step: number,
  { gravity, foreseen }: Record<'gravity' | 'foreseen', Three>,
): { bodies: Mover[]; loads: number[][]; subSteps: number } {
  const drift = (all: readonly Mover[], time: number): Mover[] =>
    all.map((body) => ({
      ...body,
      position: three((axis) => body.position[axis] + time * body.velocity[axis]),
      angle: (body.angle ?? 0) + time * body.velocity[3],
    }));
  const kick = (all: readonly Mover[], time: number, loads: number[][], pull: Three): Mover[] =>
    all.map((body, index) => ({
      ...body,
      velocity: body.inertia.map((inertia, freedom) =>
        inertia < Infinity
          ? body.velocity[freedom] + time * (loads[index][freedom] / inertia + (pull.at(freedom) ?? 0))
          : body.velocity[freedom],
      ),
    }));
  const means = start.map(() => [0, 0, 0, 0]);
  let [bodies, left, subSteps, last] = [start, step, 0, repulsionOf(start, law, step)];
  for (; left > 1e-12 * step; subSteps++) {
    const interval = Math.min(left, last.longest);
    bodies = drift(bodies, interval / 2);
    last = repulsionOf(bodies, law, step);
    bodies = drift(kick(bodies, interval, last.loads, foreseen), interval / 2);
    for (const [body, load] of last.loads.entries())
      for (const [freedom, part] of load.entries()) means[body][freedom] += (part * interval) / step;
    left -= interval;
  }
  const placed = bodies.map((body, index) => ({ ...body, velocity: start[index].velocity }));
  return { bodies: kick(placed, step, means, gravity), loads: means, subSteps };
}
