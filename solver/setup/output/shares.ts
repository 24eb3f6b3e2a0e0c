// A run's fields and particles over ranks, each of which looks at its own share only.
import type { Box, Triple } from '../../compute/backend.js';
import { type Ranks, Route } from '../../compute/ranks/ranks.js';
import { between, packed, pointsIn, regionOf, type Slabs } from '../../compute/ranks/slabs.js';
import { eachAxis } from '../../grid/grid.js';
import { Snapshot } from '../../grid/snapshot.js';
import { type Cloud, columnOf, type Domain } from '../kind.js';
import { extremeOf, inCells, indexOfLargest, magnitudes, valueAt } from '../sampling.js';

type Shape = Pick<Domain, 'faces' | 'periodic'>;

function boxOf(counts: Triple): Box {
  return { first: [0, 0, 0], end: counts };
}

export function cellsOf(faces: Shape['faces']): Box {
  return boxOf(eachAxis((axis) => faces[axis].length - 1));
}

/** Fields that are read within the task hold the values of this rank's slab, and the coordinates of the whole grid. */
export function readShare<Value>(slabs: Slabs | undefined, task: () => Promise<Value>): Promise<Value> {
  return slabs ? slabs.readingShares(task) : task();
}

function ownFaces(faces: Shape['faces'], slabs?: Slabs): Shape['faces'] {
  return eachAxis((axis) => (axis === slabs?.axis ? faces[axis].subarray(slabs.first, slabs.end + 1) : faces[axis]));
}

/** As `inCells`, of a field from `readShare`. */
export function inOwnCells({ faces, periodic }: Shape, field: Snapshot, slabs?: Slabs): Float64Array {
  if (!slabs) return inCells(faces, field);
  const { axis, first, end, layers, ranks } = slabs;
  const [local, places] = [ownFaces(faces, slabs), field.coordinates[axis]];
  const along = (own: Float64Array): Triple<Float64Array> =>
    eachAxis((other) => (other === axis ? own : field.coordinates[other]));
  if (places[0] !== faces[axis][0])
    return inCells(local, new Snapshot(field.values, along(places.subarray(first, end)), field.extents));
  // The faces above the slab belong to the next rank.
  const wide = between(boxOf(eachAxis((other) => field.coordinates[other].length)), axis, first, end + 1);
  const values = new Float64Array(pointsIn(wide));
  const sheets = axis === 1 ? wide.end[2] : 1;
  const length = field.values.length / sheets;
  for (let sheet = 0; sheet < sheets; sheet++)
    values.set(field.values.subarray(sheet * length, (sheet + 1) * length), (sheet * values.length) / sheets);
  const layer = (index: number, neighbour: number) =>
    periodic[axis] || (index > 0 && index < layers)
      ? [{ peer: slabs.ownerOf(neighbour), ...regionOf(packed(wide), between(wide, axis, index, index + 1)) }]
      : [];
  ranks.exchange(new Route(layer(end, end), layer(first, first - 1)), values);
  return inCells(local, new Snapshot(values, along(local[axis]), field.extents));
}

/** A field that is zero outside one rank's share. */
class Share extends Snapshot {
  private readonly own: Box;

  constructor({ values, coordinates, extents }: Snapshot, slabs: Slabs) {
    super(values, coordinates, extents);
    this.own = slabs.share(boxOf(eachAxis((axis) => coordinates[axis].length)));
  }

  protected override point(i: number, j: number, k: number): number {
    const [{ first, end }, { origin, strideY, strideZ }] = [this.own, packed(this.own)];
    return j >= first[1] && j < end[1] && k >= first[2] && k < end[2]
      ? this.values[origin + i + j * strideY + k * strideZ]
      : 0;
  }
}

/** As `valueAt`, of a field from `readShare`. */
export function probe(domain: Domain, field: Snapshot, place: Triple, slabs?: Slabs): number {
  return slabs ? slabs.ranks.sum(valueAt(domain, new Share(field, slabs), place)) : valueAt(domain, field, place);
}

/** As `extremeOf`, from the values in each rank's cells. */
export function extremeOver(faces: Shape['faces'], own: Float64Array, slabs?: Slabs): ReturnType<typeof extremeOf> {
  const found = extremeOf(ownFaces(faces, slabs), own);
  if (!slabs) return found;
  const all = slabs.ranks.join(Float64Array.from(found ? [found.value, ...found.place] : []));
  const best = 4 * indexOfLargest(all.filter((_, index) => index % 4 === 0));
  return best < 0 ? undefined : { value: all[best], place: eachAxis((axis) => all[best + 1 + axis]) };
}

/** The cell in which a measure of a field is largest. By default that is the value, or the length of a vector. */
export async function findExtreme(
  shape: Shape,
  slabs: Slabs | undefined,
  read: () => Promise<readonly Snapshot[]>,
  measure = (_cells: Triple, ...parts: Float64Array[]): Float64Array =>
    parts.length > 1 ? magnitudes(parts) : parts[0],
): Promise<ReturnType<typeof extremeOf>> {
  const parts = (await readShare(slabs, read)).map((part) => inOwnCells(shape, part, slabs));
  return extremeOver(shape.faces, measure(cellsOf(ownFaces(shape.faces, slabs)).end, ...parts), slabs);
}

/** The ranks that share a cloud, each with its own particles in no order, if it is shared. */
export function ranksSharing(cloud: Cloud): Ranks | undefined {
  return (cloud[0] as { ranks?: Ranks }).ranks;
}

/** Each array of a cloud made anew from the old one, and of its type. */
export function remake(cloud: Cloud, make: (values: Float64Array | Int32Array) => Float64Array): Cloud {
  return cloud.map((column) => ({
    ...column,
    components: column.components.map((values) =>
      values instanceof Int32Array ? new Int32Array(make(values)) : make(values),
    ),
  }));
}

function pick(values: ArrayLike<number>, places: readonly number[]): Float64Array {
  const picked = new Float64Array(places.length);
  for (let index = 0; index < places.length; index++) picked[index] = values[places[index]];
  return picked;
}

/** Deals a shared cloud anew, so that the ranks' shares, one after the other, are in the order of the set-up. */
export function inOrder(cloud: Cloud): Cloud {
  const ranks = ranksSharing(cloud);
  if (!ranks) return cloud;
  const [identity] = columnOf(cloud, 'identity');
  const most = (sign: number): number =>
    sign *
    ranks.maximum(
      new Float64Array(identity).reduce((top, value) => Math.max(top, sign * value), Number.NEGATIVE_INFINITY),
    );
  const [oldest, newest] = [most(-1), most(1)];
  const lists = Array.from({ length: ranks.size }, (): number[] => []);
  for (const [place, own] of identity.entries())
    lists[Math.floor((ranks.size * (own - oldest)) / (newest + 1 - oldest))].push(place);
  const dealt = (values: ArrayLike<number>): Float64Array =>
    concatenate(ranks.deal(lists.map((places) => pick(values, places))));
  const arrived = dealt(identity);
  const order = [...arrived.keys()].sort((one, other) => arrived[one] - arrived[other]);
  return remake(cloud, (values) => pick(dealt(values), order));
}

/** These places of each rank's share, on every rank. */
function joinPlaces(cloud: Cloud, ranks: Ranks, places: readonly number[]): Cloud {
  return remake(cloud, (values) => ranks.join(pick(values, places)));
}

/** A cloud of the one particle that has this number in the set-up. */
export function particleOf(cloud: Cloud, particle: number): Cloud {
  const ranks = ranksSharing(cloud);
  if (!ranks) return remake(cloud, (values) => pick(values, [particle]));
  const place = columnOf(cloud, 'identity')[0].indexOf(particle);
  return joinPlaces(cloud, ranks, place < 0 ? [] : [place]);
}

/** Of a shared cloud, the particles that each rank `suspects`; or else the whole. */
export function suspectsIn(cloud: Cloud, suspect: (own: Cloud) => number): Cloud {
  const ranks = ranksSharing(cloud);
  return ranks
    ? joinPlaces(
        cloud,
        ranks,
        [suspect(cloud)].filter((place) => place >= 0),
      )
    : cloud;
}

export function concatenate(pieces: Iterable<Float64Array>): Float64Array {
  const all = [...pieces];
  const whole = new Float64Array(all.reduce((total, { length }) => total + length, 0));
  let end = 0;
  for (const piece of all) {
    whole.set(piece, end);
    end += piece.length;
  }
  return whole;
}
