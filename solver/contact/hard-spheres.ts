import type { Field } from '../compute/backend.js';
import { InputError, requireBetween, requireKeys, requireNonNegative, requirePositive } from '../input.js';
import { separation, wrap } from '../particles/box.kernel.js';
import { NeighbourSearch } from '../particles/neighbours.js';
import type { Particles } from '../particles/particles.js';
import { axes, load, magnitude, store } from '../particles/vector.kernel.js';
import { approachWall } from '../particles/walls.kernel.js';
import { Flight, type Gas, type Rebound, type Rules } from './flight.js';

export interface HardSphereOptions extends Partial<Rebound> {
  /** What differs for collisions with walls. */
  readonly wall?: Partial<Rebound>;
  /**
   * A collision this soon after another of the same particle is elastic, which prevents inelastic collapse.
   * Default: the time in which the fastest particle moves a millionth of the smallest diameter.
   */
  readonly elasticTime?: number;
}

const reboundKeys = ['restitution', 'tangentialRestitution', 'friction'];

function reboundOf({ restitution = 1, tangentialRestitution = 0, friction = 0 }: Partial<Rebound>): Rebound {
  return {
    restitution: requireBetween('restitution', restitution, 0, 1),
    tangentialRestitution: requireBetween('tangentialRestitution', tangentialRestitution, 0, 1),
    friction: requireNonNegative('friction', friction),
  };
}

/** Event-driven hard spheres (Wu 2009). They take the place of the drift between two kicks. */
export class HardSpheres {
  /** @internal */
  readonly counters = { collisions: 0, revision: -1 };
  private readonly rebounds: Pick<Rules, 'pair' | 'wall'>;
  private readonly search: NeighbourSearch;
  /** When each particle last collided, counted from now; zero if it never has. */
  private readonly collided: Field;
  private margin = 0;

  /** @internal */
  constructor(
    private readonly particles: Particles,
    private readonly options: HardSphereOptions,
  ) {
    requireKeys('option of hard spheres', options, [...reboundKeys, 'wall', 'elasticTime']);
    requireKeys('property of the walls', options.wall ?? {}, reboundKeys);
    requirePositive('elasticTime', options.elasticTime ?? 1);
    this.rebounds = { pair: reboundOf(options), wall: reboundOf({ ...options, ...options.wall }) };
    this.search = new NeighbourSearch(particles, { reach: 0, skin: () => this.margin, sorts: true });
    this.collided = particles.attachReals('lastCollision');
  }

  /** So far, with walls included. */
  get collisions(): number {
    return this.counters.collisions;
  }

  /** @internal */
  async fly(duration: number): Promise<void> {
    const { particles, counters } = this;
    const { count, velocity, periods } = particles;
    particles.renewEnvelope();
    const { radius } = particles.envelope;
    const [smallest, largest] = [-2 * (await particles.largest(radius, -1)), 2 * (await particles.largest(radius))];
    // Within the margin, two spheres must have only one way to meet.
    const lengths = count > 1 ? Object.values(periods.length).filter(Boolean) : [];
    const room = Math.min(...lengths) / 2 - largest;
    if (room < 0.01 * smallest)
      throw new InputError('a periodic axis must be longer than two diameters of a hard sphere');
    for (let left = count > 0 ? duration : 0; left > 0; ) {
      const before = await particles.readVectors(velocity);
      const fastest = before.x.reduce((most, _, place) => Math.max(most, magnitude(load(before, place))), 0);
      if (fastest === 0) return;
      this.margin = Math.min(smallest, room, Math.max(1e-3 * smallest, 3 * fastest * left));
      const gas = await this.download();
      if (counters.revision !== particles.counters.revision) requireApart(gas, 1e-9 * smallest);
      counters.revision = particles.counters.revision;
      const flight = new Flight(gas, {
        ...this.rebounds,
        elasticTime: this.options.elasticTime ?? (1e-6 * smallest) / fastest,
      });
      left -= flight.run(left, this.margin / 2);
      counters.collisions += flight.collisions;
      await this.upload(gas);
    }
  }

  private async download(): Promise<Gas> {
    const { particles, search } = this;
    const { backend, count, periods, walls } = particles;
    await search.rebuild();
    const [first, second] = await search.read();
    const neighbours = Array.from({ length: count }, (): number[] => []);
    for (const [pair, own] of first.entries()) {
      neighbours[own].push(second[pair]);
      neighbours[second[pair]].push(own);
    }
    const [position, velocity, spin] = await Promise.all(
      [particles.position, particles.velocity, particles.spin].map((vectors) => particles.readVectors(vectors)),
    );
    const [radius, mass, times] = await Promise.all(
      [particles.envelope.radius, particles.envelope.mass, this.collided].map((column) =>
        backend.read(column, 0, count),
      ),
    );
    const fixed = await backend.read(particles.fixed, 0, count);
    const inverseMass = mass.map((value, place) => (1 - fixed[place]) / value);
    const collided = times.map((time) => time || Number.NEGATIVE_INFINITY);
    return { position, velocity, spin, radius, inverseMass, collided, neighbours, periods, walls };
  }

  private async upload(gas: Gas): Promise<void> {
    const { particles } = this;
    const { backend, periods } = particles;
    const [before, predicted] = await Promise.all(
      [particles.velocity, particles.predictedVelocity].map((vectors) => particles.readVectors(vectors)),
    );
    for (const place of gas.radius.keys()) store(gas.position, place, wrap(load(gas.position, place), periods));
    for (const axis of axes) {
      for (const name of ['position', 'velocity', 'spin'] as const)
        backend.write(particles[name][axis], gas[name][axis]);
      backend.write(
        particles.predictedVelocity[axis],
        predicted[axis].map((value, place) => value - before[axis][place] + gas.velocity[axis][place]),
      );
    }
    backend.write(
      this.collided,
      gas.collided.map((time) => (Number.isFinite(time) ? time : 0)),
    );
  }
}

function requireApart({ position, radius, inverseMass, neighbours, periods, walls }: Gas, tolerance: number): void {
  for (const [own, near] of neighbours.entries()) {
    const centre = load(position, own);
    const distances = [
      ...near.map((other) => magnitude(separation(centre, load(position, other), periods)) - radius[other]),
      ...walls.map((wall) => approachWall(centre, wall).distance),
    ];
    if (inverseMass[own] > 0 && distances.some((distance) => distance < radius[own] - tolerance)) {
      throw new InputError(`hard spheres may not overlap, but the one at (${centre.x}, ${centre.y}, ${centre.z}) does`);
    }
  }
}
