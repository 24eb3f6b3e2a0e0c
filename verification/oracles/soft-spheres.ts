// Soft spheres as docs/particles.md defines them, by a sum over all pairs.

import { type Three, three } from './frames.js';
import { dot } from './norms.js';

export interface Ball {
  readonly identity: number;
  position: Three;
  velocity: Three;
  spin: Three;
  radius: number;
  readonly mass: number;
  readonly species: number;
  readonly fixed: boolean;
  readonly weight?: number;
}

/** With a modulus the law is that of Hertz and Mindlin, for two bodies of one material. */
export type Substance = Readonly<Record<'restitution' | 'friction' | 'tangentialDamping' | 'hamaker', number>> &
  (
    | Readonly<Record<'stiffness' | 'tangentialStiffness', number>>
    | Readonly<Record<'youngsModulus' | 'poissonRatio', number>>
  );

export interface Scene {
  /** From the origin. Each axis is periodic, except one that has two walls. */
  readonly size: Three;
  readonly walled: number;
  readonly between: (species: number, other: number | 'wall') => Substance;
  readonly cohesion?: { readonly minimumGap: number; readonly range: number };
  readonly gravity?: Three;
  readonly fluid?: (identity: number) => { force: Three; drag: number; addedMass: number };
}

/** A sphere and another, or a wall. */
interface Meeting {
  readonly key: string;
  readonly own: Ball;
  readonly other?: Ball;
  readonly distance: number;
  readonly normal: Three;
  readonly gap: number;
}

const nothing: Three = [0, 0, 0];
const cross = (a: Three, b: Three): Three =>
  three((axis) => a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3]);
const times = (factor: number, a: Three): Three => three((axis) => factor * a[axis]);
const plus = (a: Three, factor: number, b: Three): Three => three((axis) => a[axis] + factor * b[axis]);
const across = (a: Three, normal: Three): Three => plus(a, -dot(a, normal), normal);

/** A parcel collides as one sphere with the volume and the mass of all its particles. */
const reachOf = ({ radius, weight = 1 }: Ball): number => radius * Math.cbrt(weight);
const lightness = (ball?: Ball): number => (!ball || ball.fixed ? 0 : 1 / (ball.mass * (ball.weight ?? 1)));

function offsetIn({ size, walled }: Scene, from: Three, to: Three, axis: number): number {
  const direct = to[axis] - from[axis];
  return axis === walled ? direct : direct - size[axis] * Math.round(direct / size[axis]);
}

/** The pairs, and the spheres and walls, whose surfaces are at most this far apart. */
function meetings(scene: Scene, balls: readonly Ball[], largestGap: number): Meeting[] {
  const reaches = balls.map(reachOf);
  const found: Meeting[] = [];
  for (const [index, own] of balls.entries()) {
    for (let earlier = 0; earlier < index; earlier++) {
      const other = balls[earlier];
      let squared = 0;
      const far = (reaches[index] + reaches[earlier] + largestGap) ** 2;
      for (let axis = 0; axis < 3 && squared <= far; axis++)
        squared += offsetIn(scene, own.position, other.position, axis) ** 2;
      if (squared > far) continue;
      const distance = Math.sqrt(squared);
      const gap = distance - reaches[index] - reaches[earlier];
      const normal = three((axis) => offsetIn(scene, own.position, other.position, axis) / distance);
      found.push({ key: `${own.identity} ${other.identity}`, own, other, distance, normal, gap });
    }
    const height = own.position[scene.walled];
    for (const [side, distance] of [height, scene.size[scene.walled] - height].entries()) {
      const [normal, gap] = [three((axis) => (axis === scene.walled ? 2 * side - 1 : 0)), distance - reaches[index]];
      if (gap <= largestGap) found.push({ key: `${own.identity} wall ${side}`, own, distance, normal, gap });
    }
  }
  return found;
}

/** The gradient of Hamaker's energy, for a constant of 1. */
function attraction(gap: number, radius: number, other?: number): number {
  if (!other) return (2 * radius ** 3) / (3 * (gap * (gap + 2 * radius)) ** 2);
  const distance = radius + other + gap;
  const squared = (distance ** 2 - (radius - other) ** 2) / (radius * other);
  return (32 * distance) / (3 * radius * other * (squared * (squared - 4)) ** 2);
}

function springsOf(substance: Substance, overlap: number, radius: number, mass: number) {
  const beta = -Math.log(substance.restitution) / Math.hypot(Math.PI, Math.log(substance.restitution));
  if ('stiffness' in substance) return { ...substance, dashpot: 2 * beta * Math.sqrt(mass * substance.stiffness) };
  const { youngsModulus: modulus, poissonRatio: ratio } = substance;
  const [young, shear] = [modulus / (2 * (1 - ratio ** 2)), modulus / (4 * (2 - ratio) * (1 + ratio))];
  const stiffness = (4 / 3) * young * Math.sqrt(radius * overlap);
  const tangentialStiffness = 8 * shear * Math.sqrt(radius * overlap);
  return { stiffness, tangentialStiffness, dashpot: beta * Math.sqrt(5 * mass * stiffness) };
}

export class SoftSpheres {
  /** By identity: the force on each particle, its angular acceleration, and the impulse of the fluid so far. */
  readonly force: Three[] = [];
  private readonly turning: Three[] = [];
  readonly fluidImpulse: Three[] = [];
  wallImpulse = nothing;
  /** How often a contact stuck, slid, or opened or closed within a step. */
  readonly seen = { sticking: 0, sliding: 0, partly: 0 };
  private wallForce = nothing;
  private springs = new Map<string, Three>();
  private lastStep = 0;

  constructor(
    private readonly scene: Scene,
    public balls: Ball[],
  ) {}

  /** Finds the forces at the end of a step. Without one, it finds them after a change from outside. */
  findForces(step = 0, balls = this.balls): void {
    const { scene, force, turning, seen } = this;
    const { minimumGap = 0, range = 0 } = scene.cohesion ?? {};
    const fastest = Math.max(...balls.map(({ velocity }) => Math.hypot(...velocity)));
    const springs = new Map<string, Three>();
    let wallForce = nothing;
    for (const { identity } of balls) force[identity] = turning[identity] = nothing;
    for (const { key, own, other, distance, normal, gap } of meetings(scene, balls, range + step * fastest)) {
      const substance = scene.between(own.species, other?.species ?? 'wall');
      const [radius, otherRadius] = [reachOf(own), other && reachOf(other)];
      const [arm, otherArm] = [radius, otherRadius ?? 0].map((part) => (part * distance) / (distance - gap));
      const velocity = plus(own.velocity, -1, other?.velocity ?? nothing);
      const rims = cross(plus(times(arm, own.spin), otherArm, other?.spin ?? nothing), normal);
      const [approach, slip] = [dot(velocity, normal), plus(across(velocity, normal), 1, rims)];
      const [overlap, inverse] = [Math.max(0, -gap), lightness(own) + lightness(other)];
      const reduced = 1 / (1 / radius + 1 / (otherRadius ?? Number.POSITIVE_INFINITY));
      const law = springsOf(substance, overlap, reduced, inverse && 1 / inverse);
      // The share of the step, centred on now, that is spent touching.
      const share = Math.max(0, Math.min(1, 0.5 - gap / Math.abs(step * approach)));
      if (share > 0 && share < 1) seen.partly++;
      const pressing = law.stiffness * overlap + share * law.dashpot * approach;
      let traction = nothing;
      if (overlap > 0) {
        let stretch = plus(across(this.springs.get(key) ?? nothing, normal), step - this.lastStep / 2, slip);
        traction = plus(times(-law.tangentialStiffness, stretch), -substance.tangentialDamping * law.dashpot, slip);
        const [size, limit] = [Math.hypot(...traction), substance.friction * Math.abs(pressing)];
        seen[size > limit ? 'sliding' : 'sticking']++;
        if (size > limit) {
          traction = times(limit / size, traction);
          stretch = times(-1 / law.tangentialStiffness, traction);
        }
        springs.set(key, plus(stretch, step / 2, slip));
      }
      const pull = scene.cohesion && gap < range ? attraction(Math.max(gap, minimumGap), radius, otherRadius) : 0;
      const total = plus(traction, substance.hamaker * pull - pressing, normal);
      const apply = (ball: Ball, sign: number, lever: number): void => {
        const { identity, weight = 1 } = ball;
        force[identity] = plus(force[identity], sign / weight, total);
        const response = lightness(ball) / (0.4 * reachOf(ball) ** 2);
        turning[identity] = plus(turning[identity], lever * response, cross(normal, traction));
      };
      apply(own, 1, arm);
      if (other) apply(other, -1, otherArm);
      else wallForce = plus(wallForce, 1, total);
    }
    this.wallImpulse = plus(this.wallImpulse, step / 2, plus(this.wallForce, 1, wallForce));
    [this.springs, this.wallForce, this.lastStep] = [springs, wallForce, step];
  }

  /** Velocity Verlet. The dashpots see the velocities that the old forces would give at the end. */
  advance(step: number): void {
    const { scene, balls, fluidImpulse } = this;
    const kickAll = (closing: boolean): void => {
      for (const ball of balls) {
        const { velocity, spin, impulse } = this.kick(ball, step / 2, closing);
        Object.assign(ball, { velocity, spin });
        fluidImpulse[ball.identity] = plus(fluidImpulse[ball.identity] ?? nothing, 1, impulse);
      }
    };
    kickAll(false);
    for (const ball of balls) {
      const moved = plus(ball.position, step, ball.velocity);
      const turns = three((axis) => (axis === scene.walled ? 0 : Math.floor(moved[axis] / scene.size[axis])));
      ball.position = three((axis) => moved[axis] - turns[axis] * scene.size[axis]);
    }
    this.findForces(
      step,
      balls.map((ball) => ({ ...ball, ...this.kick(ball, step / 2, true) })),
    );
    kickAll(true);
  }

  /** The drag is that at the start of an opening kick, and at the end of a closing one. */
  private kick(ball: Ball, time: number, closing: boolean): Record<'velocity' | 'spin' | 'impulse', Three> {
    const { force = nothing, drag = 0, addedMass = 0 } = this.scene.fluid?.(ball.identity) ?? {};
    const pushing = plus(plus(force, 1, this.force[ball.identity]), ball.mass, this.scene.gravity ?? nothing);
    const [inertia, [before, after]] = [ball.mass + addedMass, closing ? [0, time * drag] : [time * drag, 0]];
    const free = times(1 / (inertia + after), plus(times(inertia - before, ball.velocity), time, pushing));
    const velocity = ball.fixed ? nothing : free;
    return {
      velocity,
      spin: plus(ball.spin, time, this.turning[ball.identity]),
      impulse: plus(plus(times(time, force), addedMass - before, ball.velocity), -addedMass - after, velocity),
    };
  }
}

/** The rule by which the list of neighbours is built, and what it then holds. */
export class ListRule {
  builds = 0;
  listed = 0;
  private built: Ball[] = [];

  constructor(
    private readonly scene: Scene,
    private readonly skin: number,
  ) {}

  look(balls: readonly Ball[]): void {
    const { scene, skin, built } = this;
    const lasts = (ball: Ball, index: number): boolean =>
      ball.identity === built[index]?.identity &&
      Math.hypot(...three((axis) => offsetIn(scene, built[index].position, ball.position, axis))) +
        Math.max(0, reachOf(ball) - reachOf(built[index])) <=
        skin / 2;
    if (balls.length === built.length && balls.every(lasts)) return;
    this.built = balls.map((ball) => ({ ...ball }));
    this.listed = meetings(scene, balls, skin + (scene.cohesion?.range ?? 0)).length;
    this.builds++;
  }
}
