import { byAxis, Entry, growing, numbers, type State } from '../checkpoint/state.js';
import type { Bound, Field } from '../compute/backend.js';
import type { Integers, Reals } from '../compute/kernel.js';
import { NeighbourSearch, type SearchOptions, withHeadroom } from '../particles/neighbours.js';
import { accumulate, sortByKey } from '../particles/neighbours.kernel.js';
import type { Particles } from '../particles/particles.js';
import type { Walls } from '../particles/walls.kernel.js';
import { type ContactList, copyPair, inheritStretch, notePlace, ownerOfEnd, scanWalls } from './list.kernel.js';
import { Migration } from './migration.js';

/** Keeps the list of contacts, and carries their springs from each list to the next. */
export class ContactBook {
  readonly search: NeighbourSearch;
  readonly counters = { pairs: 0, contacts: 0 };
  list: Bound<ContactList>;
  private spare: Bound<ContactList>;
  private key: Field<Integers>;
  private readonly oldPlace: Field<Integers>;
  private readonly wallStart: Field<Integers>;
  readonly migration?: Migration;

  constructor(
    private readonly particles: Particles,
    private readonly walls: Bound<Walls>,
    options: SearchOptions,
  ) {
    this.search = new NeighbourSearch(particles, {
      ...options,
      prepare: (range) => this.migration?.move(range),
    });
    this.list = this.allocate(0);
    this.spare = this.allocate(0);
    this.key = particles.backend.integers(0);
    this.oldPlace = particles.attachIntegers('listedPlace');
    this.wallStart = particles.backend.integers(particles.capacity + 1);
    this.migration = particles.domain && new Migration(particles, particles.domain, this.oldPlace, () => this.list);
  }

  /** A vector for each contact, free for any use until the next rebuild. */
  get scratch(): Bound<ContactList>['stretch'] {
    return this.spare.stretch;
  }

  /** As `NeighbourSearch.refresh`. */
  async refresh(travel?: number): Promise<boolean> {
    const { search, walls, oldPlace, wallStart: start, list: old } = this;
    if (!(await search.refresh(travel))) return false;
    const { backend, stored: count, position, domain } = this.particles;
    const { radius } = this.particles.envelope;
    domain?.hideGhosts();
    const own = this.particles.stored;
    const pairs = (await this.migration?.selectPairs(search)) ?? search.counters.pairs;
    const scan = { position, radius, walls, margin: search.options.reach + search.counters.skin, start, offset: pairs };
    backend.run(scanWalls, own, { ...scan, lists: false, list: old });
    const contacts = pairs + (await backend.sum(accumulate, 1, { start, groups: own }));
    const list = contacts > this.spare.first.length ? this.allocate(withHeadroom(contacts)) : this.spare;
    if (2 * contacts > this.key.length) this.key = backend.integers(2 * withHeadroom(contacts));
    const { key } = this;
    backend.run(copyPair, pairs, { first: search.first, second: search.second, list });
    backend.run(scanWalls, own, { ...scan, lists: true, list });
    backend.run(ownerOfEnd, 2 * contacts, { list, key, wallGroup: count });
    backend.run(sortByKey, 1, {
      key,
      count: 2 * contacts,
      members: list.links,
      start: list.linkStart,
      groups: count + 1,
    });
    backend.run(inheritStretch, { count: contacts, cost: 8 }, { list, old, oldPlace });
    this.migration?.settle(list, key);
    backend.run(notePlace, count, { oldPlace });
    [this.list, this.spare] = [list, old.first.length < contacts ? this.allocate(list.first.length) : old];
    Object.assign(this.counters, { pairs, contacts });
    return true;
  }

  state(): State {
    const { particles, counters, migration } = this;
    if (migration) return { springs: migration.store() };
    const stored = (current: () => Field<Reals | Integers>, used = (): number => counters.contacts): Entry =>
      growing(particles.backend, current, used);
    return {
      search: this.search.state(),
      ...numbers(counters),
      makeRoom: () => {
        [this.list, this.spare] = [0, 1].map(() => this.allocate(withHeadroom(counters.contacts)));
      },
      first: stored(() => this.list.first),
      second: stored(() => this.list.second),
      links: stored(
        () => this.list.links,
        () => 2 * counters.contacts,
      ),
      linkStart: new Entry(
        [0, particles.capacity + 2],
        () => particles.backend.read(this.list.linkStart),
        (values) => particles.backend.write(this.list.linkStart, values),
      ),
      stretch: byAxis((axis) => stored(() => this.list.stretch[axis])),
    };
  }

  private allocate(room: number): Bound<ContactList> {
    const { backend, capacity } = this.particles;
    return {
      first: backend.integers(room),
      second: backend.integers(room),
      links: backend.integers(2 * room),
      linkStart: backend.integers(capacity + 2),
      stretch: { x: backend.reals(room), y: backend.reals(room), z: backend.reals(room) },
    };
  }
}
