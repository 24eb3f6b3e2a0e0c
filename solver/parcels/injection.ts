import { hostArray, type State } from '../checkpoint/state.js';
import type { Triple } from '../compute/backend.js';
import { prescribeVector } from '../flow/boundaries.js';
import { compileFormula, prescribe } from '../formula/formula.js';
import type { Prescribed } from '../formula/functions.kernel.js';
import { eachAxis } from '../grid/grid.js';
import type { Mesh } from '../grid/mesh.js';
import { InputError, requireKeys, requirePositive } from '../input.js';
import { completeSphere, type SphereState } from '../particles/sphere.js';
import { volumeOf } from '../particles/sphere.kernel.js';
import { goldenSection } from '../random.js';
import { type Inlet, inletOf, type Patch } from './inlets.js';
import type { Injector } from './options.js';

const keys = [
  ...['side', 'disc', 'solidFraction', 'volumeRate', 'velocity'],
  ...['radius', 'density', 'mass', 'species', 'weight', 'parcelsPerCell'],
];

function checkInjector(injector: Injector): void {
  requireKeys('option of an injector', injector, keys);
  const { side, solidFraction, volumeRate, weight, parcelsPerCell } = injector;
  if ((solidFraction === undefined) === (volumeRate === undefined))
    throw new InputError('an injector needs either a solidFraction or a volumeRate');
  for (const [name, value] of Object.entries({ solidFraction, parcelsPerCell }))
    if (value !== undefined && !(side && injector.velocity))
      throw new InputError(`the ${name} of an injector needs a side and a velocity`);
  if (parcelsPerCell === undefined) return;
  if (weight !== undefined) throw new InputError('an injector takes either a weight or parcelsPerCell');
  requirePositive('parcelsPerCell', parcelsPerCell);
}

function valueAt({ scale, shape }: Prescribed, [x, y, z]: Triple, time: number): number {
  return scale * shape(x, y, z, time);
}

/** So many parcels of one weight, from one patch. */
export interface Batch {
  readonly patch: Patch;
  readonly count: number;
  readonly weight: number;
}

/** One injector. What does not make up a whole parcel is carried to the next step (Garg 2009, Eqs. 45-47). */
export class Injection {
  /** For each patch. The particles are counted only where the weight is not given. */
  private readonly owed: Record<'parcels' | 'particles', Float64Array>;
  /** Of one particle. */
  readonly volume: number;

  private constructor(
    private readonly options: Injector,
    private readonly inlet: Inlet,
    readonly sphere: SphereState,
    private readonly velocity: Triple<Prescribed>,
    /** The solid fraction or the volume rate. */
    private readonly supply: (place: Triple, time: number) => number,
  ) {
    const { patches } = inlet;
    // Patches that each owe a parcel only now and then must not all release theirs in the same step.
    const phaseOf = (index: number): number => (options.parcelsPerCell ? 0 : (0.5 + goldenSection * index) % 1);
    this.owed = {
      parcels: Float64Array.from(patches, (_, index) => phaseOf(index)),
      particles: new Float64Array(patches.length),
    };
    this.volume = volumeOf(sphere.radius);
    for (const patch of patches) this.ratesAt(patch, 0);
  }

  static async create(mesh: Mesh, options: Injector): Promise<Injection> {
    checkInjector(options);
    const { radius, density, mass, species, weight, solidFraction, volumeRate = 0 } = options;
    const inlet = inletOf(mesh, options);
    const sphere = completeSphere({ position: [0, 0, 0], radius, density, mass, species, weight }, []);
    const velocity = await prescribeVector('the velocity of an injector', options.velocity ?? [0, 0, 0]);
    const fraction = await prescribe('the solidFraction of an injector', solidFraction ?? 0);
    const rate = await compileFormula('the volumeRate of an injector', volumeRate, ['t']);
    const supply = (place: Triple, time: number): number =>
      solidFraction === undefined ? rate(time) : valueAt(fraction, place, time);
    return new Injection(options, inlet, sphere, velocity, supply);
  }

  state(): State {
    return { owedParcels: hostArray(this.owed.parcels), owedParticles: hostArray(this.owed.particles) };
  }

  topSpeed(time: number): number {
    return this.inlet.patches.reduce(
      (top, { centre }) => Math.max(top, Math.hypot(...this.velocityAt(centre, time))),
      0,
    );
  }

  /** What is due over the step that ends at this time, by the midpoint rule. */
  collect(end: number, step: number): Batch[] {
    const { parcels, particles } = this.owed;
    return this.inlet.patches.flatMap((patch, index) => {
      const rates = this.ratesAt(patch, end - step / 2);
      parcels[index] += step * rates.parcels;
      if (this.options.parcelsPerCell) particles[index] += step * rates.particles;
      const count = Math.floor(parcels[index]);
      if (count === 0) return [];
      const weight = this.options.parcelsPerCell ? particles[index] / parcels[index] : (this.sphere.weight ?? 1);
      parcels[index] -= count;
      if (this.options.parcelsPerCell) particles[index] = weight * parcels[index];
      return { patch, count, weight };
    });
  }

  /** Each crossed the inlet at a random time of that step, and has flown straight since. */
  release({ patch, count, weight }: Batch, end: number, step: number, random: () => number): SphereState[] {
    // Spreading the sphere into each would take several times as long.
    const { radius, mass, spin, species, fixed } = this.sphere;
    return Array.from({ length: count }, () => {
      const [entry, age] = [patch.point(random(), random()), step * random()];
      const velocity = this.velocityAt(entry, end - age);
      const position = eachAxis((axis) => entry[axis] + age * velocity[axis]);
      return { position, velocity, radius, mass, spin, species, fixed, weight };
    });
  }

  private velocityAt(place: Triple, time: number): Triple {
    const velocity = eachAxis((axis) => valueAt(this.velocity[axis], place, time));
    if (velocity.every(Number.isFinite)) return velocity;
    throw new InputError(`the velocity of an injector is not finite at (${place.join(', ')}) and t = ${time}`);
  }

  /** In unit time. */
  private ratesAt({ centre, share }: Patch, time: number): Record<'parcels' | 'particles', number> {
    const { solidFraction, parcelsPerCell } = this.options;
    const { axis = 0, inward = 0, area = 0, depth = 1 } = this.inlet.side ?? {};
    const supply = this.supply(centre, time);
    const speed = inward * this.velocityAt(centre, time)[axis];
    const refuse = (fault: string): never => {
      throw new InputError(`${fault} at (${centre.join(', ')}) and t = ${time}`);
    };
    if (solidFraction === undefined && !(supply >= 0 && Number.isFinite(supply)))
      refuse(`the volumeRate of an injector must be zero or positive, and is ${supply}`);
    if (solidFraction !== undefined && !(supply >= 0 && supply < 1))
      refuse(`the solidFraction of an injector must be at least 0 and below 1, and is ${supply}`);
    if (supply > 0 && speed < 0) refuse('the velocity of an injector points out of the grid');
    const particles = (supply * share * (solidFraction === undefined ? 1 : speed * area)) / this.volume;
    if (!parcelsPerCell) return { particles, parcels: particles / (this.sphere.weight ?? 1) };
    if (particles > 0 && speed === 0) refuse('parcelsPerCell needs a velocity into the grid, and there is none');
    return { particles, parcels: particles > 0 ? (parcelsPerCell * speed) / depth : 0 };
  }
}
