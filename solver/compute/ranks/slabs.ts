import type { Sharing, StoredArray } from '../../checkpoint/state.js';
import type { Backend, Box, Triple } from '../backend.js';
import { NotSplitError, type Parcel, type Ranks, type Region, Route } from './ranks.js';
import { ranksOf } from './split.js';

/** Where the points of a box lie in an array. x runs fastest. */
export interface Placing {
  /** Of the point (0, 0, 0), which need not be in the array. */
  readonly origin: number;
  readonly strideY: number;
  readonly strideZ: number;
}

/** A box cut across one axis, with a slab for each rank. Indices stay those of the whole box. A slab may be empty. */
export class Slabs {
  /** This rank's layers. */
  readonly first: number;
  readonly end: number;
  readonly layers: number;
  private readsShares = false;

  constructor(
    readonly ranks: Ranks,
    readonly axis: 0 | 1 | 2,
    /** The first layer of each rank, and then the number of layers. */
    readonly bounds: readonly number[],
  ) {
    [this.first, this.end, this.layers] = [bounds[ranks.rank], bounds[ranks.rank + 1], bounds[ranks.size]];
  }

  static even(ranks: Ranks, axis: 0 | 1 | 2, layers: number): Slabs {
    const bounds = Array.from({ length: ranks.size + 1 }, (_, rank) => Math.floor((layers * rank) / ranks.size));
    return new Slabs(ranks, axis, bounds);
  }

  /** Counted round the box. */
  ownerOf(layer: number): number {
    return this.bounds.findLastIndex((first) => first <= (layer + this.layers) % this.layers);
  }

  /** A rank's part of a box. What lies beyond either end goes with the layer at that end. */
  share(box: Box, rank = this.ranks.rank): Box {
    const [first, end] = [this.bounds[rank], this.bounds[rank + 1]];
    if (first === end) return between(box, this.axis, first, end);
    const [lowest, highest] = [box.first[this.axis], box.end[this.axis]];
    return between(box, this.axis, first === 0 ? lowest : first, end === this.layers ? highest : end);
  }

  /** Fills the layer on either side of each slab from its neighbour; across the ends too, if `periodic`. */
  neighbours(periodic: boolean, layer: (index: number) => Region): Route {
    const { first, end, layers } = this;
    const [receive, send]: Parcel[][] = [[], []];
    if (first < end && (periodic || first > 0)) {
      receive.push({ peer: this.ownerOf(first - 1), tag: 0, ...layer(first - 1) });
      send.push({ peer: this.ownerOf(first - 1), tag: 1, ...layer(first) });
    }
    if (first < end && (periodic || end < layers)) {
      receive.push({ peer: this.ownerOf(end), tag: 1, ...layer(end) });
      send.push({ peer: this.ownerOf(end), tag: 0, ...layer(end - 1) });
    }
    return new Route(receive, send);
  }

  /** Runs a task in which whatever is read of a grid over these slabs is only this rank's share of it. */
  async readingShares<Value>(task: () => Promise<Value>): Promise<Value> {
    this.readsShares = true;
    return task().finally(() => {
      this.readsShares = false;
    });
  }

  /** The values of a whole box in pieces, on rank 0 alone, from those of each rank's share. */
  *funnel(box: Box, own: Float64Array): Generator<Float64Array> {
    const sheets = this.axis === 1 ? box.end[2] - box.first[2] : 1;
    const length = own.length / sheets;
    for (let sheet = 0; sheet < sheets; sheet++)
      yield* this.ranks.funnel(own.subarray(sheet * length, (sheet + 1) * length));
  }

  /** For a checkpoint of a box, of which this rank gives its share and takes back the part that it has `held`. */
  sharing(box: Box, held = this.share(box)): Sharing {
    const {
      offset,
      run,
      rows: [rows],
      sheets: [sheets, stride],
    } = regionOf(packed(box), held);
    const pick = async (stored: StoredArray): Promise<Float64Array> => {
      const [own, length] = [new Float64Array(pointsIn(held)), run * rows];
      for (let sheet = 0, first = offset; sheet < sheets; sheet++, first += stride)
        own.set(await stored.read(first, first + length), sheet * length);
      return own;
    };
    return { funnel: (own) => this.funnel(box, own), pick };
  }

  /** The values of a whole box, on every rank, from those of this rank's share. Neither has padding. */
  gather(box: Box, own: Float64Array): Float64Array {
    if (this.readsShares) return own;
    const whole = new Float64Array(pointsIn(box));
    const peers = this.bounds.slice(1).map((_, peer) => peer);
    const receive = peers.map((peer) => ({ peer, ...regionOf(packed(box), this.share(box, peer)) }));
    const send = peers.map((peer) => ({ peer, offset: 0, run: own.length }));
    this.ranks.exchange(new Route(receive, send), own, whole);
    return whole;
  }
}

/** Cuts a grid across the longer of y and z, if its back end is split. Rows along x stay whole, for the vector units. */
export function cutGrid(backend: Backend, cells: Triple): Slabs | undefined {
  const ranks = ranksOf(backend);
  if (!ranks) return undefined;
  const axis = cells[1] > cells[2] ? 1 : 2;
  const refuse = (reason: string): NotSplitError =>
    new NotSplitError(`a grid of ${cells.join(' x ')} cells cannot be split over ranks: ${reason}`);
  if (cells.filter((count) => count > 1).length < 2) throw refuse('it is a line');
  // An outlet reads the next face inside before any ghost is filled.
  if (cells[axis] < 2 * ranks.size) throw refuse(`each of the ${ranks.size} needs two layers along y or z`);
  return Slabs.even(ranks, axis, cells[axis]);
}

/** A box with another extent along one axis. */
export function between(box: Box, axis: number, first: number, end: number): Box {
  const replace = (values: Triple, value: number): Triple => values.with(axis, value) as unknown as Triple;
  return { ...box, first: replace(box.first, first), end: replace(box.end, end) };
}

export function pointsIn({ first, end }: Box): number {
  return (end[0] - first[0]) * (end[1] - first[1]) * (end[2] - first[2]);
}

/** Of an array that holds a box and nothing else. */
export function packed({ first, end }: Box): Placing {
  const strideY = end[0] - first[0];
  const strideZ = strideY * (end[1] - first[1]);
  return { origin: -first[0] - first[1] * strideY - first[2] * strideZ, strideY, strideZ };
}

export function regionOf({ origin, strideY, strideZ }: Placing, { first, end }: Box): Required<Region> {
  return {
    offset: origin + first[0] + first[1] * strideY + first[2] * strideZ,
    run: end[0] - first[0],
    rows: [end[1] - first[1], strideY],
    sheets: [end[2] - first[2], strideZ],
  };
}

/** Of a bundle, which has four numbers to a cell, from the rows of a field. */
export function fourfold({ offset, run, rows: [count, stride] = [1, 0] }: Region): Required<Omit<Region, 'sheets'>> {
  return { offset: 4 * offset, run: 4 * run, rows: [count, 4 * stride] };
}
