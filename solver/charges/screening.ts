// The field and the potential of a Gaussian cloud are smooth in r², so a short polynomial replaces erf and exp in the
// sum over pairs. Unlike a table, it needs no gather.
import type { Backend, Bound } from '../compute/backend.js';
import { fiveBlocks, type Polynomial, threeBlocks, twelveBlocks } from './laws.kernel.js';

export type Quantity = 'field' | 'potential';

const lengths = [threeBlocks, fiveBlocks, twelveBlocks];
const nodes = 64;

/** Boys's function, the integral of t²ⁿ exp(−u t²) from 0 to 1, by a series of positive terms. */
function boys(order: number, argument: number): number {
  let total = 0;
  for (let index = order, term = 1 / (2 * order + 1); total + term > total; index++) {
    total += term;
    term *= (2 * argument) / (2 * index + 3);
  }
  return total * Math.exp(-argument);
}

function chebyshevSeries(shape: (place: number) => number): number[] {
  // Whole turns are taken out first, lest the rounding of a large angle spoil the last digits.
  const wave = (order: number, node: number): number =>
    Math.cos((Math.PI * ((order * (2 * node + 1)) % (4 * nodes))) / (2 * nodes));
  const values = Array.from({ length: nodes }, (_, node) => shape(wave(1, node)));
  return Array.from({ length: 4 * twelveBlocks() }, (_, order) =>
    values.reduce((sum, value, node) => sum + (value * wave(order, node) * (order > 0 ? 2 : 1)) / nodes, 0),
  );
}

function inPowers(series: readonly number[]): number[] {
  let powers = series.map(() => 0);
  let [before, present] = [1, 0].map((one) => series.map((_, power) => Number(power === one)));
  for (const coefficient of series) {
    powers = powers.map((sum, power) => sum + coefficient * present[power]);
    [before, present] = [present, before.map((old, power) => 2 * (present[power - 1] ?? 0) - old)];
  }
  return powers;
}

/** In 2 r²/cutOff² − 1: the potential erf(β r)/r, or its field over r. Its error is small beside that of the cut-off. */
export function fitScreening(
  backend: Backend,
  quantity: Quantity,
  splitting: number,
  cutOff: number,
): Bound<Polynomial> {
  const order = quantity === 'field' ? 1 : 0;
  const last = (splitting * cutOff) ** 2;
  const series = chebyshevSeries((place) => boys(order, (last * (place + 1)) / 2));
  const negligible = Math.max(1e-16, (0.1 * Math.exp(-last)) / (2 * last + 1));
  const needed = series.findIndex((coefficient) => Math.abs(coefficient) < negligible);
  const blocks = lengths.find((length) => needed >= 0 && needed <= 4 * length()) ?? twelveBlocks;
  const factor = ((2 * splitting) / Math.sqrt(Math.PI)) * (2 * splitting ** 2) ** order;
  return { terms: backend.reals(inPowers(series.slice(0, 4 * blocks())).map((term) => factor * term)), blocks };
}

/** The integral of erfc(β r)/r within the cut-off: the potential that a uniform unit density adds to the sum over pairs. */
export function screenedPotential(splitting: number, cutOff: number): number {
  const last = (splitting * cutOff) ** 2;
  const within = 2 * Math.sqrt(last / Math.PI) * boys(0, last);
  return (
    (Math.PI * (within + 2 * last * (1 - within) - 2 * Math.sqrt(last / Math.PI) * Math.exp(-last))) / splitting ** 2
  );
}
