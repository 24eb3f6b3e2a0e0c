// Stokes flow through cubic arrays by the method of fundamental solutions: periodic point forces inside a sphere are
// chosen to stop the fluid at as many points of its surface. The cell, the viscosity and the superficial velocity are 1.
import { cubicArrays } from './cubic-arrays.js';
import { erf } from './error-function.js';
import { sum } from './norms.js';

type Point = readonly number[];

const axes = [0, 1, 2];
const dot = (first: Point, second: Point): number => first[0] * second[0] + first[1] * second[1] + first[2] * second[2];
const triples = (values: readonly number[]): Point[] =>
  values.flatMap((x) => values.flatMap((y) => values.map((z) => [x, y, z])));
const [mirrors, neighbours] = [triples([-1, 1]), triples([-1, 0, 1])];
/** Ewald's parameter. Both sums are cut off where their terms fall below 1e-7. */
const split = 3;
/** The point forces lie at this fraction of the radius. */
const depth = 0.7;

/** Hasimoto's periodic Stokeslet: the velocity at `place`, row by row, from a unit force at every site. */
function periodicStokeslet(sites: readonly Point[]): (place: Point) => Float64Array {
  const waves = triples([-4, -3, -2, -1, 0, 1, 2, 3, 4]).flatMap((orders) => {
    const wave = orders.map((order) => 2 * Math.PI * order);
    const square = dot(wave, wave);
    const decay = square / (4 * split ** 2);
    const structure = sum(sites.map((site) => Math.cos(dot(wave, site))));
    const weight = (structure * (1 + decay) * Math.exp(-decay)) / square;
    return square > 0 && decay < 18 && Math.abs(structure) > 0.5 ? { wave, square, weight } : [];
  });
  return (place) => {
    const tensor = new Float64Array(9);
    const add = (isotropic: number, aligned: number, along: Point): void => {
      for (const row of axes) tensor[4 * row] += isotropic;
      for (const row of axes)
        for (const column of axes) tensor[3 * row + column] += aligned * along[row] * along[column];
    };
    for (const { wave, square, weight } of waves) {
      const term = weight * Math.cos(dot(wave, place));
      add(term, -term / square, wave);
    }
    for (const site of sites) {
      const [x, y, z] = place.map((value, axis) => value - site[axis] - Math.round(value - site[axis]));
      for (const cell of neighbours) {
        const apart = [x + cell[0], y + cell[1], z + cell[2]];
        const distance = Math.sqrt(dot(apart, apart));
        if (split * distance > 4.2) continue;
        const screened = (1 - erf(split * distance)) / (8 * Math.PI * distance);
        const gaussian = (split * Math.exp(-((split * distance) ** 2))) / (4 * Math.PI ** 1.5);
        add(screened - gaussian, (screened + gaussian) / distance ** 2, apart);
      }
    }
    return tensor;
  };
}

/** Evenly over an eighth of the unit sphere, in rings about x. */
function octant(rings: number): Point[] {
  return Array.from({ length: rings }, (_, ring) => {
    const polar = (Math.PI * (ring + 0.5)) / (2 * rings);
    const length = Math.ceil(rings * Math.sin(polar));
    return Array.from({ length }, (_, step) => {
      const turn = (Math.PI * (step + 0.5)) / (2 * length);
      return [Math.cos(polar), Math.sin(polar) * Math.cos(turn), Math.sin(polar) * Math.sin(turn)];
    });
  }).flat();
}

/** K, the whole force on a sphere over 3 pi mu d U. The flow along x is symmetric about three planes. */
export async function cubicArrayDrag(arrangement: keyof typeof cubicArrays, solidFraction: number): Promise<number> {
  // Loaded late: it is slow to import.
  const { lusolve } = await import('mathjs');
  const { sites } = cubicArrays[arrangement];
  const radius = Math.cbrt((3 * solidFraction) / (4 * Math.PI * sites.length));
  const [stokeslet, directions] = [periodicStokeslet(sites), octant(10)];
  const matrix = directions.flatMap((target) => {
    const rows = axes.map(() => new Array<number>(3 * directions.length).fill(0));
    for (const [index, source] of directions.entries()) {
      for (const mirror of mirrors) {
        const tensor = stokeslet(axes.map((axis) => radius * (target[axis] - depth * mirror[axis] * source[axis])));
        for (const row of axes)
          for (const column of axes)
            rows[row][3 * index + column] += mirror[0] * mirror[column] * tensor[3 * row + column];
      }
    }
    return rows;
  });
  const forces = (
    lusolve(
      matrix,
      directions.flatMap(() => [1, 0, 0]),
    ) as number[][]
  ).flat();
  return (mirrors.length * sum(forces.filter((_, index) => index % 3 === 0))) / (6 * Math.PI * radius);
}
