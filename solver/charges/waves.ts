// What the mesh needs to know of its spline and its modes, along one axis.
import { highestDegree, weightRoom } from './mesh.kernel.js';
import type { Gradient } from './options.js';

/** The weights of a B-spline as polynomials in the place within a cell, by the recurrence of Cox and de Boor. */
export function splinePieces(degree: number): Float64Array {
  let pieces = new Float64Array(weightRoom * (highestDegree + 1));
  pieces[0] = 1;
  for (let order = 1; order <= degree; order++) {
    const lower = (power: number, point: number): number =>
      power < 0 || point < 0 ? 0 : pieces[weightRoom * power + point];
    pieces = pieces.map((_, entry) => {
      const [power, point] = [Math.floor(entry / weightRoom), entry % weightRoom];
      const fromLeft = (order - point) * lower(power, point - 1) + lower(power - 1, point - 1);
      return (fromLeft + (point + 1) * lower(power, point) - lower(power - 1, point)) / order;
    });
  }
  return pieces;
}

export interface ModesAlong {
  readonly wavenumbers: number[];
  /** What the gradient takes for each. */
  readonly derivatives: number[];
  /** Of minus the second derivative that goes with that gradient. */
  readonly eigenvalues: number[];
}

export function modesAlong(cells: number, width: number, gradient: Gradient): ModesAlong {
  const wavenumbers = Array.from(
    { length: cells },
    (_, mode) => (2 * Math.PI * (2 * mode > cells ? mode - cells : mode)) / (cells * width),
  );
  const differenced = (wave: number, over: number): number =>
    gradient === 'spectral' ? wave : Math.sin(wave * over) / over;
  return {
    wavenumbers,
    // The shortest wave has no slope at any node.
    derivatives: wavenumbers.map((wave, mode) => (2 * mode === cells ? 0 : differenced(wave, width))),
    eigenvalues: wavenumbers.map((wave) => differenced(wave, width / 2) ** 2),
  };
}

/** The tables of `Waves` in mesh.kernel.ts. */
export function aliasesOf(
  wavenumbers: readonly number[],
  width: number,
  degree: number,
  splitting: number,
): { wavenumber: number[]; share: number[] } {
  const power = (wave: number): number =>
    (wave === 0 ? 1 : Math.sin((wave * width) / 2) / ((wave * width) / 2)) ** (2 * degree + 2);
  // The powers of all aliases add up to the transform of the spline's autocorrelation, a spline of twice the order.
  const inAll = (wave: number): number =>
    Array.from({ length: 2 * degree + 1 }, (_, point) => point - degree).reduce(
      (sum, lag) => sum + cardinalSpline(2 * degree + 1, degree + 1 + lag) * Math.cos(lag * wave * width),
      0,
    );
  const entries = wavenumbers.flatMap((own) => {
    const total = inAll(own);
    return [-1, 0, 1].map((alias) => {
      const wave = own + (2 * Math.PI * alias) / width;
      return { wave, share: (power(wave) * Math.exp(-((wave / (2 * splitting)) ** 2))) / total ** 2 };
    });
  });
  return { wavenumber: entries.map(({ wave }) => wave), share: entries.map(({ share }) => share) };
}

/** At a whole number; it is positive between 0 and degree + 1. */
function cardinalSpline(degree: number, knot: number): number {
  let values = [0, 1];
  for (let order = 2; order <= degree; order++) {
    const lower = (at: number): number => values[at] ?? 0;
    values = Array.from({ length: order + 1 }, (_, at) => (at * lower(at) + (order + 1 - at) * lower(at - 1)) / order);
  }
  return values[knot];
}
