import type { Ranks } from '../compute/ranks/ranks.js';
import type { Periods } from './box.kernel.js';
import type { axes } from './vector.kernel.js';

/** Of the histogram from which the cuts are placed. */
const binsPerRank = 256;

/** Space, cut across the axis along which the particles spread furthest, into slabs that hold equally many. */
export class Cuts {
  readonly axis: (typeof axes)[number];
  /** The lower face of each slab, and the upper face of the last. */
  private readonly faces: number[];
  private readonly period: number;

  /** Each rank gives the coordinates of its own particles along the axes that may be cut. */
  constructor(ranks: Ranks, choices: readonly { axis: Cuts['axis']; places: Float64Array }[], periods: Periods) {
    const most = (values: Float64Array, sign: number): number =>
      sign * ranks.maximum(values.reduce((top, value) => Math.max(top, sign * value), Number.NEGATIVE_INFINITY));
    const spans = choices.map((own) => ({ ...own, lowest: most(own.places, -1), highest: most(own.places, 1) }));
    const { axis, places, lowest, highest } = spans.reduce((best, span) =>
      span.highest - span.lowest >= best.highest - best.lowest ? span : best,
    );
    const bins = new Float64Array(binsPerRank * ranks.size);
    const width = (highest - lowest) / bins.length;
    for (const place of places) bins[Math.min(bins.length - 1, Math.floor((place - lowest) / width) || 0)]++;
    ranks.sumEach(bins);
    for (let bin = 1; bin < bins.length; bin++) bins[bin] += bins[bin - 1];
    const inner = Array.from({ length: ranks.size - 1 }, (_, cut) => {
      const wanted = (bins[bins.length - 1] * (cut + 1)) / ranks.size;
      // Halfway through a gap, such as that between two layers, the fewest become ghosts.
      const first = bins.findIndex((below) => below >= wanted);
      const last = bins.lastIndexOf(bins[first]);
      return lowest + width * (1 + (first + last) / 2);
    });
    this.axis = axis;
    this.period = periods.length[axis];
    const lower = periods.lower[axis];
    this.faces = this.period > 0 ? [lower, ...inner, lower + this.period] : [-Infinity, ...inner, Infinity];
  }

  thickness(rank: number): number {
    return this.faces[rank + 1] - this.faces[rank];
  }

  ownerOf(place: number): number {
    const { faces } = this;
    let [lower, upper] = [0, faces.length - 1];
    while (upper - lower > 1) {
      const middle = (lower + upper) >> 1;
      if (place < faces[middle]) upper = middle;
      else lower = middle;
    }
    return lower;
  }

  /** Visits, once each, the other ranks whose slabs come within `range` of a place in that of `owner`. */
  eachNear(place: number, owner: number, range: number, visit: (rank: number) => void): void {
    const { faces, period } = this;
    const size = faces.length - 1;
    let visited = 0;
    for (let rank = owner + 1; visited < size - 1; rank++, visited++) {
      if (!((rank < size ? faces[rank] : faces[rank - size] + period) - place <= range) || (rank >= size && !period))
        break;
      visit(rank % size);
    }
    for (let rank = owner - 1; visited < size - 1; rank--, visited++) {
      if (!(place - (rank >= 0 ? faces[rank + 1] : faces[rank + 1 + size] - period) <= range) || (rank < 0 && !period))
        break;
      visit((rank + size) % size);
    }
  }
}
