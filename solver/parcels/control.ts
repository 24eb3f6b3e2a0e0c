import type { Bound } from '../compute/backend.js';
import type { Transfer } from '../coupling/transfer.js';
import { InputError, requireCount, requireMemory } from '../input.js';
import { accumulate, sortByKey } from '../particles/neighbours.kernel.js';
import {
  balanceGroups,
  type Census,
  drawSurvivors,
  dropLightest,
  findGroup,
  groupsPerTask,
  planGroup,
} from './control.kernel.js';
import type { Thinning } from './options.js';
import type { Turnover } from './turnover.js';

type Tables = Pick<Bound<Census>, 'kinds' | 'start' | 'firstCopy' | 'firstDraw'>;

/** Keeps the number of parcels in each cell near a target, and the mass of each species in it as it is. */
export class NumberControl {
  private readonly census: { -readonly [Name in keyof Census]: Bound<Census>[Name] };
  private readonly cells: number;

  constructor(
    private readonly turnover: Turnover,
    { placements: { x, y, z }, find }: Transfer,
    target: number,
    private readonly thinning: Thinning,
  ) {
    const { particles, weight, moves } = turnover;
    const { backend, capacity, position, mass, species, fixed } = particles;
    if (requireCount('targetPerCell', target) > capacity)
      throw new InputError(`a targetPerCell of ${target} exceeds the capacity of ${capacity}`);
    this.cells = x.ruler.cells * y.ruler.cells * z.ruler.cells;
    this.census = {
      ...{ x: x.ruler, y: y.ruler, z: z.ruler, find, fewest: Math.ceil(target / 2), most: 2 * target, count: 0 },
      ...{ position, weight, mass, species, fixed, moves, ...this.tablesFor(1) },
      ...{ key: backend.integers(capacity), members: backend.integers(capacity), draws: backend.reals(1024) },
    };
  }

  /** Leaves marked the parcels that are to go. Those that are marked already take no part. */
  async apply(random: () => number): Promise<void> {
    const { turnover, census } = this;
    const { backend, stored: count, position, mass } = turnover.particles;
    census.count = count;
    const kinds = 1 + (await backend.maximum(findGroup, { count, cost: 6 }, census));
    if (kinds > census.kinds) {
      Object.assign(census, this.tablesFor(kinds));
      return this.apply(random);
    }
    const { key, members, start, firstCopy, firstDraw } = census;
    const groups = census.kinds * this.cells;
    backend.run(sortByKey, 1, { key, count, members, start, groups: groups + 1 });
    backend.run(planGroup, groups, census);
    const copies = await backend.sum(accumulate, 1, { start: firstCopy, groups });
    const draws = await backend.sum(accumulate, 1, { start: firstDraw, groups });
    if (draws === 0) return;
    turnover.requireRoom(copies, 'number control');
    if (draws > census.draws.length) census.draws = backend.reals(2 * draws);
    backend.write(census.draws, new Float64Array(draws).map(random));
    const tasks = { count: Math.ceil(groups / groupsPerTask), cost: 4 * groupsPerTask };
    const thin = this.thinning === 'lightest' ? dropLightest : drawSurvivors;
    backend.run(balanceGroups, tasks, { census, groups, thin });
    turnover.adoptCopies(copies, [turnover.weight, mass, position.x, position.y, position.z]);
  }

  private tablesFor(kinds: number): Tables {
    const what = `number control of the species 0 to ${kinds - 1} in ${this.cells} cells`;
    const length = kinds * this.cells + 2;
    if (length >= 2 ** 31) throw new InputError(`${what} has too many groups; number the species from 0`);
    requireMemory(what, 12 * length);
    const [start, firstCopy, firstDraw] = [0, 1, 2].map(() => this.turnover.particles.backend.integers(length));
    return { kinds, start, firstCopy, firstDraw };
  }
}
