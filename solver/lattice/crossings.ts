import { Entry } from '../checkpoint/state.js';
import type { Backend, Box, Field, Triple } from '../compute/backend.js';
import type { Integers, Reals } from '../compute/kernel.js';
import { NotSplitError, type Parcel, Route } from '../compute/ranks/ranks.js';
import { pointsIn, Slabs } from '../compute/ranks/slabs.js';
import { numbersOf, ranksOf } from '../compute/ranks/split.js';
import type { Geometry, Populations } from './geometry.js';
import type { Layout } from './layout.js';

/** Cuts a lattice across z, if its back end is split. */
export function cutLattice(backend: Backend, nodes: Triple): Slabs | undefined {
  const ranks = ranksOf(backend);
  const fewest = Math.max(2, ranks?.size ?? 0);
  if (ranks && nodes[2] < fewest)
    throw new NotSplitError(
      `a lattice of ${nodes.join(' x ')} nodes cannot be split over ranks: it needs ${fewest} planes along z`,
    );
  return ranks && Slabs.even(ranks, 2, nodes[2]);
}

/** The populations that stream from one rank's planes into another's. */
export class Crossings {
  private readonly route: Route;
  /** Their places, for each of the two tables of slots. */
  private readonly sources: Int32Array[];
  private readonly targets: Int32Array[];
  private readonly sent: Float64Array;
  private readonly received: Float64Array;

  constructor(
    private readonly slabs: Slabs,
    private readonly layout: Layout,
    crossings: Geometry['crossings'],
  ) {
    const [incoming, outgoing] = [crossings.map((side) => side.incoming), crossings.map((side) => side.outgoing)];
    const places = (lists: Populations[]): Int32Array[] =>
      layout.slots.map((slots) =>
        Int32Array.from(lists.flatMap(({ direction, node }) => node.map((at, index) => slots[direction[index]] + at))),
      );
    const parcels = ([below, above]: Populations[], tag: number): Parcel[] => [
      { peer: slabs.ownerOf(slabs.first - 1), tag, offset: 0, run: below.node.length },
      { peer: slabs.ownerOf(slabs.end), tag: 1 - tag, offset: below.node.length, run: above.node.length },
    ];
    [this.sources, this.targets] = [places(outgoing), places(incoming)];
    this.sent = new Float64Array(this.sources[0].length);
    this.received = new Float64Array(this.targets[0].length);
    this.route = new Route(parcels(incoming, 0), parcels(outgoing, 1));
  }

  /** For a checkpoint: a value for each node of the whole box, of which this rank's lie in a field from `start` on. */
  store(field: Field<Reals | Integers>, start = (): number => 0): Entry {
    const { slabs, layout } = this;
    const [width, height] = layout.nodes;
    const box: Box = { first: [0, 0, 0], end: [width, height, slabs.layers] };
    const read = (): Float64Array => {
      const [own, values] = [new Float64Array(pointsIn(slabs.share(box))), numbersOf(field).subarray(start())];
      layout.forEachNode((node, i, j, k) => {
        own[i + width * (j + height * k)] = values[node];
      });
      return own;
    };
    const write = (own: Float64Array): void => {
      const values = numbersOf(field).subarray(start());
      layout.forEachNode((node, i, j, k) => {
        values[node] = own[i + width * (j + height * k)];
      });
    };
    return new Entry([pointsIn(box), pointsIn(box)], read, write, slabs.sharing(box));
  }

  /** After a step, with the parity of the slots that the next one reads. */
  exchange(populations: Field, parity: number): void {
    const { sent, received } = this;
    const [values, sources, targets] = [numbersOf(populations), this.sources[parity], this.targets[parity]];
    for (let index = 0; index < sent.length; index++) sent[index] = values[sources[index]];
    this.slabs.ranks.exchange(this.route, sent, received);
    for (let index = 0; index < received.length; index++) values[targets[index]] = received[index];
  }
}
