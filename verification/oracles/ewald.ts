// Point charges in a periodic box, in units where 1/(4π ε) = 1.
import { erf } from './error-function.js';

type Point = readonly number[];

export interface PointCharge {
  readonly position: Point;
  readonly charge: number;
}

export interface Felt {
  readonly force: number[];
  readonly potential: number;
}

/** The force between unit charges, less that from a Gaussian cloud, times r². */
function screenedShare(scaled: number): number {
  return 1 - erf(scaled) + (2 / Math.sqrt(Math.PI)) * scaled * Math.exp(-scaled * scaled);
}

/** Half of the modes within a sphere, and a function that sets `cosines` and `sines` to their phases at a point. */
function modesWithin(size: Point, largest: number) {
  const pace = size.map((length) => (2 * Math.PI) / length);
  const most = pace.map((step) => Math.floor(largest / step));
  const [waves, entries]: [number[][], number[]] = [[], []];
  for (let k = 0; k <= most[2]; k++) {
    for (let j = k > 0 ? -most[1] : 0; j <= most[1]; j++) {
      for (let i = k > 0 || j > 0 ? -most[0] : 1; i <= most[0]; i++) {
        const wave = [i * pace[0], j * pace[1], k * pace[2]];
        if (Math.hypot(...wave) > largest) continue;
        waves.push(wave);
        entries.push(2 * (i + most[0]), 2 * (j + most[1]), 2 * (k + most[2]));
      }
    }
  }
  const [cosines, sines] = [new Float64Array(waves.length), new Float64Array(waves.length)];
  const tables = most.map((count) => new Float64Array(4 * count + 2));
  const setPhases = (position: Point): void => {
    for (const [axis, table] of tables.entries()) {
      for (let mode = 0; mode <= most[axis]; mode++) {
        const [above, below] = [2 * (most[axis] + mode), 2 * (most[axis] - mode)];
        table[above] = table[below] = Math.cos(mode * pace[axis] * position[axis]);
        table[above + 1] = Math.sin(mode * pace[axis] * position[axis]);
        table[below + 1] = -table[above + 1];
      }
    }
    const [x, y, z] = tables;
    for (let mode = 0; mode < cosines.length; mode++) {
      const i = entries[3 * mode];
      const j = entries[3 * mode + 1];
      const k = entries[3 * mode + 2];
      const real = x[i] * y[j] - x[i + 1] * y[j + 1];
      const imaginary = x[i] * y[j + 1] + x[i + 1] * y[j];
      cosines[mode] = real * z[k] - imaginary * z[k + 1];
      sines[mode] = real * z[k + 1] + imaginary * z[k];
    }
  };
  return { waves, cosines, sines, setPhases };
}

/**
 * Ewald's sum at the charges with these indices, with a background for any net charge. Both of its parts are cut
 * off where their terms have fallen by exp(−reach²).
 */
export function ewaldSum(
  charges: readonly PointCharge[],
  size: Point,
  targets: readonly number[] = [...charges.keys()],
  reach = 6,
): Felt[] {
  const volume = size[0] * size[1] * size[2];
  const cutOff = Math.cbrt(volume) / 2;
  const splitting = reach / cutOff;
  const { waves, cosines, sines, setPhases } = modesWithin(size, 2 * splitting * reach);
  const [even, odd] = [new Float64Array(waves.length), new Float64Array(waves.length)];
  let net = 0;
  for (const { position, charge } of charges) {
    net += charge;
    setPhases(position);
    for (let mode = 0; mode < waves.length; mode++) {
      even[mode] += charge * cosines[mode];
      odd[mode] += charge * sines[mode];
    }
  }
  const weights = waves.map((wave) => {
    const squared = Math.hypot(...wave) ** 2;
    return (8 * Math.PI * Math.exp(-squared / (4 * splitting ** 2))) / (volume * squared);
  });
  const lowest = (offset: number, length: number): number => offset - length * Math.floor((offset + cutOff) / length);
  return targets.map((target) => {
    const own = charges[target];
    const field = [0, 0, 0];
    let potential = (-2 * splitting * own.charge) / Math.sqrt(Math.PI) - (Math.PI * net) / (volume * splitting ** 2);
    for (const { position, charge } of charges) {
      for (let x = lowest(own.position[0] - position[0], size[0]); x < cutOff; x += size[0]) {
        for (let y = lowest(own.position[1] - position[1], size[1]); y < cutOff; y += size[1]) {
          for (let z = lowest(own.position[2] - position[2], size[2]); z < cutOff; z += size[2]) {
            const distance = Math.sqrt(x * x + y * y + z * z);
            // A charge meets itself at a distance that is only round-off.
            if (distance > cutOff || (position === own.position && distance < 1e-12 * cutOff)) continue;
            potential += (charge * (1 - erf(splitting * distance))) / distance;
            const strength = (charge * screenedShare(splitting * distance)) / distance ** 3;
            field[0] += strength * x;
            field[1] += strength * y;
            field[2] += strength * z;
          }
        }
      }
    }
    setPhases(own.position);
    for (const [mode, wave] of waves.entries()) {
      potential += weights[mode] * (cosines[mode] * even[mode] + sines[mode] * odd[mode]);
      const strength = weights[mode] * (sines[mode] * even[mode] - cosines[mode] * odd[mode]);
      for (let axis = 0; axis < 3; axis++) field[axis] += strength * wave[axis];
    }
    return { force: field.map((part) => own.charge * part), potential };
  });
}

/** The RMS length of the differences (Yao 2018, Eq. 40). */
export function forceError(forces: readonly Point[], exact: readonly Point[]): number {
  const squares = exact.map(
    (force, index) => Math.hypot(...force.map((part, axis) => part - forces[index][axis])) ** 2,
  );
  return Math.sqrt(squares.reduce((sum, square) => sum + square, 0) / squares.length);
}

export interface P3mDesign {
  readonly side: number;
  readonly cells: number;
  readonly cutOff: number;
  readonly splitting: number;
  readonly degree: number;
  readonly spectral: boolean;
}

/**
 * The RMS error of the force on unit charges at random places in a cube, when the influence function is the best
 * there is: Hockney and Eastwood's Q, and the pairs beyond the cut-off. Round-off blurs it below about 1e-7.
 */
export function leastP3mError(count: number, { side, cells, cutOff, splitting, degree, spectral }: P3mDesign): number {
  const width = side / cells;
  const along = Array.from({ length: Math.floor(cells / 2) + 1 }, (_, mode) => {
    const waveOf = (alias: number): number => (2 * Math.PI * (mode + alias * cells)) / side;
    const powerOf = (alias: number): number =>
      (Math.sin((waveOf(alias) * width) / 2) / ((waveOf(alias) * width) / 2) || Number(alias === 0)) **
      (2 * degree + 2);
    let total = 0;
    for (let alias = -1000; alias <= 1000; alias++) total += powerOf(alias);
    return {
      copies: mode === 0 || 2 * mode === cells ? 1 : 2,
      slope: 2 * mode === cells ? 0 : spectral ? waveOf(0) : Math.sin(waveOf(0) * width) / width,
      aliases: [-1, 0, 1].map((alias) => ({
        wave: waveOf(alias),
        share: powerOf(alias) / total,
        screening: Math.exp(-((waveOf(alias) / (2 * splitting)) ** 2)),
      })),
    };
  });
  let variance = 0;
  for (const [x, y, z] of along.flatMap((x) => along.flatMap((y) => along.map((z) => [x, y, z])))) {
    let [whole, caught] = [0, 0];
    for (const a of x.aliases) {
      for (const b of y.aliases) {
        for (const c of z.aliases) {
          const squared = a.wave ** 2 + b.wave ** 2 + c.wave ** 2;
          const potential = squared && (4 * Math.PI * a.screening * b.screening * c.screening) / squared;
          whole += squared * potential ** 2;
          caught += a.share * b.share * c.share * potential * (x.slope * a.wave + y.slope * b.wave + z.slope * c.wave);
        }
      }
    }
    const steepness = x.slope ** 2 + y.slope ** 2 + z.slope ** 2;
    variance += (x.copies * y.copies * z.copies * (whole - (steepness && caught ** 2 / steepness))) / side ** 3;
  }
  const step = 0.002 / splitting;
  for (let distance = cutOff + step / 2; splitting * distance < 7; distance += step)
    variance += 4 * Math.PI * step * (screenedShare(splitting * distance) / distance) ** 2;
  return Math.sqrt((count / side ** 3) * Math.max(0, variance));
}
