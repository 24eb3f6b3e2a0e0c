import type { Bound, Field } from '../compute/backend.js';
import { InputError } from '../input.js';
import type { Particles } from '../particles/particles.js';
import type { SphereState } from '../particles/sphere.js';
import type { Amount } from './options.js';
import { amountOf, isMarked, listMoves, type Moves, moveIntegers, moveReals } from './turnover.kernel.js';

export const nothing: Amount = { count: 0, mass: 0, volume: 0 };

/** Adds parcels to a store and takes them out. Only those that must change places are moved. */
export class Turnover {
  readonly weight: Field;
  readonly moves: Bound<Moves>;

  constructor(readonly particles: Particles) {
    const { backend, capacity } = particles;
    this.weight = particles.useWeights();
    this.moves = { sources: backend.integers(capacity), targets: backend.integers(capacity) };
  }

  requireRoom(more: number, cause: string): void {
    const { stored, capacity, counters } = this.particles;
    if (!(stored + more <= capacity))
      throw new InputError(
        `${cause} needs room for ${stored + more} parcels, and the capacity is ${capacity}; raise it`,
      );
    if (counters.added + more >= 2 ** 31)
      throw new InputError(`${cause} has used up the 2³¹ identities of particles; use fewer, heavier parcels`);
  }

  /** They may lie beyond a side. */
  admit(newcomers: readonly SphereState[]): void {
    if (newcomers.length > 0) this.particles.append(newcomers, (state) => state);
  }

  /** Takes in the targets of so many moves, which follow the parcels in use. Their columns in `own` are filled already. */
  adoptCopies(count: number, own: readonly Field[]): void {
    const { backend, counters, identity } = this.particles;
    this.move(count, own);
    const identities = Int32Array.from({ length: count }, (_, index) => counters.added + index);
    backend.write(identity, identities, counters.count);
    counters.added += count;
    this.resize(counters.count + count);
  }

  async dropMarked(): Promise<void> {
    const { weight, moves } = this;
    const { backend, stored } = this.particles;
    const kept = stored - (await backend.sum(isMarked, stored, { weight }));
    if (kept === stored) return;
    this.move(await backend.sum(listMoves, 1, { weight, kept, moves }), []);
    this.resize(kept);
  }

  async measure(which: 'kept' | 'marked'): Promise<Amount> {
    const { backend, stored, mass, radius } = this.particles;
    const values = { weight: this.weight, mass, radius, sign: which === 'kept' ? 1 : -1 };
    const total = (name: keyof Amount): Promise<number> =>
      backend.sum(amountOf, stored, { ...values, part: { ...nothing, [name]: 1 } });
    return { count: await total('count'), mass: await total('mass'), volume: await total('volume') };
  }

  private move(count: number, spared: readonly Field[]): void {
    const { particles, moves } = this;
    const { backend, columns } = particles;
    for (const column of columns.reals.values())
      if (!spared.includes(column)) backend.run(moveReals, count, { column, moves });
    for (const column of columns.integers.values()) backend.run(moveIntegers, count, { column, moves });
  }

  private resize(count: number): void {
    const { particles } = this;
    particles.counters.count = count;
    particles.counters.arrangement++;
    particles.markChanged();
  }
}
