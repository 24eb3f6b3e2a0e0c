import { array, numbers, type State, setting } from '../checkpoint/state.js';
import type { Backend, Bound, Field, Triple } from '../compute/backend.js';
import type { Integers, Reals } from '../compute/kernel.js';
import { NotSplitError } from '../compute/ranks/ranks.js';
import { forOwnItems, numbersOf, ranksOf } from '../compute/ranks/split.js';
import type { Quantity } from '../grid/mesh.js';
import { pickElement, pickValue } from '../grid/operators.kernel.js';
import { InputError, requireCount, requireKeys, requireMemory } from '../input.js';
import { type ParticleBox, periodsOf } from './box.js';
import { type Periods, wrap } from './box.kernel.js';
import { Domain } from './domain.js';
import { type Bulk, envelop, gatherIntegers, gatherReals, scaledValue } from './particles.kernel.js';
import { completeSphere, type Sphere, type SphereState } from './sphere.js';
import { axes, type VectorField, type Vectors, vectorOf } from './vector.kernel.js';
import { wallsOf } from './walls.js';
import type { Wall } from './walls.kernel.js';

export interface ParticleOptions {
  readonly box?: ParticleBox;
  /** The most particles that it will ever hold. Default: as many as it starts with. */
  readonly capacity?: number;
}

/**
 * The particle store: one array per quantity, of which the first `count` places are in use. The solver moves
 * particles between places, but the handles never change, and whatever is read or written here is in the order in
 * which the particles were added.
 */
export class Particles {
  readonly backend: Backend;
  readonly box: ParticleBox;
  /** On this rank, if they are split over ranks. */
  readonly capacity: number;
  readonly position: VectorField;
  readonly velocity: VectorField;
  readonly spin: VectorField;
  /** The velocity at the time of the positions, for forces that are evaluated within a step. */
  readonly predictedVelocity: VectorField;
  readonly radius: Field;
  readonly mass: Field;
  readonly species: Field<Integers>;
  /** 1 or 0. */
  readonly fixed: Field<Integers>;
  /** How many particles had been added before this one. */
  readonly identity: Field<Integers>;
  /** In coulombs. Absent until a sphere has a charge, or a stepper the option `charges`. */
  charge?: Field;
  /** @internal */
  readonly periods: Periods;
  /** @internal */
  readonly walls: readonly Wall[];
  /** @internal Present if they are split over ranks. */
  readonly domain?: Domain;
  /** @internal */
  readonly columns = { reals: new Map<string, Field>(), integers: new Map<string, Field<Integers>>() };
  /** @internal `arrangement` rises when particles change places; `revision` when anything but a step changes them. */
  readonly counters = { count: 0, added: 0, arrangement: 0, revision: 0 };
  private readonly scratch: { reals: Field; integers: Field<Integers> };
  /** `unfit` names a part that takes each sphere for one particle. */
  private readonly weighing: { column?: Field; envelope?: Bound<Bulk>; unfit?: string } = {};

  /** Given a `capacity`, the spheres may come from a generator, which spares the memory of their list. */
  constructor(given: Backend, spheres: Iterable<Sphere>, options: ParticleOptions = {}) {
    const [backend, ranks] = [forOwnItems(given), ranksOf(given)];
    this.backend = backend;
    requireKeys('option of the particles', options, ['box', 'capacity']);
    this.box = options.box ?? {};
    this.periods = periodsOf(this.box);
    this.walls = wallsOf(this.box);
    const { length } = spheres as Partial<Sphere[]>;
    if ((options.capacity ?? length) === undefined)
      throw new InputError('particles need a list of spheres, or a generator and a capacity');
    const capacity = requireCount('capacity', options.capacity ?? (length as number), length ?? 0);
    this.capacity = ranks ? Domain.room(capacity, ranks) : capacity;
    requireMemory(`a store of ${this.capacity} particles`, 140 * this.capacity);
    this.position = this.attachVectors('position');
    this.velocity = this.attachVectors('velocity');
    this.spin = this.attachVectors('spin');
    this.predictedVelocity = this.attachVectors('predictedVelocity');
    this.radius = this.attachReals('radius');
    this.mass = this.attachReals('mass');
    this.species = this.attachIntegers('species');
    this.fixed = this.attachIntegers('fixed');
    this.identity = this.attachIntegers('identity');
    this.scratch = { reals: backend.reals(this.capacity), integers: backend.integers(this.capacity) };
    this.domain = ranks && new Domain(this, ranks, capacity);
    const batch: Sphere[] = [];
    for (const sphere of spheres) if (batch.push(sphere) === 4096 && !Array.isArray(spheres)) this.add(batch.splice(0));
    this.add(batch);
  }

  get count(): number {
    return this.domain?.total ?? this.counters.count;
  }

  /** @internal The places in use. On one of several ranks, those of its own particles and of ghosts. */
  get stored(): number {
    return this.counters.count;
  }

  /** How many real particles each one stands for. Absent as long as that is 1 for all. */
  get weight(): Field | undefined {
    return this.weighing.column;
  }

  /** @internal The weights for a kernel, whether there are any or not. */
  get multiplicity(): Quantity {
    const { weight } = this;
    return { value: 1, values: weight ?? this.mass, pick: weight ? pickElement : pickValue };
  }

  /** @internal The spheres that collide: the particles themselves, or one for the whole of each parcel. */
  get envelope(): Bound<Bulk> {
    return this.weighing.envelope ?? this;
  }

  /** @internal For collisions: at their start, and whenever radii, masses or weights may have changed. */
  renewEnvelope(): void {
    const { weighing, weight, radius, mass } = this;
    if (!weight) return;
    weighing.envelope ??= { radius: this.attachReals('parcelRadius'), mass: this.attachReals('parcelMass') };
    this.backend.run(envelop, this.stored, { own: { radius, mass }, weight, envelope: weighing.envelope });
  }

  /** @internal Gives the store its column of weights, if it has none yet. */
  useWeights(): Field {
    const { weighing } = this;
    if (weighing.unfit) throw new InputError(`${weighing.unfit} need single particles, not weighted parcels`);
    if (!weighing.column) {
      weighing.column = this.attachReals('weight');
      this.backend.fill(weighing.column, 1);
    }
    return weighing.column;
  }

  /** @internal Now and later. */
  refuseWeights(what: string): void {
    this.weighing.unfit = what;
    if (this.weight) this.useWeights();
  }

  /** @internal */
  allColumns(): Field<Reals | Integers>[] {
    return [...this.columns.reals.values(), ...this.columns.integers.values()];
  }

  /** @internal The largest of the values that the ranks have found. */
  most(value: number): number {
    return this.domain?.ranks.maximum(value) ?? value;
  }

  /** @internal */
  refuseIfSplit(what: string): void {
    if (this.domain) throw new NotSplitError(`${what} cannot be split over ranks`);
  }

  /** A new column of zeros, whose values follow their particles. A checkpoint stores it under its name. */
  attachReals(name: string): Field {
    return this.attach(this.columns.reals, name, this.backend.reals(this.capacity));
  }

  attachIntegers(name: string): Field<Integers> {
    return this.attach(this.columns.integers, name, this.backend.integers(this.capacity));
  }

  attachVectors(name: string): VectorField {
    return { x: this.attachReals(`${name}/x`), y: this.attachReals(`${name}/y`), z: this.attachReals(`${name}/z`) };
  }

  private attach<Column>(columns: Map<string, Column>, name: string, column: Column): Column {
    const { reals, integers } = this.columns;
    if (typeof name !== 'string' || name === '') throw new InputError('a column needs a name');
    // A second stepper of the same particles brings columns of the same names.
    let free = name;
    for (let copy = 2; reals.has(free) || integers.has(free); copy++) free = `${name}#${copy}`;
    columns.set(free, column);
    return column;
  }

  /** @internal */
  state(): State {
    const { backend, columns, periods, domain } = this;
    const stored = [...columns.reals, ...columns.integers].map(([name, column]) => [
      name,
      domain?.store(column) ?? array(backend, column, () => this.count),
    ]);
    return {
      periods: setting(axes.flatMap((axis) => [periods.lower[axis], periods.length[axis]])),
      walls: setting([this.walls.length]),
      ...(domain?.state() ?? numbers(this.counters)),
      columns: Object.fromEntries(stored),
    };
  }

  /** Their attached columns start from zero. */
  add(spheres: readonly Sphere[]): void {
    const { capacity } = this.domain ?? this;
    if (this.count + spheres.length > capacity) {
      throw new InputError(`${this.count + spheres.length} particles exceed the capacity of ${capacity}`);
    }
    this.append(spheres);
  }

  async remove(identities: Iterable<number>): Promise<void> {
    const leaving = new Set(identities);
    const unknown = new Set(leaving);
    for (const identity of await this.valuesOf(this.identity)) unknown.delete(identity);
    if (unknown.size > 0) throw new InputError(`there is no particle with identity ${[...unknown][0]}`);
    const present = await this.backend.read(this.identity, 0, this.stored);
    const staying = [...present.keys()].filter((place) => !leaving.has(present[place]));
    this.rearrange(this.backend.integers(staying), staying.length);
    if (this.domain) this.domain.total -= leaving.size;
    this.markChanged();
  }

  async read(): Promise<(SphereState & { readonly identity: number })[]> {
    const { position, velocity, spin, radius, mass, species, fixed, identity } = this;
    const vectors = [position, velocity, spin].flatMap(({ x, y, z }) => [x, y, z]);
    const columns = await Promise.all(
      [...vectors, radius, mass, species, fixed, identity].map((column) => this.valuesOf(column)),
    );
    const weight = this.weight && (await this.valuesOf(this.weight));
    const charge = this.charge && (await this.valuesOf(this.charge));
    return (await this.places()).map((place) => {
      const triple = (first: number): Triple => [
        columns[first][place],
        columns[first + 1][place],
        columns[first + 2][place],
      ];
      const [radius, mass, species, fixed, identity] = columns.slice(9).map((column) => column[place]);
      return {
        position: triple(0),
        velocity: triple(3),
        spin: triple(6),
        radius,
        mass,
        species,
        fixed: fixed === 1,
        ...(weight && { weight: weight[place] }),
        ...(charge && { charge: charge[place] }),
        identity,
      };
    });
  }

  async readColumn(column: Field<Reals | Integers>): Promise<Float64Array> {
    const values = await this.valuesOf(column);
    return Float64Array.from(await this.places(), (place) => values[place]);
  }

  async writeColumn(column: Field<Reals | Integers>, values: ArrayLike<number>): Promise<void> {
    if (values.length !== this.count)
      throw new InputError(`${values.length} values do not fit ${this.count} particles`);
    const identities = (await this.valuesOf(this.identity)).sort();
    const indexOf = new Map(Array.from(identities, (identity, index) => [identity, index]));
    const present = await this.backend.read(this.identity, 0, this.stored);
    this.backend.write(
      column,
      Float64Array.from(present, (identity) => values[indexOf.get(identity) as number]),
    );
    this.markChanged();
  }

  /** Call after changing a built-in column (a radius, say) through the back end, so that what depends on it is renewed. */
  markChanged(): void {
    this.counters.revision++;
    // The ghosts are out of date too.
    if (this.domain) this.counters.arrangement++;
  }

  /** @internal A copy, place by place. */
  async readVectors(vectors: VectorField, count = this.stored): Promise<Vectors> {
    const [x, y, z] = await Promise.all(axes.map((axis) => this.backend.read(vectors[axis], 0, count)));
    return { x, y, z };
  }

  /** @internal The largest value of a column times a factor, on this rank. */
  largest(column: Field, factor = 1): Promise<number> {
    return this.backend.maximum(scaledValue, this.stored, { column, factor });
  }

  /** @internal Keeps `count` particles, taking the one for each place from place `order[place]`. */
  rearrange(order: Field<Integers>, count = this.stored): void {
    const { backend, scratch, columns, counters } = this;
    for (const source of columns.reals.values()) {
      backend.run(gatherReals, count, { target: scratch.reals, source, order });
      backend.copy(source, scratch.reals);
    }
    for (const source of columns.integers.values()) {
      backend.run(gatherIntegers, count, { target: scratch.integers, source, order });
      backend.copy(source, scratch.integers);
    }
    counters.count = count;
    counters.arrangement++;
  }

  /** @internal Of all particles, in the same order for every column. */
  async valuesOf(column: Field<Reals | Integers>): Promise<Reals | Integers> {
    const all = this.domain?.gather(column);
    if (!all) return this.backend.read(column, 0, this.count);
    return numbersOf(column) instanceof Int32Array ? Int32Array.from(all) : all;
  }

  /** @internal Where the particles are among those values, oldest first. */
  async places(): Promise<number[]> {
    const identity = await this.valuesOf(this.identity);
    return [...identity.keys()].sort((first, second) => identity[first] - identity[second]);
  }

  /** @internal `complete` checks each sphere. */
  append<Given extends Sphere>(
    spheres: readonly Given[],
    complete: (sphere: Given, walls: readonly Wall[]) => SphereState = completeSphere,
  ): void {
    const { backend, counters, domain } = this;
    // Every rank checks them all, and keeps a run of them. Contacts later sort them into slabs.
    const { rank = 0, size = 1 } = domain?.ranks ?? {};
    const turn = (rank + counters.added) % size;
    const [first, end] = [turn, turn + 1].map((part) => Math.floor((spheres.length * part) / size));
    const states: SphereState[] = [];
    for (const [index, sphere] of spheres.entries()) {
      const state = complete(sphere, this.walls);
      if (index >= first && index < end) states.push(state);
    }
    domain?.requireRoom(counters.count + states.length);
    if (spheres.some(({ weight = 1 }) => weight !== 1)) this.useWeights();
    const put = (column: Field<Reals | Integers>, value: (state: SphereState, index: number) => number): void =>
      backend.write(column, states.map(value), counters.count);
    const zeros = new Float64Array(states.length);
    for (const column of this.allColumns()) backend.write(column, zeros, counters.count);
    for (const [index, axis] of axes.entries()) {
      put(this.position[axis], ({ position }) => wrap(vectorOf(position), this.periods)[axis]);
      put(this.velocity[axis], ({ velocity }) => velocity[index]);
      put(this.predictedVelocity[axis], ({ velocity }) => velocity[index]);
      put(this.spin[axis], ({ spin }) => spin[index]);
    }
    for (const name of ['radius', 'mass', 'species', 'fixed'] as const) put(this[name], (state) => Number(state[name]));
    if (this.weight) put(this.weight, ({ weight = 1 }) => weight);
    if (spheres.some(({ charge }) => charge)) this.charge ??= this.attachReals('charge');
    if (this.charge) put(this.charge, ({ charge = 0 }) => charge);
    put(this.identity, (_, index) => counters.added + first + index);
    if (domain) domain.total += spheres.length;
    counters.added += spheres.length;
    counters.count += states.length;
    counters.arrangement++;
    this.markChanged();
  }
}
