// The two parts of P3M as Hockney and Eastwood define them, by plain sums, in units where 1/(4π ε) = 1.
import { erf } from './error-function.js';
import type { PointCharge } from './ewald.js';
import { type Three, three } from './frames.js';

/** At each charge: the three components of the field, and the potential. */
type Sums = number[][];

export interface Split {
  readonly size: Three;
  readonly splitting: number;
  readonly cutOff: number;
}

export interface MeshDesign {
  readonly cells: Three;
  readonly degree: number;
  readonly gradient: 'spectral' | 'finite-difference';
}

/** Of every image within the cut-off, less its Gaussian cloud. Within `core` a charge is a uniform ball. */
export function nearSums(charges: readonly PointCharge[], { size, splitting, cutOff }: Split, core: number): Sums {
  const peak = (2 * splitting) / Math.sqrt(Math.PI);
  return charges.map((own) => {
    const sums = [0, 0, 0, -peak * own.charge];
    for (const { position, charge } of charges) {
      const lowest = (axis: number): number => {
        const offset = own.position[axis] - position[axis];
        return offset - size[axis] * Math.floor((offset + cutOff) / size[axis]);
      };
      for (let x = lowest(0); x < cutOff; x += size[0]) {
        for (let y = lowest(1); y < cutOff; y += size[1]) {
          for (let z = lowest(2); z < cutOff; z += size[2]) {
            const distance = Math.sqrt(x * x + y * y + z * z);
            if (distance >= cutOff || distance < 1e-12 * cutOff) continue;
            const cloud = erf(splitting * distance) / distance;
            const bare = distance < core ? (3 * core ** 2 - distance ** 2) / (2 * core ** 3) : 1 / distance;
            const smooth = (cloud - peak * Math.exp(-((splitting * distance) ** 2))) / distance ** 2;
            const strength = charge * (Math.max(distance, core) ** -3 - smooth);
            sums[0] += strength * x;
            sums[1] += strength * y;
            sums[2] += strength * z;
            sums[3] += charge * (bare - cloud);
          }
        }
      }
    }
    return sums;
  });
}

/** The mean of that potential over the box, for point charges of this sum. By Simpson's rule. */
export function meanNearPotential(net: number, { size, splitting, cutOff }: Split): number {
  const parts = 1000;
  let integral = 0;
  for (let node = 1; node <= parts; node++) {
    const distance = (cutOff * node) / parts;
    integral += (node === parts ? 1 : 2 + 2 * (node % 2)) * distance * (1 - erf(splitting * distance));
  }
  return (net * 4 * Math.PI * cutOff * integral) / (3 * parts * size[0] * size[1] * size[2]);
}

/** The centred B-spline, with knots a unit apart. */
function spline(degree: number, place: number): number {
  const half = (degree + 1) / 2;
  if (place < -half || place >= half) return 0;
  if (degree === 0) return 1;
  return ((half + place) * spline(degree - 1, place + 0.5) + (half - place) * spline(degree - 1, place - 0.5)) / degree;
}

/** For each mode along an axis: its aliases, and the transform of the weights of each charge. */
function modesAlong(places: readonly number[], length: number, cells: number, design: MeshDesign, splitting: number) {
  const [width, { degree, gradient }] = [length / cells, design];
  const nodes = Array.from({ length: 2 * degree + 3 }, (_, node) => node - degree - 1);
  const shares = places.map((place) =>
    nodes.map((shift) => {
      const node = Math.round(place / width) + shift;
      return { at: node * width, weight: spline(degree, place / width - node) };
    }),
  );
  const power = (wave: number): number =>
    (wave ? Math.sin((wave * width) / 2) / ((wave * width) / 2) : 1) ** (2 * degree + 2);
  return Array.from({ length: cells }, (_, mode) => {
    const own = (2 * Math.PI * (2 * mode > cells ? mode - cells : mode)) / length;
    let total = 0;
    for (let alias = -300; alias <= 300; alias++) total += power(own + (2 * Math.PI * alias) / width);
    const transform = (wave: (angle: number) => number): number[] =>
      shares.map((list) => list.reduce((sum, { at, weight }) => sum + weight * wave(own * at), 0));
    return {
      own,
      slope: 2 * mode === cells ? 0 : gradient === 'spectral' ? own : Math.sin(own * width) / width,
      aliases: [-1, 0, 1].map((alias) => {
        const wave = own + (2 * Math.PI * alias) / width;
        return { wave, share: (power(wave) * Math.exp(-((wave / (2 * splitting)) ** 2))) / total ** 2 };
      }),
      cosines: transform(Math.cos),
      sines: transform(Math.sin),
    };
  });
}

/** Of the Gaussian clouds, through a mesh that has a node at the origin. The degree must be 2 or more. */
export function meshSums(charges: readonly PointCharge[], { size, splitting }: Split, design: MeshDesign): Sums {
  const [alongX, alongY, alongZ] = three((axis) =>
    modesAlong(
      charges.map(({ position }) => position[axis]),
      size[axis],
      design.cells[axis],
      design,
      splitting,
    ),
  );
  const sums = charges.map(() => [0, 0, 0, 0]);
  for (const [x, y, z] of alongX.flatMap((x) => alongY.flatMap((y) => alongZ.map((z) => [x, y, z])))) {
    if (!(x.own || y.own || z.own)) continue;
    const slope = [x.slope, y.slope, z.slope];
    let [ofField, ofPotential] = [0, 0];
    for (const [a, b, c] of x.aliases.flatMap((a) => y.aliases.flatMap((b) => z.aliases.map((c) => [a, b, c])))) {
      const green = (4 * Math.PI * a.share * b.share * c.share) / (a.wave ** 2 + b.wave ** 2 + c.wave ** 2);
      ofPotential += green / (size[0] * size[1] * size[2]);
      ofField += (green * (x.slope * a.wave + y.slope * b.wave + z.slope * c.wave)) / (size[0] * size[1] * size[2]);
    }
    ofField /= Math.hypot(...slope) ** 2 || 1;
    const phases = charges.map((_, own) => {
      const real = x.cosines[own] * y.cosines[own] - x.sines[own] * y.sines[own];
      const imaginary = x.cosines[own] * y.sines[own] + x.sines[own] * y.cosines[own];
      return [real * z.cosines[own] - imaginary * z.sines[own], real * z.sines[own] + imaginary * z.cosines[own]];
    });
    const [even, odd] = [0, 1].map((part) =>
      phases.reduce((sum, phase, own) => sum + charges[own].charge * phase[part], 0),
    );
    for (const [own, [cosine, sine]] of phases.entries()) {
      for (let axis = 0; axis < 3; axis++) sums[own][axis] += ofField * slope[axis] * (sine * even - cosine * odd);
      sums[own][3] += ofPotential * (cosine * even + sine * odd);
    }
  }
  return sums;
}
