import { publishedDrag } from './drag-laws.js';
import { erf } from './error-function.js';
import { mean, sum } from './norms.js';

export interface PackedBed {
  readonly diameter: number;
  readonly fluidDensity: number;
  readonly viscosity: number;
}

/** The fall of pressure per length in a uniform bed, at this superficial velocity. */
export function bedGradient(bed: PackedBed, law: string, solidFraction: number, velocity: number): number {
  const { diameter, fluidDensity, viscosity } = bed;
  const factor = publishedDrag(law, solidFraction, (fluidDensity * velocity * diameter) / viscosity);
  return (18 * viscosity * solidFraction * velocity * factor) / ((1 - solidFraction) * diameter ** 2);
}

/** A uniform bed with a flat surface, as a Gaussian filter of this deviation sees it. */
export type BlurredBed = PackedBed & Readonly<Record<'solidFraction' | 'height' | 'deviation', number>>;

function deposited({ solidFraction, height, deviation }: BlurredBed, level: number): number {
  return (solidFraction * (1 + erf((height - level) / (Math.SQRT2 * deviation)))) / 2;
}

/** Thin layers of particles: the drag on each per area, and the speed of the fluid that it meets. */
function layersOf(bed: BlurredBed, law: string, velocity: number): Record<'level' | 'force' | 'speed', number>[] {
  const { solidFraction, height, deviation } = bed;
  const offsets = Array.from({ length: 41 }, (_, index) => (index - 20) / 4);
  const bell = offsets.map((offset) => Math.exp(-0.5 * offset ** 2));
  const layers = 200;
  return Array.from({ length: layers }, (_, layer) => {
    const level = ((layer + 0.5) * height) / layers;
    const around = offsets.map((offset) => deposited(bed, level + offset * deviation));
    const solids = mean(around, bell);
    const speed = mean(
      around.map((fraction) => velocity / (1 - fraction)),
      bell,
    );
    const drag = (solidFraction * (1 - solids) * bedGradient(bed, law, solids, (1 - solids) * speed)) / solids;
    return { level, force: (drag * height) / layers, speed };
  });
}

/** The pressure drop. The particles near the surface meet a blurred solid fraction, and so feel less drag than the others. */
export function filteredDrop(bed: BlurredBed, law: string, velocity: number): number {
  // The pressure does the work of the drag.
  const drop = sum(layersOf(bed, law, velocity).map(({ force, speed }) => (force * speed) / velocity));
  // The fluid slows as it leaves the bed, and regains some pressure.
  return drop - (bed.fluidDensity * velocity ** 2 * ((1 - bed.solidFraction) ** -2 - 1)) / 2;
}

/** The fall of pressure per length at these levels. Its integral is `filteredDrop`. */
export function filteredGradients(bed: BlurredBed, law: string, velocity: number, levels: readonly number[]): number[] {
  const { solidFraction, height, deviation, fluidDensity } = bed;
  const layers = layersOf(bed, law, velocity);
  const bell = (distance: number): number =>
    Math.exp(-0.5 * (distance / deviation) ** 2) / (Math.sqrt(2 * Math.PI) * deviation);
  return levels.map((at) => {
    const voidage = 1 - deposited(bed, at);
    // The filter is mirrored in the floor.
    const drag = sum(layers.map(({ level, force }) => force * (bell(at - level) + bell(at + level))));
    return drag / voidage - (fluidDensity * velocity ** 2 * solidFraction * bell(at - height)) / voidage ** 3;
  });
}
